//! One item of a stack, by the fast path or the general solver.

use symtensor::{PackedTensor, Scratch, SymmetricTensor};

use crate::error::Error;
use crate::multistart::sampling::Sampling;
use crate::multistart::solve::solve_here;
use crate::multistart::worker::Worker;
use crate::options::{Method, Options, Residual, Starts, Which};
use crate::problem::definition::Problem;
use crate::problem::kind::Kind;
use crate::solution::{Eigenpair, PairType};
use crate::ternary::search::{Goal, Maximum, TernarySearch};

/// How many random directions are tried for each start that is run.
const CANDIDATES_PER_START: usize = 8;
/// The fast path does not count its steps against a limit, so a low one rules it out.
const FEWEST_ITERATIONS: usize = 100;

/// What a thread keeps from item to item.
pub(super) struct Memory {
    worker: Worker,
    ternary: Option<TernarySearch>,
}

impl Memory {
    pub fn new() -> Self {
        Self { worker: Worker::direct(Scratch::new()), ternary: None }
    }

    /// The fast path, unless the item or the options are not for it, or it is in doubt.
    pub fn quickly(
        &mut self,
        a: &PackedTensor,
        kind: &Kind,
        options: &Options,
        count: usize,
    ) -> Option<&[Maximum]> {
        let Options { which, method, residual, tolerance, max_iterations, .. } = *options;
        let is_plain = (method, residual, &options.starts)
            == (Method::Auto, Residual::Relative, &Starts::Default);
        let d = match kind {
            _ if a.dim() != 3 || !is_plain || max_iterations < FEWEST_ITERATIONS => return None,
            Kind::Z => None,
            Kind::D(d) => Some(d[..].try_into().ok()?),
            _ => return None,
        };
        if self.ternary.as_ref().is_none_or(|search| search.order() != a.order()) {
            self.ternary = TernarySearch::new(a.order());
        }
        let goal = Goal { which, count, floor: f64::NEG_INFINITY, tolerance, strict_only: false };
        let search = self.ternary.as_mut()?;
        search.load(0, a.values(), d);
        search.run(goal);
        search.maxima(0)
    }

    pub fn generally(
        &mut self,
        problem: &Problem<'_>,
        options: &Options,
    ) -> Result<Vec<Eigenpair>, Error> {
        let mut options = options.clone();
        if !matches!(options.starts, Starts::Given(_)) {
            options.starts = Starts::Given(sample_starts(
                problem,
                &options,
                self.worker.shared.scratch.get_mut(),
            ));
        }
        self.run(problem, &options)
    }

    pub fn run(
        &mut self,
        problem: &Problem<'_>,
        options: &Options,
    ) -> Result<Vec<Eigenpair>, Error> {
        options.validate_starts(problem.dim())?;
        let solution = solve_here(problem, options, &mut self.worker)?;
        if solution.unfinished.is_some() {
            Err(Error::NotConverged)
        } else {
            Ok(solution.eigenpairs)
        }
    }
}

pub(super) fn eigenpair(
    &Maximum { value, vector, residual, occurrences, steps }: &Maximum,
    options: &Options,
) -> Eigenpair {
    let pair_type =
        if options.which == Which::Largest { PairType::Maximum } else { PairType::Minimum };
    Eigenpair {
        value,
        vector: vector.into(),
        residual,
        pair_type,
        occurrences,
        mean_iterations: steps as f64,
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
