//! What a solve returns, against the definition of an eigenpair and against known answers.

use beig_gen::strategies::*;

use super::*;
use crate::{GENERAL_METHODS, assert_eigenpair, solve_checked};

proptest! {
    #[test]
    fn the_default_method_ends_at_local_maxima(case in problem(2..=6, 2..=4), starts in 1..=40usize, seed: u64) {
        let kind = kind_of(&case);
        let problem = Problem::new(&case.a, &kind)?;
        for pair in solve_checked(&case.a, &kind, &Options::new().starts(starts).seed(seed)).eigenpairs {
            prop_assert!(matches!(pair.pair_type, PairType::Maximum | PairType::Degenerate), "{pair}");
            let nearby = problem.at(&pair.vector)?.along(&case.start, 1e-4)?;
            prop_assert!(nearby.value() <= pair.value + 1e-11 * (1.0 + pair.value.abs()));
        }
    }

    #[test]
    fn degenerate_problems_converge(case in degenerate_problem(2..=6, 1..=5), which in ends()) {
        solve_checked(&case.a, &kind_of(&case), &Options::new().which(which).starts(10));
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(2 * SLOW_CASES))]

    #[test]
    fn each_method_finds_a_known_answer(known in known_answer(2..=6, 1..=4), method in prop::sample::select(&GENERAL_METHODS[..])) {
        let (a, kind) = (&known.problem.a, kind_of(&known.problem));
        let solution = Problem::new(a, &kind)?.solve(&Options::new().method(method).starts(200))?;
        let best = &solution.eigenpairs[0];
        prop_assert!((best.value - known.largest).abs() < 1e-8, "{solution}");
        assert_eigenpair(a, &kind, best);
    }
}
