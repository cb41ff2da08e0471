//! Norms, sums and products of vectors.

use pulp::{Arch, Simd, WithSimd};

use crate::simd::vectorized;

/// Below this length a plain loop is done before a SIMD dispatch would have begun.
const SHORT: usize = 12;

/// xᵀy, with the widest SIMD instructions that the processor has.
///
/// # Panics
/// It may panic if the lengths differ.
#[inline]
pub fn dot(x: &[f64], y: &[f64]) -> f64 {
    struct Dot<'a>(&'a [f64], &'a [f64]);
    impl WithSimd for Dot<'_> {
        type Output = f64;
        #[inline(always)]
        fn with_simd<S: Simd>(self, simd: S) -> f64 {
            let (x, x_rest) = S::as_simd_f64s(self.0);
            let (y, y_rest) = S::as_simd_f64s(self.1);
            let (x_quads, x_odd) = x.as_chunks::<4>();
            let (y_quads, y_odd) = y.as_chunks::<4>();
            let mut sums = [simd.splat_f64s(0.0); 4];
            for (x, y) in x_quads.iter().zip(y_quads) {
                for i in 0..4 {
                    sums[i] = simd.mul_add_e_f64s(x[i], y[i], sums[i]);
                }
            }
            for (&x, &y) in x_odd.iter().zip(y_odd) {
                sums[0] = simd.mul_add_e_f64s(x, y, sums[0]);
            }
            let low = simd.add_f64s(sums[0], sums[1]);
            let high = simd.add_f64s(sums[2], sums[3]);
            simd.reduce_sum_f64s(simd.add_f64s(low, high)) + plain_dot(x_rest, y_rest)
        }
    }
    debug_assert_eq!(x.len(), y.len());
    if x.len() < SHORT { plain_dot(x, y) } else { Arch::new().dispatch(Dot(x, y)) }
}

#[inline(always)]
fn plain_dot(x: &[f64], y: &[f64]) -> f64 {
    x.iter().zip(y).fold(0.0, |sum, (x, y)| sum + x * y)
}

/// A sum of squares in this range has not overflowed, and has lost nothing that matters to underflow.
const SAFE_SQUARES: std::ops::Range<f64> = 1e-280..1e280;

/// A component is large from this share of the largest. It is just off one half, a ratio that exact
/// eigenvectors often have, so that rounding does not choose the sign.
const LARGE_SHARE: f64 = 0.499;

/// ‖x‖₂, without overflow or underflow in the squares.
#[inline]
pub fn norm(x: &[f64]) -> f64 {
    let squares = dot(x, x);
    if SAFE_SQUARES.contains(&squares) || squares.is_nan() {
        return squares.sqrt();
    }
    let largest = max_abs(x);
    if largest == 0.0 || largest.is_infinite() {
        return largest;
    }
    largest * x.iter().map(|v| (v / largest).powi(2)).sum::<f64>().sqrt()
}

/// ‖x‖∞.
#[inline]
pub fn max_abs(x: &[f64]) -> f64 {
    // Separate maxima let the loop run in SIMD registers.
    let larger = |most: f64, v: &f64| if v.abs() > most { v.abs() } else { most };
    let (mut maxima, (blocks, rest)) = ([0.0; 8], x.as_chunks::<8>());
    for block in blocks {
        maxima = std::array::from_fn(|i| larger(maxima[i], &block[i]));
    }
    maxima.iter().chain(rest).fold(0.0, larger)
}

/// y ← y + a x.
#[inline]
pub fn axpy(a: f64, x: &[f64], y: &mut [f64]) {
    debug_assert_eq!(x.len(), y.len());
    vectorized(
        x.len(),
        #[inline(always)]
        || y.iter_mut().zip(x).for_each(|(y, x)| *y += a * x),
    );
}

/// y ← a x + b y.
#[inline]
pub fn axpby(a: f64, x: &[f64], b: f64, y: &mut [f64]) {
    vectorized(
        x.len(),
        #[inline(always)]
        || y.iter_mut().zip(x).for_each(|(y, x)| *y = a * x + b * *y),
    );
}

/// y ← a x.
#[inline]
pub fn assign(a: f64, x: &[f64], y: &mut [f64]) {
    vectorized(
        x.len(),
        #[inline(always)]
        || y.iter_mut().zip(x).for_each(|(y, x)| *y = a * x),
    );
}

/// x ← a x.
#[inline]
pub fn scale(a: f64, x: &mut [f64]) {
    vectorized(
        x.len(),
        #[inline(always)]
        || x.iter_mut().for_each(|x| *x *= a),
    );
}

/// out ← M x, for a row-major M with rows as long as x.
#[inline]
pub fn matvec(matrix: &[f64], x: &[f64], out: &mut [f64]) {
    struct MatVec<'a>(&'a [f64], &'a [f64], &'a mut [f64]);
    impl WithSimd for MatVec<'_> {
        type Output = ();
        #[inline(always)]
        fn with_simd<S: Simd>(self, simd: S) {
            let Self(matrix, x, out) = self;
            let (quads, odd) = out.as_chunks_mut::<4>();
            let (quad_rows, odd_rows) = matrix.split_at(4 * quads.len() * x.len());
            for (out, rows) in quads.iter_mut().zip(quad_rows.chunks_exact(4 * x.len())) {
                *out = row_dots(simd, rows, x);
            }
            for (out, row) in odd.iter_mut().zip(odd_rows.chunks_exact(x.len())) {
                [*out] = row_dots(simd, row, x);
            }
        }
    }
    if x.len() < SHORT {
        for (out, row) in out.iter_mut().zip(matrix.chunks_exact(x.len())) {
            *out = plain_dot(row, x);
        }
    } else {
        Arch::new().dispatch(MatVec(matrix, x, out));
    }
}

#[inline(always)]
fn row_dots<S: Simd, const R: usize>(simd: S, rows: &[f64], x: &[f64]) -> [f64; R] {
    let (whole, rest) = S::as_simd_f64s(x);
    let last = simd.partial_load_f64s(rest);
    let mut heads = [whole; R];
    let mut sums = [last; R];
    for r in 0..R {
        let (head, tail) = S::as_simd_f64s(&rows[r * x.len()..][..x.len()]);
        heads[r] = &head[..whole.len()];
        sums[r] = simd.mul_f64s(simd.partial_load_f64s(tail), last);
    }
    for (i, &x) in whole.iter().enumerate() {
        for r in 0..R {
            sums[r] = simd.mul_add_e_f64s(heads[r][i], x, sums[r]);
        }
    }
    let mut dots = [0.0; R];
    for r in 0..R {
        dots[r] = simd.reduce_sum_f64s(sums[r]);
    }
    dots
}

/// Chooses between x and -x: the first large component becomes positive.
pub fn orient(x: &mut [f64]) {
    let large = LARGE_SHARE * max_abs(x);
    if x.iter().find(|component| component.abs() >= large).is_some_and(|&first| first < 0.0) {
        scale(-1.0, x);
    }
}

/// Scales a nonzero vector to length 1, even if its length is past the range of `f64`.
pub fn normalize(x: &mut [f64]) {
    let mut length = norm(x);
    if !(length.is_normal() && length.recip().is_normal()) {
        let largest = max_abs(x);
        x.iter_mut().for_each(|x| *x /= largest);
        length = norm(x);
    }
    scale(length.recip(), x);
}

/// Removes the part of `v` along `normal`, if there is one.
pub fn project(normal: Option<&[f64]>, v: &mut [f64]) {
    if let Some(normal) = normal {
        axpy(-dot(normal, v) / dot(normal, normal), normal, v);
    }
}
