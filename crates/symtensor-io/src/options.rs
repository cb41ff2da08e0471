//! The settings for reading a file.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use symtensor::Symmetry;

use crate::interrupt::Interrupt;
use crate::{Decimal, Separator};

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

/// What a permutation of a listed index is, in coordinate text that does not list it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unlisted {
    /// It has the value of the listed one.
    #[default]
    Symmetric,
    /// It is 0, as in FROSTT.
    Zero,
}

/// A column of a table.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Column {
    /// The one with this name in the header.
    Name(String),
    /// The one in this place, counting from 1 and including any row labels.
    Number(usize),
}

impl From<&str> for Column {
    /// Digits are a number, and anything else is a name.
    fn from(text: &str) -> Self {
        text.trim().parse().map_or_else(|_| Self::Name(text.trim().into()), Self::Number)
    }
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
    pub(crate) unlisted: Option<Unlisted>,
    pub(crate) shape: Option<Vec<usize>>,
    pub(crate) header: Option<bool>,
    pub(crate) node_columns: Vec<Column>,
    pub(crate) edge_column: Option<Column>,
    pub(crate) weight_column: Option<Column>,
    pub(crate) separator: Option<Separator>,
    pub(crate) decimal: Option<Decimal>,
    pub(crate) comments: Option<String>,
    pub(crate) skip_lines: Option<usize>,
    pub(crate) row_labels: Option<bool>,
    pub(crate) index_columns: Vec<Column>,
    pub(crate) value_column: Option<Column>,
    pub(crate) missing: Option<String>,
    pub(crate) data_columns: Vec<Column>,
    pub(crate) interrupt: Interrupt,
}

impl ReadOptions {
    /// How to treat an array of `f64`.
    pub(crate) fn symmetry(&self) -> Symmetry {
        if self.symmetrize { Symmetry::Symmetrize } else { Symmetry::Check }
    }

    /// Every column of a table that is given a role.
    pub(crate) fn columns(&self) -> impl Iterator<Item = &Column> {
        let single = [&self.edge_column, &self.weight_column, &self.value_column];
        self.node_columns.iter().chain(&self.index_columns).chain(single.into_iter().flatten())
    }

    /// Whether the columns of nodes, indices or values are given.
    pub(crate) fn names_data_columns(&self) -> bool {
        !(self.node_columns.is_empty()
            && self.index_columns.is_empty()
            && self.value_column.is_none())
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

    /// The first index in coordinate text (`--index-base`). Default: 1, unless a 0 occurs.
    pub fn index_base(self, base: IndexBase) -> Self {
        Self { index_base: Some(base), ..self }
    }

    /// The dimension of a tensor in coordinate text. Default: as large as the indices need.
    pub fn dim(self, dim: usize) -> Self {
        Self { dim: Some(dim), ..self }
    }

    /// What the rows of plain text are (`--layout`). Default: told from the numbers.
    pub fn layout(self, layout: Layout) -> Self {
        Self { layout: Some(layout), ..self }
    }

    /// Whether the last field of each line of an edge list is its weight (`--weighted`, `--unweighted`).
    /// Default: only if a header calls it `weight`.
    pub fn weighted(self, weighted: bool) -> Self {
        Self { weighted: Some(weighted), ..self }
    }

    /// What the permutations are that coordinate text does not list. Default: symmetric for a tensor, and
    /// zero for an [array](crate::read_array).
    pub fn unlisted(self, unlisted: Unlisted) -> Self {
        Self { unlisted: Some(unlisted), ..self }
    }

    /// The sides of an [array](crate::read_array) (`--shape`). A vector is folded to them, with the last
    /// index running fastest. Default: the file's own, or as long as the indices need.
    pub fn shape(self, shape: impl Into<Vec<usize>>) -> Self {
        Self { shape: Some(shape.into()), ..self }
    }

    /// Whether a table starts with a header (`--header`, `--no-header`). Default: told from the rows.
    pub fn header(self, header: bool) -> Self {
        Self { header: Some(header), ..self }
    }

    /// The columns that hold the nodes in a table of edges (`--node-columns`). Default: told from the header.
    pub fn node_columns(self, columns: impl IntoIterator<Item = impl Into<Column>>) -> Self {
        Self { node_columns: columns.into_iter().map(Into::into).collect(), ..self }
    }

    /// The column that names the edges (`--edge-column`): the rows that agree in it make one edge.
    pub fn edge_column(self, column: impl Into<Column>) -> Self {
        Self { edge_column: Some(column.into()), ..self }
    }

    /// The column that holds the weights of the edges (`--weight-column`).
    pub fn weight_column(self, column: impl Into<Column>) -> Self {
        Self { weight_column: Some(column.into()), ..self }
    }

    /// What separates the fields of a table (`--separator`). Default: told from the rows.
    pub fn separator(self, separator: Separator) -> Self {
        Self { separator: Some(separator), ..self }
    }

    /// The decimal mark of a table (`--decimal`). Default: told from the numbers.
    pub fn decimal(self, decimal: Decimal) -> Self {
        Self { decimal: Some(decimal), ..self }
    }

    /// The characters that open a comment in a table, or `none` (`--comments`). `/` stands for
    /// `//`, and among numbers or in a formula `-` stands for `--`. Default: `#%/`, less `#` where labels start with it.
    pub fn comments(self, marks: impl Into<String>) -> Self {
        Self { comments: Some(unless_none(marks.into())), ..self }
    }

    /// The number of lines to skip at the top of a table (`--skip-lines`). Default: its titles.
    pub fn skip_lines(self, count: usize) -> Self {
        Self { skip_lines: Some(count), ..self }
    }

    /// Whether each row of a table opens with a label (`--row-labels`, `--no-row-labels`).
    /// Default: told from the header.
    pub fn row_labels(self, row_labels: bool) -> Self {
        Self { row_labels: Some(row_labels), ..self }
    }

    /// The columns that hold the indices in coordinate text (`--index-columns`). Default: those
    /// before the values.
    pub fn index_columns(self, columns: impl IntoIterator<Item = impl Into<Column>>) -> Self {
        Self { index_columns: columns.into_iter().map(Into::into).collect(), ..self }
    }

    /// The column that holds the values in coordinate text (`--value-column`). Default: the one
    /// that the header calls so, or else the last.
    pub fn value_column(self, column: impl Into<Column>) -> Self {
        Self { value_column: Some(column.into()), ..self }
    }

    /// The words for an empty cell in a table of edges, joined by commas, or `none` (`--missing`).
    /// Default: a word such as `NA`, if it only pads the rows.
    pub fn missing(self, word: impl Into<String>) -> Self {
        Self { missing: Some(unless_none(word.into())), ..self }
    }

    /// The columns to read from a table of samples or vectors (`--columns`). Default: those that hold
    /// numbers, less any that label the rows.
    pub fn data_columns(self, columns: impl IntoIterator<Item = impl Into<Column>>) -> Self {
        Self { data_columns: columns.into_iter().map(Into::into).collect(), ..self }
    }

    /// A flag that another thread can set, as on Ctrl-C, to end the reading of a large array or table
    /// with [`ErrorKind::Interrupted`](crate::ErrorKind::Interrupted).
    pub fn interrupt(self, flag: Arc<AtomicBool>) -> Self {
        Self { interrupt: Interrupt(Some(flag)), ..self }
    }
}

fn unless_none(text: String) -> String {
    if text == "none" { String::new() } else { text }
}
