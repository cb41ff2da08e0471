//! The bound that a positive vector gives, where B is diagonal and of the order of A.

use std::ops::ControlFlow;

use symtensor::SymmetricTensor;

use crate::certificate::{Rejection, require};
use crate::end::End;
use crate::entries::{diagonal_weights, is_diagonal};
use crate::interval::Interval;

/// An upper bound on maxᵢ (C y^(m-1))ᵢ / (bᵢ yᵢ^(m-1)), where C has the diagonal of ±A and the
/// absolute values of its other entries.
///
/// # Errors
/// If B is not diagonal, `y` is not a positive vector, or A does not list its entries.
pub fn perron_height(
    a: &dyn SymmetricTensor,
    b: &dyn SymmetricTensor,
    end: End,
    y: &[f64],
) -> Result<f64, Rejection> {
    let weights = diagonal_weights(b, a.order())
        .ok_or(Rejection::Malformed("a Perron vector needs a diagonal B of the order of A"))?;
    require(a.dim() == b.dim(), "A and B have different dimensions")?;
    require(y.len() == a.dim(), "the vector has the wrong length")?;
    require(y.iter().all(|&y| y > 0.0 && y.is_finite()), "the vector is not positive")?;
    let (mut diagonal, mut sums) = (vec![0.0; y.len()], vec![Interval::ZERO; y.len()]);
    let is_listed = a.visit_entries(&mut |index, entry| {
        if is_diagonal(index) {
            diagonal[index[0]] = end.sign() * entry;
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
