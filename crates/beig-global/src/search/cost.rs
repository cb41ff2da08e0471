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
/// For each component of the vector. A matrix-free operator that names no cost is assumed to cost only this.
const COMPONENT: f64 = 1e-8;
/// For each call, whatever the size.
const CALL: f64 = 2e-7;

/// With a gradient of more seconds than this, even the least search would take longer than the default may.
pub(crate) const COSTLY_GRADIENT: f64 = 4e-3;

/// The search on such a tensor ends after this many seconds, unless there is a budget.
const COSTLY_SEARCH_SECONDS: f64 = 7.0;

/// The limit on the default search, where counting its tasks is too coarse to keep it short.
pub(crate) fn search_limit(a: &dyn SymmetricTensor) -> Option<f64> {
    (gradient_seconds(a) > COSTLY_GRADIENT).then_some(COSTLY_SEARCH_SECONDS)
}

pub(crate) fn gradient_seconds(a: &dyn SymmetricTensor) -> f64 {
    let contraction = if a.hints().multiplications > 0 {
        let each = if a.hints().batches_vectors { BATCHED_ENTRY } else { FACTOR_ENTRY };
        each * a.hints().multiplications as f64
    } else if let Some((_, factors)) = a.rank_one_terms() {
        FACTOR_ENTRY * factors.len() as f64
    } else if let Some(tucker) = a.tucker() {
        FACTOR_ENTRY * tucker.factors().len() as f64 + gradient_seconds(tucker.core())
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
