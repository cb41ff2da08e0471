//! What can be read with certainty from a tensor's stored entries.

use std::ops::ControlFlow;

use symtensor::SymmetricTensor;

use crate::end::End;
use crate::interval::Interval;

/// Which tensors a stored one stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Entries {
    /// Itself alone, as in certificates of version 1.
    Exact,
    /// Every tensor with the same zeros whose other entries lie between the floats next to the stored
    /// ones. That covers the rounding of a decimal number, or of a formula's coefficient.
    Rounded,
}

impl Entries {
    pub fn enclose(self, stored: f64) -> Interval {
        match self {
            Self::Exact => stored.into(),
            Self::Rounded => Interval::neighbours(stored),
        }
    }
}

/// Whether the tensor lists its entries, and they are all zero.
pub fn is_zero(a: &dyn SymmetricTensor) -> bool {
    let mut has_entry = false;
    let is_listed = a.visit_entries(&mut |_, _| {
        has_entry = true;
        ControlFlow::Break(())
    });
    is_listed && !has_entry
}

/// Whether the tensor gives more than contractions.
pub fn is_stored(tensor: &dyn SymmetricTensor) -> bool {
    tensor.rank_one_terms().is_some()
        || tensor.tucker().is_some()
        || tensor.visit_entries(&mut |_, _| ControlFlow::Break(()))
}

/// Whether all positions of a sorted index are equal.
pub fn is_diagonal(index: &[usize]) -> bool {
    index.first() == index.last()
}

/// Whether A lists its entries, and those off the diagonal are all ≥ 0 for the largest end, or all
/// ≤ 0 for the smallest.
pub fn is_one_signed(a: &dyn SymmetricTensor, end: End) -> bool {
    let mut has_other_sign = false;
    let is_listed = a.visit_entries(&mut |index, entry| {
        has_other_sign = end.sign() * entry < 0.0 && !is_diagonal(index);
        if has_other_sign { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    is_listed && !has_other_sign
}

/// The entries of B, if it is diagonal, positive and of this order.
pub fn diagonal_weights(b: &dyn SymmetricTensor, order: usize) -> Option<Vec<f64>> {
    let (mut weights, mut has_other) = (vec![0.0; b.dim()], false);
    let is_listed = b.order() == order
        && b.visit_entries(&mut |index, entry| {
            (weights[index[0]], has_other) = (entry, !is_diagonal(index));
            if has_other { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
    (is_listed && !has_other && weights.iter().all(|&weight| weight > 0.0)).then_some(weights)
}

/// Whether the form of B is Σ xᵢ to this order.
pub fn is_identity(b: &dyn SymmetricTensor, order: usize) -> bool {
    diagonal_weights(b, order).is_some_and(|weights| weights.iter().all(|&weight| weight == 1.0))
}
