//! From samples to the highest maxima.

use beig_linalg::orient;

use super::candidates::choose;
use super::climber::{Climber, Rules, SLACK, Summit};
use super::grid::{Grid, ORDERS};
use super::lanes::{Forms, LANES, Lanes, ones};
use super::newton::Newton;
use crate::options::Which;
use crate::solution::Eigenpair;

/// Where the extreme is below this share of the form's range, its basin may lie between the samples,
/// and the tolerance leaves it few digits.
const SMALL: f64 = 0.02;

/// A shoulder is judged as if it were at least this share of half the range high. A low lobe of a fibre
/// distribution is also flat, but a general form may curve sharply where it is near zero.
const LEAST_SIZE: (f32, f32) = (0.1, 1.5);
/// With a range below this share of its values, single precision has lost the shape of a form.
const LEVEL: f64 = 1e-4;

/// Which maxima are wanted.
#[derive(Debug, Clone, Copy)]
pub struct Goal {
    /// Maxima, or minima.
    pub which: Which,
    /// The most to find.
    pub count: usize,
    /// None is wanted whose value, negated for minima, is below this.
    pub floor: f64,
    /// The relative residual.
    pub tolerance: f64,
    /// Whether rings and plateaus are simply left out, and cause no doubt.
    pub strict_only: bool,
}

/// A strict local maximum.
#[derive(Debug, Clone, Copy)]
pub struct Maximum {
    /// λ.
    pub value: f64,
    /// With xᵀDx = 1.
    pub vector: [f64; 3],
    /// The relative residual.
    pub residual: f64,
    /// The number of climbs that led here.
    pub occurrences: usize,
    /// The steps of the first of them.
    pub steps: usize,
}

impl Maximum {
    /// The same as the general solver's pair, if that has three components.
    pub fn of(pair: &Eigenpair) -> Option<Self> {
        let &Eigenpair { value, residual, occurrences, .. } = pair;
        let (vector, steps) = (pair.vector[..].try_into().ok()?, pair.mean_iterations as usize);
        Some(Self { value, vector, residual, occurrences, steps })
    }
}

/// One thread's memory for forms of one order: [`load`](Self::load) some lanes, [`run`](Self::run),
/// and read their [`maxima`](Self::maxima). No lane has any effect on another.
pub struct TernarySearch {
    forms: Forms,
    newton: Newton,
    climbers: [Climber; LANES],
    maxima: [Vec<Maximum>; LANES],
    /// The lanes that have been loaded since the last run, as bits.
    loaded: u16,
    is_sure: [bool; LANES],
}

impl std::fmt::Debug for TernarySearch {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "TernarySearch {{ order: {}, .. }}", self.order())
    }
}

impl TernarySearch {
    /// The most forms in one run.
    pub const LANES: usize = LANES;

    /// `None` for an order past 16.
    pub fn new(order: usize) -> Option<Self> {
        let grid = ORDERS.contains(&order).then(|| Grid::of(order))?;
        Some(Self {
            forms: Forms::new(grid),
            newton: Newton::new(order),
            climbers: Default::default(),
            maxima: Default::default(),
            loaded: 0,
            is_sure: [false; LANES],
        })
    }

    /// The order.
    pub fn order(&self) -> usize {
        self.forms.grid.order
    }

    /// Puts the tensor with these unique entries in a lane, on the sphere or on xᵀDx = 1.
    pub fn load(&mut self, lane: usize, entries: impl Iterator<Item = f64>, d: Option<&[f64; 9]>) {
        self.forms.load(lane, entries, d);
        self.loaded |= 1 << lane;
    }

    /// Searches the lanes that have been loaded since the last run.
    pub fn run(&mut self, goal: Goal) {
        let loaded = std::mem::take(&mut self.loaded);
        self.is_sure = [false; LANES];
        if loaded == 0 {
            return;
        }
        self.forms.prepare(-goal.which.sign());
        let mut least = Lanes::all(f32::INFINITY);
        for lane in ones(loaded) {
            if let Some(lowest_candidate) = self.survey(lane, goal) {
                (least.0[lane], self.is_sure[lane]) = (lowest_candidate, true);
            }
        }
        let climbers = &mut self.climbers;
        let least_size = if goal.strict_only { LEAST_SIZE.0 } else { LEAST_SIZE.1 };
        choose(&self.forms, least, least_size, |lane, found| climbers[lane].candidates.push(found));
        let rules = Rules::new(self.forms.grid, goal.count, goal.tolerance, goal.strict_only);
        self.climb(loaded, &rules);
        for lane in ones(loaded) {
            self.is_sure[lane] = self.is_sure[lane]
                && !self.climbers[lane].is_in_doubt(&rules)
                && self.gather(lane, goal);
        }
    }

    /// A lane's best maxima in the last run. `None` if there is any doubt, and for any input that is
    /// not valid.
    pub fn maxima(&self, lane: usize) -> Option<&[Maximum]> {
        self.is_sure[lane].then(|| &self.maxima[lane][..])
    }

    /// In place of a run: about the least and the greatest value of each valid form that is loaded.
    pub fn ranges(&mut self) -> impl Iterator<Item = (f64, f64)> {
        self.forms.prepare(1.0);
        let Forms { lowest, highest, units, .. } = &self.forms;
        let valid = ones(std::mem::take(&mut self.loaded)).filter(|&lane| units.0[lane] > 0.0);
        valid.map(|lane| {
            (f64::from(lowest.0[lane]) * units.0[lane], f64::from(highest.0[lane]) * units.0[lane])
        })
    }

    /// The lowest sample that is worth a climb, unless the samples already give cause for doubt.
    fn survey(&mut self, lane: usize, goal: Goal) -> Option<f32> {
        let (unit, highest) = (self.forms.units.0[lane], self.forms.highest.0[lane]);
        let range = f64::from(highest - self.forms.lowest.0[lane]) / 2.0;
        let (floor, highest) = (goal.floor / unit.abs(), f64::from(highest));
        self.climbers[lane].reset(range, floor);
        if unit.is_nan() {
            None
        } else if range < LEVEL * highest.abs() {
            goal.strict_only.then_some(f32::INFINITY)
        } else if goal.count == 1 && !goal.strict_only {
            (highest.abs() >= SMALL * range).then_some((floor.max(highest) - SLACK * range) as f32)
        } else {
            Some((floor - SLACK * range) as f32)
        }
    }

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

    /// Takes a lane's summits back to its own units and axes, and says whether they are an answer.
    fn gather(&mut self, lane: usize, goal: Goal) -> bool {
        let (climber, maxima) = (&self.climbers[lane], &mut self.maxima[lane]);
        let (unit, whitening) = (self.forms.units.0[lane], self.forms.whitening(lane));
        maxima.clear();
        for &Summit { u, height, slope, steps, occurrences } in
            climber.summits.iter().take(goal.count)
        {
            let mut vector = whitening.to_own(u);
            if self.forms.grid.order.is_multiple_of(2) {
                orient(&mut vector);
            }
            let residual = slope / height.abs().max(climber.range);
            maxima.push(Maximum { value: height * unit, vector, residual, occurrences, steps });
        }
        let is_clear = |best: &Summit| best.height.abs() >= SMALL * climber.range;
        maxima.iter().all(|maximum| maximum.value.is_finite())
            && (goal.strict_only || climber.summits.first().is_some_and(is_clear))
    }
}
