//! The solvers inside a user's program: pools, ownership, observers and warnings.

use beig_core::symtensor::Hypergraph;
use beig_core::{
    ConcernKind, Concerns, Kind, Options, PerronOptions, Problem, Recorder, centrality, on_threads,
};
use beig_gen::random_uniform;

#[test]
fn a_pool_is_kept_for_the_next_call_of_its_size() {
    let worker = |threads| on_threads(Some(threads), || std::thread::current().id()).unwrap();
    let first = worker(1);
    assert_eq!(worker(1), first);
    assert_eq!(on_threads(Some(3), rayon::current_num_threads), Ok(3));
    let elsewhere = std::thread::spawn(move || worker(1)).join().unwrap();
    assert_ne!(elsewhere, worker(1));
}

#[test]
fn a_problem_that_owns_its_tensors_gives_the_same_solution() {
    let a = random_uniform(4, 3, 1).unwrap();
    let b = beig_core::symtensor::PackedTensor::from_fn(4, 3, |index| {
        if index[0] == index[3] { 1.0 + index[0] as f64 } else { 0.01 }
    });
    let d = vec![2.0, 0.5, 0.0, 0.5, 1.0, 0.0, 0.0, 0.0, 3.0];
    for kind in [Kind::Z, Kind::H, Kind::D(d), Kind::B(b.unwrap())] {
        let owned = Problem::owned(a.clone(), kind.clone()).unwrap();
        let found = std::thread::spawn(move || owned.solve(&Options::new())).join().unwrap();
        assert_eq!(found.unwrap(), super::solve_checked(&a, &kind, &Options::new()));
    }
}

#[test]
fn every_result_types_its_failure_to_converge_alike() {
    let a = random_uniform(4, 9, 1).unwrap();
    let path = Hypergraph::new(2, 9, (0..8).map(|k| ([k, k + 1], 1.0))).unwrap();
    let solution = Problem::z(&a).unwrap().solve(&Options::new().max_iterations(1)).unwrap();
    let ranking = centrality(&path, &PerronOptions::new().max_iterations(2)).unwrap();
    for result in [&solution as &dyn Concerns, &ranking, &ranking.whole] {
        assert!(result.concerns().iter().any(|one| one.kind == ConcernKind::NotConverged));
    }
    assert_eq!(centrality(&path, &PerronOptions::new()).unwrap().concerns(), []);
}

#[test]
fn a_history_has_an_entry_for_each_iterate() {
    let a = random_uniform(4, 20, 1).unwrap();
    let problem = Problem::z(&a).unwrap();
    for method in super::Z_METHODS {
        let (options, recorder) =
            (Options::new().method(method).starts(20), Recorder::new().starts(2..20));
        let solution = problem.solve_observed(&options, &recorder).unwrap();
        let histories = recorder.into_histories();
        assert_eq!(histories.len(), 18);
        for (history, run) in histories.iter().zip(&solution.runs[2..]) {
            assert_eq!(
                (history.start, history.value.len()),
                (run.start, run.iterations + 1),
                "{method}"
            );
            assert!(history.value[0] < run.value && history.residual[0] > 1e-3);
            assert_eq!(history.residual.last(), Some(&run.residual));
        }
    }
}
