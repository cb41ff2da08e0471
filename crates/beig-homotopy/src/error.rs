//! The error type.

/// Why the eigenpairs could not be computed.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The problem or an option is invalid.
    #[error(transparent)]
    Problem(#[from] beig_core::Error),
    /// There are more paths than [`Options::max_paths`](crate::Options::max_paths) allows.
    #[error("this problem has {} paths to follow, and the limit is {limit}", show(*.paths))]
    #[non_exhaustive]
    TooManyPaths {
        /// The number of paths, which is infinite if it overflows.
        paths: f64,
        /// The limit.
        limit: usize,
    },
    /// A matrix has few paths, but each costs O(n³) a step.
    #[error(
        "the dimension is {dim}, and the limit is {limit}; for a matrix, use a matrix eigensolver"
    )]
    #[non_exhaustive]
    TooLarge {
        /// The dimension.
        dim: usize,
        /// The limit.
        limit: usize,
    },
}

fn show(count: f64) -> String {
    match count {
        ..1e15 => format!("{count}"),
        f64::INFINITY => "more than 1e308".into(),
        _ => format!("{count:.3e}"),
    }
}

impl From<symtensor::Error> for Error {
    fn from(error: symtensor::Error) -> Self {
        Self::Problem(error.into())
    }
}
