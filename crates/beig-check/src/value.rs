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
    // The value and the sum of the sizes of the terms, for uᵀx.
    let along = |u: &[f64]| {
        let products = u.iter().zip(x).map(|(&u, &x)| entries.enclose(u) * x.into());
        (Interval::sum(products), u.iter().zip(x).map(|(u, x)| (u * x).abs()).sum::<f64>())
    };
    if let Some(tucker) = a.tucker() {
        let y: Vec<_> = tucker.factors().chunks_exact(x.len()).map(along).collect();
        return sum_entries(tucker.core(), entries, |j| y[j]);
    }
    sum_entries(a, entries, |i| (x[i].into(), x[i].abs())).or_else(|| {
        let (weights, vectors) = a.rank_one_terms()?;
        let (mut enclosure, mut term_sizes) = (Interval::ZERO, 0.0);
        for (&weight, (value, size)) in weights.iter().zip(vectors.chunks_exact(x.len()).map(along))
        {
            enclosure += value.pow(a.order()) * entries.enclose(weight);
            term_sizes += weight.abs() * symtensor::arithmetic::power(size, a.order());
        }
        Some(Value { enclosure, term_sizes })
    })
}

/// The sum over the listed entries, where `variable` gives each variable's value and its size.
fn sum_entries(
    a: &dyn SymmetricTensor,
    entries: Entries,
    variable: impl Fn(usize) -> (Interval, f64),
) -> Option<Value> {
    let (mut total, mut block, mut count, mut term_sizes) =
        (Interval::ZERO, Interval::ZERO, 0usize, 0.0);
    let is_listed = a.visit_entries(&mut |index, entry| {
        let coefficient = Interval::multiplicity(index) * entries.enclose(entry);
        block += index.iter().fold(coefficient, |term, &i| term * variable(i).0);
        term_sizes += index.iter().fold(coefficient.magnitude(), |size, &i| size * variable(i).1);
        count += 1;
        if count.is_multiple_of(Interval::BLOCK) {
            total += std::mem::take(&mut block);
        }
        ControlFlow::Continue(())
    });
    is_listed.then_some(Value { enclosure: total + block, term_sizes })
}
