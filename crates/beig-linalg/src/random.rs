//! Reproducible random vectors.

use crate::simd::vectorized;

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
    vectorized(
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
