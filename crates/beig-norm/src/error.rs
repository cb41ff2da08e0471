//! Errors.

/// The Frobenius norm must lie in this range. The spectral norm and its bounds may be many powers of ten
/// smaller, and are still far from underflow, so scaling them back rounds nothing.
pub(crate) const SIZES: std::ops::Range<f64> = 1e-250..1e300;

/// Why a norm could not be looked for.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The shape does not hold the entries.
    #[error("the shape {shape:?} does not fit the {entries} entries")]
    #[non_exhaustive]
    Shape {
        /// The sides that were given.
        shape: Vec<usize>,
        /// The number of entries.
        entries: usize,
    },
    /// The array has no axis, or a side of 0.
    #[error("the array is empty: its shape is {0:?}")]
    Empty(Vec<usize>),
    /// The entry at this index is infinite or NaN.
    #[error("the entry at {0:?}, counted from 0, is not a finite number")]
    NotFinite(Vec<usize>),
    /// The Frobenius norm is too near an end of the range of `f64`.
    #[error("the Frobenius norm must be 0, or from {:e} to {:e}; rescale the array", SIZES.start, SIZES.end)]
    OutOfRange,
    /// This many Dicke coefficients are too few or too many.
    #[error("a state of N qubits has N + 1 Dicke coefficients, for N from 2 to {}, but there are {}", symtensor::MAX_ORDER, .0)]
    DickeCount(usize),
    /// An option is invalid, or memory ran out.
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
