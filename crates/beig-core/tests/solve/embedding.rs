//! The solvers inside a user's program: pools, ownership, observers and warnings.

use beig_core::{Kind, Options, Problem, on_threads};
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
