//! Small helpers shared by the crates of this workspace. Not part of the public interface.

use pulp::{Arch, Simd, WithSimd};

use crate::arithmetic::{SHORT, plain_dot};
pub use crate::arithmetic::{add_binomial_power, dot, power};
pub use crate::index::check_shape;

/// Relative differences up to this are taken for the rounding of `f64` arithmetic.
pub const ROUNDING: f64 = 1024.0 * f64::EPSILON;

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

/// Runs a plain loop over `len` numbers, compiled for the widest registers if it is long. Products
/// and sums are not fused, so every width gives the same bits.
#[inline(always)]
pub fn widely<R>(len: usize, mut plain_loop: impl FnMut() -> R) -> R {
    // Pulp's own wrapper for closures calls through a shim, which is not inlined if the loop is large.
    struct Loop<F>(F);
    impl<R, F: FnMut() -> R> WithSimd for Loop<F> {
        type Output = R;
        #[inline(always)]
        fn with_simd<S: Simd>(mut self, _: S) -> R {
            self.0()
        }
    }
    const LONG: usize = 32;
    if len < LONG { plain_loop() } else { Arch::new().dispatch(Loop(plain_loop)) }
}

/// y ← y + a x.
#[inline]
pub fn axpy(a: f64, x: &[f64], y: &mut [f64]) {
    debug_assert_eq!(x.len(), y.len());
    widely(
        x.len(),
        #[inline(always)]
        || y.iter_mut().zip(x).for_each(|(y, x)| *y += a * x),
    );
}

/// y ← a x + b y.
#[inline]
pub fn axpby(a: f64, x: &[f64], b: f64, y: &mut [f64]) {
    widely(
        x.len(),
        #[inline(always)]
        || y.iter_mut().zip(x).for_each(|(y, x)| *y = a * x + b * *y),
    );
}

/// y ← a x.
#[inline]
pub fn assign(a: f64, x: &[f64], y: &mut [f64]) {
    widely(
        x.len(),
        #[inline(always)]
        || y.iter_mut().zip(x).for_each(|(y, x)| *y = a * x),
    );
}

/// x ← a x.
#[inline]
pub fn scale(a: f64, x: &mut [f64]) {
    widely(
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

/// Fills `out` with numbers uniform on [-1, 1), fixed by the seed and the stream.
///
/// The generator is Steele, Lea and Flood's SplitMix64, which needs no state between calls.
pub fn fill_uniform(seed: u64, stream: u64, out: &mut [f64]) {
    const STEP: u64 = 0x9e37_79b9_7f4a_7c15;
    fn mix(mut z: u64) -> u64 {
        z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ (z >> 31)
    }
    let first = mix(mix(seed.wrapping_add(STEP)).wrapping_add(stream));
    widely(
        out.len(),
        #[inline(always)]
        move || {
            let mut state = first;
            for value in &mut *out {
                state = state.wrapping_add(STEP);
                *value = (mix(state) >> 11) as f64 * f64::EPSILON - 1.0;
            }
        },
    );
}

/// Chooses between x and -x: the first large component becomes positive.
pub fn orient(x: &mut [f64]) {
    let large = LARGE_SHARE * max_abs(x);
    if x.iter().find(|component| component.abs() >= large).is_some_and(|&first| first < 0.0) {
        scale(-1.0, x);
    }
}

/// Asks Linux to back a large buffer with huge pages, as NumPy does, before it is first written.
/// That saves most of its page faults, and of the misses in address translation.
pub fn prefer_huge_pages<T>(buffer: &mut Vec<T>) {
    const HUGE_PAGE: usize = 1 << 21;
    let (start, bytes) = (buffer.as_mut_ptr().cast::<u8>(), buffer.capacity() * size_of::<T>());
    let skip = start.align_offset(HUGE_PAGE);
    let len = bytes.saturating_sub(skip) / HUGE_PAGE * HUGE_PAGE;
    if len > 0 {
        #[cfg(target_os = "linux")]
        #[allow(unsafe_code)]
        // SAFETY: the range lies inside the buffer's allocation, and this advice changes no content.
        unsafe {
            libc::madvise(start.wrapping_add(skip).cast(), len, libc::MADV_HUGEPAGE);
        }
    }
}

/// Whether this much memory could be had now. It asks, and gives the memory back untouched.
pub fn has_room(bytes: usize) -> bool {
    /// Whatever goes wrong with less is not the problem's doing.
    const ALWAYS: usize = 1 << 24;
    let mut probe = Vec::<u8>::new();
    let has_room = bytes <= ALWAYS || probe.try_reserve_exact(bytes).is_ok();
    // Otherwise the compiler may drop the allocation, and its failure with it.
    std::hint::black_box(&mut probe);
    has_room
}
