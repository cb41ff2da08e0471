//! A sum of rank-one terms with a factor matrix for each mode, as in a `ktensor`.

use beig_linalg::{dot, norm};
use symtensor::{CpTensor, DenseBuilder};

use crate::error::Notation;
use crate::{DenseArray, Error, ErrorKind, ReadOptions, Tensor};

/// The most operations to spend on expanding the terms into a dense array.
const MOST_WORK: f64 = 2e9;

pub(crate) struct Kruskal {
    pub sides: Vec<usize>,
    pub weights: Vec<f64>,
    /// Each mode's factors, one after another.
    pub modes: Vec<Vec<f64>>,
}

impl Kruskal {
    /// If term r has parallel factors in all modes, it equals w v ⊗ … ⊗ v, where v is its factor in
    /// the first mode. Returns that w.
    fn symmetric_weight(&self, r: usize) -> Option<f64> {
        let factor = |mode: usize| &self.modes[mode][r * self.sides[0]..][..self.sides[0]];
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

    /// The sides must be equal.
    pub fn into_tensor(
        mut self,
        options: &ReadOptions,
        notation: Notation,
    ) -> Result<Tensor, Error> {
        let (order, dim, rank) = (self.modes.len(), self.sides[0], self.weights.len());
        if let Some(weights) = (0..rank).map(|r| self.symmetric_weight(r)).collect() {
            return Ok(Tensor::Cp(CpTensor::new(order, dim, weights, self.modes.swap_remove(0))?));
        }
        // Terms that are not symmetric may still add up to a tensor that is.
        let len = self.expanded_len()?;
        let mut builder = DenseBuilder::new(order, dim, options.symmetry())?;
        for place in 0..len {
            builder.push(&[self.entry(place, options)?])?;
        }
        builder.finish().map(Tensor::Packed).map_err(|error| notation.explain(error))
    }

    pub fn into_array(self, options: &ReadOptions) -> Result<DenseArray, Error> {
        self.expanded_len()?;
        DenseArray::from_column_major(self.sides.clone(), |place| self.entry(place, options))
    }

    fn expanded_len(&self) -> Result<usize, Error> {
        let len: f64 = self.sides.iter().map(|&side| side as f64).product();
        if len * (self.modes.len() * self.weights.len() + 20) as f64 > MOST_WORK {
            let message = "this ktensor is too large to expand; only one with the same factors in all modes can stay in factors";
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
        Ok(len as usize)
    }

    /// The entry at this place, with the first index running fastest.
    fn entry(&self, place: usize, options: &ReadOptions) -> Result<f64, Error> {
        let term = |r: usize| {
            let step = |(product, rest): (f64, usize), (mode, side): (&Vec<f64>, &usize)| {
                (product * mode[r * side + rest % side], rest / side)
            };
            self.modes.iter().zip(&self.sides).fold((self.weights[r], place), step).0
        };
        options.interrupt.check()?;
        Ok((0..self.weights.len()).map(term).sum())
    }
}
