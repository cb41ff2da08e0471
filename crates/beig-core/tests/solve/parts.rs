//! Starts that run in parts, against the same solve in one piece.

use std::collections::HashSet;
use std::sync::{Condvar, Mutex};
use std::thread::{self, ThreadId};
use std::time::Duration;

use beig_core::*;
use beig_gen::random_uniform;

#[test]
fn parts_merge_to_the_whole_in_any_order_and_with_repeats() {
    for (order, dim, kind) in [(4, 3, Kind::Z), (3, 30, Kind::Z), (4, 14, Kind::H)] {
        let a = random_uniform(order, dim, 1).unwrap();
        let (problem, options) = (Problem::new(&a, &kind).unwrap(), Options::new().starts(90));
        let send = |range| {
            Part::from_bytes(&problem.solve_part(&options, range).unwrap().to_bytes()).unwrap()
        };
        let merged = problem.merge_parts(&options, [50..90, 0..1, 7..7, 1..60].map(send));
        assert_eq!(merged.unwrap(), problem.solve(&options).unwrap());
        let short = problem.merge_parts(&options, [send(0..89)]).unwrap();
        assert!(matches!(short.warnings(), [Warning::Stopped { .. }]));
    }
}

#[test]
fn a_foreign_or_damaged_part_is_refused() {
    let [a, other] = [1, 2].map(|seed| random_uniform(4, 3, seed).unwrap());
    let (problem, options) = (Problem::z(&a).unwrap(), Options::new());
    let part = || problem.solve_part(&options, 0..5).unwrap();
    assert!(Problem::z(&other).unwrap().merge_parts(&options, [part()]).is_err());
    assert!(problem.merge_parts(&Options::new().seed(1), [part()]).is_err());
    assert!(problem.solve_part(&options, 0..101).is_err());
    let bytes = part().to_bytes();
    assert!((0..bytes.len()).all(|len| Part::from_bytes(&bytes[..len]).is_err()));
}

#[test]
fn a_part_is_refused_for_any_option_that_changes_a_result() {
    let a = random_uniform(4, 3, 1).unwrap();
    let (problem, one) = (Problem::z(&a).unwrap(), || Options::new().starts(1));
    let (fcg, sshopm) = (|| one().method(Method::Fcg), || one().method(Method::Sshopm));
    let all = [
        one(),
        one().start_vectors([[1.0, 2.0, 3.0]]),
        one().start_vectors([[1.0, 3.0, 2.0]]),
        one().residual(Residual::Paper),
        sshopm(),
        sshopm().shift(9.0),
        fcg(),
        fcg().fcg(FcgOptions::new().rho(0.5)),
        fcg().fcg(FcgOptions::new().search(CurveSearch::Exact)),
    ];
    for made in &all {
        let bytes = problem.solve_part(made, 0..1).unwrap().to_bytes();
        for merged in &all {
            let result = problem.merge_parts(merged, [Part::from_bytes(&bytes).unwrap()]);
            assert_eq!(result.is_ok(), made == merged, "{made:?} {merged:?}");
        }
    }
}

/// Holds the first thread that takes a step until another takes one too.
#[derive(Default)]
struct Meeting {
    threads: Mutex<HashSet<ThreadId>>,
    arrived: Condvar,
}

impl Observer for Meeting {
    fn step(&self, _: &Step<'_>) -> Control {
        let mut threads = self.threads.lock().unwrap();
        if threads.insert(thread::current().id()) {
            self.arrived.notify_all();
            let patience = Duration::from_secs(10);
            drop(self.arrived.wait_timeout_while(threads, patience, |threads| threads.len() < 2));
        }
        Control::Continue
    }
}

#[test]
fn a_small_part_of_a_large_solve_is_shared_among_the_threads() {
    if thread::available_parallelism().is_ok_and(|cores| cores.get() < 2) {
        return;
    }
    let (a, meeting) = (random_uniform(3, 30, 1).unwrap(), Meeting::default());
    let options = Options::new().starts(1000).threads(2);
    Problem::z(&a).unwrap().solve_part_observed(&options, 0..16, &meeting).unwrap();
    assert_eq!(meeting.threads.into_inner().unwrap().len(), 2);
}
