//! Kernels with one vector in each SIMD lane, and every coefficient broadcast. No lane is wasted on
//! a short row, no sum runs across lanes, and each coefficient is read once for all the vectors.
//!
//! Their working memory is counted in registers.

pub(crate) mod line;
pub(crate) mod matrix;
pub(crate) mod real;
mod tiles;
pub(crate) mod triangles;
pub(crate) mod vector;

use pulp::Simd;

use self::real::Real;
use super::{carve, level};
use crate::index::Counts;

/// Splits off a register for each variable, and stores the vectors there backwards, one to a lane.
#[inline(always)]
fn interleave<'a, S: Simd, T: Real>(
    work: &mut &'a mut [T::Register<S>],
    xs: &[&[f64]],
    dim: usize,
) -> &'a [T::Register<S>] {
    let registers = carve(work, dim);
    let numbers: &mut [T] = bytemuck::cast_slice_mut(registers);
    numbers.fill(T::narrow(0.0));
    for (lane, x) in xs.iter().enumerate() {
        for (register, &x) in numbers.chunks_exact_mut(T::width::<S>()).zip(x.iter().rev()) {
            register[lane] = T::narrow(x);
        }
    }
    registers
}

/// Fills a pyramid with the monomials of `x` up to the degree of the heads.
#[inline(always)]
fn fill_monomials<S: Simd, T: Real>(
    simd: S,
    counts: &Counts,
    x: &[T::Register<S>],
    pyramid: &mut [T::Register<S>],
) {
    pyramid[0] = T::narrow(1.0).splat(simd);
    for degree in 1..=counts.order - 2 {
        let (below, this) = pyramid.split_at_mut(level(counts, degree));
        let below = &below[level(counts, degree - 1)..];
        for (l, &x) in x.iter().enumerate() {
            let products = &mut this[counts.get(degree, l)..counts.get(degree, l + 1)];
            for (product, &factor) in products.iter_mut().zip(below) {
                *product = T::mul(simd, factor, x);
            }
        }
    }
}

/// Adds each row's dot product with `monomials` to its value, and the weighted rows to `sum`. All
/// the slices have one length. `widen` makes a register of a coefficient.
#[inline(always)]
pub(crate) fn dot_and_add<S: Simd, T: Real, C: Copy, const L: usize>(
    simd: S,
    rows: [&[C]; L],
    widen: impl Fn(C) -> T::Register<S>,
    weights: [T::Register<S>; L],
    monomials: &[T::Register<S>],
    sum: &mut [T::Register<S>],
    values: &mut [T::Register<S>; L],
) {
    for head in 0..monomials.len() {
        let (monomial, mut total) = (monomials[head], sum[head]);
        for r in 0..L {
            let coefficient = widen(rows[r][head]);
            values[r] = T::mul_add(simd, coefficient, monomial, values[r]);
            total = T::mul_add(simd, coefficient, weights[r], total);
        }
        sum[head] = total;
    }
}

/// Adds the gradient of a form in the variables `x`, peeling off one variable at a time.
///
/// `monomials` and `work` are pyramids that reach one degree below the form's.
#[inline(always)]
fn add_gradient<'a, S: Simd, T: Real>(
    simd: S,
    counts: &Counts,
    (mut degree, mut coefficients): (usize, &'a [T::Register<S>]),
    x: &[T::Register<S>],
    monomials: &[T::Register<S>],
    mut work: &'a mut [T::Register<S>],
    gradient: &mut [T::Register<S>],
) {
    let zero = T::narrow(0.0).splat(simd);
    while degree > 1 {
        let start = level(counts, degree - 1);
        let (below, sum) = work.split_at_mut(start);
        let (offsets, last) = (counts.of_degree(degree), x.len() - 1);
        // The longest slab goes first and initialises `sum`, so no zeroing is needed.
        let (slab, mut value) = (&coefficients[offsets[last]..offsets[last + 1]], [zero; 2]);
        along_slab::<S, T>(
            slab,
            &monomials[start..],
            sum,
            #[inline(always)]
            |i, c, monomial, sum| {
                value[i] = T::mul_add(simd, c, monomial, value[i]);
                *sum = T::mul(simd, c, x[last]);
            },
        );
        gradient[last] = T::add(simd, gradient[last], T::add(simd, value[0], value[1]));
        for l in (0..last).rev() {
            let (slab, mut value) =
                (&coefficients[offsets[l]..offsets[l + 1]], [gradient[l], zero]);
            let x = x[l];
            along_slab::<S, T>(
                slab,
                &monomials[start..],
                sum,
                #[inline(always)]
                |i, c, monomial, sum| {
                    value[i] = T::mul_add(simd, c, monomial, value[i]);
                    *sum = T::mul_add(simd, c, x, *sum);
                },
            );
            gradient[l] = T::add(simd, value[0], value[1]);
        }
        (degree, coefficients, work) = (degree - 1, sum, below);
    }
    if degree == 1 {
        for (gradient, &coefficient) in gradient[..x.len()].iter_mut().zip(coefficients) {
            *gradient = T::add(simd, *gradient, coefficient);
        }
    }
}

/// Calls `step` for each coefficient of a slab. Its first argument alternates between 0 and 1, so
/// that a dot product can use two accumulators and hide the latency of each addition.
#[inline(always)]
fn along_slab<S: Simd, T: Real>(
    slab: &[T::Register<S>],
    monomials: &[T::Register<S>],
    sum: &mut [T::Register<S>],
    mut step: impl FnMut(usize, T::Register<S>, T::Register<S>, &mut T::Register<S>),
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
