//! The bound that a positive vector gives, where B is diagonal and of the order of A.

use std::ops::ControlFlow;

use symtensor::SymmetricTensor;

use crate::certificate::{Rejection, require};
use crate::end::End;
use crate::entries::{Entries, diagonal_weights, is_diagonal};
use crate::interval::Interval;

/// An upper bound on maxᵢ (C y^(m-1))ᵢ / (bᵢ yᵢ^(m-1)), where C has the diagonal of ±A and the
/// absolute values of its other entries. It allows for the rounding of the entries.
///
/// # Errors
/// If B is not diagonal, `y` is not a positive vector, or A does not list its entries.
pub fn perron_height(
    a: &dyn SymmetricTensor,
    b: &dyn SymmetricTensor,
    end: End,
    y: &[f64],
) -> Result<f64, Rejection> {
    /// The sums are raised by this factor, so that the checker also accepts the bound where the tensor
    /// is stored otherwise and its terms are summed in another order.
    const SLACK: f64 = 1.0 + 1e-13;
    highest_ratio(a, b, end, y, Entries::Rounded, SLACK)
}

/// [`perron_height`], with the terms off the diagonal multiplied by `slack`.
pub(crate) fn highest_ratio(
    a: &dyn SymmetricTensor,
    b: &dyn SymmetricTensor,
    end: End,
    y: &[f64],
    entries: Entries,
    slack: f64,
) -> Result<f64, Rejection> {
    let weights = diagonal_weights(b, a.order())
        .ok_or(Rejection::Malformed("a Perron vector needs a diagonal B of the order of A"))?;
    require(a.dim() == b.dim(), "A and B have different dimensions")?;
    require(y.len() == a.dim(), "the vector has the wrong length")?;
    require(y.iter().all(|&y| y > 0.0 && y.is_finite()), "the vector is not positive")?;
    // Only the mantissas are multiplied, and row i is summed in units of 2^(m eᵢ), so yᵐ cannot underflow.
    let (mantissas, exponents): (Vec<f64>, Vec<i64>) = y.iter().map(|&y| split(y)).unzip();
    let (mut diagonal, mut sums) = (vec![0.0; y.len()], vec![Interval::ZERO; y.len()]);
    let is_listed = a.visit_entries(&mut |index, entry| {
        if is_diagonal(index) {
            diagonal[index[0]] = end.sign() * entry;
        } else {
            // yᵢ times the partial derivative of a term is the term, once for each time that i occurs.
            let coefficient = Interval::multiplicity(index) * entries.enclose(entry.abs());
            let term = index.iter().fold(coefficient, |term, &i| term * mantissas[i].into());
            let exponent: i64 = index.iter().map(|&i| exponents[i]).sum();
            for &i in index {
                sums[i] += scaled(term, exponent - index.len() as i64 * exponents[i]);
            }
        }
        ControlFlow::Continue(())
    });
    if !is_listed {
        return Err(Rejection::MatrixFree);
    }
    (0..y.len()).try_fold(f64::NEG_INFINITY, |highest, i| {
        let divisor = Interval::from(mantissas[i]).pow(a.order()) * (a.order() as f64).into();
        let weight = Some(entries.enclose(weights[i])).filter(|&weight| weight != Interval::ONE);
        let weight = weight.map_or(Interval::ONE, Interval::recip);
        let ratio = ((sums[i] * slack.into() * divisor.recip() + entries.enclose(diagonal[i]))
            * weight)
            .high;
        if ratio.is_finite() { Ok(highest.max(ratio)) } else { Err(Rejection::Fails) }
    })
}

/// 2ᵏ, for k from -1022 to 1023.
fn power_of_two(k: i64) -> f64 {
    f64::from_bits(((k + 1023) as u64) << 52)
}

/// The mantissa in (1/2, 1] and the exponent of a positive float, exactly.
fn split(y: f64) -> (f64, i64) {
    /// This many doublings make any positive float normal.
    const LIFT: i64 = 64;
    if y <= f64::MIN_POSITIVE {
        let (mantissa, exponent) = split(y * power_of_two(LIFT));
        return (mantissa, exponent - LIFT);
    }
    let exponent = (y.next_down().to_bits() >> 52) as i64 - 1022;
    (y * power_of_two(2 - exponent) / 4.0, exponent)
}

/// Encloses 2ᵏ times a nonnegative number. The upper end is exact unless it leaves the normal range.
fn scaled(number: Interval, k: i64) -> Interval {
    /// Three factors of 2^±1000 take any float out of range, so a larger k changes nothing.
    const STRIDE: i64 = 1000;
    let (mut high, mut left) = (number.high, k.clamp(-3 * STRIDE, 3 * STRIDE));
    while left != 0 {
        let step = left.clamp(-STRIDE, STRIDE);
        (high, left) = (high * power_of_two(step), left - step);
        if high <= f64::MIN_POSITIVE {
            high = high.next_up();
        }
    }
    Interval { low: 0.0, high }
}

#[cfg(test)]
mod tests {
    use symtensor::{DiagonalTensor, SparseTensor};

    use super::*;

    #[test]
    fn the_height_does_not_depend_on_the_scale_of_the_vector() {
        // The form 100 x y⁹⁹ has the ratios (y/x)⁹⁹ and 99 x/y.
        let index = Vec::from_iter((0..100).map(|at| usize::from(at > 0)));
        let a = SparseTensor::from_entries(100, 2, [(index, 1.0)]).unwrap();
        let b = DiagonalTensor::identity(100, 2).unwrap();
        for unit in [5e-324, f64::MIN_POSITIVE, 1e-200, 1.0, 3.0, 4e307] {
            let height = |y: [f64; 2]| perron_height(&a, &b, End::Largest, &y.map(|y| y * unit));
            for (y, exact) in [([4.0, 1.0], 396.0), ([1.0, 2.0], 2f64.powi(99))] {
                assert!((exact..exact * (1.0 + 1e-12)).contains(&height(y).unwrap()), "{unit}");
            }
        }
        assert_eq!(perron_height(&a, &b, End::Largest, &[1e-300, 1.0]), Err(Rejection::Fails));
    }
}
