//! The search of one batch: sample the forms, choose candidates, climb from them, collect the
//! maxima.

use std::ops::RangeInclusive;

use beig_linalg::orient;

use crate::candidates::choose;
use crate::climber::{Climber, Rules, SLACK, Summit};
use crate::goal::{Extremum, Goal};
use crate::grid::{Grid, ORDERS};
use crate::lanes::{Forms, LANES, Lanes, ones};
use crate::newton::Newton;

/// A form is declined if its extreme value is nearer to zero than this share of half its range. The
/// basin of such an extreme may lie between the samples, and the tolerance leaves it few digits.
const SMALL_EXTREME: f64 = 0.02;

/// The test for a shoulder (see [`choose`]) is relative to the sample's size, but takes that to be at
/// least this share of half the range, since a form may curve sharply where it is near zero.
const LEAST_SIZE: f32 = 1.5;
/// The same for [`Goal::peaks`]. It can be lower, since a low lobe of a fibre distribution is flat.
const LEAST_SIZE_FOR_PEAKS: f32 = 0.1;
/// A form counts as constant if half its range is below this share of its highest value. The
/// samples, in single precision, have then lost its shape.
const NEARLY_CONSTANT: f64 = 1e-4;

/// Up to [`LANES`] forms of one order, with all the memory that their search needs.
pub(crate) struct Batch {
    pub forms: Forms,
    newton: Newton,
    climbers: [Climber; LANES],
    extrema: [Vec<Extremum>; LANES],
    /// For each lane, whether the last search has an answer that is free of doubt.
    is_sure: [bool; LANES],
}

impl Batch {
    /// Returns `None` for an order that has no grid.
    pub fn new(order: usize) -> Option<Box<Self>> {
        let grid = ORDERS.contains(&order).then(|| Grid::of(order))?;
        Some(Box::new(Self {
            forms: Forms::new(grid),
            newton: Newton::new(order),
            climbers: Default::default(),
            extrema: Default::default(),
            is_sure: [false; LANES],
        }))
    }

    /// Searches the lanes whose bits are set in `loaded`.
    pub fn search(&mut self, loaded: u16, goal: Goal) {
        self.is_sure = [false; LANES];
        self.forms.prepare(goal.sign);
        let mut least = Lanes::all(f32::INFINITY);
        for lane in ones(loaded) {
            if let Some(lowest_candidate) = self.survey(lane, goal) {
                (least.0[lane], self.is_sure[lane]) = (lowest_candidate, true);
            }
        }
        let climbers = &mut self.climbers;
        let least_size = if goal.strict_only { LEAST_SIZE_FOR_PEAKS } else { LEAST_SIZE };
        choose(&self.forms, least, least_size, |lane, found| climbers[lane].candidates.push(found));
        let rules = Rules::new(self.forms.grid, goal.count, goal.tolerance, goal.strict_only);
        self.climb(loaded, &rules);
        for lane in ones(loaded) {
            self.is_sure[lane] = self.is_sure[lane]
                && !self.climbers[lane].is_in_doubt(&rules)
                && self.gather(lane, goal);
        }
    }

    /// A lane's result in the last [`search`](Self::search), unless it is in doubt.
    #[inline]
    pub fn extrema(&self, lane: usize) -> Option<&[Extremum]> {
        self.is_sure[lane].then(|| &self.extrema[lane][..])
    }

    /// Evaluates the forms on the grid, without climbing.
    pub fn sample(&mut self) {
        self.forms.prepare(1.0);
    }

    /// A valid lane's lowest and highest value in the last [`sample`](Self::sample).
    pub fn sampled_range(&self, lane: usize) -> Option<RangeInclusive<f64>> {
        let Forms { lowest, highest, units, .. } = &self.forms;
        let unit = units.0[lane];
        (unit > 0.0).then(|| f64::from(lowest.0[lane]) * unit..=f64::from(highest.0[lane]) * unit)
    }

    /// Resets the lane's climber, and returns the lowest sample that is worth a climb. Returns
    /// `None` if the samples alone show that the form must be declined.
    fn survey(&mut self, lane: usize, goal: Goal) -> Option<f32> {
        let (unit, highest) = (self.forms.units.0[lane], self.forms.highest.0[lane]);
        let half_range = f64::from(highest - self.forms.lowest.0[lane]) / 2.0;
        let (floor, highest) = (goal.floor / unit.abs(), f64::from(highest));
        self.climbers[lane].reset(half_range, floor);
        if unit.is_nan() {
            None
        } else if half_range < NEARLY_CONSTANT * highest.abs() {
            goal.strict_only.then_some(f32::INFINITY)
        } else if goal.count == 1 && !goal.strict_only {
            (highest.abs() >= SMALL_EXTREME * half_range)
                .then_some((floor.max(highest) - SLACK * half_range) as f32)
        } else {
            Some((floor - SLACK * half_range) as f32)
        }
    }

    /// Steps all lanes together, until none has a climb left. `climbing` has a bit for each lane.
    fn climb(&mut self, mut climbing: u16, rules: &Rules) {
        let Self { forms, newton, climbers, .. } = self;
        for lane in ones(climbing) {
            match climbers[lane].begin(rules) {
                Some((u, longest)) => newton.place(lane, u, longest),
                None => climbing ^= 1 << lane,
            }
        }
        while climbing != 0 {
            newton.step(&forms.entries);
            for lane in ones(climbing) {
                match climbers[lane].advance(&newton.reading(lane), rules) {
                    Some((u, longest)) => newton.place(lane, u, longest),
                    None => climbing ^= 1 << lane,
                }
            }
        }
    }

    /// Converts a lane's summits back to the form's own scale and variables. Returns whether they
    /// can be trusted.
    fn gather(&mut self, lane: usize, goal: Goal) -> bool {
        let (climber, extrema) = (&self.climbers[lane], &mut self.extrema[lane]);
        let (unit, whitening) = (self.forms.units.0[lane], self.forms.whitening(lane));
        extrema.clear();
        for &Summit { u, height, slope, steps, occurrences } in
            climber.summits.iter().take(goal.count)
        {
            let mut vector = whitening.unwhiten(u);
            if self.forms.grid.order.is_multiple_of(2) {
                orient(&mut vector);
            }
            let residual = slope / height.abs().max(climber.half_range);
            extrema.push(Extremum { value: height * unit, vector, residual, occurrences, steps });
        }
        let is_clear = |best: &Summit| best.height.abs() >= SMALL_EXTREME * climber.half_range;
        extrema.iter().all(|extremum| extremum.value.is_finite())
            && (goal.strict_only || climber.summits.first().is_some_and(is_clear))
    }
}
