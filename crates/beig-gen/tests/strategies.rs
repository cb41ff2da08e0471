//! What the strategies promise of their values, and what their failures shrink to.
#![cfg(feature = "proptest")]

use std::cell::RefCell;
use std::collections::HashSet;

use beig_gen::strategies::*;
use beig_gen::symtensor::{PackedTensor, SymmetricTensor};
use proptest::prelude::*;
use proptest::test_runner::{TestError, TestRunner};

/// The case that proptest reports, within its default number of steps, for a test that fails so.
fn shrunk<S: Strategy>(strategy: S, fails: impl Fn(&S::Value) -> bool) -> S::Value {
    let test = |value| if fails(&value) { Err(TestCaseError::fail("planted")) } else { Ok(()) };
    match TestRunner::deterministic().run(&strategy, test) {
        Err(TestError::Fail(_, value)) => value,
        other => panic!("no case failed: {other:?}"),
    }
}

fn nonzero(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    values.into_iter().filter(|value| *value != 0.0).collect()
}

fn shape(a: &dyn SymmetricTensor) -> (usize, usize) {
    (a.order(), a.dim())
}

#[test]
fn thousands_of_entries_shrink_to_the_one_that_matters() {
    let a = shrunk(tensor(2..=5, 1..=20), |a| {
        a.order() >= 4 && a.dim() >= 15 && a.values().any(|value| value > 0.5)
    });
    assert_eq!((shape(&a), nonzero(a.values())), ((4, 15), vec![1.0]));
}

#[test]
fn a_number_keeps_only_the_decimals_that_matter() {
    let x = shrunk(vector(50), |x| x.iter().any(|x| (0.325..0.335).contains(x)));
    assert_eq!(nonzero(x), [0.33]);
}

#[test]
fn a_lower_dimension_keeps_the_entries() {
    let first_failure = RefCell::new(None);
    let last_entry = |a: &PackedTensor| a.values().last().unwrap();
    // Only the first value seen fails, so a fresh draw would lose the failure.
    let a = shrunk(tensor(3..=3, 1..=30), |a| {
        let mut first = first_failure.borrow_mut();
        *first = first.or((a.dim() > 10).then(|| last_entry(a)));
        *first == Some(last_entry(a))
    });
    assert_eq!(a.values().collect::<Vec<_>>(), [first_failure.into_inner().unwrap()]);
}

#[test]
fn each_b_shrinks_to_a_diagonal() {
    assert_eq!(shrunk(positive_definite_matrix(2), |_| true), [0.1, 0.0, 0.0, 0.1]);
    let b = shrunk(positive_definite_tensor(4, 2), |_| true);
    assert_eq!(b.values().collect::<Vec<_>>(), [1.0, 0.0, 0.0, 0.0, 1.0]);
}

#[test]
fn the_other_forms_shrink_to_one_term() {
    let sparse = shrunk(sparse_tensor(3..=5, 2..=1000, 0..=200), |a| {
        a.entries().any(|entry| entry.value < -0.5)
    });
    let entries: Vec<_> = sparse.entries().map(|entry| (entry.index, entry.value)).collect();
    assert_eq!((sparse.dim(), entries), (2, vec![(vec![0; 3], -1.0)]));

    let cp = shrunk(cp_tensor(3..=5, 2..=30, 1..=20), |a| a.weights().iter().any(|&w| w > 0.5));
    assert_eq!((shape(&cp), nonzero(cp.weights().to_vec())), ((3, 2), vec![1.0]));
    assert_eq!(nonzero(cp.factors().to_vec()), []);

    let graph = shrunk(hypergraph(3..=5, 1..=40, 1..=60), |_| true);
    assert_eq!((graph.edge_count(), graph.degrees()), (1, vec![1.0; 3]));
}

#[test]
fn a_problem_shrinks_in_a_and_b_together() {
    let found = shrunk(problem(2..=6, 2..=6), |problem| {
        problem.kind == ProblemKind::D && problem.a.values().any(|value| value > 0.5)
    });
    assert_eq!(nonzero(found.a.values()), [1.0]);
    assert_eq!(found.b.values().collect::<Vec<_>>(), [0.1, 0.0, 0.1]);
    assert_eq!(found.start, [0.0, 1.0]);
    assert!(
        format!("{found:?}").contains("order 2, dim 2, entries [([0, 0], 0.1), ([1, 1], 0.1)]")
    );
}

#[test]
fn bad_scales_are_reached_and_shrink_away() {
    let strategy = || badly_scaled_problem(3..=3, 2..=4);
    assert_eq!(nonzero(shrunk(strategy(), |found| found.a.norm() > 1e40).a.values()).len(), 1);
    let mild = shrunk(strategy(), |found| found.a.norm() > 0.0);
    assert!(matches!(nonzero(mild.a.values())[..], [value] if (0.01..=1.0).contains(&value.abs())));
}

#[test]
fn every_kind_and_shape_is_drawn() {
    let known = known_answer(3..=4, 2..=3).prop_map(|known| known.problem);
    for strategy in [problem(3..=4, 2..=3).boxed(), known.boxed()] {
        let seen = RefCell::new(HashSet::new());
        let record = |found: TestProblem| {
            seen.borrow_mut().insert((found.a.order() == 4).then_some((found.kind, found.a.dim())));
            Ok(())
        };
        TestRunner::deterministic().run(&strategy, record).unwrap();
        // Order 3, and order 4 with four kinds in two dimensions.
        assert_eq!(seen.into_inner().len(), 1 + 4 * 2);
    }
}

mod properties {
    use super::*;

    proptest! {
        #[test]
        fn b_is_positive_and_of_its_kind(TestProblem { a, b, kind, start, .. } in prop_oneof![
            problem(2..=6, 1..=5),
            badly_scaled_problem(2..=6, 1..=5),
            degenerate_problem(2..=6, 1..=5),
            known_answer(2..=6, 1..=5).prop_map(|known| known.problem),
        ]) {
            let value = b.scalar_at(&start)?;
            prop_assert!(value > 0.0 && b.order() % 2 == 0 && b.dim() == a.dim());
            let power_sum = |order: usize| start.iter().map(|x| x.powi(order as i32)).sum::<f64>();
            match kind {
                ProblemKind::Z => prop_assert!((value / power_sum(2) - 1.0).abs() < 1e-12),
                ProblemKind::H => prop_assert!((value / power_sum(a.order()) - 1.0).abs() < 1e-12),
                ProblemKind::D => prop_assert_eq!(b.order(), 2),
                _ => {}
            }
        }

        #[test]
        fn a_known_answer_is_an_eigenpair(known in known_answer(2..=6, 1..=6)) {
            let KnownAnswer { problem: TestProblem { a, b, .. }, largest, vector, .. } = known;
            prop_assert!((b.scalar_at(&vector)? - 1.0).abs() < 1e-10);
            for (ax, bx) in a.vector_at(&vector)?.into_iter().zip(b.vector_at(&vector)?) {
                prop_assert!((ax - largest * bx).abs() < 1e-10);
            }
        }
    }
}
