//! A x^(m-2) for one vector in each lane, by the method of [`kernel::matrix`](crate::kernel::matrix).

use pulp::{Simd, WithSimd};

use super::real::Real;
use super::triangles::Triangles;
use super::{add_gradient, dot_and_add, fill_monomials, interleave};
use crate::index::Counts;
use crate::kernel::{Form, bands, carve, level, pyramid_len, with_constant};

pub(crate) fn work_len(counts: &Counts) -> usize {
    counts.dim + 3 * pyramid_len(counts) + counts.all(counts.order - 1) + counts.all(2)
}

pub(crate) struct Kernel<'a, T> {
    /// The form, which must have degree 3 or more.
    pub form: Form<'a, T>,
    /// The vectors, at most one for each lane.
    pub xs: &'a [&'a [f64]],
    /// The number of rows that are taken together, at most 8. The rounding depends on it.
    pub height: usize,
    pub work: &'a mut [f64],
}

/// The inputs and the running sums of each [`pass`].
struct Sums<'a, S: Simd, T: Real> {
    counts: &'a Counts,
    height: usize,
    x: &'a [T::Register<S>],
    monomials: &'a [T::Register<S>],
    /// The Gₖ, laid out like the slabs of a form of one degree less.
    partials: &'a mut [T::Register<S>],
    /// The matrix T. At order 3 this is empty: the coefficients of the linear Gₖ are their own
    /// gradients, so T is added up in `partials`.
    triangle: &'a mut [T::Register<S>],
}

impl<S: Simd, T: Real> Sums<'_, S, T> {
    #[inline(always)]
    fn triangle(&mut self) -> &mut [T::Register<S>] {
        if self.triangle.is_empty() { self.partials } else { self.triangle }
    }
}

impl<'a, T: Real> WithSimd for Kernel<'a, T> {
    type Output = Triangles<'a, T>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Triangles<'a, T> {
        let Self { form, xs, height, work } = self;
        let (counts, mut degree, zero) = (form.counts, form.degree, T::narrow(0.0).splat(simd));
        let width = T::width::<S>();
        let mut work: &mut [T::Register<S>] = bytemuck::cast_slice_mut(work);
        let x = interleave::<S, T>(&mut work, xs, counts.dim);
        let triangle = carve(&mut work, if degree == 3 { 0 } else { counts.all(2) });
        let partials = carve(&mut work, counts.all(degree - 1));
        let monomials = carve(&mut work, pyramid_len(counts));
        let remainder = carve(&mut work, pyramid_len(counts));
        triangle.fill(zero);
        fill_monomials::<S, T>(simd, counts, x, monomials);

        let sums = &mut Sums::<S, T> { counts, height, x, monomials, partials, triangle };
        pass(
            simd,
            degree,
            form.coefficients,
            #[inline(always)]
            |c| c.splat(simd),
            sums,
        );
        if degree == 3 {
            return Triangles { counts, width, numbers: bytemuck::cast_slice(partials) };
        }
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
                *entry = T::add(simd, *entry, coefficient);
            }
        }
        Triangles { counts, width, numbers: bytemuck::cast_slice(triangle) }
    }
}

/// Adds every row's value to T, and forms the Gₖ. `widen` makes a register of a coefficient.
#[inline(always)]
fn pass<S: Simd, T: Real, C: Copy>(
    simd: S,
    degree: usize,
    coefficients: &[C],
    widen: impl Fn(C) -> T::Register<S> + Copy,
    sums: &mut Sums<'_, S, T>,
) {
    let (counts, zero) = (sums.counts, T::narrow(0.0).splat(simd));
    let (slabs, starts) = (counts.of_degree(degree), counts.of_degree(degree - 1));
    let heads = &sums.monomials[level(counts, degree - 2)..];
    for band in bands(0..counts.dim, sums.height) {
        for l in band.clone() {
            // Row (l, l) covers all of Gₗ, so it initialises Gₗ and no zeroing is needed.
            let (weight, mut value) = (T::add(simd, sums.x[l], sums.x[l]), zero);
            let row = coefficients[slabs[l] + starts[l]..].iter().zip(heads);
            for (sum, (&c, &monomial)) in
                sums.partials[starts[l]..starts[l + 1]].iter_mut().zip(row)
            {
                value = T::mul_add(simd, widen(c), monomial, value);
                *sum = T::mul(simd, widen(c), weight);
            }
            let entry = &mut sums.triangle()[counts.get(2, l) + l];
            *entry = T::add(simd, *entry, value);
        }
        // Updating Gₖ and Gₗ in one sweep would store a register for every coefficient. Two sweeps
        // over a tile that stays in the cache store one for every eight.
        for tile in bands(0..band.end - 1, 8) {
            for k in tile.clone() {
                let first = band.start.max(k + 1);
                with_constant!(L = band.end - first, [1, 2, 3, 4, 5, 6, 7, 8], {
                    add_to_column::<S, T, C, L>(
                        simd,
                        degree,
                        coefficients,
                        widen,
                        (k, first),
                        sums,
                    );
                });
            }
            for l in band.clone() {
                // Row (k, l) is longer for a larger k. So Gₗ is updated in segments, and each
                // segment is reached by one row fewer than the one before.
                let (end, mut done) = (tile.end.min(l), 0);
                for k in tile.start..end {
                    let segment = done..starts[k + 1] - starts[k];
                    done = segment.end;
                    let (slab, sum) = (
                        &coefficients[slabs[l]..],
                        &mut sums.partials[starts[l]..][segment.clone()],
                    );
                    with_constant!(K = end - k, [1, 2, 3, 4, 5, 6, 7, 8], {
                        add_rows::<S, T, C, K>(
                            simd,
                            &slab[segment.start..],
                            &starts[k..],
                            &sums.x[k..],
                            widen,
                            sum,
                        );
                    });
                }
            }
        }
    }
}

/// Adds the values of the L rows from (k, first) on to T, and the rows, weighted by xₗ, to Gₖ.
#[inline(always)]
fn add_to_column<S: Simd, T: Real, C: Copy, const L: usize>(
    simd: S,
    degree: usize,
    coefficients: &[C],
    widen: impl Fn(C) -> T::Register<S>,
    (k, first): (usize, usize),
    sums: &mut Sums<'_, S, T>,
) {
    let (counts, zero) = (sums.counts, T::narrow(0.0).splat(simd));
    let (start, len) = (counts.get(degree - 1, k), counts.get(degree - 2, k + 1));
    let monomials = &sums.monomials[level(counts, degree - 2)..][..len];
    let (mut rows, mut weights, mut values) = ([coefficients; L], [zero; L], [zero; L]);
    for r in 0..L {
        rows[r] = &coefficients[counts.get(degree, first + r) + start..][..len];
        (weights[r], values[r]) =
            (sums.x[first + r], sums.triangle()[counts.get(2, first + r) + k]);
    }
    let sum = &mut sums.partials[start..][..len];
    dot_and_add::<S, T, C, L>(simd, rows, widen, weights, monomials, sum, &mut values);
    for r in 0..L {
        sums.triangle()[counts.get(2, first + r) + k] = values[r];
    }
}

/// Adds the K rows that begin at `starts` in a slab, each weighted by its `x`.
#[inline(always)]
fn add_rows<S: Simd, T: Real, C: Copy, const K: usize>(
    simd: S,
    slab: &[C],
    starts: &[usize],
    x: &[T::Register<S>],
    widen: impl Fn(C) -> T::Register<S>,
    sum: &mut [T::Register<S>],
) {
    let (mut rows, mut weights) = ([slab; K], [x[0]; K]);
    for r in 0..K {
        (rows[r], weights[r]) = (&slab[starts[r]..][..sum.len()], x[r]);
    }
    for i in 0..sum.len() {
        let mut total = sum[i];
        for r in 0..K {
            total = T::mul_add(simd, widen(rows[r][i]), weights[r], total);
        }
        sum[i] = total;
    }
}

/// Adds each ∇Gₖ to T. It also writes Q to `remainder`, unless Q is linear and so has no Hessian.
#[inline(always)]
fn fold_partials<S: Simd, T: Real>(
    simd: S,
    degree: usize,
    sums: &mut Sums<'_, S, T>,
    remainder: &mut [T::Register<S>],
    work: &mut [T::Register<S>],
) {
    let (counts, x) = (sums.counts, sums.x);
    let starts = counts.of_degree(degree - 1);
    remainder[..counts.all(degree - 2)].fill(T::narrow(0.0).splat(simd));
    for k in (0..counts.dim).rev() {
        let partial = &sums.partials[starts[k]..starts[k + 1]];
        let row = &mut sums.triangle[counts.get(2, k)..];
        add_gradient::<S, T>(
            simd,
            counts,
            (degree - 2, partial),
            &x[..=k],
            sums.monomials,
            work,
            row,
        );
        if degree > 3 {
            let weight = T::mul(simd, T::narrow(0.5).splat(simd), x[k]);
            for (sum, &coefficient) in remainder.iter_mut().zip(partial) {
                *sum = T::mul_add(simd, coefficient, weight, *sum);
            }
        }
    }
}
