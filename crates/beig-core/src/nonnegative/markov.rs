//! The expected total reward of a Markov chain, until it first reaches one state, the *anchor*.
//!
//! States are eliminated in the order of least degree, by the method of Grassmann, Taksar and Heyman.
//! It takes each pivot as a sum of probabilities, so even a tiny chance of leaving a cluster keeps its
//! digits. Chains and trees are eliminated wholly. What would fill in too much is the *core*, and is
//! left to Gauss-Seidel sweeps.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use beig_linalg::fill_uniform;

/// The elimination may update this many entries, and [`UPDATES_PER_LINK`] more for each link.
const FREE_UPDATES: usize = 4_000_000;
const UPDATES_PER_LINK: usize = 8;
/// Eliminating a state with at most this many links adds hardly any.
const LOW_DEGREE: usize = 4;
/// The sweeps end when their change has fallen by this factor, since Newton's method corrects the rest.
const SWEEP_REDUCTION: f64 = 1e-3;
const MOST_SWEEPS: usize = 200;

#[derive(Clone, Default)]
pub(super) struct State {
    /// The probability of moving to each neighbour. A link is listed at both its ends.
    pub links: BTreeMap<u32, f64>,
    /// The probability of jumping straight to the anchor.
    pub jump: f64,
    pub reward: f64,
}

/// A state whose probabilities sum to 1, without that of staying.
struct Row {
    state: usize,
    links: Vec<(u32, f64)>,
    jump: f64,
    reward: f64,
}

impl Row {
    fn new(state: usize, State { links, jump, reward }: State) -> Self {
        let leaving = (jump + links.values().sum::<f64>()).max(f64::MIN_POSITIVE);
        let links = links.into_iter().map(|(to, chance)| (to, chance / leaving)).collect();
        Self { state, links, jump: jump / leaving, reward: reward / leaving }
    }

    /// The mean of `totals` after one move.
    fn next(&self, totals: &[f64], anchor: usize) -> f64 {
        let linked = self.links.iter().map(|&(to, chance)| chance * totals[to as usize]);
        linked.sum::<f64>() + self.jump * totals[anchor]
    }
}

pub(super) struct Chain {
    anchor: usize,
    eliminated: Vec<Row>,
    /// Empty if only the anchor was left.
    core: Vec<Row>,
    len: usize,
}

impl Chain {
    pub fn new(mut states: Vec<State>, anchor: usize) -> Self {
        let (len, links) = (states.len(), states.iter().map(|state| state.links.len()));
        let mut updates_left = FREE_UPDATES + UPDATES_PER_LINK * links.clone().sum::<usize>();
        let mut queue: BinaryHeap<_> = links.zip(0..len).map(Reverse).collect();
        let (mut eliminated, mut is_left) = (Vec::new(), vec![true; len]);
        while let Some(Reverse((degree, state))) = queue.pop() {
            if state == anchor || !is_left[state] || degree != states[state].links.len() {
                continue;
            }
            // Fill slows the sweeps, so it is accepted only while the rest may still be affordable.
            let states_to_pay = if degree <= LOW_DEGREE { 1 } else { len - eliminated.len() };
            if (degree * degree).saturating_mul(states_to_pay) > updates_left {
                break;
            }
            (updates_left, is_left[state]) = (updates_left - degree * degree, false);
            let row = Row::new(state, std::mem::take(&mut states[state]));
            for &(from, _) in &row.links {
                let neighbour = &mut states[from as usize];
                let through = neighbour.links.remove(&(state as u32)).unwrap_or_default();
                neighbour.jump += through * row.jump;
                neighbour.reward += through * row.reward;
                for &(to, chance) in row.links.iter().filter(|&&(to, _)| to != from) {
                    *neighbour.links.entry(to).or_default() += through * chance;
                }
                queue.push(Reverse((neighbour.links.len(), from as usize)));
            }
            eliminated.push(row);
        }
        is_left[anchor] = eliminated.len() + 1 < len;
        let core = states.into_iter().enumerate().filter(|&(state, _)| is_left[state]);
        Self {
            anchor,
            eliminated,
            core: core.map(|(at, state)| Row::new(at, state)).collect(),
            len,
        }
    }

    /// Each state's total, for rewards whose stationary mean is zero.
    pub fn totals(&self) -> Vec<f64> {
        let mut totals = vec![0.0; self.len];
        self.settle(&mut totals, |row| row.reward, SWEEP_REDUCTION);
        self.substitute(totals)
    }

    /// An estimate of each state's total, for positive rewards. Each core state gets the core's
    /// largest reward times the number of sweeps that make random totals equal across the core.
    /// `None` if the sweeps do not make them equal.
    pub fn positive_totals(&self) -> Option<Vec<f64>> {
        /// A cluster that the chain rarely leaves keeps the change above this fraction of the first.
        const MIXED: f64 = 1e-12;
        let mut totals = vec![0.0; self.len];
        fill_uniform(0, 0, &mut totals);
        let sweeps = self.settle(&mut totals, |_| 0.0, MIXED)?;
        let values = || self.core.iter().map(|row| totals[row.state]);
        if values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min) > MIXED.sqrt() {
            return None;
        }
        let largest = self.core.iter().map(|row| row.reward).fold(0.0, f64::max);
        totals.fill(sweeps as f64 * largest);
        Some(self.substitute(totals))
    }

    /// Sweeps the core, and returns the number of sweeps if their change fell by `reduction`.
    fn settle(
        &self,
        totals: &mut [f64],
        reward: impl Fn(&Row) -> f64,
        reduction: f64,
    ) -> Option<usize> {
        let mut first_change = None;
        (1..=MOST_SWEEPS).find(|_| {
            // The anchor is swept too, since holding it would take as many sweeps as the chain needs
            // moves to find it.
            let mut change = 0.0f64;
            for row in self.core.iter().chain(self.core.iter().rev()) {
                let total = reward(row) + row.next(totals, self.anchor);
                change = change.max((total - totals[row.state]).abs());
                totals[row.state] = total;
            }
            let origin = totals[self.anchor];
            self.core.iter().for_each(|row| totals[row.state] -= origin);
            change <= reduction * *first_change.get_or_insert(change)
        })
    }

    fn substitute(&self, mut totals: Vec<f64>) -> Vec<f64> {
        for row in self.eliminated.iter().rev() {
            totals[row.state] = row.reward + row.next(&totals, self.anchor);
        }
        totals
    }
}
