//! What a gradient costs, from the shape and the storage alone, so that the amount of work does not
//! depend on the machine. The figures are seconds on one core of about 2024.

use std::ops::ControlFlow;

use beig_check::Monomials;
use symtensor::SymmetricTensor;

/// For each entry of a packed tensor, in a batch of vectors.
const BATCHED_ENTRY: f64 = 5e-11;
/// For each index of a listed entry.
const LISTED_INDEX: f64 = 8e-10;
/// For each entry of the factors of rank-one terms.
const FACTOR_ENTRY: f64 = 3e-10;
/// For each component of the vector. A matrix-free operator is assumed to cost no more than this.
const COMPONENT: f64 = 1e-8;
/// For each call, whatever the size.
const CALL: f64 = 2e-7;

pub(crate) fn gradient_seconds(a: &dyn SymmetricTensor) -> f64 {
    let contraction = if let Some((_, factors)) = a.rank_one_terms() {
        FACTOR_ENTRY * factors.len() as f64
    } else if a.hints().batches_vectors && a.visit_entries(&mut |_, _| ControlFlow::Break(())) {
        // The monomials of lower degree add little, unless the order exceeds the dimension.
        BATCHED_ENTRY
            * (Monomials::estimate(a.dim(), a.order())
                + 4.0 * Monomials::estimate(a.dim() + 1, a.order() - 2))
    } else {
        let mut indices = 0;
        a.visit_entries(&mut |index, _| {
            indices += index.len();
            ControlFlow::Continue(())
        });
        LISTED_INDEX * indices as f64
    };
    contraction + COMPONENT * a.dim() as f64 + CALL
}
