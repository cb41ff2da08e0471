//! Real data, against the tools that its users have today.

use std::path::Path;

use anyhow::ensure;
use beig_core::{Kind, Options, solve_stack};
use serde::Deserialize;
use symtensor_io::{ReadOptions, read_stack, write_array};

use super::python;
use crate::measure::median;
use crate::report::{Table, row};

#[derive(Deserialize)]
struct Dipy {
    seconds: f64,
    /// How many voxels agree with the reference to 1e-8 for us, and to 1e-4 for DIPY.
    ours_right: usize,
    peer_right: usize,
}

pub fn kurtosis(data: &Path, work: &Path) -> anyhow::Result<Table> {
    let columns = [
        "voxels",
        "DIPY, µs a voxel",
        "beig, µs a voxel",
        "ratio",
        "DIPY within 1e-4",
        "beig within 1e-8",
    ];
    let mut table =
        Table::new("Maximum kurtosis, against DIPY's kmax on one core and ours on all", &columns);
    let [a, d] = ["a.npy", "d.npy"].map(|name| read_stack(data.join(name), &ReadOptions::new()));
    let (a, d) = (a?.value, d?.value);
    let item = |i| anyhow::Ok((a.item(i)?, Kind::D(d.item(i)?.to_dense()?)));
    let (ours, results) = median(1.0, || solve_stack(a.len(), &Options::new(), item));
    let values: Vec<f64> =
        results?.iter().map(|result| result.as_ref().map_or(f64::NAN, |pair| pair.value)).collect();
    let file = work.join("kurtosis.npy");
    write_array(&file, &[values.len()], &values)?;
    let peer: Dipy = python::run("kurtosis.py", &[&data, &file])?;
    // DIPY stops early, and now and then at a local maximum.
    let agree = peer.ours_right == a.len() && 100 * peer.peer_right >= 98 * a.len();
    ensure!(
        agree,
        "{} of our voxels are right, and {} of DIPY's",
        peer.ours_right,
        peer.peer_right
    );
    let each = 1e6 / a.len() as f64;
    table.rows.push(row![
        a.len(),
        peer.seconds * each,
        ours * each,
        peer.seconds / ours,
        peer.peer_right,
        peer.ours_right
    ]);
    Ok(table)
}
