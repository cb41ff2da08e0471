//! The bound that a positive vector gives, where B is diagonal and of the order of A.

use std::ops::ControlFlow;

use symtensor::SymmetricTensor;

use super::certificate::{Rejection, require};
use super::interval::Interval;

pub(crate) fn is_diagonal(index: &[usize]) -> bool {
    index[0] == index[index.len() - 1]
}

/// The entries of B, if it is diagonal, positive and of this order.
pub(crate) fn diagonal_weights(b: &dyn SymmetricTensor, order: usize) -> Option<Vec<f64>> {
    let (mut weights, mut has_other) = (vec![0.0; b.dim()], false);
    let is_listed = b.order() == order
        && b.visit_entries(&mut |index, entry| {
            (weights[index[0]], has_other) = (entry, !is_diagonal(index));
            if has_other { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
    (is_listed && !has_other && weights.iter().all(|&weight| weight > 0.0)).then_some(weights)
}

/// An upper bound on maxᵢ (C y^(m-1))ᵢ / (bᵢ yᵢ^(m-1)), where C has the diagonal of ±A and the
/// absolute values of its other entries.
pub(crate) fn height(
    a: &dyn SymmetricTensor,
    b: &dyn SymmetricTensor,
    sign: f64,
    y: &[f64],
) -> Result<f64, Rejection> {
    let weights = diagonal_weights(b, a.order())
        .ok_or(Rejection::Malformed("a Perron vector needs a diagonal B of the order of A"))?;
    require(y.len() == a.dim(), "the vector has the wrong length")?;
    require(y.iter().all(|&y| y > 0.0 && y.is_finite()), "the vector is not positive")?;
    let (mut diagonal, mut sums) = (vec![0.0; y.len()], vec![Interval::ZERO; y.len()]);
    let is_listed = a.visit_entries(&mut |index, entry| {
        if is_diagonal(index) {
            diagonal[index[0]] = sign * entry;
        } else {
            // yᵢ times the partial derivative of a term is the term, once for each time that i occurs.
            let coefficient = Interval::multiplicity(index) * entry.abs().into();
            let term = index.iter().fold(coefficient, |term, &i| term * y[i].into());
            index.iter().for_each(|&i| sums[i] += term);
        }
        ControlFlow::Continue(())
    });
    if !is_listed {
        return Err(Rejection::MatrixFree);
    }
    (0..y.len()).try_fold(f64::NEG_INFINITY, |highest, i| {
        let divisor = Interval::from(y[i]).pow(a.order()) * (a.order() as f64).into();
        let weight =
            if weights[i] == 1.0 { Interval::ONE } else { Interval::from(weights[i]).recip() };
        let ratio = ((sums[i] * divisor.recip() + diagonal[i].into()) * weight).high;
        if ratio.is_finite() { Ok(highest.max(ratio)) } else { Err(Rejection::Fails) }
    })
}
