//! The value of a form at one vector, with the rounding of its entries and of the sum counted.

use std::ops::ControlFlow;

use symtensor::SymmetricTensor;

use crate::end::End;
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

/// The height of A xᵐ once x is scaled to B x^m' = 1. It is `None` unless both tensors have stored
/// entries, and B is certainly positive at `x`.
pub fn height_at(
    a: &dyn SymmetricTensor,
    b: &dyn SymmetricTensor,
    end: End,
    x: &[f64],
) -> Option<Value> {
    let (form, b_form) = (form_at(a, x)?, form_at(b, x)?.enclosure);
    let divisor = match a.order() % b.order() {
        0 => b_form.pow(a.order() / b.order()),
        _ => b_form.root(b.order())?.pow(a.order()),
    };
    let enclosure = form.enclosure * divisor.recip();
    let enclosure = if end == End::Largest { enclosure } else { -enclosure };
    let is_finite = enclosure.low.is_finite() && enclosure.high.is_finite();
    (b_form.low > 0.0 && is_finite)
        .then_some(Value { enclosure, term_sizes: form.term_sizes / divisor.high })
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
