//! Problems whose entries span many orders of magnitude.

use beig_core::symtensor::{DiagonalTensor, QuadraticPower};
use beig_core::*;
use beig_gen::*;

use crate::*;

/// The same form, with the last of its three variables in other units.
fn in_other_units(tensor: &PackedTensor, unit: f64) -> PackedTensor {
    let rescale = |index: &[usize]| unit.powi(index.iter().filter(|&&i| i == 2).count() as i32);
    PackedTensor::from_fn(tensor.order(), 3, |index| tensor.get(index).unwrap() * rescale(index))
        .unwrap()
}

#[test]
fn a_variables_unit_does_not_matter() {
    let a = kofidis_regalia();
    let d = PackedTensor::from_fn(2, 3, |index| f64::from(index[0] == index[1])).unwrap();
    for b in [d, diagonally_dominant(4, 3, 1).unwrap()] {
        let plain = Problem::b(&a, &b).unwrap().solve(&Options::new()).unwrap();
        let expected: Vec<f64> = plain.eigenpairs.iter().map(|pair| pair.value).collect();
        for unit in [1e-6, 1e2, 1e3, 1e6] {
            let (a, b) = (in_other_units(&a, unit), in_other_units(&b, unit));
            let problem = Problem::b(&a, &b).unwrap();
            let solution = problem.solve(&Options::new().starts(300)).unwrap();
            assert_values(&solution, &expected, 1e-9);
            assert!(solution.eigenpairs.iter().all(|pair| pair.pair_type == PairType::Maximum));
            // Without the preconditioner a start may fail, but none may succeed falsely.
            for pair in
                problem.solve(&Options::new().method(Method::Fcg).starts(10)).unwrap().eigenpairs
            {
                assert!(expected.iter().any(|value| (value - pair.value).abs() < 1e-9), "{pair:?}");
            }
        }
    }
}

#[test]
fn one_huge_entry_does_not_hide_the_rest() {
    let matrix = DiagonalTensor::new(2, vec![-1e10, 1.0, 2.0, 3.0]).unwrap();
    // As a₃₃₃₃ → -∞ the maximum tends to that of the form in the other two variables.
    let (mut spiked, plane) = (
        kofidis_regalia(),
        PackedTensor::from_fn(4, 2, |i| kofidis_regalia().get(i).unwrap()).unwrap(),
    );
    spiked.set(&[2; 4], -1e12).unwrap();
    let limit = solve_checked(&plane, &Kind::Z, &Options::new()).eigenpairs[0].value;
    for method in GENERAL_METHODS {
        let solve = |a| Problem::z(a).unwrap().solve(&Options::new().method(method)).unwrap();
        assert_values(&solve(&matrix), &[3.0], 1e-9);
        assert!((solve(&spiked).eigenpairs[0].value - limit).abs() < 1e-4, "{method}");
    }
}

/// H diag(1 … 1 / condition) H for a reflection H.
fn stretched(dim: usize, condition: f64) -> Vec<f64> {
    let w: Vec<f64> = (0..dim).map(|i| (i as f64 + 1.0).sin()).collect();
    let h = |i: usize, k: usize| f64::from(i == k) - 2.0 * w[i] * w[k] / dot(&w, &w);
    let scale = |k: usize| condition.powf(-(k as f64) / (dim - 1) as f64);
    (0..dim * dim)
        .map(|at| (0..dim).map(|k| h(at / dim, k) * h(at % dim, k) * scale(k)).sum())
        .collect()
}

#[test]
fn a_badly_conditioned_d_costs_no_more_iterations() {
    let a = random_uniform(4, 10, 1).unwrap();
    let fcg = Options::new().method(Method::Fcg).fcg(FcgOptions::new().preconditioned(true));
    for options in [Options::new(), fcg] {
        let round = mean_iterations(&solve_checked(&a, &Kind::Z, &options));
        for condition in [1e2, 1e6, 1e10] {
            let solution =
                Problem::d(&a, &stretched(10, condition)).unwrap().solve(&options).unwrap();
            assert_eq!(solution.converged_starts(), 100, "{} {condition}", solution.method);
            assert!(
                mean_iterations(&solution) <= round,
                "{} {condition} {} {round}",
                solution.method,
                mean_iterations(&solution)
            );
        }
    }
}

#[test]
fn a_small_extreme_survives_a_badly_conditioned_d() {
    // (xᵀx)² / (xᵀDx)² runs from 1 to 1e12.
    let a = QuadraticPower::identity(4, 4).unwrap();
    let problem = Problem::d(&a, &stretched(4, 1e6)).unwrap();
    assert_values(&problem.solve(&Options::new().which(Which::Smallest)).unwrap(), &[1.0], 1e-9);
    assert_values(&problem.solve(&Options::new()).unwrap(), &[1e12], 1e4);
}

#[test]
fn the_refinement_of_a_small_eigenvalue_is_observed_and_limited() {
    // Relative to the huge entry, the start's residual is within the tolerance. Yet the start is far
    // from any eigenvector.
    let a = DiagonalTensor::new(2, vec![-1e10, 1.0, 2.0, 3.0]).unwrap();
    let problem = Problem::z(&a).unwrap();
    for method in Z_METHODS {
        let options = Options::new().method(method).start_vectors([[0.0, 1.0, 1.0, 1.0]]);
        let seen = std::sync::Mutex::new(Vec::new());
        let record = |step: &Step<'_>| {
            seen.lock().unwrap().push((step.iteration(), step.value()));
            Control::Continue
        };
        let run = problem.solve_observed(&options, &record).unwrap().runs[0];
        assert!((run.value - 3.0).abs() < 1e-9 && run.iterations > 1, "{method}");
        assert_eq!(seen.into_inner().unwrap().last(), Some(&(run.iterations, run.value)));
        let cut = problem.solve(&options.clone().max_iterations(1)).unwrap().runs[0];
        assert_eq!((cut.status, cut.iterations), (Status::IterationLimit, 1), "{method}");
        let stopped = problem.solve_observed(&options, &|_: &Step<'_>| Control::StopRun).unwrap();
        assert_eq!((stopped.runs[0].status, stopped.runs[0].iterations), (Status::Stopped, 0));
    }
}

#[test]
fn a_high_order_does_not_overflow() {
    for (order, dim) in [(20, 1000), (51, 300), (100, 1000), (128, 40), (128, 3000)] {
        let a = symtensor::SparseTensor::from_entries(order, dim, [(vec![0; order], 1.0)]).unwrap();
        for method in GENERAL_METHODS {
            let solution =
                Problem::z(&a).unwrap().solve(&Options::new().method(method).starts(20)).unwrap();
            let found = solution.best().map_or(f64::NAN, |best| best.value);
            assert!((found - 1.0).abs() < 1e-12, "({order}, {dim}): {solution}");
            assert_eq!(solution.warnings(), [], "({order}, {dim}): {solution}");
        }
    }
}

#[test]
fn high_orders_give_the_weights_of_a_diagonal_tensor() {
    for order in [8, 12, 32, 64] {
        let a = DiagonalTensor::new(order, vec![1.0, 3.0, 2.0]).unwrap();
        for (method, kind) in GENERAL_METHODS.into_iter().flat_map(|m| [(m, Kind::Z), (m, Kind::H)])
        {
            let solution =
                Problem::new(&a, &kind).unwrap().solve(&Options::new().method(method)).unwrap();
            assert!((solution.eigenpairs[0].value - 3.0).abs() < 1e-7, "{order}: {solution}");
        }
    }
}

#[test]
fn a_stack_finds_the_narrow_basins_of_a_stretched_d() {
    // The odd items are positive on most of the sphere. Their minima lie in small basins, which are
    // narrower still in the variables that make D the identity.
    let item = |i: usize| {
        let ball = PackedTensor::from_fn(4, 3, |at| if at[0] == at[3] { 0.6 } else { 0.0 })?;
        let a = random_uniform(4, 3, i as u64)?.add_scaled((i % 2) as f64, &ball)?;
        Ok::<_, Error>((a, Kind::D(stretched(3, [1e3, 1e5, 1e2][i % 3]))))
    };
    let options = Options::new().which(Which::Smallest);
    let many = solve_stack(3000, &options.clone().starts(150), item).unwrap();
    for (i, (found, best)) in
        solve_stack(3000, &options, item).unwrap().into_iter().zip(many).enumerate()
    {
        let (found, best) = (found.unwrap().value, best.unwrap().value);
        assert!(found <= best + 1e-8 * best.abs(), "item {i}: {found} and {best}");
    }
}

#[test]
fn a_diagonal_d_needs_no_factors() {
    // With A = diag(i) and D = diag(i²), the eigenvalues are 1 / i.
    let dim = 300;
    let a = DiagonalTensor::new(2, (1..=dim).map(|i| i as f64).collect()).unwrap();
    let entry =
        |at: usize| if at / dim == at % dim { ((at / dim + 1) as f64).powi(2) } else { 0.0 };
    let problem = Problem::d(&a, &(0..dim * dim).map(entry).collect::<Vec<_>>()).unwrap();
    assert_values(&problem.solve(&Options::new().starts(8)).unwrap(), &[1.0], 1e-12);
}
