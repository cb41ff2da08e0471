//! The settings of a search, and the count of paths that they limit.

use beig_core::{Kind, SymmetricTensor};

use crate::Error;
use crate::form::simplify;

/// The settings of [`all_eigenpairs`](crate::all_eigenpairs).
#[derive(Debug, Clone, PartialEq, Eq)]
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
        const MAX_DIM: usize = 64;
        let b_order = match &*simplify(kind) {
            Kind::H => a.order(),
            Kind::B(b) => b.order(),
            _ => 2,
        };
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
