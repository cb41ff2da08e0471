//! Errors.

/// Why the extreme of a moment could not be looked for.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The numbers do not fill whole rows, or the names are not one to a column.
    #[error("{found} {what} do not fit a table of {columns} columns")]
    #[non_exhaustive]
    Shape {
        /// What they are, such as "numbers".
        what: &'static str,
        /// How many there are.
        found: usize,
        /// The number of columns.
        columns: usize,
    },
    /// A value is infinite, or missing where none may be.
    #[error("sample {} of {column} is {value}, and must be finite", row + 1)]
    #[non_exhaustive]
    NotFinite {
        /// The sample, counted from 0.
        row: usize,
        /// The name of the column.
        column: String,
        /// The value.
        value: f64,
    },
    /// There are no more complete rows than columns.
    #[error(
        "too few rows: {columns} column{} need at least {} complete rows, with one sample in each, but there are {rows}{}",
        if *columns == 1 { " would" } else { "s" },
        columns + 1,
        match gaps.is_empty() {
            true if rows < columns => "; if the samples are the columns, transpose the table".to_owned(),
            true => String::new(),
            false => format!("; values are missing in {}", list(gaps)),
        }
    )]
    #[non_exhaustive]
    TooFewRows {
        /// The number of complete rows.
        rows: usize,
        /// The number of columns.
        columns: usize,
        /// The columns with missing values, the emptiest first.
        gaps: Vec<String>,
    },
    /// These columns have one value in all complete rows.
    #[error("a constant column has no skewness or kurtosis; leave out {}", list(.0))]
    Constant(Vec<String>),
    /// This column varies so little that its weight is past the range of `f64`.
    #[error("{0} varies too little for its weight to be a finite number; rescale it")]
    TinySpread(String),
    /// One column is a constant plus a combination of others.
    #[error("the columns are dependent: {column} is a linear combination of {}; leave out one of them", list(.others))]
    #[non_exhaustive]
    Dependent {
        /// The last of the columns.
        column: String,
        /// Those before it that take part.
        others: Vec<String>,
    },
    /// The order is not that of a skewness or a kurtosis.
    #[error("the order must be 3 for the skewness or 4 for the kurtosis, but it is {0}")]
    Order(usize),
    /// No direction was asked for, or more than there are columns.
    #[error(
        "the number of directions must be from 1 to {columns}, the number of columns, but it is {num}"
    )]
    #[non_exhaustive]
    Num {
        /// The number that was asked for.
        num: usize,
        /// The number of columns.
        columns: usize,
    },
    /// An option of the search is invalid, or memory ran out.
    #[error(transparent)]
    Search(#[from] beig_global::Error),
}

impl From<beig_core::Error> for Error {
    fn from(error: beig_core::Error) -> Self {
        Self::Search(error.into())
    }
}

impl From<symtensor::Error> for Error {
    fn from(error: symtensor::Error) -> Self {
        Self::Search(error.into())
    }
}

/// The first few names.
pub(crate) fn list(names: &[String]) -> String {
    const SHOWN: usize = 8;
    let shown = names[..names.len().min(SHOWN)].join(", ");
    match names.len().saturating_sub(SHOWN) {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}
