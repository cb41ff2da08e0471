//! The Krylov space that conjugate gradients build, in which a trust-region step can be found exactly.
//!
//! Truncated conjugate gradients stop where they first meet the boundary. The best point of the whole
//! space is a much better step, and saves about a quarter of the passes over a dense tensor (Gould,
//! Lucidi, Roma and Toint's GLTR).

use beig_linalg::{assign, axpy, minimize_in_ball, norm};

use crate::problem::definition::Problem;

/// The most vectors that are kept. A run that meets the boundary later takes the truncated step.
pub(super) const CAPACITY: usize = 32;
/// The space is worth extending to this dimension, beyond which steps hardly improve.
const USEFUL_DIM: usize = 8;
/// A smaller space than this gives no better step than truncation.
const SMALLEST_DIM: usize = 4;
/// A product with K takes as long as a pass over n² entries of the tensor, and this many more.
const PRODUCT_OVERHEAD: usize = 4000;

/// The dimension to which a problem's Krylov spaces are extended: as many products with K as cost one
/// pass over the tensor. It is 0 if that is too few to gain anything.
pub(crate) fn affordable_dim(problem: &Problem<'_>) -> usize {
    let (dim, order) = (problem.dim(), problem.a.order());
    let is_dense = problem.forms_matrix() && problem.a.hints().batches_matrices;
    let entries = symtensor::unique_len(order, dim).ok().filter(|_| is_dense).unwrap_or(0);
    let products = entries / dim.saturating_mul(dim).saturating_add(PRODUCT_OVERHEAD);
    Some(products.min(USEFUL_DIM).min(dim - 1)).filter(|&dim| dim >= SMALLEST_DIM).unwrap_or(0)
}

/// A basis that is orthonormal in the metric, and K in that basis, which is tridiagonal.
pub(super) struct KrylovSpace<'a> {
    /// One vector after another. It is empty if no space is kept.
    basis: &'a mut [f64],
    diagonal: [f64; CAPACITY + 1],
    beside: [f64; CAPACITY],
    /// The number of conjugate gradient steps so far, which may exceed the capacity.
    steps: usize,
    /// The length of F, which is the first vector of the basis times this.
    slope: f64,
}

impl<'a> KrylovSpace<'a> {
    /// The memory that a space takes, for vectors of this length.
    pub fn room(dim: usize) -> usize {
        CAPACITY * dim
    }

    pub fn new(basis: &'a mut [f64]) -> Self {
        Self { basis, diagonal: [0.0; CAPACITY + 1], beside: [0.0; CAPACITY], steps: 0, slope: 0.0 }
    }

    pub fn steps(&self) -> usize {
        self.steps
    }

    /// Whether the space holds every step so far.
    pub fn is_whole(&self) -> bool {
        !self.basis.is_empty() && self.steps <= CAPACITY
    }

    /// Keeps the preconditioned residual z, with which the next step begins. `rz` is rᵀz.
    pub fn begin_step(&mut self, z: &[f64], rz: f64) {
        if let Some(vector) = self.basis.chunks_exact_mut(z.len()).nth(self.steps) {
            assign(rz.sqrt().recip(), z, vector);
            if self.steps == 0 {
                self.slope = rz.sqrt();
            }
        }
    }

    /// Records a step of length α, after which the next direction takes β times its own.
    pub fn end_step(&mut self, alpha: f64, beta: f64) {
        if let Some(beside) = self.beside.get_mut(self.steps) {
            *beside = -beta.sqrt() / alpha;
            self.diagonal[self.steps] += alpha.recip();
            self.diagonal[self.steps + 1] = beta / alpha;
        }
        self.steps += 1;
    }

    /// Writes the minimiser of Fᵀs + ½ sᵀKs within the radius, and returns its length and the decrease.
    pub fn minimize(&self, radius: f64, s: &mut [f64]) -> (f64, f64) {
        let (len, [pivots, weights]) = (self.steps, &mut [[0.0; CAPACITY]; 2]);
        let (diagonal, beside, weights) =
            (&self.diagonal[..len], &self.beside[..len], &mut weights[..len]);
        let gain =
            minimize_in_ball(diagonal, beside, self.slope, radius, &mut pivots[..len], weights);
        s.fill(0.0);
        for (&weight, vector) in weights.iter().zip(self.basis.chunks_exact(s.len())) {
            axpy(weight, vector, s);
        }
        (norm(weights), gain)
    }
}
