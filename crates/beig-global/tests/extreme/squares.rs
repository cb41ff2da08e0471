//! Proofs by sums of squares.

use beig_gen::*;

use crate::*;

#[test]
fn published_values() {
    // Kolda and Mayo, 2011, and Xu, Li and Li, Table 4.
    for (a, kind, which, printed) in [
        (kofidis_regalia(), Kind::Z, Which::Largest, 0.8893),
        (kofidis_regalia(), Kind::Z, Which::Smallest, -1.0954),
        (kofidis_regalia(), Kind::H, Which::Largest, 2.3129),
        (kolda_mayo_cubic(), Kind::Z, Which::Largest, 0.8730),
        (kolda_mayo_cubic(), Kind::Z, Which::Smallest, -0.8730),
    ] {
        let result = solved(&a, &kind, which);
        assert!(result.proved && (result.value - printed).abs() < 5e-5, "{result}");
        assert_eq!(
            (result.proof(), result.positive_definite),
            (Some(Proof::SumOfSquares), Some(false))
        );
    }
}

#[test]
fn random_tensors_at_any_scale() {
    for (order, dim, kind, scale) in [
        (4, 18, Kind::Z, 1e-200),
        (3, 18, Kind::Z, 1e200),
        (6, 7, Kind::Z, 1e-9),
        (5, 5, Kind::Z, 1.0),
        (4, 12, Kind::H, 1e12),
        (2, 60, Kind::Z, 1.0),
        (16, 3, Kind::Z, 1.0),
    ] {
        let a = random_uniform(order, dim, 1).unwrap().scaled(scale).unwrap();
        let result = solved(&a, &kind, Which::Largest);
        assert!(result.proved, "({order}, {dim}): {result}");
    }
}

#[test]
fn a_large_multiple_of_b_does_not_hide_the_proof() {
    let noise = random_uniform(4, 20, 1).unwrap();
    // The entries of ‖x‖⁴.
    let sphere = |i: &[usize]| match (i[0] == i[1] && i[2] == i[3], i[1] == i[2]) {
        (true, true) => 1.0,
        (true, false) => 1.0 / 3.0,
        _ => 0.0,
    };
    let a = PackedTensor::from_fn(4, 20, |i| noise.get(i).unwrap() + 500.0 * sphere(i)).unwrap();
    for which in ENDS {
        let (shifted, plain) = (solved(&a, &Kind::Z, which), solved(&noise, &Kind::Z, which));
        assert!(shifted.proved && (shifted.value - plain.value - 500.0).abs() < 1e-8, "{shifted}");
    }
}

#[test]
fn every_pair_of_orders() {
    for (order, b_order) in [(2, 4), (3, 2), (3, 4), (4, 2), (4, 4), (4, 6), (5, 4), (6, 4)] {
        // On Σ xᵢ^m' = 1, Σ xᵢᵐ lies between 1, on an axis, and 3^(1 - m/m'), on the diagonal.
        let (a, kind) = (diagonal(order, &[1.0; 3]), Kind::B(diagonal(b_order, &[1.0; 3])));
        let spread = 3f64.powf(1.0 - order as f64 / b_order as f64);
        let (largest, smallest) = (spread.max(1.0), spread.min(1.0));
        assert_proved(&solved(&a, &kind, Which::Largest), largest, largest);
        let least = solved(&a, &kind, Which::Smallest);
        assert_proved(&least, if order % 2 == 0 { smallest } else { -largest }, largest);
        assert_eq!(least.positive_definite, Some(order % 2 == 0));

        let (a, b) =
            (random_uniform(order, 4, 2).unwrap(), diagonally_dominant(b_order, 4, 2).unwrap());
        let result = solved(&a, &Kind::B(b.scaled(1e-20).unwrap()), Which::Smallest);
        assert!(result.proved, "({order}, {b_order}): {result}");
    }
}

#[test]
fn a_stretched_d() {
    // (xᵀx)² / (xᵀDx)² runs from 1 to the square of the condition number.
    let d = Kind::D(rotated(&diagonal(2, &[1.0, 0.03, 1e-2, 1e-5]), 1).to_dense().unwrap());
    let result = solved(&squared_quadric(&[1.0; 4]), &d, Which::Largest);
    assert!(result.proved && (result.value / 1e10 - 1.0).abs() < 1e-9, "{result}");
    assert!(solved(&random_uniform(3, 4, 1).unwrap(), &d, Which::Largest).proved);
}

#[test]
fn extremes_on_a_curve_or_at_many_points() {
    for dim in [3, 8, 16] {
        let mut weights = vec![0.5; dim];
        weights[..2].fill(1.0);
        let ring = rotated(&squared_quadric(&weights), 1);
        assert_proved(&solved(&ring, &Kind::Z, Which::Largest), 1.0, 1.0);
        assert_proved(&solved(&ring, &Kind::Z, Which::Smallest), 0.25, 1.0);
        let cube = rotated(&diagonal(4, &vec![1.0; dim]), 2);
        assert_proved(&solved(&cube, &Kind::Z, Which::Largest), 1.0, 1.0);
        assert_proved(&solved(&cube, &Kind::Z, Which::Smallest), 1.0 / dim as f64, 1.0);
        assert_proved(&solved(&diagonal(3, &vec![1.0; dim]), &Kind::Z, Which::Largest), 1.0, 1.0);
    }
}

#[test]
fn nonnegative_forms_that_are_no_sums_of_squares() {
    let motzkin = [([4, 2, 0], 1.0), ([2, 4, 0], 1.0), ([2, 2, 2], -3.0), ([0, 0, 6], 1.0)];
    let choi_lam = [
        ([2, 2, 0, 0], 1.0),
        ([0, 2, 2, 0], 1.0),
        ([2, 0, 2, 0], 1.0),
        ([0, 0, 0, 4], 1.0),
        ([1, 1, 1, 1], -4.0),
    ];
    let robinson = by_exponents(3, 6, |e| match e.iter().max() {
        _ if e.iter().any(|k| k % 2 == 1) => 0.0,
        Some(6) => 1.0,
        Some(4) => -1.0,
        _ => 3.0,
    });
    let horn =
        by_exponents(5, 4, |e| match (0..5).filter(|&i| e[i] == 2).collect::<Vec<_>>()[..] {
            [i, j] => {
                if j - i == 1 || j - i == 4 {
                    -2.0
                } else {
                    2.0
                }
            }
            _ => f64::from(e.contains(&4)),
        });
    let [motzkin, choi_lam] = [
        PackedTensor::from_polynomial(6, 3, motzkin),
        PackedTensor::from_polynomial(4, 4, choi_lam),
    ];
    for a in [motzkin.unwrap(), choi_lam.unwrap(), robinson, horn] {
        let result = solved(&a, &Kind::Z, Which::Smallest);
        assert_proved(&result, 0.0, 1.0);
        // Some of these entries are rounded, so the stored form need not have an exact zero.
        assert_ne!(result.positive_definite, Some(true));
    }
}

/// The form whose coefficients are given by their exponents.
fn by_exponents(dim: usize, order: usize, coefficient: impl Fn(&[usize]) -> f64) -> PackedTensor {
    let exponents = |index: &[usize]| {
        (0..dim).map(|i| index.iter().filter(|&&j| j == i).count()).collect::<Vec<_>>()
    };
    PackedTensor::from_fn(order, dim, |index| {
        coefficient(&exponents(index)) / symtensor::multiplicity(index)
    })
    .unwrap()
}

#[test]
fn definiteness_is_not_guessed_near_zero() {
    for (shift, verdict) in [(1e-7, Some(true)), (0.0, Some(false)), (-1e-12, Some(false))] {
        // (x² - y²)² + shift · (x⁴ + y⁴), whose entries are exact for shift = 0.
        let a =
            PackedTensor::from_unique(4, 2, [3.0 + shift, 0.0, -1.0, 0.0, 3.0 + shift]).unwrap();
        assert_eq!(solved(&a, &Kind::Z, Which::Smallest).positive_definite, verdict, "{shift}");
    }
}

#[test]
fn every_storage_form_and_the_smallest_shapes() {
    let cp = orthogonally_decomposable(4, 7, 1).unwrap();
    assert_proved(&solved(&cp, &Kind::Z, Which::Largest), 7.0, 10.0);
    let sparse = symtensor::SparseTensor::from_entries(3, 3, [([0, 1, 2], 1.0)]).unwrap();
    assert_proved(&solved(&sparse, &Kind::Z, Which::Largest), 6.0 / 27f64.sqrt(), 1.0);
    for (order, which) in [2, 3, 4].into_iter().flat_map(|order| ENDS.map(|which| (order, which))) {
        let exact = if order == 3 { 3.0 * sign(which) } else { -3.0 };
        assert_proved(&solved(&diagonal(order, &[-3.0]), &Kind::Z, which), exact, 3.0);
        assert_proved(&solved(&PackedTensor::zeros(order, 3).unwrap(), &Kind::Z, which), 0.0, 0.0);
    }
}
