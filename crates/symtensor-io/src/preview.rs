//! What a file holds and how it was read, for a user who wants to see that before any solve.

use std::path::Path;

use symtensor::{Entry, SymmetricTensor};

use crate::edges::{benson, hmetis};
use crate::error::Notation;
use crate::{
    Dialect, Error, ErrorKind, IndexBase, Loaded, Note, Precision, ReadOptions, Selection, Tensor,
    Unlisted, read_edges, read_matrix, read_stack, read_tensor,
};

/// The most entries, edges or rank-one terms that a preview lists.
const SHOWN_LINES: usize = 10;
/// The most terms of a polynomial that a preview lists.
const SHOWN_TERMS: usize = 200;

/// What a file is read as.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Content {
    /// As by [`read_tensor`].
    Tensor,
    /// As by [`read_matrix`].
    Matrix,
    /// As by [`read_edges`].
    Edges,
    /// As by [`read_stack`].
    Stack,
}

impl Content {
    /// The argument of `beig show --as`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Tensor => "tensor",
            Self::Matrix => "matrix",
            Self::Edges => "edges",
            Self::Stack => "stack",
        }
    }
}

/// The beginning of what a file holds.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Preview {
    /// What the file was read as.
    pub content: Content,
    /// Its shape, in words.
    pub summary: String,
    /// The order of the tensor, or the size of the largest edge.
    pub order: usize,
    /// The dimension, or the number of nodes.
    pub dim: usize,
    /// The first entries or edges, or the expanded polynomial, under a heading.
    pub lines: Vec<String>,
    /// The command-line words that ask for this very reading. They are not quoted for a shell.
    pub flags: Vec<String>,
    /// The choices that were made.
    pub notes: Vec<Note>,
    /// Sentences on what came of reading the file as something else.
    pub other_readings: Vec<String>,
}

/// Reads a file as `content`. By default that is what the options or the file's name imply, or else
/// the first of a tensor, a matrix, edges and a stack that the file can be.
///
/// # Errors
/// If the file cannot be read in that way, or by default, in any way.
pub fn preview(
    path: impl AsRef<Path>,
    content: Option<Content>,
    options: &ReadOptions,
) -> Result<Preview, Error> {
    let path = path.as_ref();
    let read = |content| read_as(path, content, options);
    if let Some(content) = content.or_else(|| implied_content(path, options)) {
        return read(content);
    }
    let refusal = match read(Content::Tensor) {
        Ok(mut tensor) => {
            // Any one line of words, such as a formula, would pass for a single edge.
            let edges = read_edges(path, options).ok();
            if edges.is_some_and(|edges| edges.value.iter().nth(1).is_some()) {
                let other = "It can also be read as the edges of a hypergraph: see --as edges.";
                tensor.other_readings.push(other.into());
            }
            return Ok(tensor);
        }
        Err(refusal) => refusal,
    };
    let matrix = (refusal.kind() == ErrorKind::WhichLayout).then(|| read(Content::Matrix));
    let other = matrix.and_then(Result::ok).map_or_else(|| read(Content::Edges), Ok);
    match other.or_else(|as_edges| read(Content::Stack).map_err(|_| as_edges)) {
        Ok(mut other) => {
            other.other_readings.push(format!("With --as tensor it is refused: {refusal}"));
            Ok(other)
        }
        Err(as_edges) if as_edges == refusal || as_edges.kind() == ErrorKind::Unsupported => {
            Err(refusal)
        }
        Err(as_edges) if refusal.kind() == ErrorKind::Unsupported => Err(as_edges),
        Err(as_edges) => Err(refusal.adding(&format!("; and read as edges, it fails: {as_edges}"))),
    }
}

fn implied_content(path: &Path, options: &ReadOptions) -> Option<Content> {
    let is_edges = options.weighted.is_some()
        || !options.node_columns.is_empty()
        || options.edge_column.is_some()
        || options.weight_column.is_some()
        || options.missing.is_some()
        || hmetis::has_extension(path)
        || benson::sizes_file(path) != Ok(None);
    let is_tensor = options.layout.is_some()
        || options.index_base.is_some()
        || options.dim.is_some()
        || !options.index_columns.is_empty()
        || options.value_column.is_some()
        || options.variables.is_some();
    // A pipe can be read only once.
    let is_tensor = is_tensor || !path.is_file();
    is_edges.then_some(Content::Edges).or(is_tensor.then_some(Content::Tensor))
}

fn read_as(path: &Path, content: Content, options: &ReadOptions) -> Result<Preview, Error> {
    let mut preview = match content {
        Content::Tensor => {
            let loaded = read_tensor(path, options)?;
            of_tensor(content, &loaded.value, &loaded)
        }
        Content::Matrix => {
            let loaded = read_matrix(path, options)?;
            let shape = [loaded.value.len().isqrt(); 2];
            let matrix = Tensor::from_array(&shape, &loaded.value, Precision::Double, options)?;
            of_tensor(content, &matrix, &loaded)
        }
        Content::Edges => return of_edges(path, options),
        Content::Stack => of_stack(path, options)?,
    };
    let mut say = |words: &[&str]| preview.flags.extend(words.iter().map(|word| word.to_string()));
    if let Some(dim) = options.dim {
        say(&["--dim", &dim.to_string()]);
    }
    if options.unlisted == Some(Unlisted::Zero) {
        say(&["--unlisted", "zero"]);
    }
    for note in &preview.notes {
        match note {
            Note::Symmetrized => say(&["--symmetrize"]),
            Note::Variable(name) => say(&["--var", name]),
            Note::Variables(names) => say(&["--variables", &names.join(",")]),
            _ => {}
        }
    }
    Ok(preview)
}

fn of_tensor<T>(content: Content, tensor: &Tensor, loaded: &Loaded<T>) -> Preview {
    let (order, dim) = (tensor.as_dyn().order(), tensor.as_dyn().dim());
    let from_zero = loaded.notes.contains(&Note::IndexBase(IndexBase::Zero));
    Preview {
        content,
        summary: format!("a tensor of order {order}, dimension {dim}"),
        order,
        dim,
        lines: match loaded.variables() {
            Some(variables) => vec!["Expanded:".into(), polynomial(tensor, variables)],
            None => {
                first_entries(tensor, if from_zero { Notation::NumPy } else { Notation::Matlab })
            }
        },
        flags: loaded.dialect().map(Dialect::flags).unwrap_or_default(),
        notes: loaded.notes.clone(),
        other_readings: Vec::new(),
    }
}

fn of_stack(path: &Path, options: &ReadOptions) -> Result<Preview, Error> {
    let loaded = read_stack(path, options)?;
    let stack = &loaded.value;
    let first = (0..stack.len()).find_map(|item| Some((item, stack.item(item).ok()?)));
    let (item, tensor) = match first {
        Some(first) => first,
        None => (0, stack.item(0)?),
    };
    let mut preview = of_tensor(Content::Stack, &Tensor::Packed(tensor), &loaded);
    preview.summary = format!("a stack of {}, each {}", stack.len(), preview.summary);
    preview.lines.insert(0, format!("Item {item}."));
    Ok(preview)
}

fn of_edges(path: &Path, options: &ReadOptions) -> Result<Preview, Error> {
    let loaded = read_edges(path, options)?;
    let selected = loaded.value.select(Selection::new());
    let sizes = loaded.value.sizes();
    let (count, order) =
        (sizes.values().sum::<usize>(), sizes.keys().max().map_or(0, |&size| size));
    let (dim, more_notes) = match selected {
        Ok(selected) => (selected.value.labels.len(), selected.notes),
        // A command may still take some of these edges, with `--max-size`.
        Err(error) if error.kind() == ErrorKind::EdgeTooLarge => {
            let nodes = loaded.value.iter().flat_map(|(labels, _)| labels);
            (nodes.collect::<std::collections::HashSet<_>>().len(), Vec::new())
        }
        Err(error) => return Err(error.in_file(path)),
    };
    let sizes = match sizes.keys().next() {
        Some(&smallest) if smallest < order => format!("sizes {smallest} to {order}"),
        _ => format!("size {order}"),
    };
    let edges =
        loaded.value.iter().map(|(labels, weight)| format!("{labels:?}, weight {weight:?}"));
    let plural = if count == 1 { "" } else { "s" };
    Ok(Preview {
        content: Content::Edges,
        summary: format!("{count} edge{plural} of {sizes}, over {dim} nodes"),
        order,
        dim,
        lines: listing("Edges:", edges),
        flags: loaded.dialect().map(Dialect::flags).unwrap_or_default(),
        notes: [loaded.notes.clone(), more_notes].concat(),
        other_readings: Vec::new(),
    })
}

fn listing(heading: &str, mut items: impl Iterator<Item = String>) -> Vec<String> {
    let mut lines = vec![heading.to_owned()];
    lines.extend(items.by_ref().take(SHOWN_LINES).map(|item| format!("  {item}")));
    lines.extend(items.next().map(|_| "  …".into()));
    lines
}

/// The unique entries that are not zero. A CP or Tucker tensor stores none.
fn stored_entries(tensor: &Tensor) -> impl Iterator<Item = Entry> + '_ {
    let entries: Box<dyn Iterator<Item = Entry>> = match tensor {
        Tensor::Packed(packed) => Box::new(packed.entries()),
        Tensor::Sparse(sparse) => Box::new(sparse.entries()),
        Tensor::Cp(_) | Tensor::Tucker(_) => Box::new(std::iter::empty()),
    };
    entries.filter(|entry| entry.value != 0.0)
}

fn first_entries(tensor: &Tensor, notation: Notation) -> Vec<String> {
    if let Tensor::Cp(cp) = tensor {
        let terms = cp.weights().iter().zip(cp.factors().chunks(cp.dim()));
        let line = |(weight, factor): (&f64, &[f64])| {
            let cut = if factor.len() > SHOWN_LINES { " …" } else { "" };
            format!("weight {weight:?}, factor {:?}{cut}", &factor[..factor.len().min(SHOWN_LINES)])
        };
        return listing("Rank-one terms:", terms.map(line));
    }
    if let Tensor::Tucker(tucker) = tensor {
        let entries = tucker.core().entries().filter(|entry| entry.value != 0.0);
        let line = |entry: Entry| format!("C{} = {:?}", notation.index(&entry.index), entry.value);
        return listing(
            "Nonzero entries of the core, each for all its permutations:",
            entries.map(line),
        );
    }
    let line = |entry: Entry| format!("A{} = {:?}", notation.index(&entry.index), entry.value);
    listing("Nonzero entries, each for all its permutations:", stored_entries(tensor).map(line))
}

fn polynomial(tensor: &Tensor, variables: &[String]) -> String {
    let (mut text, mut entries) = (String::new(), stored_entries(tensor));
    for Entry { index, value, multiplicity, .. } in entries.by_ref().take(SHOWN_TERMS) {
        text += match (text.is_empty(), value < 0.0) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        // Fifteen digits hide the rounding of the division that made the coefficient an entry.
        let size = (value * multiplicity).abs();
        let size: f64 = format!("{size:.14e}").parse().unwrap_or(size);
        let coefficient =
            (size != 1.0).then(|| format!("{size:?}").trim_end_matches(".0").to_owned());
        let powers = index.chunk_by(|i, j| i == j).map(|run| match run.len() {
            1 => variables[run[0]].clone(),
            power => format!("{}^{power}", variables[run[0]]),
        });
        text += &coefficient.into_iter().chain(powers).collect::<Vec<_>>().join("*");
    }
    match entries.count() {
        0 if text.is_empty() => "0".into(),
        0 => text,
        more => format!("{text} + … ({more} more terms)"),
    }
}
