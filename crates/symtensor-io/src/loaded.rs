//! What reading gives: a tensor in some form, and notes on the choices made.

use std::borrow::Cow;
use std::fmt;

use symtensor::{CpTensor, PackedTensor, SparseTensor, SymmetricTensor, TuckerTensor, unique_len};
use symtensor_formula::Assumption;
pub(crate) use symtensor_formula::list;

use crate::averaging::{self, COPY_ENTRIES};
use crate::error::quote;
use crate::{Dialect, Doubt, IndexBase};

/// A tensor in the form that suits its file.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Tensor {
    /// From a dense array, or from entries that fill much of the tensor.
    Packed(PackedTensor),
    /// From entries that take less memory than the packed form would.
    Sparse(SparseTensor),
    /// From a symmetric `ktensor`.
    Cp(CpTensor),
    /// From an `.npz` with a core and factors.
    Tucker(TuckerTensor),
}

impl Tensor {
    /// Packs a sparse tensor if the packed form is no larger, or is tiny anyway.
    pub(crate) fn cheaper_form(sparse: SparseTensor) -> Result<Self, symtensor::Error> {
        /// A packed entry is an `f64` and one byte that undoes its rounding.
        const PACKED_ENTRY_BYTES: usize = 9;
        const TINY_BYTES: usize = 4096;
        let sparse_bytes = sparse.entries().len() * (16 + 4 * sparse.order());
        match unique_len(sparse.order(), sparse.dim()) {
            Ok(len) if PACKED_ENTRY_BYTES * len <= sparse_bytes.max(TINY_BYTES) => {
                sparse.to_packed().map(Self::Packed)
            }
            _ => Ok(Self::Sparse(sparse)),
        }
    }

    /// The doubt about a dense array whose permutations differed, and were averaged. The readers of
    /// files put it among their notes; ask for it after [`from_array`](Self::from_array).
    pub fn asymmetry_note(&self) -> Option<Note> {
        let Self::Packed(tensor) = self else { return None };
        if let Some(discarded) = tensor.discarded() {
            return Some(Note::Doubt(averaging::doubt("the array", discarded, COPY_ENTRIES)));
        }
        tensor.doubtful_entry().map(|index| Note::Averaged(index.to_vec()))
    }

    /// The tensor as solvers see it.
    pub fn as_dyn(&self) -> &dyn SymmetricTensor {
        match self {
            Self::Packed(tensor) => tensor,
            Self::Sparse(tensor) => tensor,
            Self::Cp(tensor) => tensor,
            Self::Tucker(tensor) => tensor,
        }
    }

    /// The packed form, borrowed if the tensor is already packed.
    ///
    /// # Errors
    /// If it does not fit in memory.
    pub fn to_packed(&self) -> Result<Cow<'_, PackedTensor>, symtensor::Error> {
        match self {
            Self::Packed(tensor) => Ok(Cow::Borrowed(tensor)),
            Self::Sparse(tensor) => tensor.to_packed().map(Cow::Owned),
            Self::Cp(tensor) => tensor.to_packed().map(Cow::Owned),
            Self::Tucker(tensor) => tensor.to_packed().map(Cow::Owned),
        }
    }
}

/// The tensor in a form that a problem can own.
impl From<Tensor> for Box<dyn SymmetricTensor + Send> {
    fn from(tensor: Tensor) -> Self {
        match tensor {
            Tensor::Packed(tensor) => Box::new(tensor),
            Tensor::Sparse(tensor) => Box::new(tensor),
            Tensor::Cp(tensor) => Box::new(tensor),
            Tensor::Tucker(tensor) => Box::new(tensor),
        }
    }
}

/// What a file held, and the choices made in reading it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Loaded<T> {
    /// The content.
    pub value: T,
    /// The choices, which a program should show to its user.
    pub notes: Vec<Note>,
    pub(crate) dialect: Option<Dialect>,
}

impl<T> Loaded<T> {
    pub(crate) fn new(value: T, notes: Vec<Note>) -> Self {
        Self { value, notes, dialect: None }
    }

    /// How the file was read, if it is a table of text.
    pub fn dialect(&self) -> Option<&Dialect> {
        self.dialect.as_ref()
    }

    /// The name of each axis, if the tensor came from a formula.
    pub fn variables(&self) -> Option<&[String]> {
        self.notes.iter().find_map(|note| match note {
            Note::Variables(names) => Some(&names[..]),
            _ => None,
        })
    }
}

/// A choice made in reading a file. `Display` gives a short phrase.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Note {
    /// The file is coordinate text with this base.
    IndexBase(IndexBase),
    /// The file is a grid of numbers.
    Grid,
    /// The numbers form a square that is not symmetric, and were read as coordinate text.
    NotGrid,
    /// This line could be an edge, and was taken for a comment.
    Comment(usize),
    /// This array was read.
    Variable(String),
    /// Entries were averaged over permutations.
    Symmetrized,
    /// The first column holds row labels, and was left out.
    RowLabels,
    /// The header names columns after the values or weights, which were left out. Readers
    /// give [`UnusedColumns`](Self::UnusedColumns) in its place.
    ExtraColumns,
    /// This line was taken for a title or a header.
    Heading(usize),
    /// The text is not Unicode, and was read as Windows-1252.
    Windows1252,
    /// This many edges repeat an earlier one, and their weights were added.
    RepeatedEdges(usize),
    /// The file gives weights to incidences, which an adjacency tensor does not use.
    IncidenceWeights,
    /// The text is a formula, and these are its variables in the order of the tensor's axes.
    Variables(Vec<String>),
    /// Text in a formula that could be one name, or a function, was read as a product.
    #[non_exhaustive]
    Product {
        /// The text, such as `xy`.
        text: String,
        /// Its factors.
        factors: Vec<String>,
    },
    /// This name in a formula could be a product, and was read as one variable.
    OneVariable(String),
    /// The file also holds a variable of this name, in a form that cannot be read.
    Unread(String),
    /// This text in a formula, such as `pi` or `2e-3`, could hold a variable, and was read as a number.
    Number(String),
    /// A formula divides by this alone, and not by the factor after it, as in `1/2x`.
    Divisor(String),
    /// This many edges were left out, for this reason.
    EdgesLeftOut(usize, LeftOut),
    /// This many nodes are in no edge that was taken.
    NodesLeftOut(usize),
    /// The file says that it is undirected, and yet gives directions, which were not used.
    IgnoredDirection,
    /// This many weights belong to no edge of the file.
    UnmatchedWeights(usize),
    /// These two labels differ only in case, padding or Unicode form, and are two nodes. The number
    /// counts the further pairs of this sort.
    SimilarLabels(String, String, usize),
    /// This many more lines were skipped, like the one in the note before.
    MoreLines(usize),
    /// What follows ` # ` on this line, and on others, was taken for a comment.
    TrailingComment(usize),
    /// This line could be a header, and was read as data.
    NotHeading(usize),
    /// The last column could be weights, and was read as nodes.
    NotWeights,
    /// These columns, each a quoted name or a number, were left out.
    UnusedColumns(Vec<String>),
    /// This column is not called a weight, and was read as one.
    Weights(String),
    /// The table has a row for each edge and node, and this column names the edges.
    Incidences(String),
    /// This many rows repeat an edge and a node, and count once.
    RepeatedIncidences(usize),
    /// This word, such as `NA`, was read as an empty cell.
    Missing(String),
    /// Labels such as `3.0` and `3` were read as one node.
    WholeLabels,
    /// Edges have attributes other than a weight, which were left out.
    Attributes,
    /// The file gives weights to nodes, which an adjacency tensor does not use.
    NodeWeights,
    /// Every number was multiplied by this factor, which MATLAB displays above a matrix.
    Factor(String),
    /// Permutations that are not listed got the value of one that is. See [`Unlisted`](crate::Unlisted).
    Permutations,
    /// Each line is one quoted cell, whose content was read as the line.
    OneColumn,
    /// A quoted cell that begins on this line holds line breaks, which were read as blanks.
    LineBreak(usize),
    /// The file is an array that MATLAB displayed in parts, each with its own factor if it has one.
    Display,
    /// Something else was assumed of a formula, as this phrase says.
    Assumed(String),
    /// The permutations of the entry at this index, counted from 0, differ, and their mean was taken.
    /// See [`PackedTensor::doubtful_entry`].
    Averaged(Vec<usize>),
    /// A guess that may have misread the file.
    Doubt(Doubt),
    /// The file is a simplicial complex. Its listed simplices are the edges, without their faces.
    SimplicialComplex,
}

impl Note {
    /// The warning, if this note is a doubt and not a routine fact. It quotes the text in question,
    /// says what was assumed, and says how to settle it. A clean file has no warning.
    pub fn warning(&self) -> Option<String> {
        let remedy = match self {
            Self::Doubt(doubt) => return Some(doubt.to_string()),
            Self::Windows1252 => "if labels look wrong, save the file as UTF-8",
            Self::SimilarLabels(..) => "if they are one node, spell them alike",
            Self::Unread(_) => "choose the array with --var",
            Self::UnmatchedWeights(_) => "give each weight the id of its edge",
            Self::IgnoredDirection => "remove the directions, or the mark",
            Self::Averaged(_) => "correct the entry, or accept the mean with --symmetrize",
            _ => return None,
        };
        Some(format!("{self}; {remedy}"))
    }
}

/// Why edges were left out.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum LeftOut {
    /// They have fewer than two nodes.
    TooSmall,
    /// They do not have this size.
    NotOfSize(usize),
    /// They have more nodes than this.
    LargerThan(usize),
    /// Their weight is 0.
    Weightless,
    /// They repeat an earlier edge.
    Repeated,
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::IndexBase(IndexBase::Zero) => f.write_str("indices start at 0"),
            Self::IndexBase(IndexBase::One) => f.write_str("indices start at 1"),
            Self::EdgesLeftOut(count, reason) => {
                write!(f, "{count} edge{} left out for ", if *count == 1 { "" } else { "s" })?;
                match reason {
                    LeftOut::TooSmall => f.write_str("having fewer than two nodes"),
                    LeftOut::NotOfSize(size) => write!(f, "not having {size} nodes"),
                    LeftOut::LargerThan(size) => write!(f, "having more than {size} nodes"),
                    LeftOut::Weightless => f.write_str("having the weight 0"),
                    LeftOut::Repeated => f.write_str("repeating an earlier one"),
                }
            }
            Self::NodesLeftOut(count) => {
                write!(
                    f,
                    "{count} node{} left out for being in no edge taken",
                    if *count == 1 { "" } else { "s" }
                )
            }
            Self::SimplicialComplex => f.write_str(
                "it is a simplicial complex (\"asc\"), and only the faces that it lists are edges",
            ),
            Self::IgnoredDirection => {
                f.write_str("it is marked undirected, so the directions are not used")
            }
            Self::UnmatchedWeights(count) => {
                write!(f, "weights that match no edge are not used ({count} of them)")
            }
            Self::SimilarLabels(first, second, more) => {
                write!(
                    f,
                    "{} and {} are two nodes, though they differ only in case, padding or Unicode form",
                    quote(first),
                    quote(second)
                )?;
                if *more > 0 { write!(f, "; so do {more} more") } else { Ok(()) }
            }
            Self::MoreLines(count) => write!(f, "so are {count} more lines"),
            Self::TrailingComment(line) => write!(f, "line {line} ends in a comment"),
            Self::NotHeading(line) => {
                write!(f, "line {line} is read as data, though it may be a header")
            }
            Self::NotWeights => {
                f.write_str("the numbers in the last column are read as nodes, not weights")
            }
            Self::UnusedColumns(names) => match &names[..] {
                [name] => write!(f, "column {name} is not used"),
                _ => write!(f, "columns {} are not used", list(names)),
            },
            Self::Weights(name) => write!(f, "column {name} is the weights"),
            Self::Incidences(name) => write!(f, "rows with the same {name} make one edge"),
            Self::RepeatedIncidences(count) => {
                write!(f, "a node repeated in an edge counts once ({count} repeats)")
            }
            Self::Missing(word) => write!(f, "{} is an empty cell", quote(word)),
            Self::WholeLabels => f.write_str("labels such as 3.0 and 3 are one node"),
            Self::Attributes => f.write_str("attributes other than the weight are not used"),
            Self::NodeWeights => f.write_str("node weights are not used"),
            Self::Factor(factor) => write!(f, "all numbers are multiplied by {factor}"),
            Self::Permutations => f.write_str("permutations that are not listed are filled in"),
            Self::OneColumn => f.write_str("each line is one quoted cell, read as a row"),
            Self::LineBreak(line) => {
                write!(f, "line breaks in cells, as on line {line}, are read as blanks")
            }
            Self::Display => f.write_str("read as MATLAB's display of an array, with any factors"),
            Self::Grid => f.write_str("read as a grid of numbers"),
            Self::NotGrid => f.write_str("each line read as an entry, not as a row of a matrix"),
            Self::Comment(line) => write!(f, "line {line} is a comment"),
            Self::Variable(name) => write!(f, "array {}", quote(name)),
            Self::Averaged(index) => {
                let index: Vec<String> = index.iter().map(|i| (i + 1).to_string()).collect();
                write!(f, "entry ({}), counting from 1, ", index.join(","))?;
                f.write_str("differs from its permutations, so their mean is used")
            }
            Self::Symmetrized => f.write_str("symmetrized"),
            Self::RowLabels => f.write_str("the first column is row labels"),
            Self::ExtraColumns => f.write_str("the last columns are not used"),
            Self::Heading(line) => write!(f, "line {line} is a heading"),
            Self::Windows1252 => f.write_str("not UTF-8, so read as Windows-1252"),
            Self::RepeatedEdges(count) => {
                write!(f, "repeated edges add their weights ({count} repeats)")
            }
            Self::IncidenceWeights => f.write_str("incidence weights are not used"),
            Self::Unread(name) => write!(f, "{} cannot be read, and was passed over", quote(name)),
            Self::Variables(names) => write!(f, "variables {}", list(names)),
            Self::Product { text, factors } => Assumption::product(text, factors).fmt(f),
            Self::OneVariable(name) => Assumption::OneVariable(name.clone()).fmt(f),
            Self::Number(text) => Assumption::Number(text.clone()).fmt(f),
            Self::Divisor(text) => Assumption::Divisor(text.clone()).fmt(f),
            Self::Doubt(doubt) => doubt.fmt(f),
            Self::Assumed(phrase) => f.write_str(phrase),
        }
    }
}
