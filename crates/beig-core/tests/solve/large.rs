//! Threads, lanes, and the forms that are not packed.

use beig_core::symtensor::SparseTensor;
use beig_core::*;
use beig_gen::*;

use crate::*;

#[test]
fn any_number_of_threads_gives_the_same_bits() {
    for (order, dim, starts) in [(4, 9, 60), (4, 25, 70), (4, 50, 2), (3, 295, 9)] {
        let a = random_uniform(order, dim, 2).unwrap();
        let problem = Problem::z(&a).unwrap();
        for method in GENERAL_METHODS {
            let options = Options::new().method(method).starts(starts);
            let [one, two, five] =
                [1, 2, 5].map(|t| problem.solve(&options.clone().threads(t)).unwrap());
            assert_eq!(one.converged_starts(), starts);
            assert!(one == two && one == five, "{method} at ({order}, {dim})");
        }
    }
}

#[test]
fn a_sparse_tensor_of_large_dimension() {
    let cubic = kolda_mayo_cubic();
    let spread =
        cubic.entries().map(|e| (e.index.iter().map(|i| 1000 * i).collect::<Vec<_>>(), e.value));
    let a = SparseTensor::from_entries(3, 3000, spread).unwrap();
    for method in [Method::Fcg, Method::TrustRegion, Method::Geap] {
        let options = Options::new().method(method).starts(20).max_iterations(300);
        let solution = Problem::z(&a).unwrap().solve(&options).unwrap();
        assert!((solution.eigenpairs[0].value - 0.872_985_144_4).abs() < 1e-9, "{method}");
        assert_eq!(solution.eigenpairs[0].pair_type, PairType::Maximum);
    }
}

#[test]
fn the_cp_form_gives_its_weights() {
    for dim in [6, 80] {
        let a = orthogonally_decomposable(4, dim, 5).unwrap();
        for method in GENERAL_METHODS {
            let solution =
                Problem::z(&a).unwrap().solve(&Options::new().method(method).starts(300)).unwrap();
            assert!((solution.eigenpairs[0].value - dim as f64).abs() < 1e-9);
            assert!(
                solution
                    .eigenpairs
                    .iter()
                    .all(|pair| (pair.value - pair.value.round()).abs() < 1e-9)
            );
        }
    }
}

#[test]
fn runs_that_begin_in_single_precision_end_in_double() {
    let spiked = {
        let mut a = random_uniform(4, 14, 1).unwrap();
        a.set(&[3; 4], -1e9).unwrap();
        a
    };
    let flat =
        PackedTensor::from_fn(4, 14, |index| -f64::from(index[0] == index[3] && index[0] > 1))
            .unwrap();
    for (a, kind, pair_type) in [
        (random_uniform(3, 24, 1).unwrap().scaled(1e-100).unwrap(), Kind::Z, PairType::Maximum),
        (random_uniform(4, 14, 1).unwrap().scaled(1e100).unwrap(), Kind::H, PairType::Maximum),
        (
            random_uniform(4, 14, 1).unwrap(),
            Kind::B(diagonally_dominant(4, 14, 1).unwrap()),
            PairType::Maximum,
        ),
        // Relative to the huge entry, the curvature at a maximum is too small for its sign to be known.
        (spiked, Kind::Z, PairType::Degenerate),
        (flat, Kind::Z, PairType::Degenerate),
    ] {
        let problem = Problem::new(&a, &kind).unwrap();
        assert_begins_in_single_precision(&a, &problem, &Options::new().starts(40));
        for tolerance in [1e-8, 1e-13] {
            let solution =
                solve_checked(&a, &kind, &Options::new().starts(40).tolerance(tolerance));
            assert_eq!(solution.eigenpairs[0].pair_type, pair_type);
            for pair in &solution.eigenpairs {
                let exact = problem.at(&pair.vector).unwrap();
                assert!(exact.residual(Residual::Relative) <= tolerance + 1e-14, "{pair}");
                assert!(
                    pair.pair_type != PairType::Maximum
                        || exact.pair_type() == Ok(PairType::Maximum)
                );
            }
        }
        let cut = problem.solve(&Options::new().starts(40).max_iterations(3)).unwrap();
        assert!(cut.runs.iter().all(|run| run.iterations <= 3));
        if pair_type == PairType::Maximum {
            let value = problem.at(&cut.unfinished.unwrap()).unwrap().value();
            assert!(cut.runs.iter().any(|run| (run.value / value - 1.0).abs() < 1e-10));
        }
    }
}

#[test]
fn fcg_on_long_vectors_takes_the_steps_of_the_plain_loop() {
    // The identity as a preconditioner changes no step, but keeps FCG from fusing its passes.
    let a = random_sum(5, 5000, 1).unwrap();
    let (problem, fused) = (Problem::z(&a).unwrap(), Options::new().method(Method::Fcg).starts(6));
    let check = |step: &Step<'_>| {
        let (x, exact) = (step.vector(), a.scalar_at(&step.vector()).unwrap());
        let slack = 1e-12 + 1e-4 * step.residual();
        assert!((dot(&x, &x) - 1.0).abs() < slack, "{step:?}");
        // λ is a sum of terms as large as A x⁴, which may cancel, so its error is measured against that.
        let image = a.vector_at(&x).unwrap();
        let allowed = 1e-9 * dot(&image, &image).sqrt();
        assert!((step.value() - exact).abs() <= allowed, "{step:?}, but λ is {exact}");
        Control::Continue
    };
    let plain = fused.clone().fcg(FcgOptions::new().preconditioned(true));
    let [fused, plain] =
        [fused, plain].map(|options| problem.solve_observed(&options, &check).unwrap());
    assert_ne!(fused.eigenpairs[0].vector, plain.eigenpairs[0].vector);
    for (fused, plain) in fused.runs.iter().zip(&plain.runs) {
        assert_eq!(fused.status, Status::Converged);
        assert!(fused.iterations.abs_diff(plain.iterations) <= 2, "{fused:?}, {plain:?}");
        assert!((fused.value - plain.value).abs() <= 1e-12 * plain.value.abs() + 1e-6);
    }
}

#[test]
fn without_classification_the_values_stay_and_cost_fewer_contractions() {
    let a = random_sum(4, 500, 1).unwrap();
    for method in GENERAL_METHODS {
        let options = Options::new().method(method).starts(8);
        let [with, without] = [true, false].map(|classify| {
            Problem::z(&a).unwrap().solve(&options.clone().classify(classify)).unwrap()
        });
        assert!((with.eigenpairs[0].value / without.eigenpairs[0].value - 1.0).abs() < 1e-12);
        assert_eq!(with.eigenpairs[0].occurrences, without.eigenpairs[0].occurrences);
        assert!(without.eigenpairs.iter().all(|pair| pair.pair_type == PairType::Unknown));
        assert!(with.runs.iter().zip(&without.runs).all(|(a, b)| a.contractions > b.contractions));
    }
}

#[test]
fn the_default_method_works_in_the_directions_of_a_tucker_tensor() {
    for a in [arctan_reciprocal(3, 3000).unwrap(), random_sum(6, 500, 1).unwrap()] {
        let problem = Problem::z(&a).unwrap();
        let check = |step: &Step<'_>| {
            let exact = a.scalar_at(&step.vector()).unwrap();
            assert!((step.value() - exact).abs() <= 1e-9 * (exact.abs() + 1e3));
            Control::Continue
        };
        let reduced = problem.solve_observed(&Options::new(), &check).unwrap();
        let whole = problem.solve(&Options::new().method(Method::Hybrid)).unwrap();
        let (found, expected) = (&reduced.eigenpairs[0], &whole.eigenpairs[0]);
        assert!(
            (found.value / expected.value - 1.0).abs() < 1e-12
                && found.pair_type == PairType::Maximum
        );
        assert!(dot(&found.vector, &expected.vector) > 1.0 - 1e-12);
        assert_ne!(reduced.runs[99], whole.runs[99]);
    }
}
