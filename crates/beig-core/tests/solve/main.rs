//! The solvers as a user calls them, checked against published values, closed forms and a dense
//! contraction.

mod edge_cases;
mod embedding;
mod errors;
mod large;
mod nonnegative;
mod paper;
mod parts;
mod precision;
mod properties;
mod reporting;
mod scaling;
mod stacks;
mod storage;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use beig_core::symtensor::InstructionSet;
use beig_core::{
    Control, Eigenpair, Kind, Method, Options, PackedTensor, Problem, Solution, Step,
    SymmetricTensor,
};

const GENERAL_METHODS: [Method; 3] = [Method::Fcg, Method::TrustRegion, Method::Hybrid];
const Z_METHODS: [Method; 5] =
    [Method::Fcg, Method::TrustRegion, Method::Hybrid, Method::Geap, Method::Sshopm];

fn dot(x: &[f64], y: &[f64]) -> f64 {
    x.iter().zip(y).map(|(x, y)| x * y).sum()
}

/// Contracts a dense array until a vector is left.
fn naive(mut array: Vec<f64>, x: &[f64], order: usize) -> Vec<f64> {
    for _ in 1..order {
        array = array.chunks(x.len()).map(|row| dot(row, x)).collect();
    }
    array
}

fn naive_b(kind: &Kind, order: usize, x: &[f64]) -> Vec<f64> {
    match kind {
        Kind::Z => x.to_vec(),
        Kind::H => x.iter().map(|x| x.powi(order as i32 - 1)).collect(),
        Kind::D(d) => naive(d.clone(), x, 2),
        Kind::B(b) => naive(b.to_dense().unwrap(), x, b.order()),
        _ => unreachable!(),
    }
}

/// Recomputes the residual and the normalisation from dense arrays.
#[track_caller]
fn assert_eigenpair(a: &PackedTensor, kind: &Kind, pair: &Eigenpair) {
    let x = &pair.vector;
    let (ax, bx) = (naive(a.to_dense().unwrap(), x, a.order()), naive_b(kind, a.order(), x));
    let residual: Vec<f64> = ax.iter().zip(&bx).map(|(a, b)| a - pair.value * b).collect();
    let size = a.norm() * dot(x, x).sqrt().powi(a.order() as i32 - 1);
    assert!(dot(&residual, &residual).sqrt() <= 1e-7 * size, "{pair:?}");
    assert!((dot(&bx, x) - 1.0).abs() < 1e-10, "{pair:?}");
}

#[track_caller]
fn solve_checked(a: &PackedTensor, kind: &Kind, options: &Options) -> Solution {
    let solution = Problem::new(a, kind).unwrap().solve(options).unwrap();
    assert_eq!(solution.converged_starts(), solution.runs.len(), "{options:?}");
    solution.eigenpairs.iter().for_each(|pair| assert_eigenpair(a, kind, pair));
    solution
}

#[track_caller]
fn assert_values(solution: &Solution, expected: &[f64], tolerance: f64) {
    let found: Vec<f64> = solution.eigenpairs.iter().map(|pair| pair.value).collect();
    let agree = found.len() == expected.len()
        && found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(agree, "{}: found {found:?}, expected {expected:?}", solution.method);
}

/// Checks that the value of some first iterate has an error too large for double precision.
#[track_caller]
fn assert_begins_in_single_precision(a: &PackedTensor, problem: &Problem<'_>, options: &Options) {
    let is_inexact = AtomicBool::new(false);
    let compare = |step: &Step<'_>| {
        let exact = a.scalar_at(&step.vector()).unwrap();
        is_inexact.fetch_or((step.value() - exact).abs() > 1e-9 * exact.abs(), Relaxed);
        Control::StopRun
    };
    problem.solve_observed(options, &compare).unwrap();
    // Without SIMD, single precision would gain nothing and is not used.
    let is_expected = a.instruction_set() != InstructionSet::Portable;
    assert_eq!(is_inexact.into_inner(), is_expected, "whether single precision was used");
}

fn mean_iterations(solution: &Solution) -> f64 {
    solution.runs.iter().map(|run| run.iterations as f64).sum::<f64>() / solution.runs.len() as f64
}
