//! The settings of the iterations for nonnegative tensors.

use crate::error::{Error, require};

/// The settings of [`perron`](crate::perron) and [`centrality`](crate::centrality).
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default, deny_unknown_fields))]
#[must_use]
pub struct PerronOptions {
    pub(crate) tolerance: f64,
    pub(crate) max_iterations: Option<usize>,
    pub(crate) threads: Option<usize>,
}

impl Default for PerronOptions {
    fn default() -> Self {
        Self { tolerance: Self::DEFAULT_TOLERANCE, max_iterations: None, threads: None }
    }
}

impl PerronOptions {
    /// The default tolerance.
    pub const DEFAULT_TOLERANCE: f64 = 1e-10;

    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The iteration has converged when the bounds agree to this relative accuracy. Default: 1e-10.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// The most threads to use. Default: the current rayon pool. The result does not depend on it.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// The most iterations. Every contraction of A counts as one. Default: 100,000, or for a
    /// hypergraph 10⁹ divided by its number of edges (taken as at least 100), if that is more.
    pub fn max_iterations(self, max_iterations: usize) -> Self {
        Self { max_iterations: Some(max_iterations), ..self }
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        require(self.tolerance > 0.0 && self.tolerance < 1.0, "the tolerance", "between 0 and 1")
    }
}

pub(crate) const DEFAULT_ITERATIONS: usize = 100_000;
