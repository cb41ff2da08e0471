//! Values from Xu, Li and Li.

use beig_core::*;
use beig_gen::*;

use crate::*;

const CUBIC_MAXIMA: [f64; 4] = [0.8730, 0.4306, 0.0180, -0.0006];
const H_MAXIMA: [f64; 3] = [2.3129, 1.9316, 0.8944];

#[test]
fn table_1_by_every_method() {
    for method in Z_METHODS {
        let solution = solve_checked(
            &kolda_mayo_cubic(),
            &Kind::Z,
            &Options::new().method(method).starts(1000),
        );
        assert_values(&solution, &CUBIC_MAXIMA, 5e-5);
        assert!(solution.eigenpairs.iter().all(|pair| pair.pair_type == PairType::Maximum));
        assert_eq!(solution.eigenpairs.iter().map(|pair| pair.occurrences).sum::<usize>(), 1000);
    }
}

#[test]
fn table_4_by_every_method() {
    for method in [Method::Fcg, Method::TrustRegion, Method::Geap] {
        let options = Options::new().method(method).starts(1000);
        assert_values(&solve_checked(&kofidis_regalia(), &Kind::H, &options), &H_MAXIMA, 5e-5);
    }
}

#[test]
fn iteration_counts_are_the_papers() {
    for (method, cubic, quartic) in [(Method::Fcg, 8.5, 10.8), (Method::Geap, 21.4, 43.0)] {
        let options = Options::new().method(method).starts(1000).residual(Residual::Paper);
        let cases = [(kolda_mayo_cubic(), Kind::Z, cubic), (kofidis_regalia(), Kind::H, quartic)];
        for (a, kind, printed) in cases {
            let mean = mean_iterations(&solve_checked(&a, &kind, &options));
            assert!((mean / printed - 1.0).abs() < 0.3, "{method}: {mean} against {printed}");
        }
    }
}

#[test]
fn every_variant_of_fcg() {
    // The exact search sees the whole line, and so steps over the lowest maximum.
    for (fcg, maxima) in [
        (FcgOptions::new().search(CurveSearch::Exact), 2),
        (FcgOptions::new().initial_step(InitialStep::Constant(1.0)).rho(0.5), 3),
        (FcgOptions::new().direction(Direction::SteepestDescent), 3),
    ] {
        let options = Options::new().method(Method::Fcg).fcg(fcg).starts(300);
        let solution = solve_checked(&kofidis_regalia(), &Kind::H, &options);
        assert_values(&solution, &H_MAXIMA[..maxima], 5e-5);
        let best = solve_checked(&kolda_mayo_cubic(), &Kind::Z, &options).eigenpairs[0].value;
        assert!((best - CUBIC_MAXIMA[0]).abs() < 5e-5);
    }
}

#[test]
fn the_sine_tensor_of_order_five() {
    for method in GENERAL_METHODS {
        let solution =
            solve_checked(&sine(5, 10).unwrap(), &Kind::Z, &Options::new().method(method));
        assert!((solution.eigenpairs[0].value - 64.8592).abs() < 5e-5);
    }
}

#[test]
fn the_arctan_tensor_is_solved_matrix_free() {
    let a = arctan_reciprocal(4, 10_000).unwrap();
    for method in [Method::Fcg, Method::TrustRegion, Method::Geap] {
        let solution =
            Problem::z(&a).unwrap().solve(&Options::new().method(method).starts(12)).unwrap();
        assert_eq!(solution.converged_starts(), 12);
        assert!((solution.eigenpairs[0].value - 1_420_065.6).abs() < 0.1, "{method}");
        assert_eq!(solution.eigenpairs[0].pair_type, PairType::Maximum);
    }
}

#[test]
fn scale_does_not_matter() {
    let a = kofidis_regalia();
    let (d, b) = (random_positive_definite(3, 1).unwrap(), diagonally_dominant(6, 3, 1).unwrap());
    let scaled_kinds = |t: f64| {
        [(Kind::D(d.iter().map(|d| d * t).collect()), 2.0), (Kind::B(b.scaled(t).unwrap()), 6.0)]
    };
    for method in GENERAL_METHODS {
        let options = Options::new().method(method);
        let plain = scaled_kinds(1.0).map(|(kind, _)| solve_checked(&a, &kind, &options));
        for (s, t) in [(1e-12, 1.0), (1e12, 1e-12), (1e-6, 1e12), (1e-100, 1e30)] {
            for (plain, (kind, b_order)) in plain.iter().zip(scaled_kinds(t)) {
                let solution = solve_checked(&a.scaled(s).unwrap(), &kind, &options);
                let unit = s * f64::powf(t, -4.0 / b_order);
                let expected: Vec<f64> =
                    plain.eigenpairs.iter().map(|pair| pair.value * unit).collect();
                assert_values(&solution, &expected, 1e-9 * expected[0].abs());
            }
        }
    }
    for (method, s) in Z_METHODS.into_iter().flat_map(|method| [(method, 1e-12), (method, 1e12)]) {
        let options = Options::new().method(method).starts(200);
        let solution = solve_checked(&kolda_mayo_cubic().scaled(s).unwrap(), &Kind::Z, &options);
        assert_values(&solution, &CUBIC_MAXIMA.map(|value| value * s), 5e-5 * s);
    }
}
