//! The settings for reading a file.

use symtensor::Symmetry;

/// The number of the first index in coordinate text.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum IndexBase {
    /// As in NumPy.
    Zero,
    /// As in MATLAB.
    One,
}

/// What the rows of a plain text file are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Layout {
    /// Each row is an index and a value.
    Coordinates,
    /// Each row is a row of a matrix.
    Grid,
}

/// How to read a file. A setting that does not apply to the file's format is ignored, except that
/// a [`dim`](Self::dim) which disagrees with a single tensor is an error.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[must_use]
pub struct ReadOptions {
    pub(crate) symmetrize: bool,
    pub(crate) variable: Option<String>,
    pub(crate) variables: Option<Vec<String>>,
    pub(crate) index_base: Option<IndexBase>,
    pub(crate) dim: Option<usize>,
    pub(crate) layout: Option<Layout>,
    pub(crate) weighted: Option<bool>,
}

impl ReadOptions {
    /// How to treat an array of `f64`.
    pub(crate) fn symmetry(&self) -> Symmetry {
        if self.symmetrize { Symmetry::Symmetrize } else { Symmetry::Check }
    }

    /// The defaults, which take everything from the file.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether to average over permutations, in place of refusing a tensor that is not symmetric.
    /// In coordinate text the mean is over the permutations that are listed.
    pub fn symmetrize(self, symmetrize: bool) -> Self {
        Self { symmetrize, ..self }
    }

    /// The array to read from a `.mat` or `.npz` file that holds several.
    pub fn variable(self, name: impl Into<String>) -> Self {
        Self { variable: Some(name.into()), ..self }
    }

    /// The variables of a formula, in the order of the tensor's axes. Any other name is an error.
    /// Default: the formula's argument list, or else its names in natural order (x2 before x10).
    pub fn variables(self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let names = names.into_iter().map(|name| name.as_ref().to_owned()).collect();
        Self { variables: Some(names), ..self }
    }

    /// The first index in coordinate text. Default: 1, unless a 0 occurs.
    pub fn index_base(self, base: IndexBase) -> Self {
        Self { index_base: Some(base), ..self }
    }

    /// The dimension of a tensor in coordinate text. Default: as large as the indices need.
    pub fn dim(self, dim: usize) -> Self {
        Self { dim: Some(dim), ..self }
    }

    /// What the rows of plain text are. Default: told from the numbers.
    pub fn layout(self, layout: Layout) -> Self {
        Self { layout: Some(layout), ..self }
    }

    /// Whether the last field of each line of an edge list is its weight. Default: only if a header
    /// calls it `weight`.
    pub fn weighted(self, weighted: bool) -> Self {
        Self { weighted: Some(weighted), ..self }
    }
}
