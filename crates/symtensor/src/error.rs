//! The error type, and the checks of lengths and values that raise it.

use crate::{InstructionSet, MAX_DIM, MAX_ORDER};

/// Why a tensor could not be built or used. Indices in messages start at 0.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The order is below 2 or above [`MAX_ORDER`].
    #[error("the order must be from 2 to {MAX_ORDER}, but it is {0}")]
    Order(usize),
    /// The dimension is 0 or above [`MAX_DIM`].
    #[error("the dimension must be from 1 to {MAX_DIM}, but it is {0}")]
    Dim(usize),
    /// The form needs an even order.
    #[error("(xᵀDx)^(m/2) needs an even order m, but it is {0}")]
    OddOrder(usize),
    /// The size overflows, is past a limit, or could not be allocated.
    #[error(
        "a tensor of order {order} and dimension {dim} is too large: \
         it needs {entries:.3e} entries, or {:.3e} GB",
        entries * 8e-9
    )]
    #[non_exhaustive]
    TooLarge {
        /// The order asked for.
        order: usize,
        /// The dimension asked for.
        dim: usize,
        /// The number of entries that would be stored.
        entries: f64,
    },
    /// A slice or a tensor has the wrong size.
    #[error("{what}: expected {expected}, found {found}")]
    #[non_exhaustive]
    Length {
        /// What was measured.
        what: &'static str,
        /// The size needed.
        expected: usize,
        /// The size given.
        found: usize,
    },
    /// An index is not below the dimension.
    #[error("index {index:?} is out of range for dimension {dim}")]
    #[non_exhaustive]
    OutOfRange {
        /// The index given.
        index: Vec<usize>,
        /// The dimension.
        dim: usize,
    },
    /// A number is NaN or infinite.
    #[error("{what} {index:?} is {value}, and must be finite")]
    #[non_exhaustive]
    NotFinite {
        /// What kind of number it is.
        what: &'static str,
        /// Where it is.
        index: Vec<usize>,
        /// The number.
        value: f64,
    },
    /// An entry times its multiplicity overflows, as any contraction then would.
    #[error(
        "entry {index:?} is {value:e}, which overflows in a contraction; scale the tensor down"
    )]
    #[non_exhaustive]
    Overflow {
        /// The entry's sorted index.
        index: Vec<usize>,
        /// The entry.
        value: f64,
    },
    /// Two entries whose indices are permutations of each other differ.
    #[error(
        "not symmetric: entry {first:?} is {first_value}, but entry {second:?} is {second_value}"
    )]
    #[non_exhaustive]
    NotSymmetric {
        /// The index of one entry.
        first: Vec<usize>,
        /// Its value.
        first_value: f64,
        /// The index of the other.
        second: Vec<usize>,
        /// Its value.
        second_value: f64,
        /// Whether a dense array is nonzero only at sorted indices, or only at reverse-sorted ones.
        /// It then probably stands for its mirrored form, and not for its symmetric part.
        is_triangle: bool,
    },
    /// The matrix D has no Cholesky factor.
    #[error("the matrix D is not positive definite: its leading {size}×{size} block is not")]
    #[non_exhaustive]
    NotPositiveDefinite {
        /// The size of the first leading block that fails.
        size: usize,
    },
    /// A hyperedge names a node twice.
    #[error("edge {edge} holds node {node} more than once")]
    #[non_exhaustive]
    RepeatedNode {
        /// The edge's position.
        edge: usize,
        /// The node.
        node: usize,
    },
    /// A hyperedge's weight is negative or not finite.
    #[error("edge {edge} has the weight {weight}; weights must be finite and not negative")]
    #[non_exhaustive]
    EdgeWeight {
        /// The edge's position.
        edge: usize,
        /// Its weight.
        weight: f64,
    },
    /// This processor lacks the instruction set.
    #[error("this processor does not support {0}")]
    Unsupported(InstructionSet),
    /// [`check_derivatives`](crate::check_derivatives) found a fault.
    #[error("{property}: the relative error is {error:.1e}")]
    #[non_exhaustive]
    Inconsistent {
        /// What does not hold.
        property: &'static str,
        /// By how much.
        error: f64,
    },
    /// The caller asked for the work to end.
    #[error("interrupted")]
    Stopped,
}

pub(crate) fn check_len(what: &'static str, expected: usize, found: usize) -> Result<(), Error> {
    if expected == found {
        return Ok(());
    }
    Err(Error::Length { what, expected, found })
}

pub(crate) fn check_finite(what: &'static str, values: &[f64]) -> Result<(), Error> {
    match values.iter().position(|value| !value.is_finite()) {
        None => Ok(()),
        Some(at) => Err(Error::NotFinite { what, index: vec![at], value: values[at] }),
    }
}

pub(crate) fn check_vector(dim: usize, x: &[f64]) -> Result<(), Error> {
    check_len("length of the vector", dim, x.len())?;
    check_finite("vector component", x)
}
