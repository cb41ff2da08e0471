//! FCG against the same method in NumPy, on the dense tensors of the paper's Table 2 and the
//! matrix-free ones of its Table 3.

use std::path::Path;

use anyhow::ensure;
use beig_core::{Method, Options, Precision, Problem, Residual};
use serde::Deserialize;
use symtensor_io::{Tensor, write_array, write_tensor};

use super::python;
use crate::measure::{SAME_VALUE, mean_iterations, time_solve, uniform_starts};
use crate::report::{Table, row};

#[derive(Deserialize)]
struct Peer {
    seconds: f64,
    values: Vec<f64>,
    iterations: f64,
}

/// The two programs take the same steps, except that beig scales σ₂ and rounds differently. That sends a
/// few long runs to another maximum, and at least this share of the starts must agree.
const AGREEING: f64 = 0.75;

pub fn dense(seed: u64, work: &Path) -> anyhow::Result<Table> {
    const STARTS: usize = 100;
    let columns = [
        "(m,n)",
        "beig, s",
        "NumPy, s",
        "ratio",
        "GEAP, s",
        "its ratio",
        "in f64, s",
        "NumPy's iterations",
        "ours",
    ];
    let mut table = Table::new(format!("FCG from {STARTS} starts on Example 4"), &columns);
    let [tensor_file, starts_file] = ["tensor.npy", "starts.npy"].map(|name| work.join(name));
    for (order, dim) in [(3, 50), (3, 200), (4, 20), (4, 50), (5, 20)] {
        let (a, starts) =
            (beig_gen::random_uniform(order, dim, seed)?, uniform_starts(STARTS, dim, seed));
        write_tensor(&tensor_file, &Tensor::Packed(a.clone()))?;
        write_array(&starts_file, &[STARTS, dim], &starts.concat())?;
        let options =
            Options::new().method(Method::Fcg).residual(Residual::Paper).start_vectors(starts);
        let options = options.classify(false);
        let time = |options: Options| time_solve(|| Problem::z(&a), &options);
        let (ours, solution) = time(options.clone())?;
        let peer: Peer = python::run("batched_fcg.py", &[&tensor_file, &starts_file])?;
        let double = time(options.clone().precision(Precision::Double))?.0;
        let (geap, by_geap) = time(options.method(Method::Geap).max_iterations(usize::MAX))?;
        ensure!(
            [&solution, &by_geap].iter().all(|one| one.converged_starts() == STARTS),
            "a start did not converge"
        );
        let ends = solution.runs.iter().zip(&peer.values);
        let agreeing =
            ends.filter(|(run, theirs)| (run.value / **theirs - 1.0).abs() <= SAME_VALUE).count();
        ensure!(
            agreeing as f64 >= AGREEING * STARTS as f64,
            "at ({order},{dim}), only {agreeing} starts agree"
        );
        table.rows.push(row![
            (order, dim),
            ours,
            peer.seconds,
            peer.seconds / ours,
            geap,
            geap / ours,
            double,
            peer.iterations,
            mean_iterations(&solution)
        ]);
    }
    std::fs::remove_file(tensor_file)?;
    Ok(table)
}

pub fn matrix_free(seed: u64, work: &Path) -> anyhow::Result<Table> {
    let columns = [
        "(m,n)",
        "starts",
        "NumPy, s",
        "beig, s",
        "ratio",
        "with types, s",
        "auto, s",
        "auto's ratio",
        "NumPy's iterations",
        "ours",
    ];
    let mut table = Table::new("FCG on Example 5", &columns);
    let [terms_file, starts_file] = ["terms.npy", "starts.npy"].map(|name| work.join(name));
    for (order, dim, count) in [
        (3, 100_000, 100),
        (4, 100_000, 100),
        (3, 1_000_000, 16),
        (4, 1_000_000, 16),
        (3, 10_000_000, 6),
    ] {
        let (a, starts) =
            (beig_gen::arctan_reciprocal(order, dim)?, uniform_starts(count, dim, seed));
        write_array(&terms_file, &[dim], a.terms())?;
        write_array(&starts_file, &[count, dim], &starts.concat())?;
        let options =
            Options::new().method(Method::Fcg).residual(Residual::Paper).start_vectors(starts);
        let (auto, reduced) =
            time_solve(|| Problem::z(&a), &Options::new().starts(count).seed(seed))?;
        let classified = time_solve(|| Problem::z(&a), &options)?.0;
        let (ours, solution) = time_solve(|| Problem::z(&a), &options.classify(false))?;
        let peer: Peer = python::run("fcg.py", &[&order.to_string(), &terms_file, &starts_file])?;
        let best = solution.best().map_or(f64::NAN, |pair| pair.value);
        let theirs = peer.values.iter().copied().fold(f64::NAN, f64::max);
        let by_auto = reduced.best().map_or(f64::NAN, |pair| pair.value);
        let agree = solution.converged_starts() == count
            && reduced.converged_starts() == count
            && [best, by_auto].iter().all(|ours| (theirs / ours - 1.0).abs() <= SAME_VALUE);
        ensure!(agree, "at ({order},{dim}), NumPy gives {theirs}. {solution}");
        table.rows.push(row![
            (order, dim),
            count,
            peer.seconds,
            ours,
            peer.seconds / ours,
            classified,
            auto,
            peer.seconds / auto,
            peer.iterations,
            mean_iterations(&solution)
        ]);
    }
    std::fs::remove_file(starts_file)?;
    Ok(table)
}
