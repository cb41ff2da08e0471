//! Kurtosis and fibre peaks, against the tools that their users have today.

use std::path::Path;
use std::process::Command;

use anyhow::ensure;
use serde::Deserialize;

use super::python;
use crate::command::Beig;
use crate::report::{Cell, Table, row};

#[derive(Deserialize)]
struct Kurtosis {
    name: String,
    seconds_a_voxel: f64,
    median_error: f64,
    largest_error: f64,
}

pub fn kurtosis(data: &Path, work: &Path) -> anyhow::Result<Table> {
    let columns = ["program", "µs a voxel", "over beig's", "median error", "largest error"];
    let mut table = Table::new("Maximum kurtosis of 60,000 voxels", &columns);
    let all: [Kurtosis; 3] = python::run("kurtosis.py", &[&data, &work, &Beig::build()?.path()])?;
    let ours = &all[0];
    ensure!(ours.largest_error <= 1e-8, "one of our voxels is off by {}", ours.largest_error);
    for one in &all {
        let ratio = one.seconds_a_voxel / ours.seconds_a_voxel;
        table.rows.push(row![
            one.name.as_str(),
            1e6 * one.seconds_a_voxel,
            ratio,
            Cell::number(one.median_error, 2),
            Cell::number(one.largest_error, 2)
        ]);
    }
    Ok(table)
}

#[derive(Deserialize)]
struct Peaks {
    ours: f64,
    theirs: f64,
    voxels: usize,
    /// The number of the peer's peaks that are above a tenth of the highest in their voxel.
    peaks: usize,
    missed: usize,
}

pub fn has_sh2peaks() -> bool {
    Command::new("sh2peaks").arg("-version").output().is_ok()
}

pub fn peaks(work: &Path) -> anyhow::Result<Table> {
    let columns = [
        "order",
        "voxels",
        "sh2peaks -fast, s",
        "beig, s",
        "ratio",
        "its peaks above a tenth, all found",
    ];
    let (mut table, beig) =
        (Table::new("Three peaks a voxel, as whole processes", &columns), Beig::build()?);
    for order in [8_usize, 10] {
        let run: Peaks = python::run("peaks.py", &[&order.to_string(), &work, &beig.path()])?;
        ensure!(
            run.missed == 0,
            "we lack {} of the peaks of sh2peaks at order {order}",
            run.missed
        );
        table.rows.push(row![
            order,
            run.voxels,
            run.theirs,
            run.ours,
            run.theirs / run.ours,
            run.peaks
        ]);
    }
    Ok(table)
}
