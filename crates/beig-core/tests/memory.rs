//! Allocation, seen through a counting allocator. One test, so that nothing else allocates meanwhile.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use beig_core::*;

static CALLS: AtomicUsize = AtomicUsize::new(0);
static LIVE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

struct Counting;

// SAFETY: both methods pass their arguments on to the system allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        CALLS.fetch_add(1, Relaxed);
        PEAK.fetch_max(LIVE.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        // SAFETY: the caller upholds the contract of `alloc`.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        LIVE.fetch_sub(layout.size(), Relaxed);
        // SAFETY: the pointer came from `System.alloc` with this layout.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

const METHODS: [Method; 4] = [Method::Auto, Method::Fcg, Method::TrustRegion, Method::Geap];

#[test]
fn memory() {
    the_loop_does_not_allocate();
    a_start_needs_at_most_twelve_vectors();
    an_item_of_a_stack_does_not_allocate();
}

fn the_loop_does_not_allocate() {
    let a = beig_gen::random_uniform(4, 16, 1).unwrap();
    let b = beig_gen::diagonally_dominant(4, 16, 1).unwrap();
    let problem = Problem::b(&a, &b).unwrap();
    // Among 8 starts, `Auto` has informed ones, which reach their Newton phase and reserve its matrices
    // within the iterations watched. `Hybrid` is the same loop without them.
    let cases = METHODS.into_iter().flat_map(|method| [(method, 1), (method, 8)]);
    let uninformed = |case| if case == (Method::Auto, 8) { (Method::Hybrid, 8) } else { case };
    for (method, starts) in cases.map(uninformed) {
        let calls = Mutex::new([0; 2]);
        let watch = |step: &Step<'_>| {
            if let (0, iteration @ (2 | 5)) = (step.start(), step.iteration()) {
                calls.lock().unwrap()[iteration / 5] = CALLS.load(Relaxed);
            }
            Control::Continue
        };
        problem
            .solve_observed(&Options::new().method(method).starts(starts).threads(1), &watch)
            .unwrap();
        let [early, late] = calls.into_inner().unwrap();
        assert!(early > 0 && early == late, "{method}: {early} and {late}");
    }
}

fn a_start_needs_at_most_twelve_vectors() {
    const DIM: usize = 300_000;
    let a = beig_gen::arctan_reciprocal(3, DIM).unwrap();
    for method in METHODS {
        let before = LIVE.load(Relaxed);
        PEAK.store(before, Relaxed);
        let options = Options::new().method(method).starts(16).threads(1);
        let solution = Problem::z(&a).unwrap().solve(&options).unwrap();
        let vectors = (PEAK.load(Relaxed) - before) as f64 / (8 * DIM) as f64;
        assert!(solution.eigenpairs.len() <= 3, "{method}");
        assert!(vectors <= 12.0 + solution.eigenpairs.len() as f64, "{method}: {vectors}");
    }
}

fn an_item_of_a_stack_does_not_allocate() {
    const COUNT: usize = 100_000;
    let entries: Vec<f64> = beig_gen::kofidis_regalia().values().collect();
    let fill = |i: usize, a: &mut [f64], d: &mut [f64]| {
        a.copy_from_slice(&entries);
        d.copy_from_slice(&[1.0, 0.0, 0.0, 1.0, 0.0, 1.0 + i as f64 / COUNT as f64]);
        Ok::<_, Error>(())
    };
    let problem = StackProblem::new(COUNT, 4, 3).unwrap().each_b(KindName::D, COUNT, 2, 3).unwrap();
    let before = CALLS.load(Relaxed);
    assert!(problem.solve(&Options::new().threads(1), fill).unwrap().faults.is_empty());
    let calls = CALLS.load(Relaxed) - before;
    assert!(calls < COUNT / 100, "{calls}");
}
