//! Stacks of one shape, with no allocation for an item on the fast path.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;
use symtensor::{SymmetricTensor, unique_len};

use super::block::{Block, Groups, Shape, SourceOfB};
use super::item::Plan;
use super::solution::{ItemFault, StackSolution};
use crate::error::{Error, require_memory};
use crate::observer::Control;
use crate::options::Options;
use crate::problem::kind::{Kind, KindName};
use crate::threads::on_threads;

/// A stack is cut into this many blocks or more, so that the threads finish at about the same time.
const FEWEST_BLOCKS: usize = 1024;
/// The most items in a block. At this size, the cost of scheduling a block is already negligible.
const LARGEST_BLOCK: usize = 256;

/// Many tensors of one shape, solved as by [`solve_stack`](crate::solve_stack). It is faster, since
/// items come as plain numbers and results go to flat arrays.
///
/// ```
/// use beig_core::{Error, Options, StackProblem};
///
/// // The unique entries of the matrices diag(1, 2, 3) and diag(4, 5, 6).
/// let items = [[1.0, 0.0, 0.0, 2.0, 0.0, 3.0], [4.0, 0.0, 0.0, 5.0, 0.0, 6.0]];
/// let found = StackProblem::new(items.len(), 2, 3)?.solve(&Options::new(), |i, a, _| {
///     a.copy_from_slice(&items[i]);
///     Ok::<_, Error>(())
/// })?;
/// assert!(found.faults.is_empty() && (found.values[1] - 6.0).abs() < 1e-12);
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct StackProblem {
    count: usize,
    shape: Shape,
    most: Option<usize>,
}

impl StackProblem {
    /// The Z-eigenproblems of `count` tensors.
    ///
    /// # Errors
    /// If no tensor can have this shape.
    pub fn new(count: usize, order: usize, dim: usize) -> Result<Self, Error> {
        let (len, b) = (unique_len(order, dim)?, SourceOfB::Shared(Kind::Z));
        Ok(Self { count, shape: Shape { order, dim, len, b }, most: None })
    }

    /// One B for all items.
    ///
    /// # Errors
    /// If its dimension is not the stack's.
    pub fn kind(mut self, kind: Kind) -> Result<Self, Error> {
        match &kind {
            Kind::D(d) => self.check_dim(d.len().isqrt())?,
            Kind::B(b) => self.check_dim(b.dim())?,
            Kind::Z | Kind::H => {}
        }
        self.shape.b = SourceOfB::Shared(kind);
        Ok(self)
    }

    /// Gives each item its own B. `count`, `order` and `dim` are those of the stack of B.
    ///
    /// # Errors
    /// If the numbers of items or the dimensions differ, or `kind` takes no B of that order.
    pub fn each_b(
        mut self,
        kind: KindName,
        count: usize,
        order: usize,
        dim: usize,
    ) -> Result<Self, Error> {
        if count != self.count {
            let fault = format!("B has {count} items, but the stack has {}", self.count);
            return Err(Error::UnsuitableB(fault));
        }
        self.check_dim(dim)?;
        kind.check_b(Some(order))?;
        self.shape.b = SourceOfB::Own { kind, order, len: unique_len(order, dim)? };
        Ok(self)
    }

    /// Also lists the `most` highest local maxima of each item, or the lowest minima. An item may
    /// have fewer. A continuum of maxima, such as a ring, is listed once, as degenerate. To tell
    /// several maxima apart, a tolerance looser than the default counts as the default.
    #[must_use]
    pub fn maxima(mut self, most: usize) -> Self {
        self.most = Some(most);
        self
    }

    /// `fill(i, a, b)` writes the unique entries of item i in lexicographic order, and those of its B
    /// if [each has one](Self::each_b). Both slices hold zeros at first. An item that fails gets its
    /// own fault, and the others go on.
    ///
    /// # Errors
    /// If an option is invalid or suits no item of this shape, or the results would not fit in memory.
    pub fn solve<E: Send>(
        &self,
        options: &Options,
        fill: impl Fn(usize, &mut [f64], &mut [f64]) -> Result<(), E> + Sync,
    ) -> Result<StackSolution<E>, Error> {
        self.solve_observed(options, fill, &|_| Control::Continue)
    }

    /// [`solve`](Self::solve), calling `observer` with the number of items done, from any thread. An
    /// answer other than [`Control::Continue`] leaves the rest undone.
    ///
    /// # Errors
    /// As [`solve`](Self::solve).
    pub fn solve_observed<E: Send>(
        &self,
        options: &Options,
        fill: impl Fn(usize, &mut [f64], &mut [f64]) -> Result<(), E> + Sync,
        observer: &(dyn Fn(usize) -> Control + Sync),
    ) -> Result<StackSolution<E>, Error> {
        let (plan, Self { count, shape, .. }) = (Plan { options, most: self.most }, self);
        plan.validate()?;
        // The estimate allows a fault for every item, and is doubled since callers tend to copy the results.
        let each = 2 * (size_of::<f64>() * (1 + shape.dim) + size_of::<(usize, ItemFault<E>)>());
        require_memory("a result for each item of this stack", count.saturating_mul(each))?;
        require_memory(
            "an item of this stack",
            shape.entries().saturating_mul(2 * size_of::<f64>()),
        )?;
        let (mut values, mut vectors) = (vec![0.0; *count], vec![0.0; count * shape.dim]);
        let group = Groups::size(shape, plan);
        let len = (count / FEWEST_BLOCKS).clamp(1, LARGEST_BLOCK).next_multiple_of(group);

        let (done, is_stopped) = (AtomicUsize::new(0), AtomicBool::new(false));
        let run = |groups: &mut Groups<'_>, (number, (values, vectors))| {
            let mut block =
                Block { first: number * len, values, vectors, faults: vec![], maxima: vec![] };
            for first in (0..block.values.len()).step_by(group) {
                let items = first..block.values.len().min(first + group);
                if is_stopped.load(Relaxed) {
                    items.for_each(|at| block.fail(at, ItemFault::Interrupted, plan));
                    continue;
                }
                groups.solve(&mut block, items.clone(), &fill);
                if observer(done.fetch_add(items.len(), Relaxed) + items.len()) != Control::Continue
                {
                    is_stopped.store(true, Relaxed);
                }
            }
            (block.faults, block.maxima)
        };
        let blocks = values.par_chunks_mut(len).zip(vectors.par_chunks_mut(len * shape.dim));
        let lists: Vec<_> = on_threads(options.threads, || {
            blocks.enumerate().map_init(|| Groups::new(shape, plan), run).collect()
        })?;

        let mut solution = StackSolution { values, vectors, faults: vec![], maxima: vec![] };
        for (faults, maxima) in lists {
            solution.maxima.extend(maxima);
            for (item, fault) in faults {
                match fault {
                    ItemFault::Invalid(error) if error.affects_every_item() => return Err(error),
                    _ => solution.faults.push((item, fault)),
                }
            }
        }
        Ok(solution)
    }

    fn check_dim(&self, dim: usize) -> Result<(), Error> {
        let own = self.shape.dim;
        let fault =
            || Error::UnsuitableB(format!("B's dimension is {dim}, but the stack's is {own}"));
        (dim == own).then_some(()).ok_or_else(fault)
    }
}
