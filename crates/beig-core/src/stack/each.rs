//! Stacks whose items are built one by one, and may differ in shape.

use rayon::prelude::*;
use symtensor::{PackedTensor, SymmetricTensor};

use super::item::{Memory, Plan, quick_metric};
use crate::error::{Error, require_memory};
use crate::options::Options;
use crate::problem::kind::Kind;
use crate::solution::Eigenpair;
use crate::ternary::search::TernarySearch;
use crate::threads::on_threads;

/// Finds the extreme eigenpair of each of `count` problems, with one item to a thread.
///
/// `item(i)` builds the tensor and the B of item i. An item that fails, there or in its solve, gets
/// its own error and the others go on. For items of one shape,
/// [`StackProblem`](crate::StackProblem) is faster.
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
    let plan = Plan { options, most: None };
    plan.validate()?;
    // Each result has its vector, and a caller makes about one more list of them.
    let each = 2 * size_of::<Result<Eigenpair, E>>() + 8 * size_of::<f64>();
    require_memory("a result for each item of this stack", count.saturating_mul(each))?;
    let begin =
        || Stretch { plan, memory: Memory::new(), results: Vec::new(), waiting: Vec::new() };
    on_threads(plan.options.threads, || {
        let stretches = (0..count).into_par_iter().fold(begin, |stretch, i| stretch.with(item(i)));
        stretches.flat_map_iter(Stretch::finish).collect()
    })
}

/// The results of consecutive items. Those for the fast path wait until they fill its lanes.
struct Stretch<'a, E> {
    plan: Plan<'a>,
    memory: Memory,
    results: Vec<Result<Eigenpair, E>>,
    /// Each with the place of its result.
    waiting: Vec<(usize, PackedTensor, Kind)>,
}

impl<E: From<Error>> Stretch<'_, E> {
    fn with(mut self, item: Result<(PackedTensor, Kind), E>) -> Self {
        let result = match item {
            Ok((a, kind)) if self.plan.is_quick(a.dim()) && quick_metric(&kind).is_some() => {
                let is_other =
                    self.waiting.first().is_some_and(|first| first.1.order() != a.order());
                if is_other || self.waiting.len() == TernarySearch::LANES {
                    self.solve_waiting();
                }
                self.waiting.push((self.results.len(), a, kind));
                Err(Error::NotConverged.into())
            }
            Ok((a, kind)) => self.generally(&a, &kind),
            Err(error) => Err(error),
        };
        self.results.push(result);
        self
    }

    fn generally(&mut self, a: &PackedTensor, kind: &Kind) -> Result<Eigenpair, E> {
        Ok(self.memory.generally(a, kind, self.plan)?.swap_remove(0))
    }

    fn solve_waiting(&mut self) {
        let mut waiting = std::mem::take(&mut self.waiting);
        if let Some(search) = waiting.first().and_then(|first| self.memory.search(first.1.order()))
        {
            for (lane, (_, a, kind)) in waiting.iter().enumerate() {
                search.load(lane, a.values(), quick_metric(kind).flatten());
            }
            search.run(self.plan.goal());
        }
        for (lane, (place, a, kind)) in waiting.drain(..).enumerate() {
            self.results[place] = match self.memory.found(lane) {
                Some([best, ..]) => Ok(self.plan.eigenpair(best)),
                _ => self.generally(&a, &kind),
            };
        }
        self.waiting = waiting;
    }

    fn finish(mut self) -> Vec<Result<Eigenpair, E>> {
        self.solve_waiting();
        self.results
    }
}
