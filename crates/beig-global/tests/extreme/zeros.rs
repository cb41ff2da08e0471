//! Extremes that are exactly zero.

use crate::*;

/// (p x - q y)ᵐ, whose entries are exact.
fn power_of_line(order: usize, p: f64, q: f64) -> PackedTensor {
    PackedTensor::from_fn(order, 2, |index| index.iter().map(|&i| [p, -q][i]).product()).unwrap()
}

#[test]
fn a_rational_zero_settles_definiteness() {
    for (order, p, q) in
        [(4, 1.0, 1.0), (4, 3.0, 7.0), (8, 1.0, 2.0), (2, 113.0, 355.0), (2, 1.0, 1e6)]
    {
        let result = solved(&power_of_line(order, p, q), &Kind::Z, Which::Smallest);
        assert!(result.proved && result.converged, "{result}");
        assert_eq!((result.value, result.positive_definite), (0.0, Some(false)), "{result}");
        assert!(result.to_string().contains("is zero, to within"), "{result}");
    }
}

#[test]
fn a_zero_where_every_term_vanishes() {
    for large in [1.0, 1e24] {
        let result = solved(&diagonal(4, &[large, 1.0, 0.0]), &Kind::Z, Which::Smallest);
        assert_proved(&result, 0.0, 1.0);
        assert_eq!((result.value, result.positive_definite), (0.0, Some(false)));
        // That zero must not pass for the extreme where a small term is negative.
        assert_proved(
            &solved(&diagonal(4, &[large, -1.0, 0.0]), &Kind::Z, Which::Smallest),
            -1.0,
            1.0,
        );
    }
}

#[test]
fn an_irrational_zero_leaves_definiteness_open() {
    // 3 (x² - 2y²)².
    let a = PackedTensor::from_unique(4, 2, [3.0, 0.0, -2.0, 0.0, 12.0]).unwrap();
    let result = solved(&a, &Kind::Z, Which::Smallest);
    assert_proved(&result, 0.0, 1.0);
    assert_eq!((result.positive_definite, &*result.value_text()), (None, "0"));
}
