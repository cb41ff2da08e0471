//! A x^(m-1) for one vector in each lane, by the method of [`kernel::vector`](crate::kernel::vector).

use pulp::{Simd, WithSimd};

use super::{add_gradient, fill_monomials, interleave};
use crate::index::Counts;
use crate::kernel::{Form, carve, level, pyramid_len, with_constant};

pub(crate) fn work_len(counts: &Counts) -> usize {
    2 * counts.dim + 2 * pyramid_len(counts)
}

pub(crate) struct Kernel<'a, 'b> {
    pub form: Form<'a>,
    /// At most one for each lane.
    pub xs: &'a [&'a [f64]],
    pub outs: &'a mut [&'b mut [f64]],
    pub work: &'a mut [f64],
}

impl WithSimd for Kernel<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { form, xs, outs, mut work } = self;
        let (counts, order, dim, width) = (form.counts, form.degree, form.counts.dim, S::F64_LANES);
        let x = interleave::<S>(&mut work, xs, dim);
        let mut work = S::as_mut_simd_f64s(work).0;
        let gradient = carve(&mut work, dim);
        let monomials = carve(&mut work, pyramid_len(counts));
        let sums = carve(&mut work, pyramid_len(counts));
        let zero = simd.splat_f64s(0.0);
        gradient.fill(zero);
        fill_monomials(simd, counts, x, monomials);

        let start = level(counts, order - 2);
        let (below, sum) = sums.split_at_mut(start);
        sum[..counts.all(order - 2)].fill(zero);
        for band in form.bands(if S::REGISTER_COUNT >= 32 { 8 } else { 5 }) {
            for k in 0..band.end {
                let (first, monomials) =
                    (band.start.max(k), &monomials[start..][..form.row_len(k)]);
                with_constant!(L = band.end - first, [1, 2, 3, 4, 5, 6, 7, 8], {
                    block::<S, L>(simd, &form, (k, first), x, monomials, sum, gradient);
                });
            }
        }

        add_gradient(simd, counts, (order - 2, sum), x, monomials, below, gradient);

        let (gradient, factor): (&[f64], _) = (bytemuck::cast_slice(gradient), 1.0 / order as f64);
        for (lane, out) in outs.iter_mut().enumerate() {
            for (out, register) in out.iter_mut().rev().zip(gradient.chunks_exact(width)) {
                *out = register[lane] * factor;
            }
        }
    }
}

/// The L rows from (k, first) on.
#[inline(always)]
fn block<S: Simd, const L: usize>(
    simd: S,
    form: &Form<'_>,
    (k, first): (usize, usize),
    x: &[S::f64s],
    monomials: &[S::f64s],
    sum: &mut [S::f64s],
    gradient: &mut [S::f64s],
) {
    let len = monomials.len();
    let sum = &mut sum[..len];
    let mut values = [simd.splat_f64s(0.0); L];
    let (mut rows, mut weights) = ([form.coefficients; L], values);
    for r in 0..L {
        rows[r] = &form.row(k, first + r)[..len];
        weights[r] = simd.mul_f64s(x[k], x[first + r]);
    }
    for head in 0..len {
        let (monomial, mut total) = (monomials[head], sum[head]);
        for r in 0..L {
            let coefficient = simd.splat_f64s(rows[r][head]);
            values[r] = simd.mul_add_e_f64s(coefficient, monomial, values[r]);
            total = simd.mul_add_e_f64s(coefficient, weights[r], total);
        }
        sum[head] = total;
    }
    let mut along_k = simd.splat_f64s(0.0);
    for r in 0..L {
        along_k = simd.mul_add_e_f64s(values[r], x[first + r], along_k);
        gradient[first + r] = simd.mul_add_e_f64s(values[r], x[k], gradient[first + r]);
    }
    gradient[k] = simd.add_f64s(gradient[k], along_k);
}
