//! Each family against its definition, and the seeded ones against recorded bits.

use beig_gen::symtensor::{SymmetricTensor, check_derivatives};
use beig_gen::*;

fn fingerprint(values: impl IntoIterator<Item = f64>) -> u64 {
    values.into_iter().fold(0, |hash: u64, v| (hash.rotate_left(7) ^ v.to_bits()).wrapping_mul(31))
}

#[test]
fn a_seed_gives_the_same_bits_in_every_release() {
    let found = [
        fingerprint(random_uniform(5, 6, 1).unwrap().values()),
        fingerprint(random_sum(3, 9, 1).unwrap().terms().to_vec()),
        fingerprint(random_positive_definite(5, 1).unwrap()),
        fingerprint(diagonally_dominant(4, 4, 1).unwrap().values()),
        fingerprint(orthogonally_decomposable(3, 5, 1).unwrap().factors().to_vec()),
        fingerprint(sine(3, 7).unwrap().values()),
        fingerprint(arctan(3, 7).unwrap().terms().to_vec()),
    ];
    let recorded = [
        10677029635088397067,
        9555580719408863289,
        16133921922215594350,
        10638167199308544159,
        4557097801332535690,
        18425056925030110426,
        16670210928620871031,
    ];
    assert_eq!(found, recorded);
    assert_ne!(random_uniform(3, 3, 1), random_uniform(3, 3, 2));
}

#[test]
fn entries_follow_the_formulas() {
    let close = |a: f64, b: f64| assert!((a - b).abs() < 1e-15, "{a} {b}");
    close(sine(3, 4).unwrap().get(&[3, 0, 1]).unwrap(), 7f64.sin());
    let entry = |tensor: Result<SumTensor, _>| {
        tensor.unwrap().to_packed().unwrap().get(&[0, 1, 1]).unwrap()
    };
    close(entry(arctan(3, 4)), -0.25f64.atan() + 2.0 * 0.5f64.atan());
    close(entry(arctan_reciprocal(3, 4)), -1f64.atan() + 2.0 * 0.5f64.atan());
    close(entry(alternating_harmonic(3, 4)), 0.0);
}

#[test]
fn averaged_entries_have_variance_one_over_three_w() {
    for (order, dim) in [(3, 40), (6, 12)] {
        let tensor = random_uniform(order, dim, 3).unwrap();
        let scaled = tensor.entries().map(|entry| 3.0 * entry.multiplicity * entry.value.powi(2));
        let mean = scaled.sum::<f64>() / tensor.values().len() as f64;
        assert!((mean - 1.0).abs() < 0.05, "{mean}");
    }
}

#[test]
fn sum_operators_match_their_stored_form() {
    for order in 2..=6 {
        let operator = random_sum(order, 4, 5).unwrap();
        check_derivatives(&operator).unwrap();
        let x = [0.3, -0.8, 0.5, 0.9];
        let stored = operator.to_packed().unwrap().vector_at(&x).unwrap();
        for (a, b) in operator.vector_at(&x).unwrap().iter().zip(stored) {
            assert!((a - b).abs() < 1e-12);
        }
    }
}

#[test]
fn operators_are_consistent_up_to_the_highest_order() {
    for order in [24, 64, 127, symtensor::MAX_ORDER] {
        check_derivatives(&random_sum(order, 4, 5).unwrap()).unwrap();
        check_derivatives(&arctan(order, 1000).unwrap()).unwrap();
        check_derivatives(&orthogonally_decomposable(order, 6, 5).unwrap()).unwrap();
    }
}

#[test]
fn the_diagonal_exceeds_the_largest_row_sum_by_one_percent() {
    let dense = diagonally_dominant(4, 3, 2).unwrap().to_dense().unwrap();
    let rows = dense.chunks(27).map(|row| row.iter().map(|c| c.abs()).sum::<f64>() - dense[0]);
    assert!((dense[0] / rows.fold(0.0, f64::max) - 1.01).abs() < 1e-12);
}

#[test]
fn orthogonal_factors_are_eigenvectors() {
    let tensor = orthogonally_decomposable(4, 5, 8).unwrap();
    let packed = tensor.to_packed().unwrap();
    for (weight, factor) in tensor.weights().iter().zip(tensor.factors().chunks(5)) {
        for (image, u) in packed.vector_at(factor).unwrap().iter().zip(factor) {
            assert!((image - weight * u).abs() < 1e-13);
        }
    }
}
