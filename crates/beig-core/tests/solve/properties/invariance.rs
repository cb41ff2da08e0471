//! Results do not depend on the axes, the units, the threads or the division into parts.

use beig_core::symtensor::Symmetry;
use beig_gen::strategies::*;

use super::*;

/// Q x, for the rows of Q one after another.
fn multiply(q: &[f64], x: &[f64]) -> Vec<f64> {
    q.chunks(x.len()).map(|row| dot(row, x)).collect()
}

/// The tensor whose form at Q x is that of `a` at x, for an orthogonal Q.
fn rotated(a: &PackedTensor, q: &[f64]) -> PackedTensor {
    let (order, dim) = (a.order(), a.dim());
    let rotate_last_axis = |array: Vec<f64>, _| {
        q.chunks(dim).flat_map(|row| array.chunks(dim).map(|fibre| dot(fibre, row))).collect()
    };
    let array = (0..order).fold(a.to_dense().unwrap(), rotate_last_axis);
    PackedTensor::from_dense(order, dim, &array, Symmetry::Symmetrize).unwrap()
}

fn small_or_large_problems() -> impl Strategy<Value = TestProblem> {
    prop_oneof![problem(2..=5, 1..=6), large_problems()]
}

/// Options on both sides of the 8 starts that are batched, the 16 that begin in single precision
/// and the 32 whose matrices are batched too.
fn solves() -> impl Strategy<Value = (usize, Options)> {
    let methods = prop_oneof![3 => Just(Method::Auto), 1 => Just(Method::Fcg), 1 => Just(Method::TrustRegion)];
    (1..=48usize, methods, ends(), any::<u64>()).prop_map(|(starts, method, which, seed)| {
        (starts, Options::new().starts(starts).method(method).which(which).seed(seed))
    })
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(SLOW_CASES))]

    #[test]
    fn eigenpairs_rotate_with_the_problem(case in small_or_large_problems(), which in ends(), seed: u64) {
        let (kind, frame) = (kind_of(&case), beig_gen::orthogonally_decomposable(2, case.a.dim(), seed)?);
        let (q, options) = (frame.factors(), Options::new().which(which));
        let (a, b) = (rotated(&case.a, q), rotated(&case.b, q));
        let (original, turned) = (Problem::new(&case.a, &kind)?, Problem::b(&a, &b)?);

        // With exact searches, FCG has no constant that depends on the axes.
        let exact = FcgOptions::new().search(CurveSearch::Exact);
        let fcg = options.clone().method(Method::Fcg).fcg(exact).max_iterations(3);
        let before = original.solve(&fcg.clone().start_vectors([case.start.clone()]))?.runs[0].value;
        let after = turned.solve(&fcg.start_vectors([multiply(q, &case.start)]))?.runs[0].value;
        prop_assert!((before - after).abs() <= 1e-7 * (before.abs() + case.a.norm()), "{before}, {after}");

        let pairs = original.solve(&options.clone().starts(16))?.eigenpairs;
        prop_assert!(!pairs.is_empty());
        for pair in pairs {
            let again = turned.solve(&options.clone().start_vectors([multiply(q, &pair.vector)]))?;
            let error = (again.eigenpairs[0].value - pair.value).abs();
            prop_assert!(error <= 1e-10 * value_bound(&case.a, &pair.vector), "{pair}, {again}");
        }
    }

    #[test]
    fn eigenvalues_scale_with_a_and_b(
        case in small_or_large_problems(),
        (_, options) in solves(),
        a_exponent in -300..=300,
        x_exponent in -10..=10,
    ) {
        // Powers of two change no digit, so each start must take the same path.
        let a_factor = 2f64.powi(a_exponent);
        let x_unit = if matches!(case.kind, ProblemKind::D | ProblemKind::B) { 2f64.powi(x_exponent) } else { 1.0 };
        let mut scaled = case.clone();
        scaled.a = case.a.scaled(a_factor)?;
        scaled.b = case.b.scaled(x_unit.powi(-(case.b.order() as i32)))?;
        let value_unit = a_factor * x_unit.powi(case.a.order() as i32);

        let before = Problem::new(&case.a, &kind_of(&case))?.solve(&options)?;
        let after = Problem::new(&scaled.a, &kind_of(&scaled))?.solve(&options)?;
        prop_assert_eq!(before.runs.len(), after.runs.len());
        for (before, after) in before.runs.iter().zip(&after.runs) {
            let error = (after.value / value_unit - before.value).abs();
            prop_assert!(error <= 1e-9 * (before.value.abs() + case.a.norm()), "{before:?}, {after:?}");
        }
    }

    #[test]
    fn threads_change_no_bit(case in small_or_large_problems(), (_, options) in solves(), threads in 2..=7usize) {
        let kind = kind_of(&case);
        let problem = Problem::new(&case.a, &kind)?;
        prop_assert_eq!(problem.solve(&options.clone().threads(1))?, problem.solve(&options.threads(threads))?);
    }

    #[test]
    fn parts_change_no_bit(case in small_or_large_problems(), (starts, options) in solves(), cuts: [prop::sample::Index; 2]) {
        let kind = kind_of(&case);
        let problem = Problem::new(&case.a, &kind)?;
        // The parts come last first, and may be empty or overlap.
        let [first, second] = cuts.map(|cut| cut.index(starts + 1));
        let parts = [second..starts, first.min(second)..second, 0..first].map(|range| {
            Part::from_bytes(&problem.solve_part(&options, range).unwrap().to_bytes()).unwrap()
        });
        prop_assert_eq!(problem.merge_parts(&options, parts)?, problem.solve(&options)?);
    }
}
