//! Properties that hold for every problem, on problems from `beig_gen::strategies`.

mod answers;
mod fast_paths;
mod invariance;
mod nonnegative;
mod paper;

use std::sync::Mutex;

use beig_core::*;
use beig_gen::strategies::{ProblemKind, TestProblem, problem};
use proptest::prelude::*;

use crate::{dot, naive};

/// The number of cases for a property whose cases are slow. `cargo xtask proptest` overrides it.
const SLOW_CASES: u32 = 32;

fn kind_of(case: &TestProblem) -> Kind {
    match case.kind {
        ProblemKind::Z => Kind::Z,
        ProblemKind::H => Kind::H,
        ProblemKind::D => Kind::D(case.b.to_dense().unwrap()),
        _ => Kind::B(case.b.clone()),
    }
}

fn ends() -> impl Strategy<Value = Which> {
    prop_oneof![Just(Which::Largest), Just(Which::Smallest)]
}

/// The methods minimise λ times this sign.
fn sign(which: Which) -> f64 {
    if which == Which::Largest { -1.0 } else { 1.0 }
}

/// Problems whose A has the 2000 unique entries from which it gets a copy in single precision.
fn large_problems() -> impl Strategy<Value = TestProblem> {
    prop_oneof![problem(3..=3, 22..=25), problem(4..=4, 14..=15), problem(6..=6, 9..=9)]
}

/// An owned copy of a [`Step`].
struct Iterate {
    value: f64,
    x: Vec<f64>,
    gradient: Vec<f64>,
    direction: Option<Vec<f64>>,
}

/// The solution, and the iterates of each start in order.
fn solve_recorded(problem: &Problem<'_>, options: &Options) -> (Solution, Vec<Vec<Iterate>>) {
    let paths = Mutex::new(Vec::<Vec<Iterate>>::new());
    let record = |step: &Step<'_>| {
        let mut paths = paths.lock().unwrap();
        let len = paths.len().max(step.start() + 1);
        paths.resize_with(len, Vec::new);
        paths[step.start()].push(Iterate {
            value: step.value(),
            x: step.vector(),
            gradient: step.gradient(),
            direction: step.direction(),
        });
        Control::Continue
    };
    let solution = problem.solve_observed(options, &record).unwrap();
    let paths = paths.into_inner().unwrap();
    assert!(paths.len() == solution.runs.len() && paths.iter().all(|path| !path.is_empty()));
    (solution, paths)
}

/// A tensor as its full array, which is contracted without the library's kernels.
struct Dense {
    order: usize,
    entries: Vec<f64>,
}

impl Dense {
    fn new(tensor: &PackedTensor) -> Self {
        Self { order: tensor.order(), entries: tensor.to_dense().unwrap() }
    }

    /// A x^(m-1).
    fn vector(&self, x: &[f64]) -> Vec<f64> {
        let once = self.entries.chunks(x.len()).map(|row| dot(row, x)).collect();
        naive(once, x, self.order - 1)
    }

    /// |A| |x|^(m-1), which the rounding error of A x^(m-1) is relative to, however A is scaled.
    fn vector_size(&self, x: &[f64]) -> Vec<f64> {
        naive(magnitudes(&self.entries), &magnitudes(x), self.order)
    }

    /// |A| |x|ᵐ, which is the same for A xᵐ.
    fn value_size(&self, x: &[f64]) -> f64 {
        dot(&self.vector_size(x), &magnitudes(x))
    }
}

fn magnitudes(x: &[f64]) -> Vec<f64> {
    x.iter().map(|x| x.abs()).collect()
}

/// ‖A‖ ‖x‖ᵐ, a bound on |A xᵐ| that errors in λ are measured against.
fn value_bound(a: &PackedTensor, x: &[f64]) -> f64 {
    a.norm() * dot(x, x).sqrt().powi(a.order() as i32)
}
