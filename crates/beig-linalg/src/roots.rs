//! Powers and roots of numbers, and the roots of polynomials.

/// xᵏ for a small k. Unlike `powi` it inlines, and rounds the same way on every platform.
#[inline(always)]
pub fn power(x: f64, k: usize) -> f64 {
    match k {
        0 => 1.0,
        1 => x,
        2 => x * x,
        3 => x * x * x,
        _ => (2..k).fold(x * x, |product, _| product * x),
    }
}

/// A power of two near 1 / `size`. Multiplying by it rounds nothing.
pub fn inverse_power_of_two(size: f64) -> f64 {
    2f64.powi(-size.log2().round().clamp(-1000.0, 1000.0) as i32)
}

/// x^(1/`degree`), by square and cube roots where they serve.
#[inline]
pub fn root(x: f64, degree: usize) -> f64 {
    match degree {
        1 => x,
        2 => x.sqrt(),
        3 => x.cbrt(),
        4 => x.sqrt().sqrt(),
        _ => x.powf((degree as f64).recip()),
    }
}

/// Writes to the empty `points`: -`reach`, the points within reach where a polynomial changes sign,
/// in order, and `reach`. The constant is the first of the `coefficients`, of which there must be at least one.
///
/// Each derivative is monotone between the sign changes of the next, so bisection finds them all.
pub fn sign_changes(coefficients: &[f64], reach: f64, points: &mut Vec<f64>) {
    points.extend([-reach, reach]);
    for derivative in (0..coefficients.len() - 1).rev() {
        let negative = |t: f64| {
            // Horner's rule on the derivative divided by its order's factorial.
            let terms = coefficients[derivative..].iter().enumerate().rev();
            let step = |sum: f64, (k, c): (usize, &f64)| {
                c + sum * t * (k + 1 + derivative) as f64 / (k + 1) as f64
            };
            terms.fold(0.0, step) < 0.0
        };
        let (mut left, mut kept) = (-reach, 1);
        for interval in 1..points.len() {
            let (mut low, mut high) = (left, points[interval]);
            left = high;
            let low_is_negative = negative(low);
            if low_is_negative != negative(high) {
                for _ in 0..100 {
                    let middle = 0.5 * (low + high);
                    *(if negative(middle) == low_is_negative { &mut low } else { &mut high }) =
                        middle;
                }
                points[kept] = low;
                kept += 1;
            }
        }
        points.truncate(kept);
        points.push(reach);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn roots_undo_powers() {
        (1..=9).for_each(|degree| {
            assert!((root(3f64.powi(degree), degree as usize) - 3.0).abs() < 1e-14)
        });
    }

    #[test]
    fn finds_the_sign_changes_within_reach() {
        // (t² + 1) times a factor for each root.
        let mut polynomial = vec![1.0, 0.0, 1.0];
        for root in [-3.0, 0.5, 0.5001, 7.0, 50.0] {
            polynomial.insert(0, 0.0);
            (1..polynomial.len()).for_each(|k| polynomial[k - 1] -= root * polynomial[k]);
        }
        let mut points = Vec::new();
        sign_changes(&polynomial, 10.0, &mut points);
        let expected = [-10.0, -3.0, 0.5, 0.5001, 7.0, 10.0];
        assert_eq!(points.len(), expected.len(), "{points:?}");
        assert!(points.iter().zip(expected).all(|(t, exact)| (t - exact).abs() < 1e-9));
    }
}
