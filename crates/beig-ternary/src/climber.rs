//! The climbs of one form, from its highest candidate down.

use crate::candidates::{Candidate, Reach};
use crate::form::dot;
use crate::grid::{Grid, SPACING};
use crate::newton::Reading;

/// A maximum is within 3/4 of a spacing of some sample. By Bernstein's inequality, that sample is
/// lower by at most this share of half the form's range.
pub(crate) const SLACK: f64 = 0.5 * (0.75 * SPACING) * (0.75 * SPACING);
/// No step is longer than this over the order, so none leaves the slope that it began on.
const LONGEST_STEP: f64 = 0.8;
/// A search near one sample takes steps of this many spacings, which do not cross the dip beside a
/// faint maximum, and ends this many away, where other samples are nearer.
const NEARBY: (f64, f64) = (0.5, 1.0);
const MOST_STEPS: usize = 60;
/// Where the slope and the least curvature are below these shares of the form's range, the point is
/// on a ring or a plateau for all that can be told here.
const FLAT: (f64, f64) = (1e-5, 1e-3);
/// Within this angle over the order, a climb would end at a maximum that is known.
const SAME_SUMMIT: f64 = 0.05;

pub(crate) struct Summit {
    pub u: [f64; 3],
    pub height: f64,
    /// ‖F‖.
    pub slope: f64,
    pub steps: usize,
    pub occurrences: usize,
}

/// What the climbs of all lanes share.
pub(crate) struct Rules {
    grid: &'static Grid,
    count: usize,
    tolerance: f64,
    strict_only: bool,
    /// For each [`Reach`], the longest step and the least cosine with the start.
    limits: [(f64, f64); 2],
    same_summit: f64,
}

impl Rules {
    pub fn new(grid: &'static Grid, count: usize, tolerance: f64, strict_only: bool) -> Self {
        let (order, cosine) = (grid.order as f64, |angle: f64| 1.0 - 0.5 * angle * angle);
        let nearby = (NEARBY.0 * SPACING / order, cosine(NEARBY.1 * SPACING / order));
        let limits = [nearby, (LONGEST_STEP / order, f64::NEG_INFINITY)];
        Self {
            grid,
            count,
            tolerance,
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
    pub range: f64,
    floor: f64,
    /// The highest end of a climb that reached no strict maximum.
    doubt: f64,
    /// Of the climb under way.
    start: [f64; 3],
    limits: (f64, f64),
    steps: usize,
}

/// A point to step from, and the longest step.
pub(crate) type Foothold = ([f64; 3], f64);

impl Climber {
    pub fn reset(&mut self, range: f64, floor: f64) {
        (self.range, self.floor, self.doubt) = (range, floor, f64::NEG_INFINITY);
        self.candidates.clear();
        self.summits.clear();
    }

    fn to_beat(&self, rules: &Rules) -> f64 {
        self.summits.get(rules.count - 1).map_or(self.floor, |last| last.height)
    }

    /// Whether a climb that reached no strict maximum ended high enough to matter.
    pub fn is_in_doubt(&self, rules: &Rules) -> bool {
        self.doubt > f64::NEG_INFINITY && self.doubt + SLACK * self.range >= self.to_beat(rules)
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
        (f64::from(sample) + SLACK * self.range >= self.to_beat(rules))
            .then_some((self.start, self.limits.0))
    }

    /// Goes on with this climb or begins the next, unless all are done.
    #[inline(always)]
    pub fn advance(&mut self, reading: &Reading, rules: &Rules) -> Option<Foothold> {
        if self.ends(reading, rules) {
            return self.next_climb(rules);
        }
        Some((reading.next, self.limits.0))
    }

    /// A summit has ‖F‖ within the tolerance of its height or of the range, whichever is larger.
    #[inline(always)]
    fn ends(&mut self, reading: &Reading, rules: &Rules) -> bool {
        let &Reading { u, height, slope, curvature, next } = reading;
        if (slope <= FLAT.0 * self.range) & (curvature.abs() <= FLAT.1 * self.range) {
            if !rules.strict_only {
                self.doubt = self.doubt.max(height);
            }
            return true;
        }
        if slope <= rules.tolerance * height.abs().max(self.range) {
            if curvature > 0.0 && height >= self.floor {
                let place = self.summits.partition_point(|other| other.height >= height);
                let summit = Summit { u, height, slope, steps: self.steps, occurrences: 1 };
                self.summits.insert(place, summit);
            }
            return true;
        }
        if dot(next, self.start) < self.limits.1 {
            return true;
        }
        let is_even = rules.grid.order.is_multiple_of(2);
        let is_near =
            |cosine: f64| (if is_even { cosine.abs() } else { cosine }) > rules.same_summit;
        if let Some(known) = self.summits.iter_mut().find(|summit| is_near(dot(summit.u, next))) {
            known.occurrences += 1;
            return true;
        }
        self.steps += 1;
        if self.steps == MOST_STEPS {
            self.doubt = self.doubt.max(if height.is_nan() { f64::INFINITY } else { height });
        }
        self.steps == MOST_STEPS
    }
}
