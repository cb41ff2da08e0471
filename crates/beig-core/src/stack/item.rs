//! One item of a stack, by the fast path or the general solver.

use symtensor::{PackedTensor, Scratch};

use crate::error::{Error, require};
use crate::multistart::sampling::Sampling;
use crate::multistart::solve::solve_here;
use crate::multistart::worker::Worker;
use crate::options::{Method, Options, Residual, Starts, Which};
use crate::problem::definition::Problem;
use crate::problem::kind::Kind;
use crate::solution::{Eigenpair, PairType, Solution};
use crate::ternary::search::{Goal, Maximum, TernarySearch};

/// How many random directions are tried for each start that is run.
const CANDIDATES_PER_START: usize = 8;
/// The fast path does not count its steps against a limit, so a low one rules it out.
const FEWEST_ITERATIONS: usize = 100;
/// The default where several maxima are wanted.
const STARTS_FOR_MAXIMA: usize = 200;

/// What is asked of every item.
#[derive(Clone, Copy)]
pub(super) struct Plan<'a> {
    pub options: &'a Options,
    /// How many local maxima, if not just the extreme pair.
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

    /// Whether the options and the dimension are for the fast path.
    pub fn is_quick(self, dim: usize) -> bool {
        let Options { method, residual, max_iterations, ref starts, .. } = *self.options;
        (dim, method, residual, starts) == (3, Method::Auto, Residual::Relative, &Starts::Default)
            && max_iterations >= FEWEST_ITERATIONS
    }

    pub fn goal(self) -> Goal {
        let (&Options { which, tolerance, .. }, count) = (self.options, self.most.unwrap_or(1));
        Goal { which, count, floor: f64::NEG_INFINITY, tolerance, strict_only: false }
    }

    pub fn eigenpair(self, maximum: &Maximum) -> Eigenpair {
        let Maximum { value, vector, residual, occurrences, steps } = *maximum;
        let pair_type = match self.options.which {
            Which::Largest => PairType::Maximum,
            _ => PairType::Minimum,
        };
        let (vector, mean_iterations) = (vector.into(), steps as f64);
        Eigenpair { value, vector, residual, pair_type, occurrences, mean_iterations }
    }
}

/// The D that the fast path needs for this kind, if the kind is for it.
pub(super) fn quick_metric(kind: &Kind) -> Option<Option<&[f64; 9]>> {
    match kind {
        Kind::Z => Some(None),
        Kind::D(d) => d[..].try_into().ok().map(Some),
        _ => None,
    }
}

/// What a thread keeps from item to item.
pub(super) struct Memory {
    worker: Worker,
    ternary: Option<Box<TernarySearch>>,
}

impl Memory {
    pub fn new() -> Self {
        Self { worker: Worker::direct(Scratch::new()), ternary: None }
    }

    /// The fast path, if this order has one.
    pub fn search(&mut self, order: usize) -> Option<&mut TernarySearch> {
        if self.ternary.as_ref().is_none_or(|search| search.order() != order) {
            self.ternary = TernarySearch::new(order).map(Box::new);
        }
        self.ternary.as_deref_mut()
    }

    /// What the fast path has found in a lane, unless it is in doubt.
    pub fn found(&self, lane: usize) -> Option<&[Maximum]> {
        self.ternary.as_ref()?.maxima(lane)
    }

    /// The pairs that the plan asks for, by the general solver: at least one, best first.
    pub fn generally(
        &mut self,
        a: &PackedTensor,
        kind: &Kind,
        plan: Plan<'_>,
    ) -> Result<Vec<Eigenpair>, Error> {
        let (problem, mut options) = (Problem::new(a, kind)?, plan.options.clone());
        let most = plan.most.unwrap_or(1);
        match options.starts {
            // Starts that must lie apart would pass over the lower basins.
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

/// The best of many random directions, no two closer than a form of this order can tell apart.
fn sample_starts(problem: &Problem<'_>, options: &Options, scratch: &mut Scratch) -> Vec<Vec<f64>> {
    let (dim, (order, b_order)) = (problem.dim(), problem.orders());
    let highest = order.max(b_order);
    let (wanted, reach) = match options.starts {
        Starts::Random(count) if count > Options::DEFAULT_STARTS => (count, 0.0),
        Starts::Random(count) => (count, 2.0 / highest as f64 / (count as f64 / 8.0).max(1.0)),
        _ => {
            let pairs: f64 = (0..dim).map(|k| ((highest - 1) as f64).powi(k as i32)).sum();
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
