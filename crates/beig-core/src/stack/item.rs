//! What is asked of each item of a stack, which items the fast path takes, and the general solver
//! for the others.

use beig_ternary::{Extremum, Goal};
use symtensor::{PackedTensor, Scratch};

use crate::error::{Error, require};
use crate::multistart::sampling::Sampling;
use crate::multistart::solve::solve_here;
use crate::multistart::worker::Worker;
use crate::options::{Method, Options, Residual, Starts, Which};
use crate::problem::definition::Problem;
use crate::problem::kind::Kind;
use crate::solution::{Eigenpair, PairType, Solution};

/// How many random directions are tried for each start that is run.
const CANDIDATES_PER_START: usize = 8;
/// The fast path ignores `max_iterations`, so it is not used if the caller sets fewer than this.
const FEWEST_ITERATIONS: usize = 100;
/// The default number of starts when several maxima are wanted.
const STARTS_FOR_MAXIMA: usize = 200;

/// What is asked of every item.
#[derive(Clone, Copy)]
pub(super) struct Plan<'a> {
    pub options: &'a Options,
    /// How many local maxima to list, or `None` for the extreme pair alone.
    pub most: Option<usize>,
}

impl Plan<'_> {
    pub fn validate(self) -> Result<(), Error> {
        self.options.validate()?;
        require(self.most != Some(0), "the number of maxima", "at least 1")?;
        require(
            self.options.start_count() <= 100_000,
            "the number of starts for each item",
            "at most 100000",
        )
    }

    /// Whether the fast path can honour the options in this dimension.
    pub fn allows_fast_path(self, dim: usize) -> bool {
        let Options { method, residual, max_iterations, ref starts, .. } = *self.options;
        (dim, method, residual, starts) == (3, Method::Auto, Residual::Relative, &Starts::Default)
            && max_iterations >= FEWEST_ITERATIONS
    }

    pub fn goal(self) -> Goal {
        let (&Options { which, tolerance, .. }, count) = (self.options, self.most.unwrap_or(1));
        match which {
            Which::Largest => Goal::maxima(count, tolerance),
            Which::Smallest => Goal::minima(count, tolerance),
        }
    }

    pub fn eigenpair(self, extremum: &Extremum) -> Eigenpair {
        let Extremum { value, vector, residual, occurrences, steps, .. } = *extremum;
        let pair_type = match self.options.which {
            Which::Largest => PairType::Maximum,
            _ => PairType::Minimum,
        };
        let (vector, mean_iterations) = (vector.into(), steps as f64);
        Eigenpair { value, vector, residual, pair_type, occurrences, mean_iterations }
    }
}

/// Whether the fast path, which is [`beig_ternary`], takes this kind: Z, or D in three variables.
pub(super) fn has_fast_path(kind: &Kind) -> bool {
    matches!(kind, Kind::Z) || three_by_three_d(kind).is_some()
}

pub(super) fn three_by_three_d(kind: &Kind) -> Option<&[f64; 9]> {
    match kind {
        Kind::D(d) => d[..].try_into().ok(),
        _ => None,
    }
}

/// Solves the items that the fast path does not, by many starts on the calling thread.
pub(super) struct GeneralSolver {
    worker: Worker,
}

impl GeneralSolver {
    pub fn new() -> Self {
        Self { worker: Worker::direct(Scratch::new()) }
    }

    /// Returns the pairs that the plan asks for: at least one, best first.
    pub fn solve(
        &mut self,
        a: &PackedTensor,
        kind: &Kind,
        plan: Plan<'_>,
    ) -> Result<Vec<Eigenpair>, Error> {
        let (problem, mut options) = (Problem::new(a, kind)?, plan.options.clone());
        let most = plan.most.unwrap_or(1);
        // Only their types tell maxima from saddles.
        options.classify |= plan.most.is_some();
        if most > 1 {
            // A rough endpoint on the flank of a maximum would be listed as another, degenerate one.
            options.tolerance = options.tolerance.min(Options::DEFAULT_TOLERANCE);
        }
        match options.starts {
            // Sampled starts favour the highest basins, so the lower maxima need random starts.
            Starts::Default if most > 1 => options = options.starts(STARTS_FOR_MAXIMA),
            Starts::Default | Starts::Random(_) if most == 1 => {
                let scratch = self.worker.shared.scratch.get_mut();
                options.starts = Starts::Given(sample_starts(&problem, &options, scratch));
            }
            _ => {}
        }
        options.validate_starts(problem.dim())?;
        let Solution { eigenpairs: mut pairs, unfinished, .. } =
            solve_here(&problem, &options, &mut self.worker)?;
        pairs.retain(|pair| plan.most.is_none() || pair.pair_type != PairType::Saddle);
        pairs.truncate(most);
        if unfinished.is_some() || pairs.is_empty() { Err(Error::NotConverged) } else { Ok(pairs) }
    }
}

/// Samples the form in many random directions, and returns the best as starts.
///
/// A peak of a form of order m is about 2/m wide, so starts are kept that far apart, or less if
/// many are asked for. By default there is one for each complex Z-eigenpair of a generic tensor.
fn sample_starts(problem: &Problem<'_>, options: &Options, scratch: &mut Scratch) -> Vec<Vec<f64>> {
    let (dim, (order, b_order)) = (problem.dim(), problem.orders());
    let highest = order.max(b_order);
    let (wanted, reach) = match options.starts {
        Starts::Random(count) if count > Options::DEFAULT_STARTS => (count, 0.0),
        Starts::Random(count) => (count, 2.0 / highest as f64 / (count as f64 / 8.0).max(1.0)),
        _ => {
            let pairs: f64 = (0..dim).map(|k| ((highest - 1) as f64).powi(k as i32)).sum();
            // For a stretched B, half the starts are sampled in the whitened variables.
            let frames = if problem.metric.is_stretched() { 2.0 } else { 1.0 };
            (
                (frames * pairs.max(8.0)).min(Options::DEFAULT_STARTS as f64) as usize,
                2.0 / highest as f64,
            )
        }
    };
    Sampling { samples: wanted * CANDIDATES_PER_START, wanted, reach }
        .best(problem, options, scratch)
}
