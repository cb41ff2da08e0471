//! A x^(m-2) for one vector in each lane, by the method of [`kernel::matrix`](crate::kernel::matrix).

use pulp::{Simd, WithSimd};

use super::real::Real;
use super::tiles::Pass;
use super::triangles::Triangles;
use super::{add_gradient, fill_monomials, interleave};
use crate::index::Counts;
use crate::kernel::{Form, carve, level, pyramid_len};

pub(crate) fn work_len(counts: &Counts) -> usize {
    counts.dim + 3 * pyramid_len(counts) + counts.all(counts.order - 1) + counts.all(2)
}

pub(crate) struct Kernel<'a, T> {
    /// The form, which must have degree 3 or more.
    pub form: Form<'a, T>,
    /// The vectors, at most one for each lane.
    pub xs: &'a [&'a [f64]],
    pub work: &'a mut [f64],
}

/// The inputs and the running sums of each [`pass`].
struct Sums<'a, S: Simd, T: Real> {
    counts: &'a Counts,
    x: &'a [T::Register<S>],
    monomials: &'a [T::Register<S>],
    /// The Gₖ, laid out like the slabs of a form of one degree less.
    partials: &'a mut [T::Register<S>],
    /// The matrix T. At order 3 this is empty: the coefficients of the linear Gₖ are their own
    /// gradients, so T is added up in `partials`.
    triangle: &'a mut [T::Register<S>],
}

impl<'a, T: Real> WithSimd for Kernel<'a, T> {
    type Output = Triangles<'a, T>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Triangles<'a, T> {
        let Self { form, xs, work } = self;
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

        let sums = &mut Sums::<S, T> { counts, x, monomials, partials, triangle };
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
    widen: impl Fn(C) -> T::Register<S>,
    sums: &mut Sums<'_, S, T>,
) {
    let Sums { counts, x, monomials, partials, triangle } = sums;
    let heads = &monomials[level(counts, degree - 2)..];
    Pass::<S, T, C, _> { simd, counts, degree, coefficients, widen, x, heads, partials, triangle }
        .run();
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
