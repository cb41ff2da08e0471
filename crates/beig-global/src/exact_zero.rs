//! Looks for a vector of small integers at which the form is exactly zero. No bound can tell a
//! minimum of zero from one just above it, but such a vector can.

use std::cmp::Ordering;

use beig_check::exact_sign;
use beig_core::{Problem, SymmetricTensor, Which};
use beig_linalg::max_abs;

use crate::search::candidate::Candidate;

/// The vector is rounded to multiples of 1/q, for each q up to this.
const LARGEST_COMMON_DENOMINATOR: usize = 32;
/// Then each component gets its own denominator, at accuracies from 1e-2 to this power of ten. A flat
/// zero is known to few digits, and a sharp one to about eight.
const MOST_DIGITS: i32 = 8;
/// Integers up to this are floats too.
const LARGEST_INTEGER: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
/// Only a value below this share of the sizes of the terms is worth computing exactly.
const ROUNDING: f64 = 1e-12;

/// Vectors of small integers that are nearly in the proportions of `x`, the simplest first.
pub(crate) fn nearby_integers(x: &[f64]) -> impl Iterator<Item = Vec<f64>> {
    let largest = max_abs(x);
    let ratios: Vec<f64> = x.iter().map(|x| x / largest).collect();
    let with_own_denominators = {
        let ratios = ratios.clone();
        (2..=MOST_DIGITS).filter_map(move |digits| integers_near(&ratios, 0.1f64.powi(digits)))
    };
    (1..=LARGEST_COMMON_DENOMINATOR)
        .map(move |q| ratios.iter().map(|ratio| (q as f64 * ratio).round() + 0.0).collect())
        .chain(with_own_denominators)
}

/// Whether the form is exactly zero at these integers. `value` is what floats make of it there, and
/// `term_sizes` the sum of the sizes of its terms, both at the scale of the constraint.
pub(crate) fn is_zero_at(a: &dyn SymmetricTensor, z: &[f64], value: f64, term_sizes: f64) -> bool {
    value.abs() <= ROUNDING * term_sizes && {
        let integers: Vec<i64> = z.iter().map(|&z| z as i64).collect();
        exact_sign(a, &integers) == Some(Ordering::Equal)
    }
}

/// A zero near `x`, where the terms of the form have sizes that sum to `term_sizes`.
pub(crate) fn find(
    problem: &Problem<'_>,
    which: Which,
    x: &[f64],
    term_sizes: f64,
) -> Option<Candidate> {
    nearby_integers(x).find_map(|z| {
        let candidate = Candidate::at(problem, which, &z).ok()?;
        let is_zero = is_zero_at(problem.a_tensor(), &z, candidate.height, term_sizes);
        let converged = candidate.residual <= beig_core::Options::DEFAULT_TOLERANCE;
        is_zero.then_some(Candidate { height: 0.0, converged, ..candidate })
    })
}

/// Integers in the proportions of the simplest fractions within `accuracy` of the `ratios`.
fn integers_near(ratios: &[f64], accuracy: f64) -> Option<Vec<f64>> {
    let fractions: Vec<Fraction> =
        ratios.iter().map(|&ratio| Fraction::near(ratio, accuracy)).collect();
    let common =
        fractions.iter().try_fold(1.0, |multiple: f64, Fraction { denominator, .. }| {
            let (mut divisor, mut rest) = (multiple, *denominator);
            while rest != 0.0 {
                (divisor, rest) = (rest, divisor % rest);
            }
            Some(multiple / divisor * denominator).filter(|&multiple| multiple < LARGEST_INTEGER)
        })?;
    Some(fractions.iter().map(|f| f.numerator * (common / f.denominator) + 0.0).collect())
}

#[derive(Clone, Copy)]
struct Fraction {
    numerator: f64,
    denominator: f64,
}

impl Fraction {
    /// The first convergent of the continued fraction of `ratio` that has this relative accuracy. A
    /// ratio below the square of the accuracy gives 0.
    fn near(ratio: f64, accuracy: f64) -> Self {
        let mut before = Self { numerator: 1.0, denominator: 0.0 };
        let mut last = Self { numerator: ratio.round(), denominator: 1.0 };
        let mut rest = ratio - ratio.round();
        let allowed = accuracy * ratio.abs().max(accuracy);
        while rest != 0.0 && (last.numerator / last.denominator - ratio).abs() > allowed {
            let quotient = rest.recip().round();
            rest = rest.recip() - quotient;
            let next = Self {
                numerator: quotient * last.numerator + before.numerator,
                denominator: quotient * last.denominator + before.denominator,
            };
            (before, last) = (last, next);
        }
        Self {
            numerator: last.numerator * last.denominator.signum(),
            denominator: last.denominator.abs(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn recovers_the_proportions_of_integers() {
        let ratios = [1.0, -37.0 / 101.0 + 1e-9, 1e-15, 2e-3 - 1e-12];
        assert_eq!(integers_near(&ratios, 1e-7), Some(vec![50500.0, -18500.0, 0.0, 101.0]));
    }
}
