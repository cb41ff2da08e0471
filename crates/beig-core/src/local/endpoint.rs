//! Where a run ended.

use crate::solution::{PairType, Run};
use crate::tolerance::{VALUE_ERROR_FACTOR, VALUE_ERROR_FLOOR};

/// The end of a run, in the objective's units.
pub(crate) struct Endpoint {
    pub run: Run,
    pub x: Vec<f64>,
    pub pair_type: PairType,
    pub value: f64,
    /// The size against which differences of `value` are judged.
    pub value_scale: f64,
    /// The relative residual, whichever measure the user chose for `run.residual`.
    pub residual: f64,
}

impl Endpoint {
    /// Whether the two values may be one eigenvalue.
    pub fn has_value_of(&self, other: &Self) -> bool {
        (self.value - other.value).abs() <= self.value_error() + other.value_error()
    }

    /// How far the value may be from its eigenvalue.
    pub fn value_error(&self) -> f64 {
        VALUE_ERROR_FACTOR * (self.residual + VALUE_ERROR_FLOOR) * self.value_scale
    }
}
