//! What Xu, Li and Li prove of F(x), H(x) and FCG, and Kolda and Mayo of the shifted power methods.

use beig_gen::strategies::*;

use super::*;
use crate::assert_eigenpair;

fn fcg_settings() -> impl Strategy<Value = FcgOptions> {
    let directions =
        prop_oneof![4 => Just(Direction::ModifiedPrp), 1 => Just(Direction::SteepestDescent)];
    let searches = prop_oneof![Just(CurveSearch::Armijo), Just(CurveSearch::Exact)];
    (directions, searches)
        .prop_map(|(direction, search)| FcgOptions::new().direction(direction).search(search))
}

/// Checks at every iterate that B x^m' = 1, that F is the gradient, that Fᵀd = -‖F‖² and that f
/// has not risen.
fn check_fcg(
    case: &TestProblem,
    which: Which,
    options: Options,
) -> Result<Solution, TestCaseError> {
    let (kind, a, b) = (kind_of(case), Dense::new(&case.a), Dense::new(&case.b));
    let options = options.method(Method::Fcg).which(which).precision(Precision::Double);
    let (solution, paths) = solve_recorded(&Problem::new(&case.a, &kind)?, &options);
    for path in paths {
        let mut ceiling = f64::INFINITY;
        for Iterate { value, x, gradient, direction, .. } in path {
            let (ax, bx, b_size) = (a.vector(&x), b.vector(&x), b.value_size(&x));
            let value_size = a.value_size(&x) + value.abs() * b_size;
            prop_assert!((dot(&bx, &x) - 1.0).abs() <= 1e-12 * b_size, "x is not feasible");
            prop_assert!((dot(&ax, &x) - value).abs() <= 1e-12 * value_size, "λ is not A xᵐ");

            let (ax_size, bx_size) = (a.vector_size(&x), b.vector_size(&x));
            for i in 0..x.len() {
                let error = gradient[i] - sign(which) * (ax[i] - value * bx[i]);
                prop_assert!(
                    error.abs() <= 1e-11 * (ax_size[i] + value_size * bx_size[i]),
                    "F is wrong"
                );
            }

            let (d, square) = (direction.unwrap(), dot(&gradient, &gradient));
            let slope = dot(&gradient, &d);
            prop_assert!(
                (slope + square).abs() <= 1e-9 * square.sqrt() * dot(&d, &d).sqrt(),
                "Fᵀd = {slope}, ‖F‖² = {square}"
            );

            prop_assert!(sign(which) * value <= ceiling + 1e-12 * value_size, "f rose to {value}");
            ceiling = sign(which) * value + 1e-12 * value_size;
        }
    }
    Ok(solution)
}

/// Checks that every iterate is feasible, and that no step loses ground unless it is longer than
/// `reach` times the length of x.
fn check_power_method(
    case: &TestProblem,
    which: Which,
    options: Options,
    reach: f64,
) -> Result<(), TestCaseError> {
    let (kind, b) = (kind_of(case), Dense::new(&case.b));
    let (_, paths) = solve_recorded(&Problem::new(&case.a, &kind)?, &options.which(which));
    for step in paths.iter().flat_map(|path| path.windows(2)) {
        let (old, new) = (&step[0], &step[1]);
        prop_assert!((dot(&b.vector(&new.x), &new.x) - 1.0).abs() < 1e-12, "x is not feasible");
        let loss = sign(which) * (new.value - old.value);
        let change: Vec<f64> = new.x.iter().zip(&old.x).map(|(new, old)| new - old).collect();
        let length = (dot(&change, &change) / dot(&old.x, &old.x)).sqrt();
        prop_assert!(
            length > reach || loss <= 1e-12 * value_bound(&case.a, &old.x),
            "λ went from {} to {}, in a step of length {length}",
            old.value,
            new.value
        );
    }
    Ok(())
}

/// GEAP needs kind Z or equal orders, so any other B is replaced by that of kind Z.
fn geap_problems() -> impl Strategy<Value = TestProblem> {
    problem(2..=6, 1..=4)
        .prop_map(|case| if case.a.order() == case.b.order() { case } else { on_the_sphere(case) })
}

fn on_the_sphere(mut case: TestProblem) -> TestProblem {
    case.b =
        PackedTensor::from_fn(2, case.a.dim(), |index| f64::from(index[0] == index[1])).unwrap();
    case.kind = ProblemKind::Z;
    case
}

proptest! {
    #[test]
    fn derivatives_match_finite_differences(case in problem(2..=6, 2..=4), mut d in vector(4)) {
        let (kind, TestProblem { a, start: y, .. }) = (kind_of(&case), case);
        d.truncate(y.len());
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
    fn fcg_keeps_its_invariants_and_converges(case in problem(2..=6, 1..=4), which in ends(), exact: bool) {
        let search = if exact { CurveSearch::Exact } else { CurveSearch::Armijo };
        let options = Options::new().fcg(FcgOptions::new().search(search)).start_vectors([case.start.clone()]);
        let solution = check_fcg(&case, which, options)?;
        prop_assert_eq!(solution.converged_starts(), 1);
        assert_eigenpair(&case.a, &kind_of(&case), &solution.eigenpairs[0]);
    }

    #[test]
    fn fcg_keeps_its_invariants_on_hard_problems(
        case in prop_oneof![badly_scaled_problem(2..=5, 1..=4), degenerate_problem(2..=5, 1..=4)],
        which in ends(),
        settings in fcg_settings(),
        starts in 1..=10usize,
    ) {
        check_fcg(&case, which, Options::new().fcg(settings).starts(starts).max_iterations(40))?;
    }

    #[test]
    fn geap_is_monotone_where_its_shift_holds(case in geap_problems(), which in ends(), starts in 1..=10usize) {
        // GEAP's shift makes the objective convex only at the iterate, so a long step can lose ground:
        // it does for A = diag(0, 1) with D = diag(0.1, 1.1). A matrix on the sphere has the same
        // Hessian everywhere, so there every step must gain.
        const SHORT_STEP: f64 = 1e-3;
        let is_matrix_on_sphere = case.a.order() == 2 && case.kind == ProblemKind::Z;
        let options = Options::new().method(Method::Geap).starts(starts).max_iterations(100);
        check_power_method(&case, which, options, if is_matrix_on_sphere { f64::INFINITY } else { SHORT_STEP })?;
    }

    #[test]
    fn sshopm_is_monotone_with_a_safe_shift(case in problem(2..=6, 1..=4).prop_map(on_the_sphere), which in ends(), starts in 1..=10usize) {
        // (m-1) ‖A‖ bounds the Hessian on the whole sphere, so the shifted form is convex.
        let shift = (case.a.order() - 1) as f64 * case.a.norm();
        let options = Options::new().method(Method::Sshopm).shift(shift).starts(starts).max_iterations(20);
        check_power_method(&case, which, options, f64::INFINITY)?;
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(SLOW_CASES / 2))]

    #[test]
    fn fcg_keeps_its_invariants_in_batches(
        case in prop_oneof![problem(3..=3, 8..=25), problem(4..=4, 6..=12)],
        which in ends(),
        settings in fcg_settings(),
        starts in 8..=20usize,
    ) {
        check_fcg(&case, which, Options::new().fcg(settings).starts(starts).max_iterations(20))?;
    }
}
