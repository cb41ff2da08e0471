//! The largest Z-eigenvalue with its proof, against the same sum-of-squares bound by SCS.

use std::path::Path;

use anyhow::ensure;
use beig_global::{Kind, Options, extreme};
use serde::Deserialize;
use symtensor_io::{Tensor, write_tensor};

use super::python;
use crate::measure::{median, middle};
use crate::report::{Table, row};

const TENSORS: u64 = 5;
/// SCS stops at residuals of 1e-7, which leave its objective this far off.
const AGREEMENT: f64 = 1e-5;

#[derive(Deserialize)]
struct Peer {
    seconds: f64,
    bound: f64,
}

pub fn run(seed: u64, work: &Path) -> anyhow::Result<Table> {
    let columns = ["(m,n)", "SCS, s", "beig, s", "median ratio", "least ratio"];
    let mut table =
        Table::new(format!("A proved extreme: medians over {TENSORS} tensors"), &columns);
    let file = work.join("tensor.npy");
    for dim in [15, 20, 25] {
        let (mut theirs, mut ours) = (Vec::new(), Vec::new());
        for seed in (0..TENSORS).map(|k| seed.wrapping_add(k)) {
            let a = beig_gen::random_uniform(4, dim, seed)?;
            let (seconds, result) = median(0.5, || extreme(&a, &Kind::Z, &Options::new()));
            let result = result?;
            write_tensor(&file, &Tensor::Packed(a))?;
            let peer: Peer = python::run("sum_of_squares.py", &[&file])?;
            let agree = result.proved && (peer.bound / result.value - 1.0).abs() <= AGREEMENT;
            ensure!(agree, "at n = {dim}, SCS gives {}. {result}", peer.bound);
            theirs.push(peer.seconds);
            ours.push(seconds);
        }
        let ratios: Vec<f64> =
            theirs.iter().zip(&ours).map(|(theirs, ours)| theirs / ours).collect();
        let least = ratios.iter().copied().fold(f64::INFINITY, f64::min);
        table.rows.push(row![(4, dim), middle(theirs), middle(ours), middle(ratios), least]);
    }
    Ok(table)
}
