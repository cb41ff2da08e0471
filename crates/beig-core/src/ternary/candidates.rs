//! The samples that stand out from their neighbours.

use symtensor::support::widely;

use super::lanes::{Forms, LANES, Lanes};

/// A maximum on the shoulder of another may have no sample that is above all its neighbours. So a
/// sample is also searched around if only one is higher, by at most this share of its own size or of
/// a tenth of the range.
const SHOULDER_RISE: f32 = 0.02;

/// How far a climb may go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    Nearby,
    Anywhere,
}

#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub sample: f32,
    /// Its place in the grid.
    pub at: u16,
    pub reach: Reach,
}

/// Memory for the choice.
pub(super) struct Sieve {
    /// The places where some lane is high enough.
    places: Vec<u16>,
    /// The places where some lane stands out, with a bit for each such lane.
    chosen: Vec<(u16, u16)>,
}

#[inline(always)]
fn at_least(a: Lanes<f32>, b: Lanes<f32>) -> u16 {
    let mut bits = 0;
    for lane in 0..LANES {
        bits |= u16::from(a.0[lane] >= b.0[lane]) << lane;
    }
    bits
}

impl Sieve {
    pub fn new(directions: usize) -> Self {
        Self { places: vec![0; directions], chosen: vec![(0, 0); directions] }
    }

    /// Calls `take(lane, candidate)` for each that is no lower than `least`.
    pub fn choose(
        &mut self,
        forms: &Forms,
        least: Lanes<f32>,
        mut take: impl FnMut(usize, Candidate),
    ) {
        let count = widely(
            self.places.len(),
            #[inline(always)]
            || self.sift(forms, least),
        );
        for &(at, mut lanes) in &self.chosen[..count] {
            while lanes != 0 {
                let lane = lanes.trailing_zeros() as usize;
                lanes &= lanes - 1;
                let value = |at: u16| forms.samples[usize::from(at)].0[lane];
                let around = forms.grid.neighbours[usize::from(at)].iter();
                let is_below = around.fold(false, |is, &other| is | (value(other) > value(at)));
                let reach = if is_below { Reach::Nearby } else { Reach::Anywhere };
                take(lane, Candidate { sample: value(at), at, reach });
            }
        }
    }

    /// Each list is written always and grows sometimes, since a branch would often be mispredicted.
    #[inline(always)]
    fn sift(&mut self, forms: &Forms, least: Lanes<f32>) -> usize {
        let (samples, mut high, mut count) = (&forms.samples[..], 0, 0);
        for (at, sample) in samples[..self.places.len()].iter().enumerate() {
            let mut is_high = false;
            for lane in 0..LANES {
                is_high |= sample.0[lane] >= least.0[lane];
            }
            self.places[high] = at as u16;
            high += usize::from(is_high);
        }
        let tenth = (forms.highest - forms.lowest) * Lanes::all(0.05);
        for &at in &self.places[..high] {
            let (mut first, mut second) = (Lanes::all(f32::MIN), least);
            for other in forms.grid.neighbours[usize::from(at)] {
                let other = samples[usize::from(other)];
                (first, second) = (first.max(other), second.max(first.min(other)));
            }
            let sample = samples[usize::from(at)];
            let size = sample.zip(sample, |value, _| value.abs()).max(tenth);
            let lanes = at_least(sample, second.max(first - Lanes::all(SHOULDER_RISE) * size));
            self.chosen[count] = (at, lanes);
            count += usize::from(lanes != 0);
        }
        count
    }
}
