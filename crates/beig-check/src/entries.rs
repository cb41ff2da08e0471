//! What can be read with certainty from a tensor's stored entries.

use std::ops::ControlFlow;

use symtensor::SymmetricTensor;

use crate::interval::Interval;

/// An enclosure of A xᵐ, unless the tensor gives only contractions or `x` has the wrong length.
pub fn form_at(a: &dyn SymmetricTensor, x: &[f64]) -> Option<Interval> {
    if x.len() != a.dim() {
        return None;
    }
    let mut sum = Interval::ZERO;
    let is_listed = a.visit_entries(&mut |index, entry| {
        let coefficient = Interval::multiplicity(index) * entry.into();
        sum += index.iter().fold(coefficient, |term, &i| term * x[i].into());
        ControlFlow::Continue(())
    });
    if !is_listed {
        let (weights, vectors) = a.rank_one_terms()?;
        for (&weight, u) in weights.iter().zip(vectors.chunks_exact(x.len())) {
            let along = u
                .iter()
                .zip(x)
                .fold(Interval::ZERO, |sum, (&u, &x)| sum + Interval::from(u) * x.into());
            sum += along.pow(a.order()) * weight.into();
        }
    }
    Some(sum)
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
    tensor.rank_one_terms().is_some() || tensor.visit_entries(&mut |_, _| ControlFlow::Break(()))
}

/// Whether all positions of a sorted index are equal.
pub fn is_diagonal(index: &[usize]) -> bool {
    index.first() == index.last()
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
