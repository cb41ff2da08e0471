//! Strategies for testing a tensor solver, yours or ours, with `proptest`.
//!
//! This test says that no vector beats the largest eigenvalue. To test a solver of your own, let
//! `x` be the vector that it returns.
//!
//! ```
//! use beig_gen::strategies::known_answer;
//! use beig_gen::symtensor::SymmetricTensor;
//! use proptest::prelude::*;
//!
//! proptest!(|(known in known_answer(2..=5, 1..=6))| {
//!     let (a, b, x) = (&known.problem.a, &known.problem.b, &known.problem.start);
//!     let value = a.scalar_at(x)? / b.scalar_at(x)?.powf(a.order() as f64 / b.order() as f64);
//!     prop_assert!(value <= known.largest + 1e-9);
//! });
//! ```
//!
//! | to test | use |
//! |---|---|
//! | a contraction or a file format | [`tensor`], [`sparse_tensor`], [`cp_tensor`], [`tensor_and_vector`] |
//! | a method for nonnegative tensors | [`hypergraph`] |
//! | what each step or result of a solver must satisfy | [`problem`] |
//! | that a solver does not depend on units | [`badly_scaled_problem`] |
//! | that a solver copes with ties and flat directions | [`degenerate_problem`] |
//! | that a solver finds the right eigenvalue | [`known_answer`] |
//! | a problem that you put together | [`vector`], [`positive_definite_matrix`], [`positive_definite_tensor`] |
//!
//! # Shrinking
//! A failing case shrinks to a lower order and dimension. Then as many of its numbers as possible
//! become zero, and the others are rounded to few decimals. Nothing is drawn afresh. The result is
//! often degenerate, so a property that holds only for generic tensors should say so with
//! `prop_assume!`.
//!
//! Tuples and `prop_map` keep this shrinking. `prop_flat_map` spends the allowed steps on fresh
//! draws, so prefer a strategy that gives all you need at once, as [`problem`] does.
//!
//! Unlike the seeded families, a strategy may give other values in a later release.
//!
//! # Panics
//! A strategy panics if a range is empty, or yields a shape past the limits of `symtensor`.

mod problems;
mod shrink;
mod tensors;

pub use problems::{
    KnownAnswer, ProblemKind, TestProblem, badly_scaled_problem, degenerate_problem, known_answer,
    problem,
};
pub use tensors::{
    cp_tensor, hypergraph, positive_definite_matrix, positive_definite_tensor, sparse_tensor,
    tensor, tensor_and_vector, vector,
};

const VALID: &str = "the ranges must hold only valid shapes";
