//! Chooses the samples to climb from: those that stand out from their neighbours on the grid.

use pulp::{Arch, Simd, WithSimd};

use crate::grid::NEIGHBOURS;
use crate::lanes::{Forms, LANES, Lanes, ones};

/// A maximum on the shoulder of a higher one may have no sample that is above all its neighbours.
/// So a sample with one higher neighbour is a candidate too, if that neighbour is higher by at most
/// this share of the sample's size.
const SHOULDER_RISE: f32 = 0.02;

/// How far a climb may go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    /// The sample has a higher neighbour, so only a maximum close beside it is of interest.
    Nearby,
    /// The sample is at least as high as all its neighbours.
    Anywhere,
}

#[derive(Clone, Copy)]
pub(crate) struct Candidate {
    pub sample: f32,
    /// The index of its direction in the grid.
    pub at: u16,
    pub reach: Reach,
}

/// Calls `take(lane, candidate)` for each candidate whose sample is at least that lane's `least`.
///
/// For [`SHOULDER_RISE`], a sample's size counts as at least `least_size` times half the form's
/// range.
pub(crate) fn choose(
    forms: &Forms,
    least: Lanes<f32>,
    least_size: f32,
    take: impl FnMut(usize, Candidate),
) {
    struct Choice<'a, F>(&'a Forms, Lanes<f32>, f32, F);
    impl<F: FnMut(usize, Candidate)> WithSimd for Choice<'_, F> {
        type Output = ();
        #[inline(always)]
        fn with_simd<S: Simd>(self, simd: S) {
            let Self(forms, least, least_size, mut take) = self;
            let least_size = (forms.highest - forms.lowest) * Lanes::all(least_size / 2.0);
            for register in 0..LANES / S::F32_LANES {
                let sieve = Sieve {
                    simd,
                    register,
                    samples: &forms.samples,
                    neighbours: &forms.grid.neighbours,
                    least: S::as_simd_f32s(&least.0).0[register],
                    least_size: S::as_simd_f32s(&least_size.0).0[register],
                };
                sieve.sift(&mut take);
            }
        }
    }
    Arch::new().dispatch(Choice(forms, least, least_size, take));
}

/// Tests the samples of those lanes that share one SIMD register.
struct Sieve<'a, S: Simd> {
    simd: S,
    register: usize,
    samples: &'a [Lanes<f32>],
    neighbours: &'a [[u16; NEIGHBOURS]],
    least: S::f32s,
    least_size: S::f32s,
}

impl<S: Simd> Sieve<'_, S> {
    #[inline(always)]
    fn sample(&self, at: usize) -> S::f32s {
        S::as_simd_f32s(&self.samples[at].0).0[self.register]
    }

    #[inline(always)]
    fn any(&self, mask: S::m32s) -> u64 {
        u64::from(self.simd.first_true_m32s(mask) < S::F32_LANES)
    }

    /// The lanes in which sample `at` is a candidate, and each lane's highest neighbour of that
    /// sample.
    #[inline(always)]
    fn stand_out(&self, at: usize) -> (S::m32s, S::f32s) {
        let (simd, sample) = (self.simd, self.sample(at));
        let (mut first, mut second) = (simd.splat_f32s(f32::MIN), self.least);
        for other in self.neighbours[at] {
            let other = self.sample(other.into());
            second = simd.max_f32s(second, simd.min_f32s(first, other));
            first = simd.max_f32s(first, other);
        }
        let size = simd.max_f32s(simd.abs_f32s(sample), self.least_size);
        let rise = simd.mul_f32s(simd.splat_f32s(SHOULDER_RISE), size);
        let needed = simd.max_f32s(second, simd.sub_f32s(first, rise));
        (simd.greater_than_or_equal_f32s(sample, needed), first)
    }

    /// The mask as one bit for each lane of the batch.
    #[inline(always)]
    fn lanes(&self, mask: S::m32s) -> u16 {
        let bits: [f32; LANES] = std::array::from_fn(|lane| f32::from(1_u16 << lane));
        let (simd, bits) = (self.simd, S::as_simd_f32s(&bits).0[self.register]);
        simd.reduce_sum_f32s(simd.select_f32s(mask, bits, simd.splat_f32s(0.0))) as u16
    }

    /// Takes the grid 64 directions at a time. Each test writes one bit for a direction, and the
    /// next visits the bits that are set: a branch for each direction would often be mispredicted.
    #[inline(always)]
    fn sift(&self, take: &mut impl FnMut(usize, Candidate)) {
        let (simd, count) = (self.simd, self.neighbours.len());
        for first in (0..count).step_by(64) {
            let (mut high, mut chosen) = (0, 0);
            for at in (first..count.min(first + 64)).rev() {
                let is_high = simd.greater_than_or_equal_f32s(self.sample(at), self.least);
                high = high << 1 | self.any(is_high);
            }
            for place in ones(high) {
                chosen |= self.any(self.stand_out(first + place).0) << place;
            }
            for at in ones(chosen).map(|place| first + place) {
                let (stand_out, neighbour) = self.stand_out(at);
                let tops = self.lanes(simd.greater_than_or_equal_f32s(self.sample(at), neighbour));
                for lane in ones(self.lanes(stand_out)) {
                    let reach = if tops >> lane & 1 == 1 { Reach::Anywhere } else { Reach::Nearby };
                    take(
                        lane,
                        Candidate { sample: self.samples[at].0[lane], at: at as u16, reach },
                    );
                }
            }
        }
    }
}
