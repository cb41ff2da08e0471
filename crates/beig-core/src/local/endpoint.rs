//! Where a run ended.

use crate::solution::{PairType, Run};

/// The end of a run, in the objective's units.
pub(crate) struct Endpoint {
    pub run: Run,
    pub x: Vec<f64>,
    pub pair_type: PairType,
    pub value: f64,
    pub value_scale: f64,
    /// Always the relative one.
    pub residual: f64,
}

impl Endpoint {
    /// How far the value may be from its eigenvalue.
    pub fn value_error(&self) -> f64 {
        10.0 * (self.residual + 1e-13) * self.value_scale
    }
}
