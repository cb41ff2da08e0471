//! The extreme eigenpair of each of many small tensors.

use rayon::prelude::*;
use symtensor::{PackedTensor, Scratch, SymmetricTensor};

use super::sampling::Sampling;
use super::solve::solve_here;
use super::worker::Worker;
use crate::error::{Error, require, require_memory};
use crate::options::{Method, Options, Residual, Starts, Which};
use crate::problem::definition::Problem;
use crate::problem::kind::Kind;
use crate::solution::{Eigenpair, PairType};
use crate::ternary::search::{Goal, Maximum, TernarySearch};
use crate::threads::on_threads;

/// How many random directions are tried for each start that is run.
const CANDIDATES_PER_START: usize = 8;
/// The default where several maxima are wanted.
const STARTS_FOR_MAXIMA: usize = 200;
/// The fast path does not count its steps against a limit, so a low one rules it out.
const FEWEST_ITERATIONS: usize = 100;

/// Finds the extreme eigenpair of each of `count` problems, with one item to a thread.
///
/// `item(i)` builds the tensor and the B of item i. An item that fails, there or in its solve, gets
/// its own error and the others go on.
///
/// With the default method and starts, Z- and D-eigenpairs in dimension 3, up to order 16, take a
/// fast path: a fine grid on the sphere, and Newton's method from the samples that stand out. It
/// hands on any item that it is in doubt of.
///
/// Otherwise, unless [`Options::start_vectors`] are given, each item's form is first sampled in many random
/// directions, and the runs begin at the best ones. They must lie apart, unless more than 100 are asked
/// for. By default there are at most as many as complex Z-eigenpairs, or twice that for a stretched B,
/// a number kept between 8 and 100.
///
/// ```
/// use beig_core::{Error, Kind, Options, PackedTensor, solve_stack};
///
/// let results = solve_stack(3, &Options::new(), |i| {
///     let a = PackedTensor::from_unique(4, 2, [1.0, 0.0, 0.0, 0.0, 2.0])?;
///     Ok::<_, Error>((a, Kind::D(vec![1.0, 0.0, 0.0, i as f64])))
/// })?;
/// assert!(results[0].is_err()); // its D is singular
/// assert!((results[1].clone()?.value - 2.0).abs() < 1e-12);
/// # Ok::<(), Error>(())
/// ```
///
/// # Errors
/// If an option is invalid, or the results would not fit in memory.
pub fn solve_stack<E: From<Error> + Send>(
    count: usize,
    options: &Options,
    item: impl Fn(usize) -> Result<(PackedTensor, Kind), E> + Sync,
) -> Result<Vec<Result<Eigenpair, E>>, Error> {
    for_each_item(count, options, |memory, index| {
        let (a, kind) = item(index)?;
        if let Some([best]) = memory.quickly(&a, &kind, options, 1) {
            return Ok(eigenpair(best, options));
        }
        let pairs = memory.generally(&Problem::new(&a, &kind)?, options)?;
        Ok(pairs.into_iter().next().ok_or(Error::NotConverged)?)
    })
}

/// [`solve_stack`], for the `most` highest local maxima of each item, best first; or the lowest
/// minima. An item may have fewer. A ring or a plateau is listed once, as degenerate.
///
/// # Errors
/// As [`solve_stack`], and if `most` is 0.
pub fn solve_stack_maxima<E: From<Error> + Send>(
    count: usize,
    most: usize,
    options: &Options,
    item: impl Fn(usize) -> Result<(PackedTensor, Kind), E> + Sync,
) -> Result<Vec<Result<Vec<Eigenpair>, E>>, Error> {
    require(most > 0, "the number of maxima", "at least 1")?;
    // Starts that must lie apart would pass over the lower basins.
    let spread = match options.starts {
        Starts::Default if most > 1 => options.clone().starts(STARTS_FOR_MAXIMA),
        _ => options.clone(),
    };
    for_each_item(count, options, |memory, index| {
        let (a, kind) = item(index)?;
        if let Some(maxima) = memory.quickly(&a, &kind, options, most) {
            return Ok(maxima.iter().map(|maximum| eigenpair(maximum, options)).collect());
        }
        let problem = Problem::new(&a, &kind)?;
        let mut pairs = if most > 1 {
            memory.run(&problem, &spread)?
        } else {
            memory.generally(&problem, options)?
        };
        pairs.retain(|pair| pair.pair_type != PairType::Saddle);
        pairs.truncate(most);
        Ok(pairs)
    })
}

fn for_each_item<T: Send>(
    count: usize,
    options: &Options,
    solve: impl Fn(&mut Memory, usize) -> T + Sync,
) -> Result<Vec<T>, Error> {
    options.validate()?;
    require(
        options.start_count() <= 100_000,
        "the number of starts for each item",
        "at most 100000",
    )?;
    // Each result has its vector, and a caller makes about one more list of them.
    let each = 2 * size_of::<T>() + 8 * size_of::<f64>();
    require_memory("a result for each item of this stack", count.saturating_mul(each))?;
    let memory = || Memory { worker: Worker::direct(Scratch::new()), ternary: None };
    on_threads(options.threads, || (0..count).into_par_iter().map_init(memory, &solve).collect())
}

/// What a thread keeps from item to item.
struct Memory {
    worker: Worker,
    ternary: Option<TernarySearch>,
}

impl Memory {
    /// The fast path, unless the item or the options are not for it, or it is in doubt.
    fn quickly(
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

    fn generally(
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

    fn run(&mut self, problem: &Problem<'_>, options: &Options) -> Result<Vec<Eigenpair>, Error> {
        options.validate_starts(problem.dim())?;
        let solution = solve_here(problem, options, &mut self.worker)?;
        if solution.unfinished.is_some() {
            Err(Error::NotConverged)
        } else {
            Ok(solution.eigenpairs)
        }
    }
}

fn eigenpair(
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
