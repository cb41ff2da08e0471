//! How much asymmetry is put down to rounding, for each type of number in an array.

use symtensor::Symmetry;

use crate::options::ReadOptions;

/// The asymmetry that sums in single precision leave, when their terms come in different orders.
const F32_ROUNDING: f64 = 32.0 * f32::EPSILON as f64;
/// Half precision has only three digits, so more than a few roundings would hide real asymmetry.
const F16_ROUNDING: f64 = 4.0 * half::f16::EPSILON.to_f64_const();

/// The type that the numbers of an array had.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Precision {
    /// Integers.
    Exact,
    /// Floats of 16 bits.
    Half,
    /// Floats of 32 bits.
    Single,
    /// Floats of 64 bits or more.
    Double,
}

impl Precision {
    pub(crate) fn symmetry(self, options: &ReadOptions) -> Symmetry {
        match self {
            _ if options.symmetrize => Symmetry::Symmetrize,
            Self::Double => Symmetry::Check,
            Self::Single => Symmetry::CheckRounding(F32_ROUNDING),
            Self::Half => Symmetry::CheckRounding(F16_ROUNDING),
            Self::Exact => Symmetry::CheckWithin(0.0),
        }
    }
}
