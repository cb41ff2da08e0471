//! Kernels with one vector in each SIMD lane, and every coefficient broadcast. No lane is wasted on
//! a short row, no sum runs across lanes, and each coefficient is read once for all the vectors.
//!
//! Their working memory is counted in registers.

pub(crate) mod matrix;
pub(crate) mod vector;

use pulp::Simd;

use super::{carve, level};
use crate::index::Counts;

/// Splits off a register for each variable, and stores the vectors there backwards, one to a lane.
#[inline(always)]
fn interleave<'a, S: Simd>(work: &mut &'a mut [f64], xs: &[&[f64]], dim: usize) -> &'a [S::f64s] {
    let interleaved = carve(work, dim * S::F64_LANES);
    interleaved.fill(0.0);
    for (lane, x) in xs.iter().enumerate() {
        for (register, &x) in interleaved.chunks_exact_mut(S::F64_LANES).zip(x.iter().rev()) {
            register[lane] = x;
        }
    }
    S::as_simd_f64s(interleaved).0
}

/// Fills a pyramid with the monomials of `x` up to the degree of the heads.
#[inline(always)]
fn fill_monomials<S: Simd>(simd: S, counts: &Counts, x: &[S::f64s], pyramid: &mut [S::f64s]) {
    pyramid[0] = simd.splat_f64s(1.0);
    for degree in 1..=counts.order - 2 {
        let (below, this) = pyramid.split_at_mut(level(counts, degree));
        let below = &below[level(counts, degree - 1)..];
        for (l, &x) in x.iter().enumerate() {
            let products = &mut this[counts.get(degree, l)..counts.get(degree, l + 1)];
            for (product, &factor) in products.iter_mut().zip(below) {
                *product = simd.mul_f64s(factor, x);
            }
        }
    }
}

/// Adds the gradient of a form in the variables `x`, peeling off one variable at a time.
///
/// `monomials` and `work` are pyramids that reach one degree below the form's.
#[inline(always)]
fn add_gradient<'a, S: Simd>(
    simd: S,
    counts: &Counts,
    (mut degree, mut coefficients): (usize, &'a [S::f64s]),
    x: &[S::f64s],
    monomials: &[S::f64s],
    mut work: &'a mut [S::f64s],
    gradient: &mut [S::f64s],
) {
    let zero = simd.splat_f64s(0.0);
    while degree > 1 {
        let start = level(counts, degree - 1);
        let (below, sum) = work.split_at_mut(start);
        let (offsets, last) = (counts.of_degree(degree), x.len() - 1);
        // The longest slab comes first, and sets the sum that the others add to.
        let (slab, mut value) = (&coefficients[offsets[last]..offsets[last + 1]], [zero; 2]);
        along_slab::<S>(
            slab,
            &monomials[start..],
            sum,
            #[inline(always)]
            |i, c, monomial, sum| {
                value[i] = simd.mul_add_e_f64s(c, monomial, value[i]);
                *sum = simd.mul_f64s(c, x[last]);
            },
        );
        gradient[last] = simd.add_f64s(gradient[last], simd.add_f64s(value[0], value[1]));
        for l in (0..last).rev() {
            let (slab, mut value) =
                (&coefficients[offsets[l]..offsets[l + 1]], [gradient[l], zero]);
            let x = x[l];
            along_slab::<S>(
                slab,
                &monomials[start..],
                sum,
                #[inline(always)]
                |i, c, monomial, sum| {
                    value[i] = simd.mul_add_e_f64s(c, monomial, value[i]);
                    *sum = simd.mul_add_e_f64s(c, x, *sum);
                },
            );
            gradient[l] = simd.add_f64s(value[0], value[1]);
        }
        (degree, coefficients, work) = (degree - 1, sum, below);
    }
    if degree == 1 {
        for (gradient, &coefficient) in gradient[..x.len()].iter_mut().zip(coefficients) {
            *gradient = simd.add_f64s(*gradient, coefficient);
        }
    }
}

/// Visits a slab with 0 and 1 in turn, so that a dot product can keep two chains going.
#[inline(always)]
fn along_slab<S: Simd>(
    slab: &[S::f64s],
    monomials: &[S::f64s],
    sum: &mut [S::f64s],
    mut step: impl FnMut(usize, S::f64s, S::f64s, &mut S::f64s),
) {
    let len = slab.len();
    let (monomials, sum) = (&monomials[..len], &mut sum[..len]);
    let pairs = slab.as_chunks::<2>().0.iter().zip(monomials.as_chunks::<2>().0);
    for ((slab, monomials), sum) in pairs.zip(sum.as_chunks_mut::<2>().0) {
        step(0, slab[0], monomials[0], &mut sum[0]);
        step(1, slab[1], monomials[1], &mut sum[1]);
    }
    if len % 2 == 1 {
        step(0, slab[len - 1], monomials[len - 1], &mut sum[len - 1]);
    }
}
