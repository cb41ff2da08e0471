//! Strategies for property tests with `proptest`. Each shrinks towards small shapes.
//!
//! ```
//! use beig_gen::strategies::tensor_and_vector;
//! use beig_gen::symtensor::SymmetricTensor;
//! use proptest::prelude::*;
//!
//! proptest!(|((a, x) in tensor_and_vector(2..=4, 1..=5))| {
//!     prop_assert!(a.scalar_at(&x).unwrap().is_finite());
//! });
//! ```
//!
//! # Panics
//! A strategy panics if a range is empty, or yields a shape past the limits of `symtensor`.

use std::ops::RangeInclusive;

use proptest::collection::vec;
use proptest::prelude::*;
use symtensor::{PackedTensor, SymmetricTensor, unique_len};

const VALID: &str = "the ranges must hold only valid shapes";

/// Tensors with unique entries in [-1, 1].
pub fn tensor(
    orders: RangeInclusive<usize>,
    dims: RangeInclusive<usize>,
) -> impl Strategy<Value = PackedTensor> {
    (orders, dims).prop_flat_map(|(order, dim)| {
        vec(-1.0..=1.0, unique_len(order, dim).expect(VALID))
            .prop_map(move |values| PackedTensor::from_unique(order, dim, values).expect(VALID))
    })
}

/// Vectors with components in [-1, 1], not all of them near zero.
pub fn vector(dim: usize) -> impl Strategy<Value = Vec<f64>> {
    vec(-1.0..=1.0f64, dim).prop_filter("too near zero", |x| x.iter().any(|x| x.abs() > 1e-3))
}

/// A [`tensor`] with a [`vector`] of its dimension.
pub fn tensor_and_vector(
    orders: RangeInclusive<usize>,
    dims: RangeInclusive<usize>,
) -> impl Strategy<Value = (PackedTensor, Vec<f64>)> {
    tensor(orders, dims).prop_flat_map(|tensor| (Just(tensor.clone()), vector(tensor.dim())))
}

/// The entries of a [positive definite matrix](crate::random_positive_definite), to serve as D.
pub fn positive_definite_matrix(dim: usize) -> impl Strategy<Value = Vec<f64>> {
    any::<u64>().prop_map(move |seed| crate::random_positive_definite(dim, seed).expect(VALID))
}

/// [Diagonally dominant tensors](crate::diagonally_dominant), to serve as B. The order must be even.
pub fn positive_definite_tensor(order: usize, dim: usize) -> impl Strategy<Value = PackedTensor> {
    any::<u64>().prop_map(move |seed| crate::diagonally_dominant(order, dim, seed).expect(VALID))
}
