//! The families by name, for programs that let their user choose one.

use std::fmt;
use std::str::FromStr;

use symtensor::{
    CpTensor, PackedTensor, SymmetricTensor, Symmetry, TuckerTensor, check_shape, unique_len,
};

use crate::{fixed, random, sum};

const DEFAULT_ORDER: usize = 4;
const DEFAULT_DIM: usize = 5;
/// Two families take the inner products of n vectors of length n, which is O(n³) work on one thread.
/// At this dimension that takes minutes.
const LARGEST_GRAM_DIM: usize = 5000;

/// A family of test tensors. `Display` and `FromStr` use its [`name`](Self::name).
///
/// ```
/// use beig_gen::Family;
///
/// let family: Family = "random".parse()?;
/// assert_eq!(family.to_string(), "random-uniform");
/// let tensor = family.build(None, Some(20), 7)?;
/// assert_eq!((tensor.as_dyn().order(), tensor.as_dyn().dim()), (4, 20));
/// # Ok::<(), beig_gen::FamilyError>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Family {
    /// [`kolda_mayo_cubic`](crate::kolda_mayo_cubic).
    KoldaMayoCubic,
    /// [`kofidis_regalia`](crate::kofidis_regalia).
    KofidisRegalia,
    /// [`sine`](crate::sine).
    Sine,
    /// [`random_uniform`](crate::random_uniform).
    RandomUniform,
    /// [`arctan`](crate::arctan).
    Arctan,
    /// [`arctan_reciprocal`](crate::arctan_reciprocal).
    ArctanReciprocal,
    /// [`random_sum`](crate::random_sum).
    RandomSum,
    /// [`random_positive_definite`](crate::random_positive_definite), as a tensor of order 2.
    RandomPositiveDefinite,
    /// [`diagonally_dominant`](crate::diagonally_dominant).
    DiagonallyDominant,
    /// [`orthogonally_decomposable`](crate::orthogonally_decomposable).
    OrthogonallyDecomposable,
    /// [`alternating_harmonic`](crate::alternating_harmonic).
    AlternatingHarmonic,
}

impl Family {
    /// Every family, the paper's examples first.
    pub const ALL: &'static [Self] = &[
        Self::KoldaMayoCubic,
        Self::KofidisRegalia,
        Self::Sine,
        Self::RandomUniform,
        Self::Arctan,
        Self::ArctanReciprocal,
        Self::RandomSum,
        Self::RandomPositiveDefinite,
        Self::DiagonallyDominant,
        Self::OrthogonallyDecomposable,
        Self::AlternatingHarmonic,
    ];

    /// The name, such as `random-uniform`.
    pub fn name(self) -> &'static str {
        match self {
            Self::KoldaMayoCubic => "kolda-mayo-cubic",
            Self::KofidisRegalia => "kofidis-regalia",
            Self::Sine => "sine",
            Self::RandomUniform => "random-uniform",
            Self::Arctan => "arctan",
            Self::ArctanReciprocal => "arctan-reciprocal",
            Self::RandomSum => "random-sum",
            Self::RandomPositiveDefinite => "random-positive-definite",
            Self::DiagonallyDominant => "diagonally-dominant",
            Self::OrthogonallyDecomposable => "orthogonally-decomposable",
            Self::AlternatingHarmonic => "alternating-harmonic",
        }
    }

    /// The other names that `FromStr` accepts.
    pub fn aliases(self) -> &'static [&'static str] {
        match self {
            Self::RandomUniform => &["random"],
            _ => &[],
        }
    }

    /// What the family is, in one line.
    pub fn description(self) -> &'static str {
        match self {
            Self::KoldaMayoCubic => "Example 1: order 3, dimension 3",
            Self::KofidisRegalia => "Example 2: order 4, dimension 3",
            Self::Sine => "Example 3: sin(i1 + … + im)",
            Self::RandomUniform => "Example 4: uniform on [-1, 1], then symmetrized",
            Self::Arctan => {
                "Example 5 as printed: v(i1) + … + v(im), with v(i) = arctan((-1)^i i/n)"
            }
            Self::ArctanReciprocal => "Example 5 as in Table 3: v(i) = arctan((-1)^i / i)",
            Self::RandomSum => "Example 6: v uniform on [-1, 1]",
            Self::RandomPositiveDefinite => "Example 7: a matrix D, for --kind d",
            Self::DiagonallyDominant => "Example 8: a tensor B, for --kind b",
            Self::OrthogonallyDecomposable => {
                "Σ r (u_r'x)^m with orthonormal u_r; the largest Z-eigenvalue is n"
            }
            Self::AlternatingHarmonic => "v(i) = (-1)^i / i, of order 3 by default",
        }
    }

    /// The order when none is asked for.
    pub fn default_order(self) -> usize {
        match self {
            Self::AlternatingHarmonic => 3,
            _ => self.only_order().unwrap_or(DEFAULT_ORDER),
        }
    }

    /// The dimension when none is asked for.
    pub fn default_dim(self) -> usize {
        self.only_dim().unwrap_or(DEFAULT_DIM)
    }

    fn only_order(self) -> Option<usize> {
        match self {
            Self::RandomPositiveDefinite => Some(2),
            Self::KoldaMayoCubic => Some(3),
            Self::KofidisRegalia => Some(4),
            _ => None,
        }
    }

    /// Whether its members are [`SumTensor`](crate::SumTensor)s, which have two factors at any size.
    pub fn is_sum(self) -> bool {
        matches!(
            self,
            Self::Arctan | Self::ArctanReciprocal | Self::RandomSum | Self::AlternatingHarmonic
        )
    }

    fn only_dim(self) -> Option<usize> {
        matches!(self, Self::KoldaMayoCubic | Self::KofidisRegalia).then_some(3)
    }

    /// The order and dimension that [`build`](Self::build) would give, at no cost. `None` asks for
    /// the default.
    ///
    /// # Errors
    /// If the family has no member of that shape, or it is too large to store or to build.
    pub fn shape(
        self,
        order: Option<usize>,
        dim: Option<usize>,
    ) -> Result<(usize, usize), FamilyError> {
        let (order, dim) =
            (order.unwrap_or(self.default_order()), dim.unwrap_or(self.default_dim()));
        if let Some(only) = self.only_order().filter(|&only| only != order) {
            return Err(FamilyError::FixedOrder(only));
        }
        if let Some(only) = self.only_dim().filter(|&only| only != dim) {
            return Err(FamilyError::FixedDim(only));
        }
        check_shape(order, dim)?;
        if self != Self::OrthogonallyDecomposable && !self.is_sum() {
            unique_len(order, dim)?;
        }
        let takes_gram_matrix =
            matches!(self, Self::OrthogonallyDecomposable | Self::RandomPositiveDefinite);
        // The limit applies only to shapes too large to pack: users rely on the others, however slow.
        if takes_gram_matrix && dim > LARGEST_GRAM_DIM && symtensor::unique_len(order, dim).is_err()
        {
            return Err(FamilyError::TooSlow { dim, limit: LARGEST_GRAM_DIM });
        }
        Ok((order, dim))
    }

    /// The member of this [`shape`](Self::shape). A family that is not random ignores the seed.
    ///
    /// # Errors
    /// As [`shape`](Self::shape), and if memory runs short.
    pub fn build(
        self,
        order: Option<usize>,
        dim: Option<usize>,
        seed: u64,
    ) -> Result<FamilyTensor, FamilyError> {
        let (order, dim) = self.shape(order, dim)?;
        let packed_if_possible = |sum: sum::SumTensor| {
            Ok(sum
                .to_packed()
                .map_or_else(|_| FamilyTensor::Tucker(sum.into_tucker()), FamilyTensor::Packed))
        };
        Ok(FamilyTensor::Packed(match self {
            Self::KoldaMayoCubic => fixed::kolda_mayo_cubic(),
            Self::KofidisRegalia => fixed::kofidis_regalia(),
            Self::Sine => fixed::sine(order, dim)?,
            Self::RandomUniform => random::random_uniform(order, dim, seed)?,
            Self::Arctan => return packed_if_possible(sum::arctan(order, dim)?),
            Self::ArctanReciprocal => {
                return packed_if_possible(sum::arctan_reciprocal(order, dim)?);
            }
            Self::RandomSum => return packed_if_possible(sum::random_sum(order, dim, seed)?),
            Self::RandomPositiveDefinite => {
                let matrix = random::random_positive_definite(dim, seed)?;
                PackedTensor::from_dense(order, dim, &matrix, Symmetry::Check)?
            }
            Self::DiagonallyDominant => random::diagonally_dominant(order, dim, seed)?,
            Self::OrthogonallyDecomposable => {
                return Ok(FamilyTensor::Cp(random::orthogonally_decomposable(order, dim, seed)?));
            }
            Self::AlternatingHarmonic => {
                return packed_if_possible(sum::alternating_harmonic(order, dim)?);
            }
        }))
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Family {
    type Err = FamilyError;

    fn from_str(name: &str) -> Result<Self, FamilyError> {
        let is_named = |family: &Self| family.name() == name || family.aliases().contains(&name);
        Self::ALL.iter().copied().find(is_named).ok_or_else(|| FamilyError::Unknown(name.into()))
    }
}

/// A member of a [`Family`], in a form that a file can hold.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum FamilyTensor {
    /// Its unique entries.
    Packed(PackedTensor),
    /// Its weights and factors.
    Cp(CpTensor),
    /// Its core and factors, for a sum that is too large to pack.
    Tucker(TuckerTensor),
}

impl FamilyTensor {
    /// The tensor as solvers see it.
    pub fn as_dyn(&self) -> &dyn SymmetricTensor {
        match self {
            Self::Packed(tensor) => tensor,
            Self::Cp(tensor) => tensor,
            Self::Tucker(tensor) => tensor,
        }
    }

    /// The packed form.
    ///
    /// # Errors
    /// If that does not fit in memory.
    pub fn into_packed(self) -> Result<PackedTensor, symtensor::Error> {
        match self {
            Self::Packed(tensor) => Ok(tensor),
            Self::Cp(tensor) => tensor.to_packed(),
            Self::Tucker(tensor) => tensor.to_packed(),
        }
    }
}

/// Why a [`Family`] could not be found or built.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum FamilyError {
    /// No family has this name.
    #[error("no family is named {0:?}; the families are {names}", names = names())]
    Unknown(String),
    /// The family has only this order, and another was asked for.
    #[error("this family always has order {0}")]
    FixedOrder(usize),
    /// The family has only this dimension, and another was asked for.
    #[error("this family always has dimension {0}")]
    FixedDim(usize),
    /// The member would take too long to build.
    #[error(
        "the dimension {dim} is too large: this family takes n³ steps to build, \
         and its limit is {limit}"
    )]
    #[non_exhaustive]
    TooSlow {
        /// The dimension asked for.
        dim: usize,
        /// The largest dimension.
        limit: usize,
    },
    /// The shape is past a limit of the tensor's storage.
    #[error(transparent)]
    Tensor(#[from] symtensor::Error),
}

fn names() -> String {
    Family::ALL.iter().map(|family| family.name()).collect::<Vec<_>>().join(", ")
}
