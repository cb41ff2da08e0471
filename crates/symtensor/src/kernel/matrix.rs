//! A x^(m-2), in three multiply-adds an entry.
//!
//! Let Gₖ be the form of degree m - 2 that sums the rows (k, l) and (l, k), each weighted by xₗ.
//! The Hessian of Σ xₖ xₗ rₖₗ is T + Tᵀ + ∇²Q, where the lower triangular T has rₖₗ(x) at (l, k) plus
//! ∇Gₖ in row k, and Q = ½ Σ xₖ Gₖ has degree m - 2, so the same step applies to it.

use std::ops::Range;

use pulp::{Simd, WithSimd};

use super::rows::{self, registers, registers_mut, sweep};
use super::{Form, GROUP, carve, carve_reversed, level, padded, pyramid_len, with_constant};
use crate::index::Counts;
use crate::scratch::LINE;

/// A tile has up to this many values of l, and of k.
const HEIGHT: usize = 4;
const WIDTH: usize = 2;

/// Where Gₖ starts, on a cache line, for a form of this degree.
#[inline(always)]
fn partial_start(counts: &Counts, degree: usize, k: usize) -> usize {
    (counts.get(degree - 1, k) / LINE + k) * LINE
}

#[inline(always)]
fn partials_len(counts: &Counts) -> usize {
    partial_start(counts, counts.order, counts.dim) + LINE
}

/// The room for T, whose rows are stored one after another, each up to the diagonal.
#[inline(always)]
fn triangle_len(counts: &Counts) -> usize {
    padded(counts.all(2))
}

pub(crate) fn work_len(counts: &Counts) -> usize {
    padded(counts.dim) + 3 * pyramid_len(counts) + partials_len(counts) + triangle_len(counts)
}

pub(crate) struct Kernel<'a, 'b> {
    pub form: Form<'a>,
    /// At most [`GROUP`].
    pub xs: &'a [&'a [f64]],
    pub outs: &'a mut [&'b mut [f64]],
    /// [`work_len`] for each vector.
    pub work: &'a mut [f64],
}

/// What a pass over a form adds up for one vector.
#[derive(Default)]
struct Sums<'a> {
    x: &'a [f64],
    monomials: &'a [f64],
    partials: &'a mut [f64],
    triangle: &'a mut [f64],
}

impl WithSimd for Kernel<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { form, xs, outs, mut work } = self;
        let (counts, order, pyramid) = (form.counts, form.degree, pyramid_len(form.counts));
        let mut all: [Sums<'_>; GROUP] = Default::default();
        let all = &mut all[..xs.len()];
        for (sums, x) in all.iter_mut().zip(xs) {
            sums.x = carve_reversed(&mut work, x);
            let monomials = carve(&mut work, pyramid);
            rows::monomials(simd, counts, order - 2, sums.x, monomials);
            sums.monomials = monomials;
            sums.partials = carve(&mut work, partials_len(counts));
            sums.triangle = carve(&mut work, triangle_len(counts));
            sums.triangle.fill(0.0);
        }
        let (remainder, work) = work.split_at_mut(pyramid);
        pass(simd, &form, all);
        for (sums, out) in all.iter_mut().zip(outs) {
            let mut degree = order;
            while degree > 2 {
                fold_partials(simd, &form, degree, sums, remainder, work);
                degree -= 2;
                if degree >= 2 {
                    pass(simd, &form.lower(degree, remainder), std::slice::from_mut(sums));
                }
            }
            unfold(counts, sums.triangle, out);
        }
    }
}

/// Adds every row's value to T, and forms the Gₖ.
#[inline(always)]
fn pass<S: Simd>(simd: S, form: &Form<'_>, all: &mut [Sums<'_>]) {
    let (counts, degree) = (form.counts, form.degree);
    if degree == 2 {
        let Range { start, end } = form.tops;
        let (start, end) = (counts.get(2, start), counts.get(2, end));
        for sums in all {
            rows::add(
                simd,
                end - start,
                1.0,
                &form.coefficients[start..],
                &mut sums.triangle[start..],
            );
        }
        return;
    }
    let heads = level(counts, degree - 2);
    for sums in all.iter_mut() {
        sums.partials[..partial_start(counts, degree, form.tops.end)].fill(0.0);
    }
    for band in form.bands(HEIGHT) {
        let mut k = 0;
        while band.len() == HEIGHT && k + WIDTH <= band.start {
            for sums in all.iter_mut() {
                tile::<S, WIDTH, HEIGHT>(simd, form, (k, band.start), heads, sums);
            }
            k += WIDTH;
        }
        for k in k..band.end {
            let first = band.start.max(k + 1);
            for sums in all.iter_mut() {
                if first < band.end {
                    with_constant!(L = band.end - first, [1, 2, 3, 4], {
                        tile::<S, 1, L>(simd, form, (k, first), heads, sums);
                    });
                }
                if k >= band.start {
                    let (row, weight) = ([form.row(k, k)], [2.0 * sums.x[k]]);
                    let partial = &mut sums.partials[partial_start(counts, degree, k)..];
                    let heads = &sums.monomials[heads..];
                    let [value] =
                        rows::dot_and_add(simd, form.row_len(k), row, weight, heads, partial);
                    sums.triangle[counts.get(2, k) + k] += value;
                }
            }
        }
    }
}

/// The K × L rows from (k, l) on, all with k < l.
#[inline(always)]
fn tile<S: Simd, const K: usize, const L: usize>(
    simd: S,
    form: &Form<'_>,
    (k, l): (usize, usize),
    heads: usize,
    sums: &mut Sums<'_>,
) {
    let (counts, degree, zero) = (form.counts, form.degree, simd.splat_f64s(0.0));
    let longest = form.row_len(k + K - 1);
    let monomials = registers::<S>(&sums.monomials[heads..], longest);
    let start = |k: usize| partial_start(counts, degree, k);
    let (low, mut high) = sums.partials.split_at_mut(start(l));
    let mut low = &mut low[start(k)..];

    let (mut x_k, mut x_l) = ([zero; K], [zero; L]);
    let mut g_k: [&mut [S::f64s]; K] = std::array::from_fn(|_| Default::default());
    let mut g_l: [&mut [S::f64s]; L] = std::array::from_fn(|_| Default::default());
    let mut block = [[monomials; L]; K];
    for b in 0..L {
        x_l[b] = simd.splat_f64s(sums.x[l + b]);
        g_l[b] = registers_mut::<S>(carve(&mut high, start(l + b + 1) - start(l + b)), longest);
    }
    for a in 0..K {
        let len = form.row_len(k + a);
        x_k[a] = simd.splat_f64s(sums.x[k + a]);
        g_k[a] = registers_mut::<S>(carve(&mut low, start(k + a + 1) - start(k + a)), len);
        for b in 0..L {
            // Every row is followed by enough others to be read as far as the longest.
            block[a][b] = registers::<S>(form.row(k + a, l + b), longest);
        }
    }

    let mut values = [[zero; L]; K];
    let shared =
        if K == 1 { 0 } else { ((form.row_len(k) - 1) / S::F64_LANES).min(monomials.len()) };
    for i in 0..shared {
        let mut along_k = [zero; K];
        for a in 0..K {
            along_k[a] = g_k[a][i];
        }
        for b in 0..L {
            let mut along_l = g_l[b][i];
            for a in 0..K {
                let coefficient = block[a][b][i];
                values[a][b] = simd.mul_add_e_f64s(coefficient, monomials[i], values[a][b]);
                along_k[a] = simd.mul_add_e_f64s(coefficient, x_l[b], along_k[a]);
                along_l = simd.mul_add_e_f64s(coefficient, x_k[a], along_l);
            }
            g_l[b][i] = along_l;
        }
        for a in 0..K {
            g_k[a][i] = along_k[a];
        }
    }
    // Unrolled by hand, so that `values` is indexed by constants and stays in registers.
    macro_rules! finish_column {
        ($($a:literal),*) => {$(
            if let (Some(values), Some(g_k), Some(block), Some(&x_k)) =
                (values.get_mut($a), g_k.get_mut($a), block.get($a), x_k.get($a))
            {
                sweep(simd, shared, form.row_len(k + $a), #[inline(always)] |i, keep| {
                    let mut along_k = g_k[i];
                    for b in 0..L {
                        let coefficient = keep.of(block[b][i]);
                        values[b] = simd.mul_add_e_f64s(coefficient, monomials[i], values[b]);
                        along_k = simd.mul_add_e_f64s(coefficient, x_l[b], along_k);
                        g_l[b][i] = simd.mul_add_e_f64s(coefficient, x_k, g_l[b][i]);
                    }
                    g_k[i] = along_k;
                });
                for b in 0..L {
                    sums.triangle[counts.get(2, l + b) + k + $a] += simd.reduce_sum_f64s(values[b]);
                }
            }
        )*};
    }
    finish_column!(0, 1, 2, 3);
}

/// Adds each ∇Gₖ to T, and writes Q to `remainder` if it has a Hessian.
#[inline(always)]
fn fold_partials<S: Simd>(
    simd: S,
    form: &Form<'_>,
    degree: usize,
    sums: &mut Sums<'_>,
    remainder: &mut [f64],
    work: &mut [f64],
) {
    let counts = form.counts;
    remainder[..padded(counts.all(degree - 2))].fill(0.0);
    for k in 0..form.tops.end {
        let coefficients = &sums.partials[partial_start(counts, degree, k)..];
        let partial = Form { counts, degree: degree - 2, coefficients, tops: 0..k + 1 };
        let row = &mut sums.triangle[counts.get(2, k)..];
        rows::add_gradient(simd, &partial, sums.x, sums.monomials, work, row);
        if degree > 3 {
            rows::add(
                simd,
                counts.get(degree - 2, k + 1),
                0.5 * sums.x[k],
                coefficients,
                remainder,
            );
        }
    }
}

/// Writes (T + Tᵀ) / (m (m - 1)), with the variables in the caller's order.
#[inline(always)]
fn unfold(counts: &Counts, triangle: &[f64], out: &mut [f64]) {
    let (dim, factor) = (counts.dim, 1.0 / (counts.order * (counts.order - 1)) as f64);
    for (i, row) in out.chunks_exact_mut(dim).enumerate() {
        let stored = &triangle[counts.get(2, dim - 1 - i)..][..dim - i];
        for (out, value) in row[i..].iter_mut().zip(stored.iter().rev()) {
            *out = value * factor;
        }
        row[i] *= 2.0;
    }
    for i in 1..dim {
        let (above, row) = out.split_at_mut(i * dim);
        for (out, earlier) in row.iter_mut().zip(above.chunks_exact(dim)) {
            *out = earlier[i];
        }
    }
}
