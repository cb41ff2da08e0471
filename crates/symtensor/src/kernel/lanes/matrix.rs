//! A x^(m-2) for one vector in each lane, by the method of [`kernel::matrix`](crate::kernel::matrix).

use pulp::{Simd, WithSimd};

use super::{add_gradient, fill_monomials, interleave};
use crate::index::Counts;
use crate::kernel::{Form, bands, carve, level, pyramid_len, with_constant};

pub(crate) fn work_len(counts: &Counts) -> usize {
    counts.dim + 3 * pyramid_len(counts) + counts.all(counts.order - 1) + counts.all(2)
}

pub(crate) struct Kernel<'a, 'b> {
    /// Of degree 3 or more.
    pub form: Form<'a>,
    /// At most one for each lane.
    pub xs: &'a [&'a [f64]],
    pub outs: &'a mut [&'b mut [f64]],
    pub work: &'a mut [f64],
}

/// What the passes read, and what they add up.
struct Sums<'a, S: Simd> {
    counts: &'a Counts,
    x: &'a [S::f64s],
    monomials: &'a [S::f64s],
    /// The Gₖ, laid out like the slabs of a form of one degree less.
    partials: &'a mut [S::f64s],
    triangle: &'a mut [S::f64s],
}

impl WithSimd for Kernel<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { form, xs, outs, mut work } = self;
        let (counts, mut degree, zero) = (form.counts, form.degree, simd.splat_f64s(0.0));
        let x = interleave::<S>(&mut work, xs, counts.dim);
        let mut work = S::as_mut_simd_f64s(work).0;
        let triangle = carve(&mut work, counts.all(2));
        let partials = carve(&mut work, counts.all(degree - 1));
        let monomials = carve(&mut work, pyramid_len(counts));
        let remainder = carve(&mut work, pyramid_len(counts));
        triangle.fill(zero);
        fill_monomials(simd, counts, x, monomials);

        let sums = &mut Sums::<S> { counts, x, monomials, partials, triangle };
        pass(
            simd,
            degree,
            form.coefficients,
            #[inline(always)]
            |c| simd.splat_f64s(c),
            sums,
        );
        loop {
            fold_partials(simd, degree, sums, remainder, work);
            degree -= 2;
            if degree < 3 {
                break;
            }
            pass(
                simd,
                degree,
                remainder,
                #[inline(always)]
                |c| c,
                sums,
            );
        }
        if degree == 2 {
            for (entry, &coefficient) in sums.triangle.iter_mut().zip(&*remainder) {
                *entry = simd.add_f64s(*entry, coefficient);
            }
        }
        unfold::<S>(counts, bytemuck::cast_slice(sums.triangle), outs);
    }
}

/// Adds every row's value to T, and forms the Gₖ. `widen` makes a register of a coefficient.
#[inline(always)]
fn pass<S: Simd, T: Copy>(
    simd: S,
    degree: usize,
    coefficients: &[T],
    widen: impl Fn(T) -> S::f64s + Copy,
    sums: &mut Sums<'_, S>,
) {
    let (counts, zero) = (sums.counts, simd.splat_f64s(0.0));
    let (slabs, starts) = (counts.of_degree(degree), counts.of_degree(degree - 1));
    let heads = &sums.monomials[level(counts, degree - 2)..];
    for band in bands(0..counts.dim, if S::REGISTER_COUNT >= 32 { 8 } else { 4 }) {
        for l in band.clone() {
            // The row (l, l) is as long as Gₗ, so it sets what the other rows add to.
            let (weight, mut value) = (simd.add_f64s(sums.x[l], sums.x[l]), zero);
            let row = coefficients[slabs[l] + starts[l]..].iter().zip(heads);
            for (sum, (&c, &monomial)) in
                sums.partials[starts[l]..starts[l + 1]].iter_mut().zip(row)
            {
                value = simd.mul_add_e_f64s(widen(c), monomial, value);
                *sum = simd.mul_f64s(widen(c), weight);
            }
            let entry = &mut sums.triangle[counts.get(2, l) + l];
            *entry = simd.add_f64s(*entry, value);
        }
        let mut columns = 0..band.start;
        while columns.end < band.end {
            with_constant!(L = band.end - columns.end, [1, 2, 3, 4, 5, 6, 7, 8], {
                blocks::<S, T, L>(simd, degree, coefficients, widen, columns.clone(), sums);
            });
            columns = columns.end..columns.end + 1;
        }
    }
}

/// The rows with k in `columns`, and the L values of l that follow.
#[inline(always)]
fn blocks<S: Simd, T: Copy, const L: usize>(
    simd: S,
    degree: usize,
    coefficients: &[T],
    widen: impl Fn(T) -> S::f64s,
    columns: std::ops::Range<usize>,
    sums: &mut Sums<'_, S>,
) {
    let (counts, l, zero) = (sums.counts, columns.end, simd.splat_f64s(0.0));
    let starts = &counts.of_degree(degree - 1)[..=l + L];
    // Giving the L slices of each sort one length lets one bounds check serve them all.
    let widest = counts.get(degree - 2, l);
    let monomials = &sums.monomials[level(counts, degree - 2)..][..widest];
    let (low, mut high) = sums.partials.split_at_mut(starts[l]);
    let mut triangle = &mut sums.triangle[counts.get(2, l)..];
    let (mut x_l, mut slabs) = ([zero; L], [coefficients; L]);
    let mut g_l: [&mut [S::f64s]; L] = std::array::from_fn(|_| Default::default());
    let mut t_l: [&mut [S::f64s]; L] = std::array::from_fn(|_| Default::default());
    for b in 0..L {
        (x_l[b], slabs[b]) =
            (sums.x[l + b], &coefficients[counts.get(degree, l + b)..][..starts[l]]);
        g_l[b] = &mut carve(&mut high, starts[l + b + 1] - starts[l + b])[..widest];
        t_l[b] = &mut carve(&mut triangle, l + b + 1)[..l];
    }
    for k in columns {
        let (g_k, x_k) = (&mut low[starts[k]..starts[k + 1]], sums.x[k]);
        let (mut values, mut rows) = ([zero; L], slabs);
        for b in 0..L {
            (values[b], rows[b]) = (t_l[b][k], &slabs[b][starts[k]..starts[k + 1]]);
        }
        for i in 0..g_k.len().min(widest) {
            let (monomial, mut along_k) = (monomials[i], g_k[i]);
            for b in 0..L {
                let coefficient = widen(rows[b][i]);
                values[b] = simd.mul_add_e_f64s(coefficient, monomial, values[b]);
                along_k = simd.mul_add_e_f64s(coefficient, x_l[b], along_k);
                g_l[b][i] = simd.mul_add_e_f64s(coefficient, x_k, g_l[b][i]);
            }
            g_k[i] = along_k;
        }
        for b in 0..L {
            t_l[b][k] = values[b];
        }
    }
}

/// Adds each ∇Gₖ to T, and writes Q to `remainder` if it has a Hessian.
#[inline(always)]
fn fold_partials<S: Simd>(
    simd: S,
    degree: usize,
    sums: &mut Sums<'_, S>,
    remainder: &mut [S::f64s],
    work: &mut [S::f64s],
) {
    let (counts, x) = (sums.counts, sums.x);
    let starts = counts.of_degree(degree - 1);
    remainder[..counts.all(degree - 2)].fill(simd.splat_f64s(0.0));
    for k in (0..counts.dim).rev() {
        let partial = &sums.partials[starts[k]..starts[k + 1]];
        let row = &mut sums.triangle[counts.get(2, k)..];
        add_gradient(simd, counts, (degree - 2, partial), &x[..=k], sums.monomials, work, row);
        if degree > 3 {
            let weight = simd.mul_f64s(simd.splat_f64s(0.5), x[k]);
            for (sum, &coefficient) in remainder.iter_mut().zip(partial) {
                *sum = simd.mul_add_e_f64s(coefficient, weight, *sum);
            }
        }
    }
}

/// Writes each lane's (T + Tᵀ) / (m (m - 1)), with the variables in the caller's order.
#[inline(always)]
fn unfold<S: Simd>(counts: &Counts, triangle: &[f64], outs: &mut [&mut [f64]]) {
    let (dim, factor) = (counts.dim, 1.0 / (counts.order * (counts.order - 1)) as f64);
    for i in 0..dim {
        let stored =
            &triangle[counts.get(2, dim - 1 - i) * S::F64_LANES..][..(dim - i) * S::F64_LANES];
        for (lane, out) in outs.iter_mut().take(S::F64_LANES).enumerate() {
            let row = &mut out[i * dim..][i..dim];
            for (out, register) in row.iter_mut().zip(stored.rchunks_exact(S::F64_LANES)) {
                *out = register[lane] * factor;
            }
        }
    }
    for out in outs {
        crate::kernel::matrix::add_transpose(dim, out);
    }
}
