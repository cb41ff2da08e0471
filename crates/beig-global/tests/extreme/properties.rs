//! A small problem gets a bound, and a bound is never on the wrong side.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use beig_gen::strategies::*;
use proptest::prelude::*;
use symtensor::CpTensor;

use crate::*;

fn kind_of(case: &TestProblem) -> Kind {
    match case.kind {
        ProblemKind::Z => Kind::Z,
        ProblemKind::H => Kind::H,
        ProblemKind::D => Kind::D(case.b.to_dense().unwrap()),
        _ => Kind::B(case.b.clone()),
    }
}

/// Lets the work go on for this many calls of the observer.
fn cut_short(a: &dyn SymmetricTensor, kind: &Kind, options: Options, calls: usize) -> Extreme {
    let made = AtomicUsize::new(0);
    let stop =
        |_| if made.fetch_add(1, Relaxed) < calls { Control::Continue } else { Control::StopAll };
    extreme_observed(a, kind, &options.threads(1), &stop).unwrap()
}

proptest! {
    #[test]
    fn near_ties(order in 3usize..=6, digits in 3i32..=12, seed: u64, calls in 0usize..400) {
        // The rows of a Hadamard matrix over 2 are exactly orthonormal, so the maxima are the weights.
        let rows = (0..16u32).map(|at| if ((at / 4) & (at % 4)).count_ones() % 2 == 0 { 0.5 } else { -0.5 });
        let mut weights = vec![1.0, 1.0 - 10f64.powi(-digits), 0.7, 0.4];
        weights.rotate_left(seed as usize % 4);
        let (a, options) = (CpTensor::new(order, 4, weights, rows.collect()).unwrap(), Options::new().seed(seed));
        let whole = extreme(&a, &Kind::Z, &options).unwrap();
        prop_assert!(whole.proved && whole.bound.unwrap() >= 1.0, "{whole}");
        prop_assert!(whole.value >= 1.0 - 1e-6, "{whole}");
        let cut = cut_short(&a, &Kind::Z, options, calls);
        prop_assert!(cut.bound.is_none_or(|bound| bound >= 1.0), "{cut}");
        prop_assert!(!cut.proved || cut.value >= 1.0 - 1e-6, "{cut}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(64))]

    #[test]
    fn no_local_extreme_passes_the_bound(
        case in prop_oneof![3 => problem(2..=6, 1..=4), 1 => degenerate_problem(2..=4, 1..=3)],
        largest: bool,
        calls in 0usize..1000,
    ) {
        let (a, kind, which) = (&case.a, kind_of(&case), ENDS[usize::from(!largest)]);
        let local = beig_core::Problem::new(a, &kind)?.solve(&beig_core::Options::new().which(which))?;
        let best = local.eigenpairs[0].value;
        let holds = |bound: f64| sign(which) * (bound - best) >= -1e-14 * best.abs().max(a.norm());
        // A whole run must give a bound at these sizes. One that is cut short need not.
        let whole = solved(a, &kind, which);
        prop_assert!(whole.bound.is_some_and(holds), "{whole}, {best}");
        let cut = cut_short(a, &kind, Options::new().which(which), calls);
        prop_assert!(cut.bound.is_none_or(holds), "{cut}, {best}");
    }

    #[test]
    fn a_known_answer_is_proved_in_any_unit(known in known_answer(2..=5, 1..=4), largest: bool, exponent in -30..=30) {
        let which = ENDS[usize::from(!largest)];
        let unit = sign(which) * 2f64.powi(exponent);
        let result = solved(&known.problem.a.scaled(unit)?, &kind_of(&known.problem), which);
        prop_assert!(result.proved && (result.value / unit - known.largest).abs() < 1e-8, "{result}");
        // The rounding of the entries moves the answer a little.
        prop_assert!(result.bound.is_some_and(|bound| bound / unit >= known.largest - 1e-12), "{result}");
    }
}
