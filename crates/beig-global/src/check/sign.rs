//! Values of a form, with their rounding counted.

use std::ops::ControlFlow;

use symtensor::SymmetricTensor;

use super::interval::Interval;

/// A xᵐ, unless the tensor gives only contractions.
pub(crate) fn form_at(a: &dyn SymmetricTensor, x: &[f64]) -> Option<Interval> {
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
pub(crate) fn is_zero(a: &dyn SymmetricTensor) -> bool {
    let mut has_entry = false;
    let is_listed = a.visit_entries(&mut |_, _| {
        has_entry = true;
        ControlFlow::Break(())
    });
    is_listed && !has_entry
}

/// Whether the tensor gives more than contractions.
pub(crate) fn is_stored(tensor: &dyn SymmetricTensor) -> bool {
    tensor.rank_one_terms().is_some() || tensor.visit_entries(&mut |_, _| ControlFlow::Break(()))
}
