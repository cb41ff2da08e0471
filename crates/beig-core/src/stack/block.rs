//! Solves the items of a [`StackProblem`](crate::StackProblem), and writes their results in place.
//!
//! A thread takes a *block* of consecutive items at a time. It solves the block in *groups*, each
//! of which fills the lanes of the fast path once.

use beig_ternary::{LANES, Lane, Search};
use symtensor::PackedTensor;

use super::item::{GeneralSolver, Plan, has_fast_path, three_by_three_d};
use super::solution::ItemFault;
use crate::error::Error;
use crate::problem::kind::{Kind, KindName};
use crate::solution::Eigenpair;

/// Where an item finds its B.
#[derive(Debug, Clone)]
pub(super) enum SourceOfB {
    Shared(Kind),
    /// The item's `len` unique entries of B follow those of A.
    Own {
        kind: KindName,
        order: usize,
        len: usize,
    },
}

/// What all items have in common.
#[derive(Debug, Clone)]
pub(super) struct Shape {
    pub order: usize,
    pub dim: usize,
    /// The number of unique entries.
    pub len: usize,
    pub b: SourceOfB,
}

impl Shape {
    pub fn takes_fast_path(&self, plan: Plan<'_>) -> bool {
        plan.allows_fast_path(self.dim)
            && match &self.b {
                SourceOfB::Shared(kind) => has_fast_path(kind),
                SourceOfB::Own { kind, .. } => *kind == KindName::D,
            }
    }

    /// The number of unique entries of an item, with those of its own B.
    pub fn entries(&self) -> usize {
        match self.b {
            SourceOfB::Shared(_) => self.len,
            SourceOfB::Own { len, .. } => self.len + len,
        }
    }

    /// Gives an item to the fast path. `item` has the entries of A, then those of its own B, if any.
    #[inline]
    fn load(&self, item: &[f64], lane: Lane<'_>) {
        let (a, b) = item.split_at(self.len);
        match &self.b {
            SourceOfB::Shared(kind) => lane.load(a.iter().copied(), three_by_three_d(kind)),
            SourceOfB::Own { .. } => {
                let d = [b[0], b[1], b[2], b[1], b[3], b[4], b[2], b[4], b[5]];
                lane.load(a.iter().copied(), Some(&d));
            }
        }
    }

    /// Gives the same entries to the general solver.
    fn solve(
        &self,
        item: &[f64],
        general: &mut GeneralSolver,
        plan: Plan<'_>,
    ) -> Result<Vec<Eigenpair>, Error> {
        let (a, b) = item.split_at(self.len);
        let a = PackedTensor::from_unique(self.order, self.dim, a)?;
        match &self.b {
            SourceOfB::Shared(kind) => general.solve(&a, kind, plan),
            &SourceOfB::Own { kind, order, .. } => {
                let b = PackedTensor::from_unique(order, self.dim, b)?;
                general.solve(&a, &kind.with_b(Some(b))?, plan)
            }
        }
    }
}

/// The results of one block, whose first item has the index `first` in the stack.
pub(super) struct Block<'a, E> {
    pub first: usize,
    pub values: &'a mut [f64],
    pub vectors: &'a mut [f64],
    pub faults: Vec<(usize, ItemFault<E>)>,
    pub maxima: Vec<Vec<Eigenpair>>,
}

impl<E> Block<'_, E> {
    fn put(&mut self, at: usize, value: f64, vector: &[f64]) {
        self.values[at] = value;
        self.vectors[at * vector.len()..][..vector.len()].copy_from_slice(vector);
    }

    /// Records that item `at` of the block has no result.
    pub fn fail(&mut self, at: usize, fault: ItemFault<E>, plan: Plan<'_>) {
        let dim = self.vectors.len() / self.values.len();
        self.values[at] = f64::NAN;
        self.vectors[at * dim..][..dim].fill(f64::NAN);
        self.faults.push((self.first + at, fault));
        self.maxima.extend(plan.most.map(|_| Vec::new()));
    }
}

/// One thread's workspace for solving groups of items.
pub(super) struct Groups<'a> {
    shape: &'a Shape,
    plan: Plan<'a>,
    search: Search,
    general: GeneralSolver,
    /// The entries of A and B of each item of a group.
    entries: Vec<f64>,
}

impl<'a> Groups<'a> {
    pub fn new(shape: &'a Shape, plan: Plan<'a>) -> Self {
        let entries = vec![0.0; Self::size(shape, plan) * shape.entries()];
        Self { shape, plan, search: Search::new(), general: GeneralSolver::new(), entries }
    }

    /// The most items in a group.
    pub fn size(shape: &Shape, plan: Plan<'_>) -> usize {
        if shape.takes_fast_path(plan) { LANES } else { 1 }
    }

    pub fn solve<E>(
        &mut self,
        block: &mut Block<'_, E>,
        group: std::ops::Range<usize>,
        fill: &impl Fn(usize, &mut [f64], &mut [f64]) -> Result<(), E>,
    ) {
        let Self { shape, plan, ref mut search, ref mut general, ref mut entries } = *self;
        let (first, is_fast) = (block.first, shape.takes_fast_path(plan));
        let items = group.zip(entries.chunks_exact_mut(shape.entries())).map(|(at, item)| {
            item.fill(0.0);
            let (a, b) = item.split_at_mut(shape.len);
            (at, fill(first + at, a, b).map(|()| &*item))
        });
        search.solve(
            shape.order,
            plan.goal(),
            items,
            |(_, item), lane| match item {
                Ok(item) if is_fast => shape.load(item, lane),
                _ => {}
            },
            |(at, item), found| match (item, found) {
                (Err(error), _) => block.fail(at, ItemFault::Entries(error), plan),
                (_, Some(extrema @ [best, ..])) => {
                    block.put(at, best.value, &best.vector);
                    let pairs = |_| extrema.iter().map(|one| plan.eigenpair(one)).collect();
                    block.maxima.extend(plan.most.map(pairs));
                }
                (Ok(item), _) => match shape.solve(item, general, plan) {
                    Ok(pairs) => {
                        block.put(at, pairs[0].value, &pairs[0].vector);
                        block.maxima.extend(plan.most.map(|_| pairs));
                    }
                    Err(error) => block.fail(at, error.into(), plan),
                },
            },
        );
    }
}
