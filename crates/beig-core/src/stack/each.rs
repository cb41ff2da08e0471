//! Stacks whose items are built one by one, and may differ in shape.

use beig_ternary::{LANES, Search};
use rayon::prelude::*;
use symtensor::{PackedTensor, SymmetricTensor};

use super::item::{GeneralSolver, Plan, has_fast_path, three_by_three_d};
use crate::error::{Error, require_memory};
use crate::options::Options;
use crate::problem::kind::Kind;
use crate::solution::Eigenpair;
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
    on_threads(plan.options.threads, || {
        let items = (0..count).into_par_iter().map(&item);
        items.fold(|| Segment::new(plan), Segment::with).flat_map_iter(Segment::finish).collect()
    })
}

/// The consecutive items that one thread solves.
struct Segment<'a, E> {
    plan: Plan<'a>,
    search: Search,
    general: GeneralSolver,
    results: Vec<Result<Eigenpair, E>>,
    /// Items of one order that wait to fill the fast path's lanes, each with the index of its result.
    waiting: Vec<(usize, PackedTensor, Kind)>,
}

impl<'a, E: From<Error>> Segment<'a, E> {
    fn new(plan: Plan<'a>) -> Self {
        let (search, general) = (Search::new(), GeneralSolver::new());
        Self { plan, search, general, results: Vec::new(), waiting: Vec::new() }
    }

    fn with(mut self, item: Result<(PackedTensor, Kind), E>) -> Self {
        let result = match item {
            Ok((a, kind)) if self.plan.allows_fast_path(a.dim()) && has_fast_path(&kind) => {
                if self.waiting_order() != Some(a.order()) || self.waiting.len() == LANES {
                    self.solve_waiting();
                }
                self.waiting.push((self.results.len(), a, kind));
                // This holds the item's place until `solve_waiting` overwrites it.
                Err(Error::NotConverged.into())
            }
            Ok((a, kind)) => best(self.general.solve(&a, &kind, self.plan)),
            Err(error) => Err(error),
        };
        self.results.push(result);
        self
    }

    fn waiting_order(&self) -> Option<usize> {
        self.waiting.first().map(|(_, a, _)| a.order())
    }

    fn solve_waiting(&mut self) {
        let Some(order) = self.waiting_order() else { return };
        self.search.solve(
            order,
            self.plan.goal(),
            &self.waiting,
            |(_, a, kind), lane| lane.load(a.values(), three_by_three_d(kind)),
            |(index, a, kind), found| {
                self.results[*index] = match found {
                    Some([extremum, ..]) => Ok(self.plan.eigenpair(extremum)),
                    _ => best(self.general.solve(a, kind, self.plan)),
                };
            },
        );
        self.waiting.clear();
    }

    fn finish(mut self) -> Vec<Result<Eigenpair, E>> {
        self.solve_waiting();
        self.results
    }
}

fn best<E: From<Error>>(pairs: Result<Vec<Eigenpair>, Error>) -> Result<Eigenpair, E> {
    Ok(pairs?.swap_remove(0))
}
