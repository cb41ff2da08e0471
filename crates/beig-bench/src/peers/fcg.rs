//! FCG on the matrix-free tensors of the paper's Table 3, against the same loop in NumPy.

use std::path::Path;

use anyhow::ensure;
use beig_core::{Method, Options, Problem, Residual};
use serde::Deserialize;
use symtensor_io::write_array;

use super::python;
use crate::measure::{SAME_VALUE, mean_iterations, time_solve, uniform_starts};
use crate::report::{Table, row};

#[derive(Deserialize)]
struct Peer {
    seconds: f64,
    values: Vec<f64>,
    iterations: f64,
}

pub fn run(seed: u64, work: &Path) -> anyhow::Result<Table> {
    let columns = ["(m,n)", "starts", "NumPy, s", "beig, s", "ratio", "NumPy's iterations", "ours"];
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
        let (ours, solution) = time_solve(|| Problem::z(&a), &options)?;
        let peer: Peer = python::run("fcg.py", &[&order.to_string(), &terms_file, &starts_file])?;
        let best = solution.best().map_or(f64::NAN, |pair| pair.value);
        let theirs = peer.values.iter().copied().fold(f64::NAN, f64::max);
        let agree =
            solution.converged_starts() == count && (theirs / best - 1.0).abs() <= SAME_VALUE;
        ensure!(agree, "at ({order},{dim}), NumPy gives {theirs}. {solution}");
        table.rows.push(row![
            (order, dim),
            count,
            peer.seconds,
            ours,
            peer.seconds / ours,
            peer.iterations,
            mean_iterations(&solution)
        ]);
    }
    std::fs::remove_file(starts_file)?;
    Ok(table)
}
