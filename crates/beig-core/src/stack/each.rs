//! Stacks whose items are built one by one, and may differ in shape.

use rayon::prelude::*;
use symtensor::PackedTensor;

use super::item::{Memory, eigenpair};
use crate::error::{Error, require, require_memory};
use crate::options::{Options, Starts};
use crate::problem::definition::Problem;
use crate::problem::kind::Kind;
use crate::solution::{Eigenpair, PairType};
use crate::threads::on_threads;

/// The default where several maxima are wanted.
const STARTS_FOR_MAXIMA: usize = 200;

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
    on_threads(options.threads, || {
        (0..count).into_par_iter().map_init(Memory::new, &solve).collect()
    })
}
