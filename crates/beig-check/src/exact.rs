//! The sign of a form at an integer vector, without rounding.

use std::cmp::Ordering;
use std::ops::ControlFlow;

use num_bigint::BigInt;
use num_traits::float::FloatCore;
use symtensor::SymmetricTensor;

/// The number `mantissa` · 2^`exponent`. Floats, and their sums and products, are such numbers.
#[derive(Default)]
struct Dyadic {
    mantissa: BigInt,
    exponent: i64,
}

impl Dyadic {
    fn new(value: f64) -> Option<Self> {
        let (mantissa, exponent, sign) = FloatCore::integer_decode(value);
        let exponent = if value == 0.0 { 0 } else { exponent.into() };
        value.is_finite().then(|| Self { mantissa: BigInt::from(mantissa) * sign, exponent })
    }

    fn add(&mut self, other: Self) {
        let exponent = self.exponent.min(other.exponent);
        self.mantissa <<= self.exponent - exponent;
        self.mantissa += other.mantissa << (other.exponent - exponent);
        self.exponent = exponent;
    }
}

/// The sign of A xᵐ, exactly. For a tensor with an [exact form](SymmetricTensor::exact_form), it
/// is the sign of that form.
///
/// The result is `None` if `x` has the wrong length, the tensor gives only contractions, or its
/// exact form cannot decide.
///
/// ```
/// use beig_check::{exact_sign, symtensor::PackedTensor};
///
/// // The form (x - 3y)².
/// let a = PackedTensor::from_unique(2, 2, [1.0, -3.0, 9.0])?;
/// assert!(exact_sign(&a, &[3 << 60, 1 << 60]).unwrap().is_eq());
/// assert!(exact_sign(&a, &[(3 << 60) + 1, 1 << 60]).unwrap().is_gt());
/// # Ok::<(), beig_check::symtensor::Error>(())
/// ```
pub fn exact_sign(a: &dyn SymmetricTensor, x: &[i64]) -> Option<Ordering> {
    if x.len() != a.dim() {
        return None;
    } else if let Some(form) = a.exact_form() {
        return form.sign_at(x);
    }
    let (mut sum, mut is_finite) = (Dyadic::default(), true);
    let is_listed = a.visit_entries(&mut |index, entry| {
        if index.iter().all(|&i| x[i] != 0) {
            match Dyadic::new(entry) {
                Some(entry) => sum.add(term(entry, index, x)),
                None => is_finite = false,
            }
        }
        ControlFlow::Continue(())
    });
    if !is_listed {
        let (weights, vectors) = a.rank_one_terms()?;
        for (&weight, u) in weights.iter().zip(vectors.chunks_exact(x.len())) {
            let (weight, mut along) = (Dyadic::new(weight)?, Dyadic::default());
            for (&u, &x) in u.iter().zip(x) {
                let u = Dyadic::new(u)?;
                along.add(Dyadic { mantissa: u.mantissa * x, ..u });
            }
            sum.add(Dyadic {
                mantissa: weight.mantissa * along.mantissa.pow(a.order() as u32),
                exponent: weight.exponent + along.exponent * a.order() as i64,
            });
        }
    }
    is_finite.then(|| sum.mantissa.cmp(&BigInt::ZERO))
}

/// An entry times its multiplicity and its monomial. Each division is exact, since the multiplicity
/// of every prefix of the sorted index is whole.
fn term(entry: Dyadic, index: &[usize], x: &[i64]) -> Dyadic {
    let runs = index.chunk_by(|i, j| i == j).flat_map(|run| run.iter().zip(1usize..));
    let mantissa = runs
        .zip(1usize..)
        .fold(entry.mantissa, |term, ((&i, repeat), position)| term * x[i] * position / repeat);
    Dyadic { mantissa, ..entry }
}
