//! SIMD kernels on the coefficients of a form, stored in colexicographic order.
//!
//! Split each monomial into its two highest variables k ≤ l and the rest, the head. The
//! coefficients with the same (k, l) are one contiguous *row*, and its heads are a prefix of the
//! list of all monomials of degree m - 2. So the form is Σ xₖ xₗ rₖₗ(x), and every kernel is made of
//! long dot products and updates along rows, followed by the same work on a form of lower degree.
//! Rows with the same k have the same length, and are taken several at a time.
//!
//! The rows with the same l are one contiguous *slab*. A *band* is a range of values of l whose
//! rows are taken together, and its *height* is their number.
//!
//! Variables are numbered backwards here (see `packed`). Everything under a `Kernel` is
//! `#[inline(always)]`, or it would be compiled without the dispatched instruction set; for the
//! same reason, small arrays of registers are filled by index loops, not by iterator adapters.
#![allow(clippy::needless_range_loop)]

pub(crate) mod lanes;
pub(crate) mod line;
pub(crate) mod matrix;
mod rows;
pub(crate) mod vector;

use std::ops::Range;

use crate::index::Counts;
use crate::scratch::LINE;

/// The most vectors that share one pass over the coefficients.
pub(crate) const GROUP: usize = 8;

/// The terms of a form whose highest variable lies in `tops`: the whole form, or one thread's part.
#[derive(Clone)]
pub(crate) struct Form<'a, T = f64> {
    counts: &'a Counts,
    degree: usize,
    /// Readable for [`LINE`] numbers past the last coefficient.
    coefficients: &'a [T],
    tops: Range<usize>,
}

impl<'a, T> Form<'a, T> {
    /// Cuts a form into `parts` parts of about equal size, and returns part number `part`.
    pub fn part(counts: &'a Counts, coefficients: &'a [T], part: usize, parts: usize) -> Self {
        let degree = counts.order;
        let boundary = |part: usize| {
            let before = counts.all(degree) * part / parts;
            (0..counts.dim).find(|&l| counts.get(degree, l) >= before).unwrap_or(counts.dim)
        };
        let tops = if parts == 1 { 0..counts.dim } else { boundary(part)..boundary(part + 1) };
        Self { counts, degree, coefficients, tops }
    }

    /// A form of another degree in the variables that this one uses.
    #[inline(always)]
    fn lower<'b>(&self, degree: usize, coefficients: &'b [f64]) -> Form<'b>
    where
        'a: 'b,
    {
        Form { counts: self.counts, degree, coefficients, tops: 0..self.tops.end }
    }

    /// The coefficients from the start of row (k, l) on.
    #[inline(always)]
    fn row(&self, k: usize, l: usize) -> &'a [T] {
        &self.coefficients[self.counts.get(self.degree, l) + self.counts.get(self.degree - 1, k)..]
    }

    #[inline(always)]
    fn row_len(&self, k: usize) -> usize {
        self.counts.get(self.degree - 2, k + 1)
    }

    /// The coefficients from the start of slab l on, and the slab's length.
    #[inline(always)]
    fn slab(&self, l: usize) -> (&'a [T], usize) {
        let start = self.counts.get(self.degree, l);
        (&self.coefficients[start..], self.counts.get(self.degree - 1, l + 1))
    }

    #[inline(always)]
    fn bands(&self, height: usize) -> impl Iterator<Item = Range<usize>> + use<T> {
        bands(self.tops.clone(), height)
    }
}

/// Cuts a range into ascending bands of `height`. Any shorter band comes first, where the rows are
/// short.
#[inline(always)]
fn bands(Range { start, end }: Range<usize>, height: usize) -> impl Iterator<Item = Range<usize>> {
    (0..(end - start).div_ceil(height)).rev().map(move |above| {
        let top = end - above * height;
        top.saturating_sub(height).max(start)..top
    })
}

/// The length of a buffer for `len` numbers, with room to overrun by a register, in whole cache
/// lines.
#[inline(always)]
fn padded(len: usize) -> usize {
    (len + LINE).next_multiple_of(LINE)
}

/// Where degree `degree` starts in a *pyramid*: one padded array for each degree from 0 up.
#[inline(always)]
fn level(counts: &Counts, degree: usize) -> usize {
    let mut start = 0;
    for below in 0..degree {
        start += padded(counts.all(below));
    }
    start
}

/// The length of a pyramid up to the degree of the heads, m - 2, or up to degree 1 for a matrix.
#[inline(always)]
fn pyramid_len(counts: &Counts) -> usize {
    level(counts, (counts.order - 1).max(2))
}

/// Splits off the first `len` elements.
#[inline(always)]
fn carve<'a, T>(memory: &mut &'a mut [T], len: usize) -> &'a mut [T] {
    let (front, rest) = std::mem::take(memory).split_at_mut(len);
    *memory = rest;
    front
}

/// Splits off room for `x`, and stores it there backwards.
#[inline(always)]
fn carve_reversed<'a>(memory: &mut &'a mut [f64], x: &[f64]) -> &'a [f64] {
    let reversed = &mut carve(memory, padded(x.len()))[..x.len()];
    for (to, from) in reversed.iter_mut().zip(x.iter().rev()) {
        *to = *from;
    }
    reversed
}

/// Evaluates `$body` with the constant `$name` equal to `$count`, which must be in the list.
macro_rules! with_constant {
    ($name:ident = $count:expr, [$($value:literal),*], $body:expr) => {
        match $count {
            $($value => { const $name: usize = $value; $body })*
            _ => unreachable!("a band is higher than its kernel allows"),
        }
    };
}
use with_constant;
