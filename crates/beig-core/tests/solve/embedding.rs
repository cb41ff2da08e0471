//! The solvers inside a user's program: pools, ownership, observers and warnings.

use beig_core::on_threads;

#[test]
fn a_pool_is_kept_for_the_next_call_of_its_size() {
    let worker = |threads| on_threads(Some(threads), || std::thread::current().id()).unwrap();
    let first = worker(1);
    assert_eq!(worker(1), first);
    assert_eq!(on_threads(Some(3), rayon::current_num_threads), Ok(3));
    let elsewhere = std::thread::spawn(move || worker(1)).join().unwrap();
    assert_ne!(elsewhere, worker(1));
}
