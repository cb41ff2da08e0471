//! 100 starts on Example 4, against FCG in NumPy and Pymanopt's trust region.

use std::path::Path;

use anyhow::ensure;
use beig_core::{Options, Problem, Residual};
use serde::Deserialize;
use symtensor::InstructionSet;
use symtensor_io::{Tensor, write_array, write_tensor};

use super::python;
use crate::measure::{SHAPES, time_solve, uniform_starts};
use crate::plot::{self, Race};
use crate::report::{Cell, Table, row};

const STARTS: usize = 100;
/// The tolerance of 1e-8, with room for the different rounding of the script that recomputes it.
const LARGEST_RESIDUAL: f64 = 1.001e-8;

#[derive(Deserialize)]
struct Peer {
    name: String,
    seconds: f64,
    /// The largest of the peer's residuals, and of ours, from the dense array.
    residual: f64,
    our_residual: f64,
}

pub fn run(seed: u64, work: &Path, figure: &Path) -> anyhow::Result<Table> {
    let columns = [
        "(m,n)",
        "fastest peer",
        "peer, s",
        "beig, s",
        "ratio",
        "ratio with AVX2",
        "peer's worst Res",
        "our worst Res",
    ];
    let mut table = Table::new(format!("{STARTS} starts on Example 4"), &columns);
    let [tensor_file, starts_file, ours_file] =
        ["tensor.npy", "starts.npy", "ours.npy"].map(|name| work.join(name));
    let mut races = Vec::new();
    for (order, dim) in SHAPES {
        let (mut a, starts) =
            (beig_gen::random_uniform(order, dim, seed)?, uniform_starts(STARTS, dim, seed));
        write_tensor(&tensor_file, &Tensor::Packed(a.clone()))?;
        write_array(&starts_file, &[STARTS, dim], &starts.concat())?;
        let options = Options::new().residual(Residual::Paper).start_vectors(starts);
        let (ours, solution) = time_solve(|| Problem::z(&a), &options)?;
        ensure!(solution.converged_starts() == STARTS, "one of our starts did not converge");
        let narrow = a
            .set_instruction_set(InstructionSet::Avx2)
            .ok()
            .map(|()| time_solve(|| Problem::z(&a), &options))
            .transpose()?;
        let vectors: Vec<f64> =
            solution.eigenpairs.iter().flat_map(|pair| pair.vector.clone()).collect();
        write_array(&ours_file, &[solution.eigenpairs.len(), dim], &vectors)?;

        let peer: Peer = python::run("local.py", &[&tensor_file, &starts_file, &ours_file])?;
        ensure!(
            peer.residual.max(peer.our_residual) <= LARGEST_RESIDUAL,
            "a residual is above 1e-8 at ({order},{dim})"
        );
        let [residual, our_residual] =
            [peer.residual, peer.our_residual].map(|residual| Cell::number(residual, 2));
        let narrow = narrow.map(|(seconds, _)| peer.seconds / seconds);
        table.rows.push(row![
            (order, dim),
            peer.name,
            peer.seconds,
            ours,
            peer.seconds / ours,
            narrow,
            residual,
            our_residual
        ]);
        races.push(Race { shape: (order, dim), peer: peer.seconds, ours });
    }
    std::fs::remove_file(tensor_file)?;
    plot::races(figure, &races)?;
    Ok(table)
}
