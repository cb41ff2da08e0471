//! A x^(m-2), in three multiply-adds an entry.
//!
//! Let Gₖ be the form of degree m - 2 that sums the rows (k, l) and (l, k), each weighted by xₗ.
//! The Hessian of Σ xₖ xₗ rₖₗ is T + Tᵀ + ∇²Q, where the lower triangular T has rₖₗ(x) at (l, k) plus
//! ∇Gₖ in row k, and Q = ½ Σ xₖ Gₖ has degree m - 2, so the same step applies to it.

use std::ops::Range;

use pulp::{Simd, WithSimd};

use super::rows::{self, registers, registers_mut, stream, sweep};
use super::{Form, carve, carve_reversed, level, padded, pyramid_len, with_constant};
use crate::index::Counts;
use crate::scratch::LINE;

/// A *tile* is a set of rows (k, l) that are processed together. A tile has at most this many
/// values of l.
const HEIGHT: usize = 4;
/// The most values of k in a tile.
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

pub(crate) struct Kernel<'a> {
    pub form: Form<'a>,
    pub x: &'a [f64],
    pub out: &'a mut [f64],
    pub work: &'a mut [f64],
}

/// The inputs and the running sums of each [`pass`].
struct Sums<'a> {
    x: &'a [f64],
    monomials: &'a [f64],
    /// The coefficients of the Gₖ, each from its [`partial_start`] on.
    partials: &'a mut [f64],
    /// The matrix T.
    triangle: &'a mut [f64],
}

impl WithSimd for Kernel<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { form, x, out, mut work } = self;
        let (counts, mut degree) = (form.counts, form.degree);
        let x = carve_reversed(&mut work, x);
        let monomials = carve(&mut work, pyramid_len(counts));
        let partials = carve(&mut work, partials_len(counts));
        let triangle = carve(&mut work, triangle_len(counts));
        let remainder = carve(&mut work, pyramid_len(counts));
        rows::monomials(simd, counts, degree - 2, x, monomials);
        triangle.fill(0.0);

        let sums = &mut Sums { x, monomials, partials, triangle };
        pass(simd, &form, sums);
        while degree > 2 {
            fold_partials(simd, &form, degree, sums, remainder, work);
            degree -= 2;
            if degree >= 2 {
                pass(simd, &form.lower(degree, remainder), sums);
            }
        }
        unfold(counts, sums.triangle, out);
    }
}

/// Adds every row's value to T, and forms the Gₖ.
#[inline(always)]
fn pass<S: Simd>(simd: S, form: &Form<'_>, sums: &mut Sums<'_>) {
    let (counts, degree) = (form.counts, form.degree);
    if degree == 2 {
        let (start, end) = (counts.get(2, form.tops.start), counts.get(2, form.tops.end));
        let (coefficients, triangle) = (&form.coefficients[start..], &mut sums.triangle[start..]);
        return rows::add(simd, end - start, 1.0, coefficients, triangle);
    }
    let heads = level(counts, degree - 2);
    sums.partials[..partial_start(counts, degree, form.tops.end)].fill(0.0);
    for band in form.bands(HEIGHT) {
        let wide = if band.len() == HEIGHT { band.start - band.start % WIDTH } else { 0 };
        if wide > 0 {
            tiles::<S, WIDTH, HEIGHT>(simd, form, 0..wide, band.start, heads, sums);
        }
        for k in wide..band.end {
            let first = band.start.max(k + 1);
            if first < band.end {
                with_constant!(L = band.end - first, [1, 2, 3, 4], {
                    tiles::<S, 1, L>(simd, form, k..k + 1, first, heads, sums);
                });
            }
            if k >= band.start {
                let (row, weight) = ([form.row(k, k)], [2.0 * sums.x[k]]);
                let partial = &mut sums.partials[partial_start(counts, degree, k)..];
                let heads = &sums.monomials[heads..];
                let [value] = rows::dot_and_add(simd, form.row_len(k), row, weight, heads, partial);
                sums.triangle[counts.get(2, k) + k] += value;
            }
        }
    }
}

/// Does the work of [`pass`] for the rows with k in `columns` and the L values of l from `l` on, in
/// tiles of K × L. All these rows must have k < l. `heads` is where the heads start in the
/// monomials.
#[inline(always)]
fn tiles<S: Simd, const K: usize, const L: usize>(
    simd: S,
    form: &Form<'_>,
    columns: Range<usize>,
    l: usize,
    heads: usize,
    sums: &mut Sums<'_>,
) {
    let (counts, degree, zero) = (form.counts, form.degree, simd.splat_f64s(0.0));
    let (offsets, lens) = (counts.of_degree(degree - 1), &counts.of_degree(degree - 2)[1..]);
    let start = |k: usize| partial_start(counts, degree, k);
    // The L slices in each array below get the same length, so one bounds check serves them all.
    let widest = lens[columns.end - 1];
    let slab_len = offsets[columns.end - 1] + widest + LINE;
    let monomials = registers::<S>(&sums.monomials[heads..], widest);
    let (low, mut high) = sums.partials.split_at_mut(start(l));
    let (mut low, mut triangle) =
        (&mut low[start(columns.start)..], &mut sums.triangle[counts.get(2, l)..]);
    let (mut x_l, mut slabs) = ([zero; L], [sums.x; L]);
    let mut g_l: [&mut [S::f64s]; L] = std::array::from_fn(|_| Default::default());
    let mut t_l: [&mut [f64]; L] = std::array::from_fn(|_| Default::default());
    for b in 0..L {
        (x_l[b], slabs[b]) = (simd.splat_f64s(sums.x[l + b]), &form.row(0, l + b)[..slab_len]);
        g_l[b] = registers_mut::<S>(carve(&mut high, start(l + b + 1) - start(l + b)), widest);
        t_l[b] = &mut carve(&mut triangle, l + b + 1)[..l];
    }

    for k in columns.step_by(K) {
        let shared = if K == 1 { 0 } else { (lens[k] - 1) / S::F64_LANES };
        let (mut x_k, mut values, mut block) = ([zero; K], [[zero; L]; K], [[monomials; L]; K]);
        let mut g_k: [&mut [S::f64s]; K] = std::array::from_fn(|_| Default::default());
        for a in 0..K {
            x_k[a] = simd.splat_f64s(sums.x[k + a]);
            g_k[a] =
                registers_mut::<S>(carve(&mut low, start(k + a + 1) - start(k + a)), lens[k + a]);
            for b in 0..L {
                block[a][b] = registers::<S>(&slabs[b][offsets[k + a]..], lens[k + a]);
            }
        }
        for i in 0..shared {
            let mut along_k = [zero; K];
            for a in 0..K {
                along_k[a] = g_k[a][i];
            }
            let monomial = monomials[i];
            for b in 0..L {
                let mut along_l = g_l[b][i];
                for a in 0..K {
                    let coefficient = stream(&block[a][b][i]);
                    values[a][b] = simd.mul_add_e_f64s(coefficient, monomial, values[a][b]);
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
        macro_rules! finish_columns {
            ($($a:literal),*) => {$(
                if let (Some(values), Some(g_k), Some(block), Some(&x_k)) =
                    (values.get_mut($a), g_k.get_mut($a), block.get($a), x_k.get($a))
                {
                    sweep(simd, shared, lens[k + $a], #[inline(always)] |i, keep| {
                        let (monomial, mut along_k) = (monomials[i], g_k[i]);
                        for b in 0..L {
                            let coefficient = keep.of(stream(&block[b][i]));
                            values[b] = simd.mul_add_e_f64s(coefficient, monomial, values[b]);
                            along_k = simd.mul_add_e_f64s(coefficient, x_l[b], along_k);
                            g_l[b][i] = simd.mul_add_e_f64s(coefficient, x_k, g_l[b][i]);
                        }
                        g_k[i] = along_k;
                    });
                    for b in 0..L {
                        t_l[b][k + $a] += simd.reduce_sum_f64s(values[b]);
                    }
                }
            )*};
        }
        const { assert!(K <= 2) };
        finish_columns!(0, 1);
    }
}

/// Adds each ∇Gₖ to T. It also writes Q to `remainder`, unless Q is linear and so has no Hessian.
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
    }
    add_transpose(dim, out);
}

/// Turns the upper triangle U of a square matrix into U + Uᵀ.
#[inline(always)]
pub(crate) fn add_transpose(dim: usize, matrix: &mut [f64]) {
    for i in 0..dim {
        let (above, row) = matrix.split_at_mut(i * dim);
        row[i] *= 2.0;
        for (entry, earlier) in row.iter_mut().zip(above.chunks_exact(dim)) {
            *entry = earlier[i];
        }
    }
}
