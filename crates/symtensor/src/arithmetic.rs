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

use pulp::{Arch, Simd, WithSimd};

/// Below this length a plain loop is done before a SIMD dispatch would have begun.
pub(crate) const SHORT: usize = 12;

/// xᵀy, with the widest SIMD instructions that the processor has.
///
/// # Panics
/// It may panic if the lengths differ.
#[inline]
pub fn dot(x: &[f64], y: &[f64]) -> f64 {
    struct Dot<'a>(&'a [f64], &'a [f64]);
    impl WithSimd for Dot<'_> {
        type Output = f64;
        #[inline(always)]
        fn with_simd<S: Simd>(self, simd: S) -> f64 {
            let (x, x_rest) = S::as_simd_f64s(self.0);
            let (y, y_rest) = S::as_simd_f64s(self.1);
            let (x_quads, x_odd) = x.as_chunks::<4>();
            let (y_quads, y_odd) = y.as_chunks::<4>();
            let mut sums = [simd.splat_f64s(0.0); 4];
            for (x, y) in x_quads.iter().zip(y_quads) {
                for i in 0..4 {
                    sums[i] = simd.mul_add_e_f64s(x[i], y[i], sums[i]);
                }
            }
            for (&x, &y) in x_odd.iter().zip(y_odd) {
                sums[0] = simd.mul_add_e_f64s(x, y, sums[0]);
            }
            let low = simd.add_f64s(sums[0], sums[1]);
            let high = simd.add_f64s(sums[2], sums[3]);
            simd.reduce_sum_f64s(simd.add_f64s(low, high)) + plain_dot(x_rest, y_rest)
        }
    }
    debug_assert_eq!(x.len(), y.len());
    if x.len() < SHORT { plain_dot(x, y) } else { Arch::new().dispatch(Dot(x, y)) }
}

#[inline(always)]
pub(crate) fn plain_dot(x: &[f64], y: &[f64]) -> f64 {
    x.iter().zip(y).fold(0.0, |sum, (x, y)| sum + x * y)
}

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

/// xᵏ for a small k. Unlike `powi` it inlines, and rounds the same way on every platform.
#[inline(always)]
pub fn power(x: f64, k: usize) -> f64 {
    match k {
        0 => 1.0,
        1 => x,
        2 => x * x,
        3 => x * x * x,
        _ => (2..k).fold(x * x, |product, _| product * x),
    }
}
