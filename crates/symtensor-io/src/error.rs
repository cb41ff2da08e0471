//! The error type, with the file, the line and the indices in the user's notation.

use std::path::{Path, PathBuf};
use std::{fmt, io};

pub(crate) use symtensor_formula::quote;

/// The kind of an [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The operating system could not open, read or write the file.
    Io,
    /// The file ends before its data does.
    Truncated,
    /// The file breaks the rules of its format.
    Malformed,
    /// The format or the type of the data is not one that can be used.
    Unsupported,
    /// The array does not have the shape of a symmetric tensor.
    Shape,
    /// A value is NaN, infinite or too large.
    NotFinite,
    /// Permutations of an entry differ. See [`symmetrize`](crate::ReadOptions::symmetrize).
    NotSymmetric,
    /// A size is past a limit.
    TooLarge,
    /// It is not clear which array to read. See [`variable`](crate::ReadOptions::variable).
    WhichVariable,
    /// The text reads both as a grid and as coordinates. See [`layout`](crate::ReadOptions::layout).
    WhichLayout,
    /// It is not clear which edge size to take. See [`uniform`](crate::EdgeList::uniform).
    WhichOrder,
    /// The last column may be weights. See [`weighted`](crate::ReadOptions::weighted).
    MaybeWeights,
    /// An edge has more nodes than a tensor has axes. See [`max_size`](crate::Selection::max_size).
    EdgeTooLarge,
    /// The first row may be a header. See [`header`](crate::ReadOptions::header).
    MaybeHeader,
    /// It is not clear what the columns hold. See [`node_columns`](crate::ReadOptions::node_columns).
    WhichColumns,
    /// An output would replace an input, or another output. See [`check_outputs`](crate::check_outputs).
    SameFile,
    /// The caller [asked](crate::ReadOptions::interrupt) for the reading to end.
    Interrupted,
}

/// Why a file could not be read or written, and where.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub struct Error {
    kind: ErrorKind,
    path: Option<PathBuf>,
    line: Option<usize>,
    column: Option<usize>,
    message: String,
    is_triangle: bool,
    is_other_array: bool,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self {
            kind,
            path: None,
            line: None,
            column: None,
            message: message.into(),
            is_triangle: false,
            is_other_array: false,
        }
    }

    pub(crate) fn malformed(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Malformed, message)
    }

    pub(crate) fn unsupported(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Unsupported, message)
    }

    /// `difference` names two entries that differ. Only a triangle has a `way_to_mirror`.
    pub(crate) fn not_symmetric(difference: &str, way_to_mirror: Option<&str>) -> Self {
        let message = match way_to_mirror {
            Some(way) => format!(
                "not symmetric, since only a triangle is filled in: {difference}; to mirror it, {way}"
            ),
            None => format!("not symmetric: {difference}"),
        };
        Self {
            is_triangle: way_to_mirror.is_some(),
            is_other_array: way_to_mirror.is_none(),
            ..Self::new(ErrorKind::NotSymmetric, message)
        }
    }

    pub(crate) fn complex() -> Self {
        Self::unsupported("the values are complex, and only real tensors are supported")
            .of_other_array()
    }

    pub(crate) fn of_other_array(self) -> Self {
        Self { is_other_array: true, ..self }
    }

    #[cfg(not(all(feature = "gzip", feature = "hif", feature = "mat", feature = "npz")))]
    pub(crate) fn needs_feature(feature: &str) -> Self {
        Self::unsupported(format!("this format needs the `{feature}` feature of symtensor-io"))
    }

    pub(crate) fn adding(self, more: &str) -> Self {
        Self { message: self.message + more, ..self }
    }

    pub(crate) fn at_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    pub(crate) fn or_line(self, line: usize) -> Self {
        Self { line: self.line.or(Some(line)), ..self }
    }

    pub(crate) fn at_column(self, column: usize) -> Self {
        Self { column: Some(column), ..self }
    }

    pub(crate) fn in_file(self, path: &Path) -> Self {
        Self { path: Some(path.to_owned()), ..self }
    }

    /// The kind of failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Whether the tensor is [not symmetric](ErrorKind::NotSymmetric) because only a triangle is filled
    /// in. The message then says how to mirror it, and averaging would halve its entries.
    pub fn is_triangle(&self) -> bool {
        self.is_triangle
    }

    /// Whether the input is an array that is complex, has unequal sides or is not symmetric, and is no
    /// [triangle](Self::is_triangle). [`read_array`](crate::read_array) takes such a file.
    pub fn is_other_array(&self) -> bool {
        self.is_other_array
    }

    /// The file, if the error belongs to one.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The line of a text file, counting from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The column in a formula's line, in characters and counting from 1.
    pub fn column(&self) -> Option<usize> {
        self.column
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(path) = &self.path {
            write!(f, "{}: ", path.display())?;
        }
        match (self.line, self.column) {
            (Some(line), Some(column)) => write!(f, "line {line}, column {column}: ")?,
            (Some(line), None) => write!(f, "line {line}: ")?,
            (None, _) => {}
        }
        f.write_str(&self.message)
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => {
                Self::new(ErrorKind::Truncated, "the file is truncated")
            }
            io::ErrorKind::InvalidData | io::ErrorKind::InvalidInput => {
                Self::malformed(format!("the data is corrupt: {error}"))
            }
            _ => Self::new(ErrorKind::Io, error.to_string()),
        }
    }
}

impl From<symtensor::Error> for Error {
    fn from(error: symtensor::Error) -> Self {
        Notation::NumPy.explain(error)
    }
}

/// How a format's users write an index.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Notation {
    /// From 0, for an array that was read in row-major order.
    NumPy,
    /// From 0, for a column-major array. It is streamed as if it were row-major, so each index must
    /// be reversed for display.
    NumPyReversed,
    /// From 1.
    Matlab,
    /// From 1, for a column-major array.
    MatlabReversed,
}

impl Notation {
    pub fn is_reversed(self) -> bool {
        matches!(self, Self::NumPyReversed | Self::MatlabReversed)
    }

    pub fn index(self, index: &[usize]) -> String {
        let base = usize::from(matches!(self, Self::Matlab | Self::MatlabReversed));
        let mut numbers: Vec<String> = index.iter().map(|i| (i + base).to_string()).collect();
        if self.is_reversed() {
            numbers.reverse();
        }
        if base == 0 {
            format!("[{}]", numbers.join(", "))
        } else {
            format!("({})", numbers.join(","))
        }
    }

    /// How this format's users can mirror a triangle, or each triangle of a stack.
    fn way_to_mirror(self, order: usize) -> &'static str {
        match (self, order) {
            (Self::NumPy | Self::NumPyReversed, 2) => {
                "copy each entry across the diagonal, as A + A.T - np.diag(np.diag(A)) does in NumPy"
            }
            (_, 2) => {
                "copy each entry across the diagonal, as A + A' - diag(diag(A)) does in MATLAB"
            }
            (Self::NumPy | Self::NumPyReversed, _) => {
                "copy each entry to the permutations of its index, as in NumPy: \
                 i = tuple(np.sort(np.indices(A.shape), 0)); A = np.where(A[i], A[i], A[i[::-1]])"
            }
            _ => "copy each entry to the permutations of its index",
        }
    }

    /// Converts a tensor's error, and writes the indices in its message in this notation.
    pub fn explain(self, error: symtensor::Error) -> Error {
        use symtensor::Error as E;
        match error {
            E::NotSymmetric { first, first_value, second, second_value, is_triangle, .. } => {
                let way = is_triangle.then(|| self.way_to_mirror(first.len()));
                let (first, second) = (self.index(&first), self.index(&second));
                let difference = format!(
                    "entry {first} is {first_value:?}, but entry {second} is {second_value:?}"
                );
                Error::not_symmetric(&difference, way)
            }
            E::NotFinite { what: "entry", index, value, .. } => {
                let message =
                    format!("entry {} is {value}, and must be finite", self.index(&index));
                Error::new(ErrorKind::NotFinite, message)
            }
            E::NotFinite { .. } | E::Overflow { .. } => {
                Error::new(ErrorKind::NotFinite, error.to_string())
            }
            E::Stopped => Error::new(ErrorKind::Interrupted, error.to_string()),
            E::TooLarge { .. } => Error::new(ErrorKind::TooLarge, error.to_string()),
            _ => Error::new(ErrorKind::Shape, error.to_string()),
        }
    }
}
