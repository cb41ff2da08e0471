//! The settings of a search, and the count of paths that they limit.

use beig_core::{Kind, Problem, SymmetricTensor};

use crate::Error;
use crate::form::{may_be_quadratic_power, simplify};

const MAX_DIM: usize = 64;

/// The settings of [`all_eigenpairs`](crate::all_eigenpairs).
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default, deny_unknown_fields))]
#[must_use]
pub struct Options {
    pub(crate) seed: u64,
    pub(crate) threads: Option<usize>,
    max_paths: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self { seed: 0, threads: None, max_paths: Self::DEFAULT_MAX_PATHS }
    }
}

impl Options {
    /// The default limit on the number of paths.
    pub const DEFAULT_MAX_PATHS: usize = 100_000;

    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The seed of the start system. Default: 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The most threads to use. Default: the current rayon pool. The result does not depend on it.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Problems with more paths than this are refused. It is capped at 10⁸.
    pub fn max_paths(self, max_paths: usize) -> Self {
        Self { max_paths: max_paths.min(100_000_000), ..self }
    }

    /// The number of paths. It takes a tensor in any form, so a caller can check before packing it.
    ///
    /// # Errors
    /// If that is past the limit, or the dimension is above 64.
    pub fn path_count(&self, a: &dyn SymmetricTensor, kind: &Kind) -> Result<usize, Error> {
        let b_order = match &*simplify(kind) {
            Kind::H => a.order(),
            Kind::B(b) => b.order(),
            _ => 2,
        };
        self.count_paths(a, b_order)
    }

    /// Refuses a problem that is too large while its B, or D, is still in the form it came in.
    /// Packing a sparse B for a [`Kind`] can take gigabytes.
    ///
    /// # Errors
    /// As [`path_count`](Self::path_count), and if the dimensions differ.
    pub fn check_size(
        &self,
        a: &dyn SymmetricTensor,
        b: &dyn SymmetricTensor,
    ) -> Result<(), Error> {
        if a.dim() != b.dim() {
            // The problem refuses this at once, in its own words.
            Problem::b(a, b)?;
        }
        let is_matrix = b.dim() <= MAX_DIM && may_be_quadratic_power(b);
        self.count_paths(a, if is_matrix { 2 } else { b.order() }).map(drop)
    }

    fn count_paths(&self, a: &dyn SymmetricTensor, b_order: usize) -> Result<usize, Error> {
        let (p, q) = (a.order() as f64 - 1.0, b_order as f64 - 1.0);
        // The count is Σ pⁱ qⁿ⁻¹⁻ⁱ. Stopping at 2,000 terms is safe: the sum has overflowed by
        // then, unless p = q = 1, and such a dimension is refused below.
        let step = |(sum, power): (f64, f64), _| (sum * p + power, power * q);
        let (paths, _) = (0..a.dim().min(2000)).fold((0.0, 1.0), step);
        if paths > self.max_paths as f64 {
            return Err(Error::TooManyPaths { paths, limit: self.max_paths });
        }
        if a.dim() > MAX_DIM {
            return Err(Error::TooLarge { dim: a.dim(), limit: MAX_DIM });
        }
        Ok(paths as usize)
    }
}
