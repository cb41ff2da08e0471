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
    Arch::new().dispatch(Choice { forms, least, least_size, take });
}

/// The arguments of [`choose`].
struct Choice<'a, F> {
    forms: &'a Forms,
    least: Lanes<f32>,
    least_size: f32,
    take: F,
}

impl<F: FnMut(usize, Candidate)> WithSimd for Choice<'_, F> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { forms, least, least_size, mut take } = self;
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

#[cfg(test)]
mod tests {
    use beig_linalg::fill_uniform;

    use super::*;
    use crate::grid::Grid;

    /// Each candidate's lane and direction, and whether it is above all its neighbours.
    fn chosen<S: Simd>(simd: S, forms: &Forms) -> Vec<(usize, u16, bool)> {
        let mut found = Vec::new();
        let take = |lane, one: Candidate| found.push((lane, one.at, one.reach == Reach::Anywhere));
        simd.vectorize(Choice { forms, least: Lanes::all(f32::MIN), least_size: 1.5, take });
        found.sort_unstable();
        found
    }

    #[test]
    fn every_register_width_chooses_the_same_candidates() {
        for order in [3, 4, 8, 16] {
            let mut forms = Forms::new(Grid::of(order));
            let mut entries = vec![0.0; forms.entries.len()];
            for lane in 0..LANES {
                fill_uniform(order as u64, lane as u64, &mut entries);
                forms.load(lane, entries.iter().copied(), None);
            }
            forms.prepare(1.0);
            let plain = chosen(pulp::Scalar::new(), &forms);
            for lane in 0..LANES {
                let is_highest = |&(own, at, is_peak): &(usize, u16, bool)| {
                    own == lane
                        && is_peak
                        && forms.samples[usize::from(at)].0[lane] == forms.highest.0[lane]
                };
                assert!(plain.iter().any(is_highest), "order {order}, lane {lane}");
            }
            let mut others = vec![
                chosen(pulp::Scalar128b, &forms),
                chosen(pulp::Scalar256b, &forms),
                chosen(pulp::Scalar512b, &forms),
            ];
            #[cfg(target_arch = "x86_64")]
            {
                others.extend(pulp::x86::V3::try_new().map(|simd| chosen(simd, &forms)));
                others.extend(pulp::x86::V4::try_new().map(|simd| chosen(simd, &forms)));
            }
            #[cfg(target_arch = "aarch64")]
            others.extend(pulp::aarch64::Neon::try_new().map(|simd| chosen(simd, &forms)));
            assert!(others.iter().all(|other| *other == plain), "order {order}");
        }
    }
}
