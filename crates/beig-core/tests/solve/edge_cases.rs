use beig_core::symtensor::{DiagonalTensor, QuadraticPower};
use beig_core::*;
use beig_gen::*;

use crate::*;

#[test]
fn the_zero_tensor() {
    for method in Z_METHODS {
        let solution = solve_checked(
            &PackedTensor::zeros(3, 4).unwrap(),
            &Kind::Z,
            &Options::new().method(method),
        );
        assert_values(&solution, &[0.0], 0.0);
        assert_eq!(solution.eigenpairs[0].pair_type, PairType::Degenerate);
    }
}

#[test]
fn dimension_one() {
    for (order, largest, smallest) in [(2, -3.0, -3.0), (3, 3.0, -3.0), (4, -3.0, -3.0)] {
        let a = PackedTensor::from_unique(order, 1, [-3.0]).unwrap();
        for method in Z_METHODS {
            let options = Options::new().method(method);
            assert_values(&solve_checked(&a, &Kind::Z, &options), &[largest], 1e-14);
            assert_values(
                &solve_checked(&a, &Kind::Z, &options.which(Which::Smallest)),
                &[smallest],
                1e-14,
            );
        }
    }
}

#[test]
fn matrices_agree_with_faer() {
    for dim in [2, 7, 40, 150] {
        let a = random_uniform(2, dim, 3).unwrap();
        let matrix = faer::Mat::from_fn(dim, dim, |i, j| a.get(&[i, j]).unwrap());
        let spectrum = matrix.self_adjoint_eigenvalues(faer::Side::Lower).unwrap();
        for method in GENERAL_METHODS {
            let options = Options::new().method(method).starts(10);
            assert_values(&solve_checked(&a, &Kind::Z, &options), &spectrum[dim - 1..], 1e-10);
            assert_values(
                &solve_checked(&a, &Kind::Z, &options.which(Which::Smallest)),
                &spectrum[..1],
                1e-10,
            );
        }
    }
}

#[test]
fn only_negative_eigenvalues() {
    let a = PackedTensor::from_polynomial(4, 2, [([4, 0], -1.0), ([0, 4], -3.0)]).unwrap();
    for method in Z_METHODS {
        // The maximum of -Σ wᵢ xᵢ⁴ is -1 / Σ (1 / wᵢ), at two mirror images.
        assert_values(
            &solve_checked(&a, &Kind::Z, &Options::new().method(method)),
            &[-0.75; 2],
            1e-12,
        );
    }
}

#[test]
fn a_variable_that_does_not_occur() {
    for order in [4, 6] {
        let terms = [([order, 0, 0], -1.0), ([0, order, 0], -2.0)];
        let a = PackedTensor::from_polynomial(order, 3, terms).unwrap();
        for (method, kind) in GENERAL_METHODS.into_iter().flat_map(|m| [(m, Kind::Z), (m, Kind::H)])
        {
            let solution = solve_checked(&a, &kind, &Options::new().method(method));
            assert!(
                solution.eigenpairs[0].value.abs() < 1e-9
                    && solution.eigenpairs[0].occurrences > 90
            );
            assert_eq!(solution.eigenpairs[0].pair_type, PairType::Degenerate);
            assert!(solution.eigenpairs[0].vector[2] > 0.999);
        }
    }
}

#[test]
fn equal_eigenvalues_keep_their_own_vectors() {
    let a = DiagonalTensor::identity(4, 5).unwrap();
    assert_values(&Problem::z(&a).unwrap().solve(&Options::new()).unwrap(), &[1.0; 5], 1e-12);
}

#[test]
fn a_loose_tolerance_does_not_split_an_eigenpair() {
    for method in Z_METHODS {
        let options = Options::new().method(method).tolerance(1e-3).starts(300);
        let solution = Problem::z(&kofidis_regalia()).unwrap().solve(&options).unwrap();
        let maxima = solution.eigenpairs.iter().filter(|pair| pair.pair_type == PairType::Maximum);
        assert_eq!(maxima.count(), 3, "{method}");
    }
}

#[test]
fn only_the_trust_region_leaves_a_saddle() {
    for dim in [4, 60] {
        let a = DiagonalTensor::identity(4, dim).unwrap();
        let saddle: Vec<f64> = (0..dim).map(|i| f64::from(i < 2)).collect();
        let from_saddle = |method| {
            let options = Options::new().method(method).start_vectors([saddle.clone()]);
            Problem::z(&a).unwrap().solve(&options).unwrap().eigenpairs.remove(0)
        };
        let (stayed, left) = (from_saddle(Method::Fcg), from_saddle(Method::Auto));
        assert_eq!((stayed.pair_type, left.pair_type), (PairType::Saddle, PairType::Maximum));
        assert!((stayed.value - 0.5).abs() < 1e-12 && (left.value - 1.0).abs() < 1e-12);
    }
}

#[test]
fn the_trust_region_leaves_a_flat_inflection() {
    let a = PackedTensor::from_polynomial(3, 2, [([3, 0], 1.0)]).unwrap();
    assert_values(&solve_checked(&a, &Kind::Z, &Options::new()), &[1.0], 1e-12);
}

#[test]
fn d_and_its_square_have_the_same_eigenvalues() {
    let (a, d) = (kofidis_regalia(), random_positive_definite(3, 4).unwrap());
    let expected = solve_checked(&a, &Kind::D(d.clone()), &Options::new()).eigenpairs[0].value;
    let b = QuadraticPower::new(4, 3, &d).unwrap();
    for method in [Method::Fcg, Method::TrustRegion, Method::Geap] {
        let solution = Problem::b(&a, &b).unwrap().solve(&Options::new().method(method)).unwrap();
        assert!((solution.eigenpairs[0].value / expected - 1.0).abs() < 1e-10);
    }
}

#[test]
fn an_iteration_limit_is_reported_and_can_be_resumed() {
    let a = random_uniform(3, 12, 1).unwrap();
    let problem = Problem::z(&a).unwrap();
    let cut = problem.solve(&Options::new().max_iterations(2).starts(3)).unwrap();
    assert!(
        cut.best().is_none() && cut.runs.iter().all(|run| run.status == Status::IterationLimit)
    );
    let resumed = problem.solve(&Options::new().start_vectors(cut.unfinished)).unwrap();
    assert!(cut.runs.iter().all(|run| run.value < resumed.eigenpairs[0].value));
}

#[test]
fn an_impossible_tolerance_is_not_called_converged() {
    for method in GENERAL_METHODS {
        let options = Options::new().method(method).tolerance(1e-30).starts(4);
        let solution =
            Problem::z(&random_uniform(4, 9, 1).unwrap()).unwrap().solve(&options).unwrap();
        assert_eq!(solution.converged_starts(), 0);
    }
}

#[test]
fn an_observer_can_stop_one_run_or_all() {
    let a = random_uniform(3, 12, 1).unwrap();
    let problem = Problem::z(&a).unwrap();
    let one =
        |step: &Step<'_>| if step.start() == 2 { Control::StopRun } else { Control::Continue };
    let solution = problem.solve_observed(&Options::new(), &one).unwrap();
    assert_eq!((solution.converged_starts(), solution.runs[2].status), (99, Status::Stopped));
    // Start 500 is handed out only after most before it have ended, however the threads are timed.
    let all =
        |step: &Step<'_>| if step.start() < 500 { Control::Continue } else { Control::StopAll };
    let solution =
        problem.solve_observed(&Options::new().starts(100_000).threads(2), &all).unwrap();
    assert!(solution.converged_starts() > 400 && solution.runs.len() < 600, "{solution}");
    assert!(matches!(solution.warnings()[0], Warning::Stopped { starts: 100_000, .. }));
}

#[test]
fn a_stack_matches_many_starts_and_flags_a_bad_item() {
    let item = |i: usize| {
        let d = if i == 3 { vec![0.0; 9] } else { random_positive_definite(3, i as u64)? };
        Ok::<_, Error>((random_uniform(3 + i % 2, 3, i as u64)?, Kind::D(d)))
    };
    for which in [Which::Largest, Which::Smallest] {
        let options = Options::new().which(which);
        for (i, result) in solve_stack(200, &options, item).unwrap().into_iter().enumerate() {
            let (a, kind) = item(i).unwrap();
            let Ok(pair) = result else {
                assert_eq!(i, 3);
                continue;
            };
            assert_eigenpair(&a, &kind, &pair);
            let best = solve_checked(&a, &kind, &options).eigenpairs[0].value;
            assert!((pair.value - best).abs() <= 1e-9 * best.abs(), "item {i}");
        }
    }
}

#[test]
fn auto_finds_a_narrow_peak_from_few_starts() {
    for (dim, order) in [(3, 40), (3, 41), (30, 20), (30, 21)] {
        let weights = (0..dim).map(|i| if i == 1 { -2.0 } else { -1.0 }).collect();
        let a = DiagonalTensor::new(order, weights).unwrap();
        for seed in 0..10 {
            let options = Options::new().which(Which::Smallest).starts(8).seed(seed);
            let solution = Problem::z(&a).unwrap().solve(&options).unwrap();
            assert!((solution.eigenpairs[0].value + 2.0).abs() < 1e-9, "{dim} {order}: {solution}");
        }
    }
}
