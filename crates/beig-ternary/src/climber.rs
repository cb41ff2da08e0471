//! Decides, for one form, where each climb begins and when it ends. The highest candidate goes
//! first.
//!
//! A *climb* is a run of Newton steps from one sample, and a *summit* is a strict maximum that one
//! reached. Angles are divided by the order m, since a peak of a form is about 1/m wide.

use crate::candidates::{Candidate, Reach};
use crate::form::dot;
use crate::grid::{Grid, SPACING};
use crate::newton::Reading;

/// A maximum is within 3/4 of a spacing of some sample. By Bernstein's inequality, that sample is
/// lower by at most this share of half the form's range.
pub(crate) const SLACK: f64 = 0.5 * (0.75 * SPACING) * (0.75 * SPACING);
/// No step is longer than this angle over the order, so a step does not jump to another basin.
const LONGEST_STEP: f64 = 0.8;
/// The longest step of a [`Reach::Nearby`] climb, in grid spacings. A longer one could cross the dip
/// beside a faint maximum.
const NEARBY_STEP: f64 = 0.5;
/// Such a climb is abandoned this many spacings from its start, where other samples are nearer.
const NEARBY_RADIUS: f64 = 1.0;
/// Newton's method needs far fewer steps at a strict maximum, so a climb this long is in doubt.
const MOST_STEPS: usize = 60;
/// On a ring or a plateau, the slope is below this share of half the form's range.
const FLAT_SLOPE: f64 = 1e-5;
/// On a ring or a plateau, the least curvature is also below this share of it.
const FLAT_CURVATURE: f64 = 1e-3;
/// A climb that comes within this angle over the order of a known summit is taken to end there.
const SAME_SUMMIT: f64 = 0.05;
/// The loosest tolerance when several summits are wanted. A rougher point may lie outside
/// [`SAME_SUMMIT`] of its maximum, which would then be listed twice, or on a shoulder that has none.
const LOOSEST_FOR_SEVERAL: f64 = 1e-8;

pub(crate) struct Summit {
    pub u: [f64; 3],
    pub height: f64,
    /// The norm of the residual A u^(m-1) - λ u.
    pub slope: f64,
    pub steps: usize,
    pub occurrences: usize,
}

/// How far one climb may move.
#[derive(Clone, Copy, Default)]
struct Limits {
    longest_step: f64,
    /// The climb is abandoned when the cosine of its angle with the start falls below this.
    least_cosine: f64,
}

/// The settings that the climbs of all lanes share.
pub(crate) struct Rules {
    grid: &'static Grid,
    count: usize,
    tolerance: f64,
    strict_only: bool,
    /// The limits for [`Reach::Nearby`] and [`Reach::Anywhere`].
    limits: [Limits; 2],
    /// The cosine of the angle [`SAME_SUMMIT`] over the order.
    same_summit: f64,
}

impl Rules {
    pub fn new(grid: &'static Grid, count: usize, tolerance: f64, strict_only: bool) -> Self {
        let (order, cosine) = (grid.order as f64, |angle: f64| 1.0 - 0.5 * angle * angle);
        let nearby = Limits {
            longest_step: NEARBY_STEP * SPACING / order,
            least_cosine: cosine(NEARBY_RADIUS * SPACING / order),
        };
        let anywhere =
            Limits { longest_step: LONGEST_STEP / order, least_cosine: f64::NEG_INFINITY };
        let limits = [nearby, anywhere];
        Self {
            grid,
            count,
            tolerance: if count > 1 { tolerance.min(LOOSEST_FOR_SEVERAL) } else { tolerance },
            strict_only,
            limits,
            same_summit: cosine(SAME_SUMMIT / order),
        }
    }
}

#[derive(Default)]
pub(crate) struct Climber {
    pub candidates: Vec<Candidate>,
    /// Highest first.
    pub summits: Vec<Summit>,
    /// Half the difference between the highest sample and the lowest.
    pub half_range: f64,
    /// No summit below this height is wanted.
    floor: f64,
    /// The highest end of a climb that reached no strict maximum.
    doubt: f64,
    /// The start, the limits and the step count of the current climb.
    start: [f64; 3],
    limits: Limits,
    steps: usize,
}

/// A point to step from, and the longest step.
pub(crate) type Foothold = ([f64; 3], f64);

impl Climber {
    pub fn reset(&mut self, half_range: f64, floor: f64) {
        (self.half_range, self.floor, self.doubt) = (half_range, floor, f64::NEG_INFINITY);
        self.candidates.clear();
        self.summits.clear();
    }

    /// The height that a new summit needs in order to be among those wanted.
    fn to_beat(&self, rules: &Rules) -> f64 {
        self.summits.get(rules.count - 1).map_or(self.floor, |last| last.height)
    }

    /// Whether a climb that reached no strict maximum ended high enough to matter.
    pub fn is_in_doubt(&self, rules: &Rules) -> bool {
        self.doubt > f64::NEG_INFINITY
            && self.doubt + SLACK * self.half_range >= self.to_beat(rules)
    }

    /// Begins the first climb.
    pub fn begin(&mut self, rules: &Rules) -> Option<Foothold> {
        self.candidates.sort_unstable_by(|a, b| a.sample.total_cmp(&b.sample));
        self.next_climb(rules)
    }

    #[inline(always)]
    fn next_climb(&mut self, rules: &Rules) -> Option<Foothold> {
        let Candidate { sample, at, reach } = self.candidates.pop()?;
        self.start = rules.grid.directions[usize::from(at)];
        (self.limits, self.steps) = (rules.limits[usize::from(reach == Reach::Anywhere)], 0);
        (f64::from(sample) + SLACK * self.half_range >= self.to_beat(rules))
            .then_some((self.start, self.limits.longest_step))
    }

    /// Returns the next point of this climb, or the start of the next climb, or `None` if all are
    /// done.
    #[inline(always)]
    pub fn advance(&mut self, reading: &Reading, rules: &Rules) -> Option<Foothold> {
        if self.ends(reading, rules) {
            return self.next_climb(rules);
        }
        Some((reading.next, self.limits.longest_step))
    }

    /// Returns whether the climb ends at this reading, and records its summit or its doubt if so.
    ///
    /// The tolerance is relative to the height or to half the range, whichever is larger.
    #[inline(always)]
    fn ends(&mut self, reading: &Reading, rules: &Rules) -> bool {
        let &Reading { u, height, slope, curvature, next } = reading;
        if (slope <= FLAT_SLOPE * self.half_range)
            & (curvature.abs() <= FLAT_CURVATURE * self.half_range)
        {
            if !rules.strict_only {
                self.doubt = self.doubt.max(height);
            }
            return true;
        }
        let is_converged = slope <= rules.tolerance * height.abs().max(self.half_range);
        if !is_converged && dot(next, self.start) < self.limits.least_cosine {
            return true;
        }
        let (is_even, end) =
            (rules.grid.order.is_multiple_of(2), if is_converged { u } else { next });
        let is_near =
            |cosine: f64| (if is_even { cosine.abs() } else { cosine }) > rules.same_summit;
        if let Some(known) = self.summits.iter_mut().find(|summit| is_near(dot(summit.u, end))) {
            known.occurrences += 1;
            return true;
        }
        if is_converged {
            if curvature > 0.0 && height >= self.floor {
                let place = self.summits.partition_point(|other| other.height >= height);
                let summit = Summit { u, height, slope, steps: self.steps, occurrences: 1 };
                self.summits.insert(place, summit);
            }
            return true;
        }
        self.steps += 1;
        if self.steps == MOST_STEPS {
            self.doubt = self.doubt.max(if height.is_nan() { f64::INFINITY } else { height });
        }
        self.steps == MOST_STEPS
    }
}
