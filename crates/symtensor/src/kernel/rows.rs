//! Operations along rows whose length need not be a multiple of the register width.
//!
//! The last register of a row is read whole and masked to zero, so the arrays that it updates
//! need padding but no masked stores.

use std::ops::Range;

use pulp::Simd;

use super::{Form, level, padded};
use crate::index::Counts;
use crate::scratch::LINE;

/// The registers that cover `len` numbers.
#[inline(always)]
pub(super) fn registers<S: Simd>(numbers: &[f64], len: usize) -> &[S::f64s] {
    let count = len.div_ceil(S::F64_LANES);
    &S::as_simd_f64s(&numbers[..count * S::F64_LANES]).0[..count]
}

#[inline(always)]
pub(super) fn registers_mut<S: Simd>(numbers: &mut [f64], len: usize) -> &mut [S::f64s] {
    let count = len.div_ceil(S::F64_LANES);
    &mut S::as_mut_simd_f64s(&mut numbers[..count * S::F64_LANES]).0[..count]
}

/// Reads a register of coefficients, and asks the cache for those that come some way after it.
/// The hardware's own prefetcher does not keep up with several rows at once.
#[inline(always)]
pub(super) fn stream<T: Copy>(register: &T) -> T {
    #[cfg(target_arch = "x86_64")]
    if size_of::<T>() > size_of::<f64>() {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        const BYTES_AHEAD: usize = 1024;
        let ahead = std::ptr::from_ref(register).cast::<i8>().wrapping_add(BYTES_AHEAD);
        #[allow(unsafe_code)]
        // SAFETY: every x86-64 processor has SSE, and a prefetch is a hint that never faults.
        unsafe {
            _mm_prefetch::<_MM_HINT_T0>(ahead);
        }
    }
    *register
}

/// A mask that zeroes the lanes past the end of a row. It is `None` for all but the last register.
#[derive(Clone, Copy)]
pub(super) struct Keep<S: Simd>(S, Option<S::f64s>);

impl<S: Simd> Keep<S> {
    #[inline(always)]
    pub fn of(self, register: S::f64s) -> S::f64s {
        match self.1 {
            Some(mask) => self.0.and_f64s(register, mask),
            None => register,
        }
    }
}

/// Calls `step` for each register of a row of `len` ≥ 1 numbers, from register `first` on.
#[inline(always)]
pub(super) fn sweep<S: Simd>(
    simd: S,
    first: usize,
    len: usize,
    mut step: impl FnMut(usize, Keep<S>),
) {
    const ON: u64 = u64::MAX;
    static MASKS: [u64; 2 * LINE] = [ON, ON, ON, ON, ON, ON, ON, ON, 0, 0, 0, 0, 0, 0, 0, 0];
    let count = len.div_ceil(S::F64_LANES);
    let Some(last) = count.checked_sub(1) else { return };
    for i in first..last {
        step(i, Keep(simd, None));
    }
    let kept = (len - 1) % S::F64_LANES + 1;
    let mask = registers::<S>(bytemuck::cast_slice(&MASKS[LINE - kept..]), 1)[0];
    step(last, Keep(simd, Some(mask)));
}

/// Returns each row's dot product with `monomials`, and adds the weighted rows to `sum`.
#[inline(always)]
pub(super) fn dot_and_add<S: Simd, const L: usize>(
    simd: S,
    len: usize,
    rows: [&[f64]; L],
    weights: [f64; L],
    monomials: &[f64],
    sum: &mut [f64],
) -> [f64; L] {
    let (monomials, sum) = (registers::<S>(monomials, len), registers_mut::<S>(sum, len));
    let mut dots = [simd.splat_f64s(0.0); L];
    let (mut wide_rows, mut wide_weights) = ([monomials; L], dots);
    for r in 0..L {
        wide_rows[r] = registers::<S>(rows[r], len);
        wide_weights[r] = simd.splat_f64s(weights[r]);
    }
    sweep(
        simd,
        0,
        len,
        #[inline(always)]
        |i, keep| {
            let (monomial, mut total) = (monomials[i], sum[i]);
            for r in 0..L {
                let coefficient = keep.of(stream(&wide_rows[r][i]));
                dots[r] = simd.mul_add_e_f64s(coefficient, monomial, dots[r]);
                total = simd.mul_add_e_f64s(coefficient, wide_weights[r], total);
            }
            sum[i] = total;
        },
    );
    let mut reduced = [0.0; L];
    for r in 0..L {
        reduced[r] = simd.reduce_sum_f64s(dots[r]);
    }
    reduced
}

/// sum ← sum + weight · row.
#[inline(always)]
pub(super) fn add<S: Simd>(simd: S, len: usize, weight: f64, row: &[f64], sum: &mut [f64]) {
    let (row, sum) = (registers::<S>(row, len), registers_mut::<S>(sum, len));
    let weight = simd.splat_f64s(weight);
    sweep(
        simd,
        0,
        len,
        #[inline(always)]
        |i, keep| {
            sum[i] = simd.mul_add_e_f64s(keep.of(row[i]), weight, sum[i]);
        },
    );
}

/// Fills a pyramid with the monomials of `x` of degrees 0 to `top`.
#[inline(always)]
pub(super) fn monomials<S: Simd>(
    simd: S,
    counts: &Counts,
    top: usize,
    x: &[f64],
    pyramid: &mut [f64],
) {
    pyramid[..padded(1)].fill(0.0);
    pyramid[0] = 1.0;
    for degree in 1..=top {
        let (below, this) = pyramid.split_at_mut(level(counts, degree));
        let below = &below[level(counts, degree - 1)..];
        if degree == 1 {
            this[..x.len()].copy_from_slice(x);
        } else {
            // A whole-register store overruns into the monomials of the next l, which overwrite it.
            for (l, &x) in x.iter().enumerate() {
                let (len, x) = (counts.get(degree - 1, l + 1), simd.splat_f64s(x));
                let products = registers_mut::<S>(&mut this[counts.get(degree, l)..], len);
                for (product, &factor) in products.iter_mut().zip(registers::<S>(below, len)) {
                    *product = simd.mul_f64s(factor, x);
                }
            }
        }
        this[counts.all(degree)..][..LINE].fill(0.0);
    }
}

/// Adds the gradient of a form of degree ≥ 1, peeling off one variable at a time.
///
/// `monomials` and `work` are pyramids that reach one degree below the form's.
#[inline(always)]
pub(super) fn add_gradient<S: Simd>(
    simd: S,
    form: &Form<'_>,
    x: &[f64],
    monomials: &[f64],
    mut work: &mut [f64],
    gradient: &mut [f64],
) {
    let mut form = form.clone();
    while form.degree > 1 {
        let start = level(form.counts, form.degree - 1);
        let (below, rest) = work.split_at_mut(start);
        rest[..padded(form.counts.get(form.degree - 1, form.tops.end))].fill(0.0);
        for l in form.tops.clone() {
            let (slab, len) = form.slab(l);
            gradient[l] += dot_and_add(simd, len, [slab], [x[l]], &monomials[start..], rest)[0];
        }
        (form, work) = (form.lower(form.degree - 1, rest), below);
    }
    let Range { end, .. } = form.tops;
    for (gradient, coefficient) in gradient[..end].iter_mut().zip(form.coefficients) {
        *gradient += coefficient;
    }
}
