//! Consecutive items of one shape, from their entries to their places in the results.

use symtensor::PackedTensor;

use super::item::{Memory, Plan, quick_metric};
use super::solution::ItemFault;
use crate::error::Error;
use crate::problem::kind::{Kind, KindName};
use crate::solution::Eigenpair;
use crate::ternary::search::TernarySearch;

#[derive(Debug, Clone)]
pub(super) enum Constraints {
    Shared(Kind),
    /// With the order of each B, and its number of unique entries.
    Each(KindName, usize, usize),
}

/// What all items have in common.
#[derive(Debug, Clone)]
pub(super) struct Shape {
    pub order: usize,
    pub dim: usize,
    /// The number of unique entries.
    pub len: usize,
    pub constraints: Constraints,
}

impl Shape {
    pub fn is_quick(&self, plan: Plan<'_>) -> bool {
        plan.is_quick(self.dim)
            && match &self.constraints {
                Constraints::Shared(kind) => quick_metric(kind).is_some(),
                Constraints::Each(name, ..) => *name == KindName::D,
            }
    }

    /// The number of unique entries of an item, with those of its own B.
    pub fn entries(&self) -> usize {
        match self.constraints {
            Constraints::Shared(_) => self.len,
            Constraints::Each(.., len) => self.len + len,
        }
    }
}

/// The results of the items from `first` on.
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

    pub fn fail(&mut self, at: usize, fault: ItemFault<E>, plan: Plan<'_>) {
        let dim = self.vectors.len() / self.values.len();
        self.values[at] = f64::NAN;
        self.vectors[at * dim..][..dim].fill(f64::NAN);
        self.faults.push((self.first + at, fault));
        self.maxima.extend(plan.most.map(|_| Vec::new()));
    }
}

/// One thread's way through groups of items.
pub(super) struct Groups<'a> {
    shape: &'a Shape,
    plan: Plan<'a>,
    memory: Memory,
    /// The entries of A and B of each item of a group.
    entries: Vec<f64>,
}

impl<'a> Groups<'a> {
    pub fn new(shape: &'a Shape, plan: Plan<'a>) -> Self {
        let entries = vec![0.0; Self::size(shape, plan) * shape.entries()];
        Self { shape, plan, memory: Memory::new(), entries }
    }

    /// The most items in a group.
    pub fn size(shape: &Shape, plan: Plan<'_>) -> usize {
        if shape.is_quick(plan) { TernarySearch::LANES } else { 1 }
    }

    pub fn solve<E>(
        &mut self,
        block: &mut Block<'_, E>,
        group: std::ops::Range<usize>,
        fill: &impl Fn(usize, &mut [f64], &mut [f64]) -> Result<(), E>,
    ) {
        let Self { shape, plan, ref mut memory, ref mut entries } = *self;
        let (each, mut errors) = (shape.entries(), [const { None }; TernarySearch::LANES]);
        let mut search = shape.is_quick(plan).then(|| memory.search(shape.order)).flatten();
        for (lane, (at, item)) in group.clone().zip(entries.chunks_exact_mut(each)).enumerate() {
            let (a, b) = item.split_at_mut(shape.len);
            match (fill(block.first + at, a, b), &mut search, &shape.constraints) {
                (Err(error), ..) => errors[lane] = Some(error),
                (Ok(()), Some(search), Constraints::Shared(kind)) => {
                    search.load(lane, a.iter().copied(), quick_metric(kind).flatten());
                }
                (Ok(()), Some(search), Constraints::Each(..)) => {
                    let d = [b[0], b[1], b[2], b[1], b[3], b[4], b[2], b[4], b[5]];
                    search.load(lane, a.iter().copied(), Some(&d));
                }
                (Ok(()), None, _) => {}
            }
        }
        if let Some(search) = search {
            search.run(plan.goal());
        }
        for (lane, (at, item)) in group.zip(entries.chunks_exact(each)).enumerate() {
            if let Some(error) = errors[lane].take() {
                block.fail(at, ItemFault::Entries(error), plan);
            } else if let Some(maxima @ [best, ..]) = memory.found(lane) {
                block.put(at, best.value, &best.vector);
                let pairs = |_| maxima.iter().map(|maximum| plan.eigenpair(maximum)).collect();
                block.maxima.extend(plan.most.map(pairs));
            } else {
                match generally(memory, shape, plan, item) {
                    Ok(pairs) => {
                        block.put(at, pairs[0].value, &pairs[0].vector);
                        block.maxima.extend(plan.most.map(|_| pairs));
                    }
                    Err(error) => block.fail(at, error.into(), plan),
                }
            }
        }
    }
}

fn generally(
    memory: &mut Memory,
    shape: &Shape,
    plan: Plan<'_>,
    item: &[f64],
) -> Result<Vec<Eigenpair>, Error> {
    let (a, b) = item.split_at(shape.len);
    let a = PackedTensor::from_unique(shape.order, shape.dim, a)?;
    match &shape.constraints {
        Constraints::Shared(kind) => memory.generally(&a, kind, plan),
        &Constraints::Each(name, order, _) => {
            let b = PackedTensor::from_unique(order, shape.dim, b)?;
            memory.generally(&a, &name.with_b(Some(b))?, plan)
        }
    }
}
