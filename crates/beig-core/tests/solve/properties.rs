use std::sync::Mutex;

use beig_core::*;
use beig_gen::strategies::*;
use proptest::prelude::*;

use crate::*;

/// A, B of any kind and order, and two vectors.
fn problems() -> impl Strategy<Value = (PackedTensor, Kind, Vec<f64>, Vec<f64>)> {
    tensor_and_vector(2..=6, 2..=4).prop_flat_map(|(a, x)| {
        let kinds = prop_oneof![
            Just(Kind::Z),
            Just(if a.order() % 2 == 0 { Kind::H } else { Kind::Z }),
            positive_definite_matrix(x.len()).prop_map(Kind::D),
            positive_definite_tensor(4, x.len()).prop_map(Kind::B),
            positive_definite_tensor(6, x.len()).prop_map(Kind::B),
        ];
        (Just(a), kinds, Just(x.clone()), vector(x.len()))
    })
}

proptest! {
    #[test]
    fn derivatives_match_finite_differences((a, kind, y, d) in problems()) {
        let problem = Problem::new(&a, &kind).unwrap();
        let point = problem.at(&y).unwrap();
        prop_assert!((problem.b_norm(point.vector()).unwrap() - 1.0).abs() < 1e-12);
        let step = 1e-4 * dot(point.vector(), point.vector()).sqrt();
        let f = |alpha: f64| point.along(&d, alpha * step).unwrap().value() / a.order() as f64;
        let slope = (8.0 * (f(1.0) - f(-1.0)) - f(2.0) + f(-2.0)) / (12.0 * step);
        let bend = (16.0 * (f(1.0) + f(-1.0)) - 30.0 * f(0.0) - f(2.0) - f(-2.0)) / (12.0 * step * step);
        let (matrix, product) = (point.hessian().unwrap(), point.hessian_product(&d).unwrap());
        let size = 1.0 + dot(&matrix, &matrix).sqrt();
        prop_assert!((dot(point.gradient(), &d) - slope).abs() < 1e-7 * size);
        prop_assert!((dot(&product, &d) - bend).abs() < 1e-4 * size);
        for (row, entry) in matrix.chunks(d.len()).zip(product) {
            prop_assert!((dot(row, &d) - entry).abs() < 1e-11 * size);
        }
    }

    #[test]
    fn every_fcg_step_is_feasible_monotone_and_a_descent((a, kind, x, _) in problems(), exact: bool, largest: bool) {
        let (which, sign) = if largest { (Which::Largest, -1.0) } else { (Which::Smallest, 1.0) };
        let search = if exact { CurveSearch::Exact } else { CurveSearch::Armijo };
        let options = Options::new().method(Method::Fcg).fcg(FcgOptions::new().search(search));
        let steps = Mutex::new(Vec::new());
        let record = |step: &Step<'_>| {
            steps.lock().unwrap().push((step.value(), step.vector(), step.gradient(), step.direction().unwrap()));
            Control::Continue
        };
        let problem = Problem::new(&a, &kind).unwrap();
        let solution = problem.solve_observed(&options.which(which).start_vectors([x]), &record).unwrap();
        prop_assert_eq!(solution.converged_starts(), 1);
        assert_eigenpair(&a, &kind, &solution.eigenpairs[0]);
        let mut last = f64::INFINITY;
        for (value, x, gradient, d) in steps.into_inner().unwrap() {
            let (ax, bx) = (naive(a.to_dense().unwrap(), &x, a.order()), naive_b(&kind, a.order(), &x));
            let size = a.norm() * dot(&x, &x).sqrt().powi(a.order() as i32 - 1);
            prop_assert!((dot(&bx, &x) - 1.0).abs() < 1e-12);
            prop_assert!(sign * value <= last + 1e-12 * size * dot(&x, &x).sqrt());
            for i in 0..x.len() {
                prop_assert!((gradient[i] - sign * (ax[i] - value * bx[i])).abs() <= 1e-11 * size);
            }
            let square = dot(&gradient, &gradient);
            prop_assert!((dot(&d, &gradient) + square).abs() <= 1e-9 * (square * dot(&d, &d)).sqrt());
            last = sign * value;
        }
    }

    #[test]
    fn the_default_method_ends_at_local_maxima((a, kind, _, d) in problems(), seed: u64) {
        let problem = Problem::new(&a, &kind).unwrap();
        for pair in solve_checked(&a, &kind, &Options::new().starts(9).seed(seed)).eigenpairs {
            prop_assert_eq!(pair.pair_type, PairType::Maximum);
            let nearby = problem.at(&pair.vector).unwrap().along(&d, 1e-4).unwrap();
            prop_assert!(nearby.value() <= pair.value + 1e-11 * (1.0 + pair.value.abs()));
        }
    }
}
