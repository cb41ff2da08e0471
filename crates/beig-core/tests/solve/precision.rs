//! Mixed precision against double precision, under every method.

use std::sync::Mutex;

use beig_core::*;
use beig_gen::*;

use crate::*;

#[test]
fn every_method_keeps_its_steps_and_its_ends() {
    const STARTS: usize = 40;
    let b = Kind::B(diagonally_dominant(4, 14, 1).unwrap());
    for (a, kind, methods) in [
        (random_uniform(3, 24, 1).unwrap(), Kind::Z, &Z_METHODS[..]),
        (sine(4, 14).unwrap(), Kind::Z, &Z_METHODS),
        (random_uniform(6, 9, 1).unwrap(), Kind::H, &Z_METHODS[..4]),
        (random_uniform(4, 14, 1).unwrap(), b, &Z_METHODS[..4]),
    ] {
        for &method in methods {
            let options = Options::new().method(method).starts(STARTS).max_iterations(50_000);
            assert_begins_in_single_precision(&a, &Problem::new(&a, &kind).unwrap(), &options);
            let mixed = solve_checked(&a, &kind, &options);
            let double = solve_checked(&a, &kind, &options.precision(Precision::Double));
            let runs = || mixed.runs.iter().zip(&double.runs);
            let same = runs().filter(|(a, b)| (a.value / b.value - 1.0).abs() < 1e-12).count();
            let ratio = mean_iterations(&mixed) / mean_iterations(&double);
            let case =
                format!("{method} at order {}: {same} ends, {ratio} of the iterations", a.order());
            // Newton's method takes a dozen steps, and the last may need a second try in double precision.
            let is_newton = method == Method::Hybrid || method == Method::TrustRegion;
            assert!(same >= STARTS - 2 && ratio < if is_newton { 1.15 } else { 1.05 }, "{case}");
            if !is_newton {
                let passes = |runs: &[Run]| runs.iter().map(|run| run.contractions).sum::<usize>();
                assert_eq!(
                    passes(&mixed.runs) < passes(&double.runs),
                    a.single_precision().is_some(),
                    "{case}"
                );
            }
        }
    }
}

#[test]
fn double_precision_gives_an_observer_exact_values() {
    let a = random_uniform(4, 14, 1).unwrap();
    for method in Z_METHODS {
        let options = Options::new().method(method).starts(16).max_iterations(30);
        let compare = |step: &Step<'_>| {
            assert!(
                (step.value() - a.scalar_at(&step.vector()).unwrap()).abs() < 1e-13,
                "{method}"
            );
            Control::Continue
        };
        Problem::z(&a)
            .unwrap()
            .solve_observed(&options.precision(Precision::Double), &compare)
            .unwrap();
    }
}

#[test]
fn a_run_that_is_cut_short_ends_with_an_exact_value() {
    let a = random_uniform(4, 14, 1).unwrap();
    for method in Z_METHODS {
        let last = Mutex::new(vec![Vec::new(); 16]);
        let stop_some = |step: &Step<'_>| {
            last.lock().unwrap()[step.start()] = step.vector();
            if step.iteration() > 2 * step.start() { Control::StopRun } else { Control::Continue }
        };
        let options = Options::new().method(method).starts(16).max_iterations(20);
        let runs = Problem::z(&a).unwrap().solve_observed(&options, &stop_some).unwrap().runs;
        for (run, x) in runs.iter().zip(last.into_inner().unwrap()) {
            assert!((run.value - a.scalar_at(&x).unwrap()).abs() < 1e-13, "{method}: {run:?}");
        }
    }
}

#[test]
fn a_form_whose_small_part_is_lost_in_single_precision_still_converges() {
    // The minimum lies where the large part vanishes, and there the copy holds only its rounding error.
    let small = random_uniform(4, 14, 1).unwrap();
    let entry = |index: &[usize]| {
        1e7 * index.iter().map(|&i| (i as f64 + 1.0).sin()).product::<f64>()
            + small.get(index).unwrap()
    };
    let a = PackedTensor::from_fn(4, 14, entry).unwrap();
    for method in GENERAL_METHODS {
        let options = Options::new().method(method).which(Which::Smallest).starts(32);
        let mixed = solve_checked(&a, &Kind::Z, &options);
        for pair in &mixed.eigenpairs {
            let again =
                options.clone().method(Method::TrustRegion).start_vectors([pair.vector.clone()]);
            let exact = solve_checked(&a, &Kind::Z, &again).eigenpairs[0].value;
            assert!((pair.value / exact - 1.0).abs() < 1e-6, "{method}: {pair}, {exact}");
        }
    }
}
