//! 100 starts on Example 4, against a trust region in NumPy with all starts in one matrix product.

use std::path::Path;

use anyhow::ensure;
use beig_core::{Options, Problem, Residual};
use serde::Deserialize;
use symtensor::InstructionSet;
use symtensor_io::{Tensor, write_array, write_tensor};

use super::python;
use crate::command::Beig;
use crate::measure::{SHAPES, mean, median, time_solve, uniform_starts};
use crate::plot::{self, Race};
use crate::report::{Table, row};

const STARTS: usize = 100;
/// The largest residual allowed: the tolerance of 1e-8, plus a margin for NumPy's different
/// rounding.
const RESIDUAL: f64 = 1.001e-8;
/// From one start the two programs may reach different maxima, whose values vary by about a tenth.
/// So only the means over all starts are compared, to within this fraction.
const MEAN_AGREEMENT: f64 = 0.05;

#[derive(Deserialize)]
struct Peer {
    seconds: f64,
    load_seconds: f64,
    /// The largest residual of either side, from the dense array.
    residual: f64,
    vectors: Vec<Vec<f64>>,
}

pub fn run(seed: u64, work: &Path, figure: &Path) -> anyhow::Result<Table> {
    let columns = [
        "(m,n)",
        "NumPy, s",
        "beig, s",
        "ratio",
        "with AVX2",
        "load and NumPy, s",
        "command, s",
        "command's ratio",
    ];
    let mut table = Table::new(format!("{STARTS} starts on Example 4"), &columns);
    let [tensor_file, starts_file, ours_file] =
        ["tensor.npy", "starts.npy", "ours.npy"].map(|name| work.join(name));
    let (beig, mut races) = (Beig::build()?, Vec::new());
    for (order, dim) in SHAPES {
        let (mut a, starts) =
            (beig_gen::random_uniform(order, dim, seed)?, uniform_starts(STARTS, dim, seed));
        write_tensor(&tensor_file, &Tensor::Packed(a.clone()))?;
        write_array(&starts_file, &[STARTS, dim], &starts.concat())?;
        let options = Options::new().residual(Residual::Paper).start_vectors(starts);
        let (ours, solution) = time_solve(|| Problem::z(&a), &options)?;
        ensure!(solution.converged_starts() == STARTS, "one of our starts did not converge");
        let vectors: Vec<f64> =
            solution.eigenpairs.iter().flat_map(|pair| pair.vector.clone()).collect();
        write_array(&ours_file, &[solution.eigenpairs.len(), dim], &vectors)?;
        let (command, report) = median(1.0, || beig.json("solve", &[&tensor_file]));
        ensure!(report?["converged"] == STARTS, "one of the command's starts did not converge");

        let peer: Peer = python::run("local.py", &[&tensor_file, &starts_file, &ours_file])?;
        ensure!(peer.residual <= RESIDUAL, "a residual is above 1e-8 at ({order},{dim})");
        let theirs: Vec<f64> = peer
            .vectors
            .iter()
            .map(|x| anyhow::Ok(Problem::z(&a)?.at(x)?.value()))
            .collect::<Result<_, _>>()?;
        let means = mean(theirs.into_iter()).zip(mean(solution.runs.iter().map(|run| run.value)));
        let agree =
            means.is_some_and(|(theirs, ours)| (ours / theirs - 1.0).abs() <= MEAN_AGREEMENT);
        ensure!(agree, "at ({order},{dim}), the mean maxima of the two sides are {means:?}");

        let narrow = a
            .set_instruction_set(InstructionSet::Avx2)
            .ok()
            .map(|()| time_solve(|| Problem::z(&a), &options));
        let narrow = narrow.transpose()?.map(|(seconds, _)| peer.seconds / seconds);
        let whole = peer.load_seconds + peer.seconds;
        table.rows.push(row![
            (order, dim),
            peer.seconds,
            ours,
            peer.seconds / ours,
            narrow,
            whole,
            command,
            whole / command
        ]);
        races.push(Race { shape: (order, dim), peer: peer.seconds, ours });
    }
    std::fs::remove_file(tensor_file)?;
    plot::races(figure, &races)?;
    Ok(table)
}
