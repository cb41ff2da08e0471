//! Each fast path against the plain one, with a check that the fast path ran.

use beig_core::symtensor::Scratch;
use beig_gen::strategies::*;
use proptest::collection::vec;

use super::*;
use crate::{assert_begins_in_single_precision, assert_eigenpair};

/// Offers only A x^(m-1), so that a solver has no batches, matrices or single precision.
struct Plain<'a>(&'a PackedTensor);

impl SymmetricTensor for Plain<'_> {
    fn order(&self) -> usize {
        self.0.order()
    }
    fn dim(&self) -> usize {
        self.0.dim()
    }
    fn contract_vector(&self, x: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        self.0.contract_vector(x, out, scratch);
    }
}

/// Checks that each start has the same value on `fast` as on the plain form, after a few steps.
/// Whole runs are not compared, since rounding can send a long run to another basin.
fn check_first_steps(
    fast: &dyn SymmetricTensor,
    packed: &PackedTensor,
    kind: &Kind,
    options: Options,
) -> Result<(), TestCaseError> {
    let options = options.max_iterations(2).precision(Precision::Double);
    let found = Problem::new(fast, kind)?.solve(&options)?.runs;
    let expected = Problem::new(&Plain(packed), kind)?.solve(&options)?.runs;
    prop_assert_eq!(found.len(), expected.len());
    for (found, expected) in found.iter().zip(&expected) {
        let error = (found.value - expected.value).abs();
        prop_assert!(
            error <= 1e-7 * (expected.value.abs() + packed.norm()),
            "{found:?}, {expected:?}"
        );
    }
    Ok(())
}

/// Stacks of one order in three variables, long enough to fill the 16 lanes and begin again.
fn ternary_stacks() -> impl Strategy<Value = Vec<TestProblem>> {
    let of_order = |m| {
        vec(prop_oneof![4 => problem(m..=m, 3..=3), 1 => degenerate_problem(m..=m, 3..=3)], 1..=40)
    };
    prop::strategy::Union::new((2..=8).map(of_order))
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(SLOW_CASES))]

    #[test]
    fn batches_take_the_steps_of_single_starts(
        case in prop_oneof![problem(3..=6, 2..=6), large_problems()],
        method in prop_oneof![Just(Method::Fcg), Just(Method::TrustRegion)],
        which in ends(),
        starts in 8..=20usize,
    ) {
        let hints = case.a.hints();
        prop_assert!(hints.batches_vectors && hints.batches_matrices);
        let options = Options::new().method(method).which(which).starts(starts);
        check_first_steps(&case.a, &case.a, &kind_of(&case), options)?;
    }

    #[test]
    fn sparse_and_cp_forms_take_the_steps_of_their_entries(
        sparse in sparse_tensor(2..=4, 2..=12, 1..=60),
        cp in cp_tensor(2..=5, 2..=8, 1..=200),
        graph in hypergraph(2..=4, 2..=10, 1..=20),
        starts in 1..=20usize,
    ) {
        let (options, laplacian) = (Options::new().method(Method::Fcg).starts(starts), graph.laplacian()?);
        check_first_steps(&sparse, &sparse.to_packed()?, &Kind::Z, options.clone())?;
        check_first_steps(&laplacian, &laplacian.to_packed()?, &Kind::Z, options.clone())?;
        check_first_steps(&cp, &cp.to_packed()?, &Kind::Z, options)?;
    }

    #[test]
    fn single_precision_ends_at_the_eigenpairs_of_double(
        case in large_problems(),
        which in ends(),
        method in prop::sample::select(&crate::GENERAL_METHODS[..]),
        starts in 16..=48usize,
        exponent in -100..=100,
    ) {
        // Most random D are too badly conditioned for single precision.
        let kind = if case.kind == ProblemKind::D { Kind::Z } else { kind_of(&case) };
        let (a, options) = (case.a.scaled(10f64.powi(exponent))?, Options::new().which(which));
        prop_assume!(a.norm() > 0.0);
        let (problem, many) = (Problem::new(&a, &kind)?, options.clone().method(method).starts(starts));
        assert_begins_in_single_precision(&a, &problem, &many);
        let solution = problem.solve(&many)?;
        prop_assert_eq!(solution.converged_starts(), starts);
        for pair in solution.eigenpairs {
            let double = options.clone().method(Method::TrustRegion).start_vectors([pair.vector.clone()]);
            let exact = problem.solve(&double)?.eigenpairs.remove(0);
            prop_assert!((exact.value - pair.value).abs() <= 1e-12 * exact.value.abs(), "{pair}, {exact}");
            prop_assert_eq!((exact.pair_type, exact.mean_iterations), (pair.pair_type, 0.0));
        }
    }

    #[test]
    fn ternary_lanes_find_what_the_general_solver_does(mut stack in ternary_stacks(), which in ends()) {
        // The fast path may decline any drawn item, but not this one, which shows that it ran.
        let mut clear = stack[0].clone();
        let order = clear.a.order();
        let diagonal = |index: &[usize]| f64::from(index[0] == index[order - 1]) * [1.0, -2.0, 3.0][index[0]];
        (clear.a, clear.kind) = (PackedTensor::from_fn(order, 3, diagonal)?, ProblemKind::Z);
        stack.push(clear);

        let item = |i: usize| Ok::<_, Error>((stack[i].a.clone(), kind_of(&stack[i])));
        let options = Options::new().which(which);
        let fast = solve_stack(stack.len(), &options, item)?;
        let general = solve_stack(stack.len(), &options.method(Method::Hybrid), item)?;
        // An item that the fast path declines gets the general solver's pair, bit for bit.
        prop_assert_ne!(fast.last(), general.last());
        for ((case, fast), general) in stack.iter().zip(fast).zip(general) {
            let (fast, general) = (fast?, general?);
            assert_eigenpair(&case.a, &kind_of(case), &fast);
            let shortfall = sign(which) * (fast.value - general.value);
            prop_assert!(shortfall <= 1e-10 * value_bound(&case.a, &fast.vector), "{fast}, {general}");
        }
    }
}
