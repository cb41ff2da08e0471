//! Strategies for one tensor, matrix or vector.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use proptest::strategy::Strategy;
use symtensor::{CpTensor, Hypergraph, PackedTensor, SparseTensor, SymmetricTensor, unique_len};

use super::VALID;
use super::shrink::{Choices, from_choices};
use crate::random::{diagonally_dominant_from, positive_definite_from};

/// A vector needs a component larger than this, so that a test can normalise it.
const NEAR_ZERO: f64 = 1e-3;

/// Tensors with unique entries in [-1, 1].
pub fn tensor(
    orders: RangeInclusive<usize>,
    dims: RangeInclusive<usize>,
) -> impl Strategy<Value = PackedTensor> {
    from_choices(move |choices| choose_tensor(choices, &orders, &dims))
}

/// Vectors with components in [-1, 1], not all of them near zero.
pub fn vector(dim: usize) -> impl Strategy<Value = Vec<f64>> {
    from_choices(move |choices| choose_vector(choices, dim))
}

/// A [`tensor`] with a [`vector`] of its dimension.
pub fn tensor_and_vector(
    orders: RangeInclusive<usize>,
    dims: RangeInclusive<usize>,
) -> impl Strategy<Value = (PackedTensor, Vec<f64>)> {
    from_choices(move |choices| {
        let tensor = choose_tensor(choices, &orders, &dims);
        let vector = choose_vector(choices, tensor.dim());
        (tensor, vector)
    })
}

/// The entries of a [positive definite matrix](crate::random_positive_definite), to serve as D.
/// It shrinks towards 0.1 I.
pub fn positive_definite_matrix(dim: usize) -> impl Strategy<Value = Vec<f64>> {
    from_choices(move |choices| choose_positive_definite(choices, dim))
}

/// [Diagonally dominant tensors](crate::diagonally_dominant), to serve as B. The order must be even.
/// They shrink towards the form Σ xᵢᵐ.
pub fn positive_definite_tensor(order: usize, dim: usize) -> impl Strategy<Value = PackedTensor> {
    from_choices(move |choices| choose_diagonally_dominant(choices, order, dim))
}

/// Sparse tensors with values in [-1, 1], at a number of random indices from `entries`.
///
/// Fewer entries are stored where two indices coincide, or a value has shrunk to zero.
pub fn sparse_tensor(
    orders: RangeInclusive<usize>,
    dims: RangeInclusive<usize>,
    entries: RangeInclusive<usize>,
) -> impl Strategy<Value = SparseTensor> {
    from_choices(move |choices| {
        let [order, dim, count] = [&orders, &dims, &entries].map(|range| choices.size(range));
        let (values, places) = (choices.numbers(count), choices.numbers(count * order));
        let sorted_index = |places: &[f64]| {
            let mut index: Vec<usize> = places.iter().map(|&place| position(place, dim)).collect();
            index.sort_unstable();
            index
        };
        let listed = places.chunks(order).map(sorted_index).zip(values);
        let unique: BTreeMap<_, _> = listed.filter(|&(_, value)| value != 0.0).collect();
        SparseTensor::from_entries(order, dim, unique).expect(VALID)
    })
}

/// Sums of rank-one terms, whose weights and factors have numbers in [-1, 1].
pub fn cp_tensor(
    orders: RangeInclusive<usize>,
    dims: RangeInclusive<usize>,
    ranks: RangeInclusive<usize>,
) -> impl Strategy<Value = CpTensor> {
    from_choices(move |choices| {
        let [order, dim, rank] = [&orders, &dims, &ranks].map(|range| choices.size(range));
        choose_cp(choices, order, dim, rank)
    })
}

/// Uniform hypergraphs with weights up to 1, connected or not. Their tensors are
/// [`Hypergraph::adjacency`] and the two Laplacians.
///
/// The number of nodes is raised to the order where it is less. An edge disappears when its weight
/// shrinks to zero, but the last one stays unless `edges` includes 0.
pub fn hypergraph(
    orders: RangeInclusive<usize>,
    nodes: RangeInclusive<usize>,
    edges: RangeInclusive<usize>,
) -> impl Strategy<Value = Hypergraph> {
    from_choices(move |choices| {
        let [order, nodes, count] = [&orders, &nodes, &edges].map(|range| choices.size(range));
        let nodes = nodes.max(order);
        let weights = choose_vector(choices, count).into_iter().map(f64::abs);
        let places = choices.numbers(count * order);
        let members = places.chunks(order).map(|places| distinct_positions(places, nodes));
        Hypergraph::new(order, nodes, members.zip(weights)).expect(VALID)
    })
}

pub(super) fn choose_tensor(
    choices: &mut Choices<'_>,
    orders: &RangeInclusive<usize>,
    dims: &RangeInclusive<usize>,
) -> PackedTensor {
    let (order, dim) = (choices.size(orders), choices.size(dims));
    let values = choices.numbers(unique_len(order, dim).expect(VALID));
    PackedTensor::from_unique(order, dim, values).expect(VALID)
}

pub(super) fn choose_vector(choices: &mut Choices<'_>, dim: usize) -> Vec<f64> {
    let mut vector = choices.numbers(dim);
    if vector.iter().all(|x| x.abs() <= NEAR_ZERO)
        && let Some(last) = vector.last_mut()
    {
        *last = 1.0;
    }
    vector
}

pub(super) fn choose_cp(
    choices: &mut Choices<'_>,
    order: usize,
    dim: usize,
    rank: usize,
) -> CpTensor {
    // Each term is a list of its own, with the weight last, so that it survives a change of shape.
    let (mut weights, mut factors) = (Vec::new(), Vec::new());
    for _ in 0..rank {
        factors.extend(choices.numbers(dim + 1));
        weights.extend(factors.pop());
    }
    CpTensor::new(order, dim, weights, factors).expect(VALID)
}

pub(super) fn choose_positive_definite(choices: &mut Choices<'_>, dim: usize) -> Vec<f64> {
    let mut numbers = choices.numbers(dim * dim.saturating_sub(1)).into_iter();
    positive_definite_from(dim, || numbers.next().unwrap_or(0.0)).expect(VALID)
}

pub(super) fn choose_diagonally_dominant(
    choices: &mut Choices<'_>,
    order: usize,
    dim: usize,
) -> PackedTensor {
    let mut numbers = choices.numbers(unique_len(order, dim).expect(VALID) - dim).into_iter();
    diagonally_dominant_from(order, dim, || numbers.next().unwrap_or(0.0)).expect(VALID)
}

/// Maps a number in [-1, 1] evenly to `0..len`, and zero to 0.
fn position(number: f64, len: usize) -> usize {
    ((number.abs() * len as f64) as usize).min(len.saturating_sub(1))
}

/// A different [`position`] for each number, in ascending order.
fn distinct_positions(numbers: &[f64], len: usize) -> Vec<usize> {
    let mut taken: Vec<usize> = Vec::new();
    for &number in numbers {
        let among_free = position(number, len - taken.len());
        let new = taken.iter().fold(among_free, |new, &old| new + usize::from(old <= new));
        taken.insert(taken.partition_point(|&old| old < new), new);
    }
    taken
}
