//! Errors, and the checks of arguments that raise them.

/// Why a problem could not be set up or solved.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A tensor or a vector is invalid.
    #[error(transparent)]
    Tensor(#[from] symtensor::Error),
    /// A and B have different dimensions.
    #[error("A has dimension {a}, but B has dimension {b}")]
    #[non_exhaustive]
    DimMismatch {
        /// The dimension of A.
        a: usize,
        /// The dimension of B.
        b: usize,
    },
    /// B has odd order, so it cannot be positive definite.
    #[error("B must have even order to be positive definite, but its order is {0}")]
    OddOrderOfB(usize),
    /// H-eigenpairs were asked of a tensor of odd order.
    #[error("H-eigenpairs need an even order, but the tensor has order {0}")]
    OddOrderForH(usize),
    /// B x^m' is zero or negative for some x.
    #[error(
        "B is not positive definite, or is too near singular: B x^m' came out as {value:.3e} at a nonzero x"
    )]
    #[non_exhaustive]
    NotPositiveDefinite {
        /// The value found.
        value: f64,
    },
    /// D has a Cholesky factor, but is singular to within the rounding of its entries.
    #[error(
        "the matrix D is not positive definite to within rounding: its condition number is about {condition:.0e}"
    )]
    #[non_exhaustive]
    SingularD {
        /// The condition number, with the diagonal scaled to 1.
        condition: f64,
    },
    /// A [`Part`](crate::Part) cannot be read, or belongs to another solve.
    #[error("a part of the solve {0}")]
    UnsuitablePart(&'static str),
    /// A contraction gave NaN or infinity.
    #[error("contracting {0} gave NaN or infinity; check its entries, or scale it nearer to 1")]
    NotFinite(&'static str),
    /// A vector that was given cannot be used.
    #[error("vector {index} {fault}")]
    #[non_exhaustive]
    Vector {
        /// Its position among the starts, from 0.
        index: usize,
        /// What is wrong with it.
        fault: String,
    },
    /// An option is out of range.
    #[error("{name} must be {requirement}")]
    #[non_exhaustive]
    Option {
        /// The option.
        name: &'static str,
        /// Its allowed values.
        requirement: &'static str,
    },
    /// The B that was given does not suit the kind of eigenpair, or the stack.
    #[error("{0}")]
    UnsuitableB(String),
    /// A name is not that of any value of the enum.
    #[error("{given:?} is not a known {what}; choose from {}", known.join(", "))]
    #[non_exhaustive]
    UnknownName {
        /// What was to be named.
        what: &'static str,
        /// The name given.
        given: String,
        /// The names that there are.
        known: &'static [&'static str],
    },
    /// GEAP does not apply to this problem.
    #[error(
        "GEAP needs Z-eigenpairs, or A and B of the same even order, but the orders are {a} and \
         {b}; the other methods take any orders"
    )]
    #[non_exhaustive]
    GeapOrders {
        /// The order of A.
        a: usize,
        /// The order of B.
        b: usize,
    },
    /// SS-HOPM was asked for something other than Z-eigenpairs.
    #[error("SS-HOPM finds Z-eigenpairs only; choose another method")]
    SshopmNeedsZ,
    /// The Ng-Qi-Zhou iteration met a sign of a negative entry.
    #[error(
        "the tensor is not nonnegative: component {0} of A x^(m-1) is negative at a positive x"
    )]
    NotNonnegative(usize),
    /// The hypergraph has no edge.
    #[error("the hypergraph has no edges of positive weight")]
    EmptyHypergraph,
    /// No start converged, or one that did not converge was better than all that did.
    #[error("the search for the extreme eigenpair did not converge")]
    NotConverged,
    /// The solver's vectors do not fit in memory.
    #[error("there is not enough memory for an array of {0} numbers")]
    OutOfMemory(usize),
    /// The work would not fit in memory, and was not begun.
    #[error("{what} needs about {:.1} GB of memory, which cannot be had", *bytes as f64 * 1e-9)]
    #[non_exhaustive]
    NeedsMemory {
        /// The work.
        what: &'static str,
        /// About how much it needs.
        bytes: usize,
    },
    /// The operating system refused to start the threads.
    #[error("could not start the threads: {0}")]
    Threads(String),
}

impl Error {
    /// Whether the options or the shapes are at fault, so that every item of a stack fails alike.
    pub(crate) fn affects_every_item(&self) -> bool {
        matches!(
            self,
            Self::GeapOrders { .. }
                | Self::SshopmNeedsZ
                | Self::OddOrderForH(_)
                | Self::OddOrderOfB(_)
        )
    }
}

impl From<beig_linalg::OutOfMemory> for Error {
    fn from(error: beig_linalg::OutOfMemory) -> Self {
        Self::OutOfMemory(error.len)
    }
}

pub(crate) fn require(
    holds: bool,
    name: &'static str,
    requirement: &'static str,
) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Option { name, requirement }) }
}

pub(crate) fn require_memory(what: &'static str, bytes: usize) -> Result<(), Error> {
    if beig_linalg::has_room(bytes) { Ok(()) } else { Err(Error::NeedsMemory { what, bytes }) }
}

pub(crate) fn require_positive(value: f64, name: &'static str) -> Result<(), Error> {
    require(value > 0.0 && value.is_finite(), name, "positive and finite")
}

/// Checks that a vector is finite, has `dim` components and can be normalised.
pub(crate) fn check_direction(index: usize, dim: usize, x: &[f64]) -> Result<(), Error> {
    check_vector(index, dim, x)?;
    if x.iter().all(|&value| value == 0.0) {
        return Err(Error::Vector { index, fault: "is zero, and cannot be normalised".into() });
    }
    Ok(())
}

pub(crate) fn check_vector(index: usize, dim: usize, x: &[f64]) -> Result<(), Error> {
    let fault = if x.len() != dim {
        format!("has {} components, but the dimension is {dim}", x.len())
    } else if let Some(at) = x.iter().position(|value| !value.is_finite()) {
        format!("has {} at component {at}", x[at])
    } else {
        return Ok(());
    };
    Err(Error::Vector { index, fault })
}
