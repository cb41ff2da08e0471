//! A sum of rank-one terms with a factor matrix for each mode, as in a `ktensor`.

use beig_linalg::{dot, norm};
use symtensor::{CpTensor, DenseBuilder};

use crate::error::Notation;
use crate::{Error, ErrorKind, ReadOptions, Tensor};

pub(crate) struct Kruskal {
    pub dim: usize,
    pub weights: Vec<f64>,
    /// Each mode's factors, one after another.
    pub modes: Vec<Vec<f64>>,
}

impl Kruskal {
    /// If term r has parallel factors in all modes, it equals w v ⊗ … ⊗ v, where v is its factor in
    /// the first mode. Returns that w.
    fn symmetric_weight(&self, r: usize) -> Option<f64> {
        let factor = |mode: usize| &self.modes[mode][r * self.dim..][..self.dim];
        (1..self.modes.len()).try_fold(self.weights[r], |weight, mode| {
            let (first, other) = (factor(0), factor(mode));
            if first == other || norm(first) == 0.0 {
                return Some(weight);
            }
            let ratio = dot(first, other) / dot(first, first);
            // Each component is judged by its own size, so that a huge one hides no difference.
            let agrees = |(a, b): (&f64, &f64)| {
                (b - ratio * a).abs() <= symtensor::Symmetry::ROUNDING * b.abs()
            };
            first.iter().zip(other).all(agrees).then_some(weight * ratio)
        })
    }

    pub fn into_tensor(
        mut self,
        options: &ReadOptions,
        notation: Notation,
    ) -> Result<Tensor, Error> {
        /// The most operations to spend on expanding the terms into a dense array.
        const MOST_WORK: f64 = 2e9;
        let (order, dim, rank) = (self.modes.len(), self.dim, self.weights.len());
        if let Some(weights) = (0..rank).map(|r| self.symmetric_weight(r)).collect() {
            return Ok(Tensor::Cp(CpTensor::new(order, dim, weights, self.modes.swap_remove(0))?));
        }
        // Terms that are not symmetric may still add up to a tensor that is.
        let len = (dim as f64).powi(order as i32);
        if len * (order * rank + 20) as f64 > MOST_WORK {
            let message =
                "the factors of this ktensor differ between modes, and it is too large to expand";
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
        let mut builder = DenseBuilder::new(order, dim, options.symmetry())?;
        for flat in 0..len as usize {
            let term = |r: usize| {
                let step = |(product, rest): (f64, usize), mode: &Vec<f64>| {
                    (product * mode[r * dim + rest % dim], rest / dim)
                };
                self.modes.iter().fold((self.weights[r], flat), step).0
            };
            options.interrupt.check()?;
            builder.push(&[(0..rank).map(term).sum()])?;
        }
        builder.finish().map(Tensor::Packed).map_err(|error| notation.explain(error))
    }
}
