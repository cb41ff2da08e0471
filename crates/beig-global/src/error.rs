//! Errors.

use beig_core::Which;

/// Why the extreme could not be looked for.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The problem or an option is invalid.
    #[error(transparent)]
    Problem(#[from] beig_core::Error),
    /// The time budget is not a positive number.
    #[error("the number of seconds must be positive and finite, but it is {0}")]
    Seconds(f64),
    /// H-eigenvalues of odd order are not the extremes of a form, so only Perron's theorem finds one.
    #[error(
        "the {which} H-eigenvalue needs an even order, or stored entries that are {} off the \
         diagonal, but the order is {order}",
        if *which == Which::Largest { "nonnegative" } else { "nonpositive" }
    )]
    #[non_exhaustive]
    OddOrderForH {
        /// The order of A.
        order: usize,
        /// The end that was asked for.
        which: Which,
    },
    /// The extreme over x ≥ 0 was asked for with a D or a B.
    #[error("the extreme over x ≥ 0 needs kind z or h")]
    NonnegativeKind,
    /// The extreme over x ≥ 0 takes a tensor of twice the order, which is past the limit.
    #[error("the extreme over x ≥ 0 needs an order of at most {}, but it is {}", symtensor::MAX_ORDER / 2, .0)]
    NonnegativeOrder(usize),
}

impl From<symtensor::Error> for Error {
    fn from(error: symtensor::Error) -> Self {
        Self::Problem(error.into())
    }
}
