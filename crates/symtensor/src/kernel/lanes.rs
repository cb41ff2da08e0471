//! A x^(m-1) for one vector in each SIMD lane: the method of `vector`, with every coefficient
//! broadcast. No lane is wasted on a short row, and each coefficient is read once for all.

use pulp::{Simd, WithSimd};

use super::{Form, carve, level, pyramid_len, with_constant};

pub(crate) struct Kernel<'a, 'b> {
    pub form: Form<'a>,
    /// At most one for each lane.
    pub xs: &'a [&'a [f64]],
    pub outs: &'a mut [&'b mut [f64]],
    /// `vector::work_len` registers.
    pub work: &'a mut [f64],
}

impl WithSimd for Kernel<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { form, xs, outs, mut work } = self;
        let (counts, order, dim, width) = (form.counts, form.degree, form.counts.dim, S::F64_LANES);
        let interleaved = carve(&mut work, dim * width);
        interleaved.fill(0.0);
        for (lane, x) in xs.iter().enumerate() {
            for (register, &x) in interleaved.chunks_exact_mut(width).zip(x.iter().rev()) {
                register[lane] = x;
            }
        }
        let x = S::as_simd_f64s(interleaved).0;
        let mut work = S::as_mut_simd_f64s(work).0;
        let gradient = carve(&mut work, dim);
        let monomials = carve(&mut work, pyramid_len(counts));
        let sums = carve(&mut work, pyramid_len(counts));
        let zero = simd.splat_f64s(0.0);
        gradient.fill(zero);
        sums.fill(zero);

        monomials[0] = simd.splat_f64s(1.0);
        for degree in 1..=order - 2 {
            let (below, this) = monomials.split_at_mut(level(counts, degree));
            let below = &below[level(counts, degree - 1)..];
            for l in 0..dim {
                let products = &mut this[counts.get(degree, l)..counts.get(degree, l + 1)];
                for (product, &factor) in products.iter_mut().zip(below) {
                    *product = simd.mul_f64s(factor, x[l]);
                }
            }
        }

        let start = level(counts, order - 2);
        for band in form.bands(if S::REGISTER_COUNT >= 32 { 8 } else { 5 }) {
            for k in 0..band.end {
                let (first, heads) = (band.start.max(k), start..start + form.row_len(k));
                let (monomials, sum) = (&monomials[heads.clone()], &mut sums[heads]);
                with_constant!(L = band.end - first, [1, 2, 3, 4, 5, 6, 7, 8], {
                    block::<S, L>(simd, &form, (k, first), x, monomials, sum, gradient);
                });
            }
        }

        for degree in (1..=order - 2).rev() {
            let (below, this) = sums.split_at_mut(level(counts, degree));
            let start = level(counts, degree - 1);
            for l in 0..dim {
                let slab = &this[counts.get(degree, l)..counts.get(degree, l + 1)];
                let heads = monomials[start..].iter().zip(&mut below[start..]);
                let mut value = zero;
                for (&coefficient, (&monomial, sum)) in slab.iter().zip(heads) {
                    value = simd.mul_add_e_f64s(coefficient, monomial, value);
                    *sum = simd.mul_add_e_f64s(coefficient, x[l], *sum);
                }
                gradient[l] = simd.add_f64s(gradient[l], value);
            }
        }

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
