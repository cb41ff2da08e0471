//! What a Rust user is told, and the names that front ends use.

use beig_core::*;
use beig_gen::*;

use crate::*;

#[test]
fn names_parse_back() {
    for &method in Method::ALL {
        assert_eq!(method.to_string().parse(), Ok(method));
    }
    assert_eq!("Trust_Region".parse(), Ok(Method::TrustRegion));
    assert_eq!(("smallest".parse(), "H".parse()), (Ok(Which::Smallest), Ok(KindName::H)));
    let message = "top".parse::<Which>().unwrap_err().to_string();
    assert!(message.contains("\"top\"") && message.contains("largest, smallest"), "{message}");
}

fn warnings(options: Options) -> Vec<Warning> {
    Problem::z(&kofidis_regalia()).unwrap().solve(&options).unwrap().warnings().to_vec()
}

#[test]
fn failed_starts_are_warned_of() {
    assert_eq!(warnings(Options::new()), []);
    let few = Options::new().starts(4);
    let limited = warnings(few.clone().max_iterations(1));
    assert!(matches!(limited[..], [Warning::IterationLimit { starts: 4, limit: 1, .. }]));
    let a = random_uniform(4, 9, 1).unwrap();
    let stalled = Problem::z(&a).unwrap().solve(&few.tolerance(1e-30)).unwrap();
    assert!(matches!(stalled.warnings(), [Warning::Stalled { starts: 4, .. }]));
}

#[test]
fn a_start_that_passed_the_best_eigenvalue_is_warned_of() {
    // The first start is the eigenvector of 1, and the second has the value 1.97.
    let a = symtensor::DiagonalTensor::new(4, vec![1.0, 2.0]).unwrap();
    let options = Options::new().start_vectors([[1.0, 0.0], [0.09, 1.0]]).max_iterations(0);
    let solution = Problem::z(&a).unwrap().solve(&options).unwrap();
    assert!(solution.warnings().contains(&Warning::NotTheExtreme(Which::Largest)));
}

#[test]
fn ignored_settings_are_warned_of() {
    let (armijo, fcg) = (FcgOptions::new().rho(0.5), Options::new().method(Method::Fcg));
    for (options, expected) in [
        (Options::new().shift(2.0), Some(Setting::Shift)),
        (Options::new().shift(2.0).method(Method::Sshopm), None),
        (Options::new().fcg(armijo), Some(Setting::Fcg)),
        (fcg.clone().fcg(armijo), None),
        (fcg.fcg(armijo.search(CurveSearch::Exact)), Some(Setting::Armijo)),
    ] {
        let ignored = warnings(options).into_iter().map(|warning| match warning {
            Warning::IgnoredSetting { setting, .. } => setting,
            other => panic!("{other}"),
        });
        assert_eq!(ignored.collect::<Vec<_>>(), Vec::from_iter(expected));
    }
}

#[test]
fn one_value_at_many_vectors_is_not_rarely_reached() {
    // Σ xᵢ⁴ is least at all 2¹⁹ sign patterns.
    let a = symtensor::DiagonalTensor::identity(4, 20).unwrap();
    let solve =
        |options: Options| Problem::z(&a).unwrap().solve(&options.which(Which::Smallest)).unwrap();
    let solution = solve(Options::new());
    assert_eq!((solution.eigenpairs[0].occurrences, solution.rarely_reached()), (1, None));
    assert_eq!(solve(Options::new().starts(2)).rarely_reached(), Some(2));
}

#[test]
fn a_solution_prints_its_values_and_warnings() {
    let solution =
        Problem::z(&kofidis_regalia()).unwrap().solve(&Options::new().shift(1.0)).unwrap();
    let text = solution.to_string();
    for part in ["100 of 100 starts", "8.893220107e-1 (maximum", "not proven", "warning: the shift"]
    {
        assert!(text.contains(part), "{text}");
    }
}

#[test]
fn reported_residuals_are_those_of_the_vectors() {
    // A loose tolerance leaves residuals that rounding does not blur.
    let a = kofidis_regalia().scaled(10.0).unwrap();
    for (kind, measure) in
        [Kind::Z, Kind::H].iter().flat_map(|k| [(k, Residual::Relative), (k, Residual::Paper)])
    {
        let options = Options::new().method(Method::Fcg).residual(measure).tolerance(1e-4);
        let solution = Problem::new(&a, kind).unwrap().solve(&options).unwrap();
        // The best λ exceeds the typical gradient, so it is the denominator.
        let Eigenpair { value, vector: x, residual, .. } = &solution.eigenpairs[0];
        let (ax, bx) = (naive(a.to_dense().unwrap(), x, 4), naive_b(kind, 4, x));
        let r: Vec<f64> = ax.iter().zip(&bx).map(|(a, b)| a - value * b).collect();
        let normal = if measure == Residual::Paper { 1.0 } else { dot(&bx, &bx).sqrt() };
        let expected = dot(&r, &r).sqrt() / (value * normal);
        assert!((residual / expected - 1.0).abs() < 1e-4, "{measure}: {residual} and {expected}");
        assert!(solution.runs.iter().any(|run| run.residual == *residual));
    }
}
