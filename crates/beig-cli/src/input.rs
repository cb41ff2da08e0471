//! From arguments to the libraries' options and data.

use std::path::Path;

use beig_core::{Constraint, Kind, KindName, Options};
use symtensor_io::{
    IndexBase, Layout, Loaded, Note, ReadOptions, Remarks, Tensor, Unlisted, read_matrix,
    read_tensor,
};

use crate::args::{Common, Problem, Search};
use crate::failure::{FLAGS_OF_B, Failure};
use crate::read_args::{
    self, ArrayReading, EdgeReading, Reading, SampleReading, Table, TextReading,
};
use crate::stderr::warn;

/// Applies a builder method if its flag was given.
pub fn with<T, V>(options: T, value: Option<V>, set: impl FnOnce(T, V) -> T) -> T {
    match value {
        Some(value) => set(options, value),
        None => options,
    }
}

/// What a pair of flags such as `--header` and `--no-header` says, if either was given.
fn either(yes: bool, no: bool) -> Option<bool> {
    (yes || no).then_some(yes)
}

impl Table {
    pub fn apply(&self, options: ReadOptions) -> ReadOptions {
        let options = with(options, self.separator, ReadOptions::separator);
        let options = with(options, self.decimal, ReadOptions::decimal);
        let options = with(options, self.comments.as_ref(), ReadOptions::comments);
        let options = with(options, self.skip_lines, ReadOptions::skip_lines);
        let options = with(options, either(self.header, self.no_header), ReadOptions::header);
        with(options, either(self.row_labels, self.no_row_labels), ReadOptions::row_labels)
    }
}

impl EdgeReading {
    pub fn apply(&self, options: ReadOptions) -> ReadOptions {
        let options = with(options, either(self.weighted, self.unweighted), ReadOptions::weighted);
        let options = with(options, self.edge_column.as_deref(), ReadOptions::edge_column);
        let options = with(options, self.weight_column.as_deref(), ReadOptions::weight_column);
        let options = with(options, self.missing.as_ref(), ReadOptions::missing);
        options.node_columns(self.node_columns.iter().map(String::as_str))
    }
}

impl TextReading {
    pub fn apply(&self, options: ReadOptions) -> ReadOptions {
        let base = self.index_base.map(|base| match base {
            read_args::IndexBase::Zero => IndexBase::Zero,
            read_args::IndexBase::One => IndexBase::One,
        });
        let layout = self.layout.map(|layout| match layout {
            read_args::Layout::Coordinates => Layout::Coordinates,
            read_args::Layout::Grid => Layout::Grid,
        });
        let options = with(self.table.apply(options), base, ReadOptions::index_base);
        let options = with(options, layout, ReadOptions::layout);
        let options = with(options, self.dim, ReadOptions::dim);
        let options = with(options, self.value_column.as_deref(), ReadOptions::value_column);
        let options = with(options, self.variables.as_ref(), ReadOptions::variables);
        options.index_columns(self.index_columns.iter().map(String::as_str))
    }
}

impl ArrayReading {
    pub fn apply(&self, options: ReadOptions) -> ReadOptions {
        let unlisted = self.unlisted.map(|unlisted| match unlisted {
            read_args::Unlisted::Symmetric => Unlisted::Symmetric,
            read_args::Unlisted::Zero => Unlisted::Zero,
        });
        with(
            with(options, unlisted, ReadOptions::unlisted),
            self.var.as_ref(),
            ReadOptions::variable,
        )
    }
}

impl SampleReading {
    pub fn apply(&self, options: ReadOptions) -> ReadOptions {
        let options = with(self.table.apply(options), self.var.as_ref(), ReadOptions::variable);
        options.data_columns(self.columns.iter().map(String::as_str))
    }
}

impl Reading {
    /// Applies the flags that hold for the files of both A and B.
    fn apply_shared(&self, options: ReadOptions) -> ReadOptions {
        let zero = (self.unlisted == read_args::Unlisted::Zero).then_some(Unlisted::Zero);
        let options = with(options, zero, ReadOptions::unlisted);
        with(options, self.symmetrize.then_some(true), ReadOptions::symmetrize)
    }

    pub fn apply(&self, options: ReadOptions) -> ReadOptions {
        with(self.apply_shared(options), self.var.as_ref(), ReadOptions::variable)
    }

    pub fn tensor(&self, path: &Path, text: &TextReading) -> Result<Loaded<Tensor>, Failure> {
        read_tensor(path, &text.apply(self.apply(ReadOptions::new()))).map_err(Failure::in_a_file)
    }
}

/// Owns the B that was read. `Kind` alone would pack a sparse or CP tensor.
pub enum LoadedB {
    Kind(Kind),
    Tensor(Tensor),
}

impl LoadedB {
    pub fn constraint(&self) -> Constraint<'_> {
        match self {
            Self::Kind(kind) => kind.into(),
            Self::Tensor(b) => Constraint::B(b.as_dyn()),
        }
    }

    pub fn into_kind(self) -> Result<Kind, Failure> {
        match self {
            Self::Kind(kind) => Ok(kind),
            Self::Tensor(b) => Ok(Kind::B(b.to_packed()?.into_owned())),
        }
    }
}

impl Problem {
    /// The file of `--b` and how to read it, for the kinds that take one.
    pub fn b_file(&self, reading: &Reading) -> Result<Option<(&Path, ReadOptions)>, Failure> {
        let shared = reading.apply_shared(ReadOptions::new());
        let options = with(shared, self.given.b_flags.as_ref(), |options, flags| {
            flags.text.apply(flags.reading.apply(options))
        });
        let options = with(options, self.given.b_var.as_ref(), ReadOptions::variable);
        match (self.kind, self.given.b.as_deref()) {
            (kind, Some(path)) if kind.takes_b() => Ok(Some((path, options))),
            (KindName::D, None) => Err(Failure::input("--kind d needs the matrix D, in --b FILE")),
            (KindName::B, None) => Err(Failure::input("--kind b needs the tensor B, in --b FILE")),
            (_, Some(_)) => {
                Err(Failure::input("--b needs --kind d for a matrix, or --kind b for a tensor"))
            }
            (_, None) => Ok(None),
        }
    }

    /// Reads A and B, and returns them with the remarks on both files. If both are formulas, B is read
    /// in the variables of A.
    pub fn read(
        &self,
        path: &Path,
        reading: &Reading,
        text: &TextReading,
    ) -> Result<(Loaded<Tensor>, LoadedB, Remarks), Failure> {
        // A mistake in the flags is reported before a large A is read.
        self.b_file(reading)?;
        let a = reading.tensor(path, text)?;
        let mut remarks = remark_on(path, &a.notes);
        let (b, on_b) = self.read_b(reading, a.variables())?;
        remarks.add(on_b);
        Ok((a, b, remarks))
    }

    fn read_b(
        &self,
        reading: &Reading,
        variables: Option<&[String]>,
    ) -> Result<(LoadedB, Remarks), Failure> {
        let Some((path, options)) = self.b_file(reading)? else {
            return Ok((LoadedB::Kind(self.kind.with_b(None)?), Remarks::default()));
        };
        let has_own = self.given.b_flags.as_ref().is_some_and(|own| own.text.variables.is_some());
        let options = with(options, variables.filter(|_| !has_own), ReadOptions::variables);
        let b = match self.kind {
            KindName::D => {
                read_matrix(path, &options).map(|d| (LoadedB::Kind(Kind::D(d.value)), d.notes))
            }
            _ => read_tensor(path, &options).map(|b| (LoadedB::Tensor(b.value), b.notes)),
        };
        let (b, notes) = b.map_err(Failure::in_b_file)?;
        Ok((b, remark_on_b(path, &notes)))
    }

    pub fn letter(&self) -> String {
        self.kind.name().to_uppercase()
    }
}

impl Search {
    pub fn options(&self, common: &Common) -> Options {
        let options = Options::new().which(self.which).method(self.method).seed(common.seed);
        with(
            options.tolerance(self.tol).max_iterations(self.max_iter),
            common.threads,
            Options::threads,
        )
    }
}

/// The remarks on a file. Its doubts are shown at once, since they may explain an error that follows,
/// or spare the user a long solve.
pub fn remark_on(path: &Path, notes: &[Note]) -> Remarks {
    let remarks = Remarks::new(Some(path), notes);
    warn(&remarks.warnings);
    remarks
}

/// As [`remark_on`] for the file of `--b`.
pub fn remark_on_b(path: &Path, notes: &[Note]) -> Remarks {
    remark_on_other(path, notes, FLAGS_OF_B)
}

/// As [`remark_on`] for a further file, whose notes start with its name. The flags for reading do not
/// apply to it, so `advice` follows each warning that names one.
pub fn remark_on_other(path: &Path, notes: &[Note], advice: &str) -> Remarks {
    let mut remarks = Remarks::new(Some(path), notes);
    remarks.notes.iter_mut().for_each(|note| *note = format!("{}: {note}", path.display()));
    for warning in remarks.warnings.iter_mut().filter(|warning| warning.contains(" --")) {
        *warning = format!("{warning} ({advice})");
    }
    warn(&remarks.warnings);
    remarks
}

/// The first line of a report: the file, what it holds, and the notes that no warning repeats.
pub fn headline(path: &Path, content: &str, remarks: &Remarks) -> String {
    let is_routine = |note: &&str| !remarks.warnings.iter().any(|warning| warning.contains(note));
    let notes: Vec<_> = remarks.notes.iter().map(String::as_str).filter(is_routine).collect();
    let notes = if notes.is_empty() { String::new() } else { format!(" ({})", notes.join("; ")) };
    format!("{}: {content}{notes}", path.display())
}

pub fn describe(tensor: &Tensor) -> String {
    let form = match tensor {
        Tensor::Sparse(_) => ", sparse",
        Tensor::Cp(_) => ", CP form",
        Tensor::Tucker(_) => ", Tucker form",
        _ => "",
    };
    format!("order {}, dimension {}{form}", tensor.as_dyn().order(), tensor.as_dyn().dim())
}
