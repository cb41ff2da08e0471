//! The arithmetic of contractions, for writing a [`SymmetricTensor`](crate::SymmetricTensor) of
//! your own.
//!
//! ```
//! use symtensor::arithmetic::{add_binomial_power, dot, power};
//! use symtensor::{Scratch, SymmetricTensor, check_derivatives, check_shape};
//!
//! /// The form (uᵀx)ᵐ.
//! struct RankOne { order: usize, u: Vec<f64> }
//!
//! impl SymmetricTensor for RankOne {
//!     fn order(&self) -> usize { self.order }
//!     fn dim(&self) -> usize { self.u.len() }
//!     fn contract_vector(&self, x: &[f64], out: &mut [f64], _: &mut Scratch) {
//!         let factor = power(dot(&self.u, x), self.order - 1);
//!         out.iter_mut().zip(&self.u).for_each(|(out, u)| *out = factor * u);
//!     }
//!     fn contract_line(&self, x: &[f64], d: &[f64], out: &mut [f64], _: &mut Scratch) {
//!         out.fill(0.0);
//!         add_binomial_power(1.0, dot(&self.u, x), dot(&self.u, d), out);
//!     }
//! }
//!
//! check_shape(6, 3)?;
//! check_derivatives(&RankOne { order: 6, u: vec![1.0, -2.0, 0.5] })?;
//! # Ok::<(), symtensor::Error>(())
//! ```

pub use beig_linalg::{dot, power};

/// Adds the coefficients of the polynomial α ↦ `weight` (a + αb)ᵏ to `out`, the constant one first.
/// The length of `out` is k + 1.
///
/// # Panics
/// It may panic if `out` is empty.
#[inline]
pub fn add_binomial_power(weight: f64, a: f64, b: f64, out: &mut [f64]) {
    let order = out.len() - 1;
    let mut factor = weight;
    for (k, coefficient) in out.iter_mut().enumerate() {
        *coefficient += factor * power(a, order - k);
        factor *= b * ((order - k) as f64 / (k + 1) as f64);
    }
}
