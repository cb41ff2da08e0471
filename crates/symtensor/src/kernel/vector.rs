//! A x^(m-1) for one vector, in two multiply-adds an entry.
//!
//! The gradient of Σ xₖ xₗ rₖₗ is Σ rₖₗ ∇(xₖ xₗ), which needs each row's value, plus the gradient
//! of the form of degree m - 2 whose coefficients are the rows weighted by xₖ xₗ.

use pulp::{Simd, WithSimd};

use super::{Form, carve, carve_reversed, level, padded, pyramid_len, rows, with_constant};
use crate::index::Counts;

pub(crate) fn work_len(counts: &Counts) -> usize {
    2 * padded(counts.dim) + 2 * pyramid_len(counts)
}

pub(crate) struct Kernel<'a> {
    pub form: Form<'a>,
    pub x: &'a [f64],
    pub out: &'a mut [f64],
    pub work: &'a mut [f64],
}

impl WithSimd for Kernel<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { form, x, out, mut work } = self;
        let (counts, order) = (form.counts, form.degree);
        let x = carve_reversed(&mut work, x);
        let gradient = &mut carve(&mut work, padded(x.len()))[..x.len()];
        let monomials = carve(&mut work, pyramid_len(counts));
        gradient.fill(0.0);
        rows::monomials(simd, counts, (order - 2).max(1), x, monomials);

        let mut rest = form.clone();
        if order > 2 {
            let start = level(counts, order - 2);
            let (below, sum) = work.split_at_mut(start);
            sum[..padded(counts.all(order - 2))].fill(0.0);
            for band in form.bands(4) {
                for k in 0..band.end {
                    let first = band.start.max(k);
                    with_constant!(L = band.end - first, [1, 2, 3, 4], {
                        let (mut block, mut weights) = ([x; L], [0.0; L]);
                        for r in 0..L {
                            (block[r], weights[r]) = (form.row(k, first + r), x[k] * x[first + r]);
                        }
                        let (len, heads) = (form.row_len(k), &monomials[start..]);
                        let values = rows::dot_and_add(simd, len, block, weights, heads, sum);
                        let mut along_k = 0.0;
                        for r in 0..L {
                            along_k += values[r] * x[first + r];
                            gradient[first + r] += values[r] * x[k];
                        }
                        gradient[k] += along_k;
                    });
                }
            }
            (rest, work) = (form.lower(order - 2, sum), below);
        }
        rows::add_gradient(simd, &rest, x, monomials, work, gradient);
        for (out, gradient) in out.iter_mut().zip(gradient.iter().rev()) {
            *out = gradient / order as f64;
        }
    }
}
