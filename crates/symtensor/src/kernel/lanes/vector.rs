//! A x^(m-1) for one vector in each lane, by the method of [`kernel::vector`](crate::kernel::vector).

use pulp::{Simd, WithSimd};

use super::real::Real;
use super::{add_gradient, dot_and_add, fill_monomials, interleave};
use crate::index::Counts;
use crate::kernel::{Form, carve, level, pyramid_len, with_constant};

pub(crate) fn work_len(counts: &Counts) -> usize {
    2 * counts.dim + 2 * pyramid_len(counts)
}

pub(crate) struct Kernel<'a, 'b, T> {
    pub form: Form<'a, T>,
    /// The factor that turns the stored coefficients into the true ones.
    pub unit: f64,
    /// The vectors, at most one for each lane.
    pub xs: &'a [&'a [f64]],
    /// The number of rows that are taken together, at most 8. The rounding depends on it.
    pub height: usize,
    pub outs: &'a mut [&'b mut [f64]],
    pub work: &'a mut [f64],
}

impl<T: Real> WithSimd for Kernel<'_, '_, T> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { form, unit, xs, height, outs, work } = self;
        let (counts, order, dim, width) =
            (form.counts, form.degree, form.counts.dim, T::width::<S>());
        let mut work: &mut [T::Register<S>] = bytemuck::cast_slice_mut(work);
        let x = interleave::<S, T>(&mut work, xs, dim);
        let gradient = carve(&mut work, dim);
        let monomials = carve(&mut work, pyramid_len(counts));
        let sums = carve(&mut work, pyramid_len(counts));
        let zero = T::narrow(0.0).splat(simd);
        gradient.fill(zero);
        fill_monomials::<S, T>(simd, counts, x, monomials);

        let start = level(counts, order - 2);
        let (below, sum) = sums.split_at_mut(start);
        sum[..counts.all(order - 2)].fill(zero);
        for band in form.bands(height) {
            for k in 0..band.end {
                let (first, monomials) =
                    (band.start.max(k), &monomials[start..][..form.row_len(k)]);
                with_constant!(L = band.end - first, [1, 2, 3, 4, 5, 6, 7, 8], {
                    block::<S, T, L>(simd, &form, (k, first), x, monomials, sum, gradient);
                });
            }
        }

        add_gradient::<S, T>(simd, counts, (order - 2, sum), x, monomials, below, gradient);

        let (gradient, factor): (&[T], _) = (bytemuck::cast_slice(gradient), unit / order as f64);
        for (lane, out) in outs.iter_mut().enumerate() {
            for (out, register) in out.iter_mut().rev().zip(gradient.chunks_exact(width)) {
                *out = register[lane].into() * factor;
            }
        }
    }
}

/// For the L rows from (k, first) on, adds rₖₗ ∇(xₖ xₗ) to `gradient`, and the row times xₖ xₗ to
/// `sum`.
#[inline(always)]
fn block<S: Simd, T: Real, const L: usize>(
    simd: S,
    form: &Form<'_, T>,
    (k, first): (usize, usize),
    x: &[T::Register<S>],
    monomials: &[T::Register<S>],
    sum: &mut [T::Register<S>],
    gradient: &mut [T::Register<S>],
) {
    let len = monomials.len();
    let sum = &mut sum[..len];
    let mut values = [T::narrow(0.0).splat(simd); L];
    let (mut rows, mut weights) = ([form.coefficients; L], values);
    for r in 0..L {
        rows[r] = &form.row(k, first + r)[..len];
        weights[r] = T::mul(simd, x[k], x[first + r]);
    }
    dot_and_add::<S, T, T, L>(
        simd,
        rows,
        #[inline(always)]
        |c| c.splat(simd),
        weights,
        monomials,
        sum,
        &mut values,
    );
    let mut along_k = T::narrow(0.0).splat(simd);
    for r in 0..L {
        along_k = T::mul_add(simd, values[r], x[first + r], along_k);
        gradient[first + r] = T::mul_add(simd, values[r], x[k], gradient[first + r]);
    }
    gradient[k] = T::add(simd, gradient[k], along_k);
}
