//! The coefficients of A (x + αd)ᵐ, by Horner's rule with polynomials in α for values.
//!
//! Substituting for the two highest variables leaves three forms of degree m - 2, one for each
//! power of α, at little more than two multiply-adds an entry. Each later variable adds one form.

use pulp::{Simd, WithSimd};

use super::rows::{self, registers, registers_mut, stream, sweep};
use super::{Form, carve, carve_reversed, padded, with_constant};
use crate::index::Counts;

/// The length of a buffer that holds the forms for all powers of α, at any stage of the
/// substitution.
#[inline(always)]
pub(super) fn forms_len(counts: &Counts) -> usize {
    let mut most = 0;
    for degree in 1..=(counts.order - 2).max(1) {
        most = most.max((counts.order - degree + 1) * padded(counts.all(degree)));
    }
    most
}

pub(crate) fn work_len(counts: &Counts) -> usize {
    2 * padded(counts.dim) + 2 * forms_len(counts)
}

pub(crate) struct Kernel<'a> {
    pub form: Form<'a>,
    pub x: &'a [f64],
    pub d: &'a [f64],
    pub out: &'a mut [f64],
    pub work: &'a mut [f64],
}

struct Line<'a> {
    x: &'a [f64],
    d: &'a [f64],
    forms: &'a mut [f64],
    spare: &'a mut [f64],
}

impl WithSimd for Kernel<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { form, x, d, out, mut work } = self;
        let (counts, order, room) = (form.counts, form.degree, forms_len(form.counts));
        let line = &mut Line {
            x: carve_reversed(&mut work, x),
            d: carve_reversed(&mut work, d),
            forms: carve(&mut work, room),
            spare: carve(&mut work, room),
        };
        let top = (order - 2).max(1);
        let stride = padded(counts.all(top));
        line.forms[..(order - top + 1) * stride].fill(0.0);
        if order == 2 {
            substitute(simd, &form, line.x, line.d, line.forms);
        } else {
            for band in form.bands(if S::REGISTER_COUNT >= 32 { 8 } else { 4 }) {
                for k in 0..band.end {
                    let first = band.start.max(k);
                    with_constant!(L = band.end - first, [1, 2, 3, 4, 5, 6, 7, 8], {
                        block::<S, L>(simd, &form, (k, first), stride, line);
                    });
                }
            }
        }
        for degree in (2..=top).rev() {
            let (from, to) = (padded(counts.all(degree)), padded(counts.all(degree - 1)));
            line.spare[..(order - degree + 2) * to].fill(0.0);
            for power in 0..=order - degree {
                let lower = form.lower(degree, &line.forms[power * from..]);
                substitute(simd, &lower, line.x, line.d, &mut line.spare[power * to..]);
            }
            std::mem::swap(&mut line.forms, &mut line.spare);
        }
        out.fill(0.0);
        for (power, linear) in line.forms.chunks(padded(counts.dim)).take(order).enumerate() {
            let (mut on_x, mut on_d) = (0.0, 0.0);
            for ((coefficient, x), d) in linear.iter().zip(line.x).zip(line.d) {
                on_x += coefficient * x;
                on_d += coefficient * d;
            }
            out[power] += on_x;
            out[power + 1] += on_d;
        }
    }
}

/// Substitutes xₗ + α dₗ for each term's highest variable. The terms in α⁰ and in α¹ are added to
/// the first and the second of `forms`, which have one degree less.
#[inline(always)]
fn substitute<S: Simd>(simd: S, form: &Form<'_>, x: &[f64], d: &[f64], forms: &mut [f64]) {
    let (constant, linear) = forms.split_at_mut(padded(form.counts.all(form.degree - 1)));
    for l in form.tops.clone() {
        let (slab, len) = form.slab(l);
        rows::add(simd, len, x[l], slab, constant);
        rows::add(simd, len, d[l], slab, linear);
    }
}

/// Substitutes for both highest variables in the L rows from (k, first) on, and adds the results to
/// the forms for α⁰, α¹ and α².
#[inline(always)]
fn block<S: Simd, const L: usize>(
    simd: S,
    form: &Form<'_>,
    (k, first): (usize, usize),
    stride: usize,
    line: &mut Line<'_>,
) {
    let len = form.row_len(k);
    let mut forms = &mut *line.forms;
    let constant = registers_mut::<S>(carve(&mut forms, stride), len);
    let linear = registers_mut::<S>(carve(&mut forms, stride), len);
    let quadratic = registers_mut::<S>(forms, len);
    let (x_k, d_k) = (simd.splat_f64s(line.x[k]), simd.splat_f64s(line.d[k]));
    let (mut block, mut x_l, mut d_l) = ([&[][..]; L], [x_k; L], [d_k; L]);
    for r in 0..L {
        block[r] = registers::<S>(form.row(k, first + r), len);
        (x_l[r], d_l[r]) = (simd.splat_f64s(line.x[first + r]), simd.splat_f64s(line.d[first + r]));
    }
    sweep(
        simd,
        0,
        len,
        #[inline(always)]
        |i, keep| {
            let mut on_x = simd.mul_f64s(stream(&block[0][i]), x_l[0]);
            let mut on_d = simd.mul_f64s(block[0][i], d_l[0]);
            for r in 1..L {
                on_x = simd.mul_add_e_f64s(stream(&block[r][i]), x_l[r], on_x);
                on_d = simd.mul_add_e_f64s(block[r][i], d_l[r], on_d);
            }
            let (on_x, on_d) = (keep.of(on_x), keep.of(on_d));
            constant[i] = simd.mul_add_e_f64s(on_x, x_k, constant[i]);
            linear[i] = simd.mul_add_e_f64s(on_x, d_k, simd.mul_add_e_f64s(on_d, x_k, linear[i]));
            quadratic[i] = simd.mul_add_e_f64s(on_d, d_k, quadratic[i]);
        },
    );
}
