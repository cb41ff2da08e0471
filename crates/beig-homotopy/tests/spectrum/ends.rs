//! The extremes of incomplete spectra, against closed forms and sampling.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use beig_linalg::{fill_uniform, norm};

use crate::*;

/// Σ cₖ z²ᵏ (x² + y² + z²)^(m/2 - k), which is the polynomial Σ cₖ z²ᵏ on the sphere.
fn axial(coefficients: &[f64]) -> PackedTensor {
    let half = coefficients.len() - 1;
    let factorial = |k: usize| (1..=k).product::<usize>() as f64;
    let mut terms = Vec::new();
    for (i, j) in (0..=half).flat_map(|i| (0..=half - i).map(move |j| (i, j))) {
        let l = half - i - j;
        let share =
            |k: usize| factorial(half - k) / (factorial(i) * factorial(j) * factorial(l - k));
        terms.push(([2 * i, 2 * j, 2 * l], (0..=l).map(|k| coefficients[k] * share(k)).sum()));
    }
    PackedTensor::from_polynomial(2 * half, 3, terms).unwrap()
}

fn rounded(a: &PackedTensor, digits: usize) -> PackedTensor {
    let round = |value: f64| format!("{value:.*e}", digits - 1).parse().unwrap();
    PackedTensor::from_unique(a.order(), a.dim(), a.values().map(round).collect::<Vec<_>>())
        .unwrap()
}

fn listed_ends(spectrum: &Spectrum) -> [f64; 2] {
    [spectrum.eigenpairs[0].value, spectrum.eigenpairs.last().unwrap().value]
}

#[test]
fn rounded_axial_forms_keep_both_extremes() {
    // The cases include Legendre's polynomials P₄ and P₆.
    let profiles: [&[f64]; 6] = [
        &[0.375, -3.75, 4.375],
        &[1.0, 0.5, -1.0],
        &[1.0, -5.0, 5.0],
        &[2.0, 1.0, 0.5],
        &[-0.3125, 6.5625, -19.6875, 14.4375],
        &[1.0, 2.0, -6.0, 3.5],
    ];
    let mut failed = Vec::new();
    for (profile, digits) in profiles.iter().flat_map(|&p| (9..=12).map(move |d| (p, d))) {
        let at = |k: i32| profile.iter().rev().fold(0.0, |sum, c| sum * f64::from(k) / 1e5 + c);
        let grid = || (0..=100_000).map(at);
        let expected = [grid().fold(f64::MIN, f64::max), grid().fold(f64::MAX, f64::min)];
        for seed in 0..6 {
            let a = rounded(&composed(&axial(profile), &rotation(3, seed)), digits);
            let found = all(&a, &Kind::Z);
            let proved = [found.largest(), found.smallest()].map(|end| end.unwrap_or(f64::NAN));
            let is_right = |ends: [f64; 2]| (0..2).all(|i| (ends[i] - expected[i]).abs() < 1e-7);
            let is_definite = found.positive_definite() == Some(expected[1] > 0.0);
            if !(is_right(listed_ends(&found)) && is_right(proved) && is_definite) {
                failed.push((profile, digits, seed, listed_ends(&found), proved));
            }
        }
    }
    assert_eq!(failed, []);
}

/// The least value on the sphere, by sampling around the best point so far at every scale.
fn sampled_minimum(a: &PackedTensor) -> f64 {
    let (mut best, mut least) = (vec![0.0; a.dim()], f64::INFINITY);
    for sample in 0..200_000 {
        let mut x = best.clone();
        fill_uniform(7, sample, &mut x);
        x.iter_mut()
            .zip(&best)
            .for_each(|(x, best)| *x = best + *x * 0.5f64.powi(sample as i32 % 20));
        let length = norm(&x);
        x.iter_mut().for_each(|x| *x /= length);
        let value = a.scalar_at(&x).unwrap();
        if value < least {
            (best, least) = (x, value);
        }
    }
    least
}

#[test]
fn hilbert_tensors_keep_their_minimum() {
    let mut failed = Vec::new();
    for (order, dim) in [(4, 3), (4, 4), (4, 5), (6, 2), (6, 3), (6, 4), (8, 3)] {
        let entry = |index: &[usize]| 1.0 / (index.iter().sum::<usize>() + 1) as f64;
        let a = PackedTensor::from_fn(order, dim, entry).unwrap();
        let (found, sampled) = (all(&a, &Kind::Z), sampled_minimum(&a));
        let least = listed_ends(&found)[1];
        // The form is the integral of a polynomial's even power, so it is positive.
        let is_right = (least - sampled).abs() <= 1e-3 * sampled + 1e-14;
        if !is_right || found.positive_definite() == Some(false) {
            failed.push((order, dim, least, sampled, found.incomplete));
        }
    }
    assert_eq!(failed, []);
}

#[test]
fn what_is_proved_is_given_without_completeness() {
    let fermat = [([4, 0, 0], 1.0), ([0, 4, 0], 1.0), ([0, 0, 4], 1.0)];
    let cases = [
        (PackedTensor::from_polynomial(4, 3, fermat).unwrap(), Kind::H, [1.0, 1.0], Some(true)),
        (axial(&[1.0, -5.0, 5.0]), Kind::Z, [1.0, -0.25], Some(false)),
        (PackedTensor::from_fn(3, 4, |_| 1.0).unwrap(), Kind::Z, [8.0, -8.0], None),
    ];
    for (a, kind, expected, definite) in cases {
        let found = all(&a, &kind);
        assert!(!found.is_complete() && found.extremes.is_none());
        let ends = [found.largest(), found.smallest()].map(Option::unwrap);
        assert!((0..2).all(|i| (ends[i] - expected[i]).abs() < 1e-12), "{ends:?}");
        assert_eq!(found.positive_definite(), definite);
    }
}

#[test]
fn a_stretched_ring_keeps_both_extremes() {
    for (seed, short) in [(1, 1e-1), (2, 1e-2), (3, 1e-2)] {
        let mut columns = rotation(3, seed);
        columns.iter_mut().step_by(3).for_each(|entry| *entry *= short);
        let identity = PackedTensor::from_fn(2, 3, |i| f64::from(i[0] == i[1])).unwrap();
        let d = Kind::D(composed(&identity, &columns).to_dense().unwrap());
        let found = all(&composed(&axial(&[1.0, 0.5, -1.0]), &columns), &d);
        let [top, bottom] = listed_ends(&found);
        assert!((top - 1.0625).abs() < 1e-6 && (bottom - 0.5).abs() < 1e-6, "{top} {bottom}");
    }
}

#[test]
fn a_stop_is_heeded_up_to_the_last_call() {
    let (a, options) = (axial(&[1.0, -5.0, 5.0]), Options::new().threads(1));
    let run = |allowed: usize| {
        let calls = AtomicUsize::new(0);
        let observer = |_| match calls.fetch_add(1, Relaxed) < allowed {
            true => Control::Continue,
            false => Control::StopAll,
        };
        (all_eigenpairs_observed(&a, &Kind::Z, &options, &observer).unwrap(), calls.into_inner())
    };
    let (early, late) = (run(3).0, run(run(usize::MAX).1 - 1).0);
    assert_eq!([early.incomplete, late.incomplete], [Some(Incomplete::Stopped); 2]);
    assert_eq!((early.largest(), early.smallest()), (None, None));
    assert!((late.largest().unwrap() - 1.0).abs() < 1e-12);
}

#[test]
fn a_proof_from_structure_holds_the_largest_of_all_eigenvalues() {
    // At order 3, structure is sought from 11 variables on. These fall into blocks of 4, 4 and 3.
    let dense = beig_gen::random_uniform(3, 11, 1).unwrap();
    for coupling in [0.0, 1e-3] {
        let entry = |index: &[usize]| {
            dense.get(index).unwrap() * if index[0] / 4 == index[2] / 4 { 1.0 } else { coupling }
        };
        let a = PackedTensor::from_fn(3, 11, entry).unwrap();
        let result = beig_global::extreme(&a, &Kind::Z, &beig_global::Options::new()).unwrap();
        assert_eq!(result.proof() == Some(beig_global::Proof::DirectSum), coupling == 0.0);
        let spectrum = all_eigenpairs(&a, &Kind::Z, &Options::new()).unwrap();
        let largest = spectrum.eigenpairs[0].value;
        assert!(spectrum.is_complete() && result.proved && largest <= result.bound.unwrap());
        assert!((largest / result.value - 1.0).abs() < 1e-10);
    }
}
