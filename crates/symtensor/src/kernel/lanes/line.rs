//! The coefficients of A (x + αd)ᵐ for one line in each lane, by the method of
//! [`kernel::line`](crate::kernel::line).

use pulp::{Simd, WithSimd};

use super::interleave;
use super::real::Real;
use crate::index::Counts;
use crate::kernel::line::forms_len;
use crate::kernel::{Form, carve, with_constant};

pub(crate) fn work_len(counts: &Counts) -> usize {
    2 * counts.dim + 2 * forms_len(counts)
}

pub(crate) struct Kernel<'a, 'b, T> {
    /// The form, which must have degree 3 or more.
    pub form: Form<'a, T>,
    /// The factor that turns the stored coefficients into the true ones.
    pub unit: f64,
    /// The points x and the directions d, at most one of each for each lane.
    pub xs: &'a [&'a [f64]],
    pub ds: &'a [&'a [f64]],
    /// The number of rows that are taken together, at most 8. The rounding depends on it.
    pub height: usize,
    pub outs: &'a mut [&'b mut [f64]],
    pub work: &'a mut [f64],
}

impl<T: Real> WithSimd for Kernel<'_, '_, T> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { form, unit, xs, ds, height, outs, work } = self;
        let (counts, order, zero) = (form.counts, form.degree, T::narrow(0.0).splat(simd));
        let mut work: &mut [T::Register<S>] = bytemuck::cast_slice_mut(work);
        let x = interleave::<S, T>(&mut work, xs, counts.dim);
        let d = interleave::<S, T>(&mut work, ds, counts.dim);
        // `forms` holds a form for each power of α, one after another.
        let mut forms = carve(&mut work, forms_len(counts));
        let mut lower = carve(&mut work, forms_len(counts));

        let top = &mut forms[..3 * counts.all(order - 2)];
        top.fill(zero);
        for band in form.bands(height) {
            for k in 0..band.end {
                let first = band.start.max(k);
                with_constant!(L = band.end - first, [1, 2, 3, 4, 5, 6, 7, 8], {
                    block::<S, T, L>(simd, &form, (k, first), x, d, top);
                });
            }
        }

        for degree in (1..=order - 2).rev() {
            let (powers, from, to) =
                (order - degree + 1, counts.all(degree), counts.all(degree - 1));
            lower[..(powers + 1) * to].fill(zero);
            for power in 0..powers {
                let (constant, linear) = lower[power * to..].split_at_mut(to);
                for l in 0..form.tops.end {
                    let slab = counts.get(degree, l)..counts.get(degree, l + 1);
                    let sums = constant.iter_mut().zip(&mut *linear);
                    for (&c, (constant, linear)) in forms[power * from..][slab].iter().zip(sums) {
                        *constant = T::mul_add(simd, c, x[l], *constant);
                        *linear = T::mul_add(simd, c, d[l], *linear);
                    }
                }
            }
            std::mem::swap(&mut forms, &mut lower);
        }

        let numbers: &[T] = bytemuck::cast_slice(forms);
        for (lane, out) in outs.iter_mut().enumerate() {
            for (out, register) in out.iter_mut().zip(numbers.chunks_exact(T::width::<S>())) {
                *out = register[lane].into() * unit;
            }
        }
    }
}

/// Substitutes for both highest variables in the L rows from (k, first) on, and adds the results to
/// the three `forms`, which are for α⁰, α¹ and α².
#[inline(always)]
fn block<S: Simd, T: Real, const L: usize>(
    simd: S,
    form: &Form<'_, T>,
    (k, first): (usize, usize),
    x: &[T::Register<S>],
    d: &[T::Register<S>],
    mut forms: &mut [T::Register<S>],
) {
    let (len, stride) = (form.row_len(k), forms.len() / 3);
    let constant = &mut carve(&mut forms, stride)[..len];
    let linear = &mut carve(&mut forms, stride)[..len];
    let quadratic = &mut forms[..len];
    let (x_k, d_k) = (x[k], d[k]);
    let (mut rows, mut x_l, mut d_l) = ([form.coefficients; L], [x_k; L], [d_k; L]);
    for r in 0..L {
        (rows[r], x_l[r], d_l[r]) = (&form.row(k, first + r)[..len], x[first + r], d[first + r]);
    }
    for head in 0..len {
        let c = rows[0][head].splat(simd);
        let (mut on_x, mut on_d) = (T::mul(simd, c, x_l[0]), T::mul(simd, c, d_l[0]));
        for r in 1..L {
            let c = rows[r][head].splat(simd);
            on_x = T::mul_add(simd, c, x_l[r], on_x);
            on_d = T::mul_add(simd, c, d_l[r], on_d);
        }
        constant[head] = T::mul_add(simd, on_x, x_k, constant[head]);
        linear[head] = T::mul_add(simd, on_x, d_k, T::mul_add(simd, on_d, x_k, linear[head]));
        quadratic[head] = T::mul_add(simd, on_d, d_k, quadratic[head]);
    }
}
