//! The extreme eigenpair of each of many small tensors.

use rayon::prelude::*;
use symtensor::{PackedTensor, Scratch};

use super::sampling::Sampling;
use super::solve::solve_here;
use super::worker::Worker;
use crate::error::{Error, require, require_memory};
use crate::options::{Options, Starts};
use crate::problem::definition::Problem;
use crate::problem::kind::Kind;
use crate::solution::Eigenpair;
use crate::threads::on_threads;

/// How many random directions are tried for each start that is run.
const CANDIDATES_PER_START: usize = 8;

/// Finds the extreme eigenpair of each of `count` problems, with one item to a thread.
///
/// `item(i)` builds the tensor and the B of item i. An item that fails, there or in its solve, gets
/// its own error and the others go on.
///
/// Unless [`Options::start_vectors`] are given, each item's form is first sampled in many random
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
    options.validate()?;
    require(
        options.start_count() <= 100_000,
        "the number of starts for each item",
        "at most 100000",
    )?;
    // Each result has its vector, and a caller makes about one more list of them.
    let each = 2 * size_of::<Result<Eigenpair, E>>() + 8 * size_of::<f64>();
    require_memory("a result for each item of this stack", count.saturating_mul(each))?;
    let solve = |worker: &mut Worker, index: usize| {
        let (a, kind) = item(index)?;
        Ok(extreme(&Problem::new(&a, &kind)?, options, worker)?)
    };
    on_threads(options.threads, || {
        (0..count).into_par_iter().map_init(|| Worker::direct(Scratch::new()), solve).collect()
    })
}

fn extreme(
    problem: &Problem<'_>,
    options: &Options,
    worker: &mut Worker,
) -> Result<Eigenpair, Error> {
    options.validate_starts(problem.dim())?;
    let mut options = options.clone();
    if !matches!(options.starts, Starts::Given(_)) {
        options.starts =
            Starts::Given(sample_starts(problem, &options, worker.shared.scratch.get_mut()));
    }
    let solution = solve_here(problem, &options, worker)?;
    let trusted = solution.unfinished.is_none();
    solution.eigenpairs.into_iter().next().filter(|_| trusted).ok_or(Error::NotConverged)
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
