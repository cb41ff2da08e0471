//! Newton's method for the logarithm of the Perron vector, which may span any range.
//!
//! Let Sᵢ be the ratio (A x^(m-1))ᵢ / (bᵢ xᵢ^(m-1)) without its diagonal part dᵢ. The equations are
//! log Sᵢ = log(λ - dᵢ), so no shift is needed, and each row is solved to its own relative accuracy.
//! Their left sides are convex in log x. Their Jacobian is m (P - I), where the Markov chain P moves
//! from a variable to one of its terms, and on to one of that term's variables. Newton's method is
//! then Howard's policy iteration, which needs no line search. For an edge of fewer than m nodes that
//! Jacobian is only close, and the convergence is linear.

use beig_linalg::max_abs;

use super::markov::{Chain, State};
use super::terms::{Contribution, Log, Terms};

/// Every variable jumps to the anchor with this probability. That keeps the step finite for a cluster
/// whose links to the rest have underflowed.
const LEAST_JUMP: f64 = 1e-14;
/// The jumps have no noticeable effect on a shorter step than this.
const LONG_STEP: f64 = 1e8;
/// A residual within this multiple of its estimated rounding error is as good as zero.
const ROUNDING_MARGIN: f64 = 4.0;
/// Far more than a run needs, unless the sweeps of a large core are slow.
const MOST_STEPS: usize = 300;
/// The most steps after the tolerance is met. Only parts of nearly equal radius use them all.
const MOST_REFINING_STEPS: usize = 10;
/// A first-order estimate of the relative error of xᵐ means nothing above this.
const LINEAR_RANGE: f64 = 0.1;

/// One equation at the current vector.
#[derive(Clone, Copy, Default)]
struct Row {
    /// log Sᵢ.
    log_sum: f64,
    /// The estimated rounding error of `log_sum`.
    rounding: f64,
    /// The stationary probability of the variable, which is proportional to Sᵢ bᵢ xᵢᵐ.
    mass: f64,
    residual: f64,
    /// The part of the equation's left side that comes from the floor.
    floor_share: f64,
}

pub(super) struct LogIterate<'a> {
    terms: &'a Terms<'a>,
    /// log bᵢ.
    log_weights: Vec<f64>,
    /// The largest dᵢ.
    highest_diagonal: f64,
    /// The logarithm of each dᵢ's distance from the largest, in the scale of the terms.
    log_drops: Vec<f64>,
    /// The logarithm of λ's distance from the largest dᵢ, in the scale of the terms.
    log_excess: f64,
    /// The logarithm of the least ratio of a component to the anchor's.
    log_floor: f64,
    x: Vec<Log>,
    contributions: Vec<Contribution>,
    rows: Vec<Row>,
    /// The variable of the greatest mass, which a step leaves as it is.
    anchor: usize,
}

/// log(eᵃ + eᵇ).
fn log_add(a: f64, b: f64) -> f64 {
    a.max(b) + (-(a - b).abs()).exp().ln_1p()
}

fn position_of_largest(values: impl Iterator<Item = f64>) -> usize {
    values.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(at, _)| at)
}

impl<'a> LogIterate<'a> {
    /// `weights` are the bᵢ, and the diagonal of A is multiplied by `diagonal_factor`.
    pub fn new(terms: &'a Terms<'a>, weights: &[f64], diagonal_factor: f64, start: &[f64]) -> Self {
        let diagonal = || terms.diagonal.iter().zip(weights).map(|(d, b)| d / b * diagonal_factor);
        let highest_diagonal = diagonal().fold(f64::NEG_INFINITY, f64::max);
        let mut point = Self {
            terms,
            log_weights: weights.iter().map(|weight| weight.ln()).collect(),
            highest_diagonal,
            log_drops: diagonal().map(|d| ((highest_diagonal - d) * terms.scale).ln()).collect(),
            log_excess: 0.0,
            log_floor: f64::NEG_INFINITY,
            x: start.iter().map(|x| Log::default().plus(x.ln())).collect(),
            contributions: Vec::new(),
            rows: Vec::new(),
            anchor: 0,
        };
        point.evaluate();
        point
    }

    /// Takes Newton steps down to rounding, while `may_step` allows. Returns whether every equation
    /// then holds to `tolerance`, or to rounding.
    pub fn solve(&mut self, tolerance: f64, mut may_step: impl FnMut(&Self) -> bool) -> bool {
        // Residuals that are small enough are left alone at first. Between clusters of nearly equal
        // radius they would cause a long step each time, and the rest would never settle.
        for _ in 0..MOST_STEPS {
            if self.holds_to(tolerance) || !may_step(self) || !self.step(tolerance / 2.0) {
                break;
            }
        }
        if !self.holds_to(tolerance) {
            return false;
        }
        let mut last_good = (self.x.clone(), self.log_excess);
        for _ in 0..MOST_REFINING_STEPS {
            if self.holds_to(0.0) || !may_step(self) || !self.step(0.0) {
                break;
            }
            if self.holds_to(tolerance) {
                last_good = (self.x.clone(), self.log_excess);
            }
        }
        (self.x, self.log_excess) = last_good;
        self.evaluate();
        true
    }

    /// Takes a Newton step, in which residuals up to `negligible` count as zero. Returns false if the
    /// step is not finite.
    fn step(&mut self, negligible: f64) -> bool {
        let kept = |row: &Row| {
            if row.residual.abs() > negligible.max(row.rounding) { row.residual } else { 0.0 }
        };
        let mean = self.mean(|_, row| kept(row));
        let mut changes = self.chain(LEAST_JUMP, |_, row| kept(row) - mean).totals();
        if max_abs(&changes) > LONG_STEP {
            // The jumps take about `LEAST_JUMP * changes[i]` from equation i, which spoils a long
            // step. So the equations are solved again with that amount added to each reward.
            let reward = |i: usize, row: &Row| kept(row) - mean + LEAST_JUMP * changes[i];
            changes = self.chain(LEAST_JUMP, reward).totals();
        }
        if !changes.iter().all(|change| change.is_finite()) {
            return false;
        }
        let order = self.terms.order as f64;
        self.x.iter_mut().zip(changes).for_each(|(x, change)| *x = x.plus(change / order));
        let top = self.top();
        self.x.iter_mut().for_each(|x| *x = x.measured_from(top));
        // A step can drop a cluster far below its neighbours. Further steps would move the cliff
        // between them by only one term each.
        let log_ratio =
            |i: usize| log_add(self.log_excess, self.log_drops[i]) + self.log_weights[i];
        self.terms.raise_cliffs(&mut self.x, log_ratio);
        self.evaluate();
        true
    }

    /// Adds a source to each equation, which keeps its component above about `floor` times the
    /// anchor's. Unlike cutting the vector off, this leaves no ratio above λ.
    pub fn set_floor(&mut self, floor: f64) {
        self.log_floor = floor.ln();
        self.evaluate();
    }

    pub fn value(&self) -> f64 {
        self.highest_diagonal + self.log_excess.exp() / self.terms.scale
    }

    /// Each ratio with its diagonal part, moved by this multiple of its rounding error.
    fn ratios(&self, roundings: f64) -> impl Iterator<Item = f64> {
        self.rows.iter().zip(&self.log_drops).map(move |(row, drop)| {
            let error = roundings * row.rounding;
            let excess = (row.log_sum + error).exp() - (drop - error).exp();
            let diagonal = self.highest_diagonal;
            diagonal + roundings * f64::EPSILON * diagonal.abs() + excess / self.terms.scale
        })
    }

    pub fn lower(&self) -> f64 {
        self.ratios(-ROUNDING_MARGIN).fold(f64::INFINITY, f64::min)
    }

    pub fn upper(&self) -> f64 {
        self.ratios(ROUNDING_MARGIN).fold(f64::NEG_INFINITY, f64::max)
    }

    /// The vector with sum 1. A component below the range of `f64` becomes zero.
    pub fn vector(&self) -> Vec<f64> {
        let top = self.top();
        let log_sum = self.x.iter().map(|x| x.minus(top).exp()).sum::<f64>().ln();
        self.x.iter().map(|x| (x.minus(top) - log_sum).exp()).collect()
    }

    /// An estimate of the largest relative error of a component that `f64` can hold, or 1.
    pub fn relative_error(&self) -> f64 {
        let chain = self.chain(0.0, |_, row| row.residual.abs() + row.rounding);
        let Some(errors) = chain.positive_totals() else { return 1.0 };
        // An error above `LINEAR_RANGE` bounds nothing. So a component with such an error may be
        // large in truth, even if its computed value underflows.
        if !errors.iter().all(|&error| error <= LINEAR_RANGE) {
            return 1.0;
        }
        let held = errors.iter().zip(self.vector()).filter(|&(_, x)| x > 0.0);
        held.fold(0.0, |most, (&error, _)| error.max(most)) / self.terms.order as f64
    }

    fn top(&self) -> Log {
        Log::highest(self.x.iter().copied())
    }

    fn holds_to(&self, tolerance: f64) -> bool {
        let shared = self.mean(|_, row| row.rounding);
        let allowed = |row: &Row| tolerance.max(ROUNDING_MARGIN * (row.rounding + shared));
        self.rows.iter().all(|row| row.residual.abs() <= allowed(row))
    }

    /// The stationary mean of a quantity.
    fn mean(&self, of: impl Fn(usize, &Row) -> f64) -> f64 {
        let rows = self.rows.iter().enumerate().filter(|(_, row)| row.mass > 0.0);
        rows.map(|(i, row)| row.mass * of(i, row)).sum()
    }

    fn evaluate(&mut self) {
        self.contributions = self.terms.contributions(&self.x);
        self.sum_rows();
        let (order, top) = (self.terms.order as f64, self.top());
        let log_masses =
            Vec::from_iter((0..self.x.len()).map(|i| {
                self.rows[i].log_sum + self.log_weights[i] + order * self.x[i].minus(top)
            }));
        self.anchor = position_of_largest(log_masses.iter().copied());
        let masses = log_masses.iter().map(|log| (log - log_masses[self.anchor]).exp());
        let total: f64 = masses.clone().sum();
        self.rows.iter_mut().zip(masses).for_each(|(row, mass)| row.mass = mass / total);
        self.fit_value();
        for (i, row) in self.rows.iter_mut().enumerate() {
            let source = order * (self.log_floor + self.x[self.anchor].minus(self.x[i]));
            let target = log_add(self.log_excess, self.log_drops[i]);
            row.residual = log_add(row.log_sum - target, source);
            row.floor_share = (source - row.residual).exp();
            row.rounding += f64::EPSILON * row.floor_share * order * -self.log_floor.max(f64::MIN);
        }
    }

    fn sum_rows(&mut self) {
        let parts = || self.terms.members.iter().map(|at| at.variable).zip(&self.contributions);
        let mut largest = vec![f64::NEG_INFINITY; self.x.len()];
        parts().for_each(|(i, part)| largest[i] = largest[i].max(part.log));
        let [mut sums, mut sizes, mut counts] = [(); 3].map(|()| vec![0.0; largest.len()]);
        for (i, part) in parts() {
            let share = (part.log - largest[i]).exp();
            sums[i] += share;
            sizes[i] += share * part.size;
            counts[i] += 1.0;
        }
        let row = |i: usize| Row {
            log_sum: largest[i] + sums[i].ln() - self.log_weights[i],
            rounding: f64::EPSILON * (sizes[i] / sums[i] + counts[i] + self.log_weights[i].abs()),
            ..Row::default()
        };
        self.rows = (0..largest.len()).map(row).collect();
    }

    /// Chooses the λ for which the Newton equations have a solution: that of mean residual zero.
    fn fit_value(&mut self) {
        /// Far from the solution no such λ may exist, so the search is limited in steps and in stride.
        const MOST_FITTING_STEPS: usize = 100;
        const LONGEST_STRIDE: f64 = 100.0;
        let target = |log_excess: f64, i: usize| log_add(log_excess, self.log_drops[i]);
        let residual = |log_excess: f64| self.mean(|i, row| row.log_sum - target(log_excess, i));
        // A mean residual within rounding says nothing about λ. Fitting λ to it would change λ - aᵢ…ᵢ
        // by a large factor in the rows whose diagonal entry is close to λ.
        let rounding = self.mean(|_, row| row.rounding);
        if residual(self.log_excess).abs() <= rounding {
            return;
        }
        // The residual is concave and falling, and this start lies to the right of its root.
        let mut log_excess = self.mean(|_, row| row.log_sum);
        for _ in 0..MOST_FITTING_STEPS {
            let left = residual(log_excess);
            if left.abs() <= rounding / 2.0 {
                break;
            }
            let slope = self.mean(|i, _| (log_excess - target(log_excess, i)).exp());
            log_excess += (left / slope).clamp(-LONGEST_STRIDE, LONGEST_STRIDE);
        }
        self.log_excess = log_excess;
    }

    /// The chain P, whose states are the variables and then the terms.
    fn chain(&self, least_jump: f64, reward: impl Fn(usize, &Row) -> f64) -> Chain {
        let variable = |(i, row): (usize, &Row)| State {
            jump: least_jump + row.floor_share,
            reward: reward(i, row),
            ..State::default()
        };
        let mut states: Vec<State> = self.rows.iter().enumerate().map(variable).collect();
        for term in &self.terms.terms {
            let (mut state, number) = (State::default(), states.len() as u32);
            for at in term.members.clone() {
                let (i, part) = (self.terms.members[at].variable, &self.contributions[at]);
                let share = (part.log - self.log_weights[i] - self.rows[i].log_sum).exp();
                states[i].links.insert(number, share * (1.0 - self.rows[i].floor_share));
                state.links.insert(i as u32, part.elasticity);
            }
            states.push(state);
        }
        Chain::new(states, self.anchor)
    }
}
