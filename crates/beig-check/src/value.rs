//! The value of a form at one vector, with the rounding of its entries and of the sum counted.

use std::ops::ControlFlow;

use symtensor::SymmetricTensor;

use crate::entries::Entries;
use crate::interval::Interval;

/// A sum of terms.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Value {
    /// It holds the exact sum.
    pub enclosure: Interval,
    /// About the sum of the terms' absolute values. Where they cancel, the sum is far smaller.
    pub term_sizes: f64,
}

/// A xᵐ, unless the tensor gives only contractions or `x` has the wrong length.
pub fn form_at(a: &dyn SymmetricTensor, x: &[f64]) -> Option<Value> {
    sum_terms(a, x, Entries::Rounded)
}

pub(crate) fn sum_terms(a: &dyn SymmetricTensor, x: &[f64], entries: Entries) -> Option<Value> {
    if x.len() != a.dim() || !x.iter().all(|x| x.is_finite()) {
        return None;
    }
    let (mut enclosure, mut term_sizes) = (Interval::ZERO, 0.0);
    let is_listed = a.visit_entries(&mut |index, entry| {
        let coefficient = Interval::multiplicity(index) * entries.enclose(entry);
        let term = index.iter().fold(coefficient, |term, &i| term * x[i].into());
        (enclosure, term_sizes) = (enclosure + term, term_sizes + term.magnitude());
        ControlFlow::Continue(())
    });
    if !is_listed {
        let (weights, vectors) = a.rank_one_terms()?;
        for (&weight, u) in weights.iter().zip(vectors.chunks_exact(x.len())) {
            let products = u.iter().zip(x).map(|(&u, &x)| entries.enclose(u) * x.into());
            let along = products.clone().fold(Interval::ZERO, |sum, product| sum + product);
            let size: f64 = products.map(Interval::magnitude).sum();
            enclosure += along.pow(a.order()) * entries.enclose(weight);
            term_sizes += weight.abs() * symtensor::arithmetic::power(size, a.order());
        }
    }
    Some(Value { enclosure, term_sizes })
}
