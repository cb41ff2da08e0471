//! The spectral norm of random arrays, against alternating maximization with all starts in one matrix
//! product, and TensorLy's rank-one PARAFAC.

use std::path::Path;
use std::sync::OnceLock;
use std::time::Instant;

use beig_norm::{Array, Control, Options, Progress, norm_observed};
use serde::Deserialize;

use super::python;
use crate::measure::{SAME_VALUE, middle};
use crate::report::{Table, row};

const SHAPES: [[usize; 3]; 3] = [[60, 60, 60], [50, 60, 70], [80, 55, 45]];
/// The time to reach a value is a matter of luck, so each shape has several arrays.
const ARRAYS: u64 = 7;

#[derive(Deserialize)]
struct Peer {
    seconds: f64,
    best: f64,
    tensorly_seconds: f64,
    tensorly_best: f64,
}

pub fn run(seed: u64, work: &Path) -> anyhow::Result<Table> {
    let columns = [
        "shape",
        "NumPy's 100 starts, s",
        "beig to their best, s",
        "median ratio",
        "least ratio",
        "TensorLy's 10 starts, s",
        "beig to their best, s",
    ];
    let mut table =
        Table::new(format!("The spectral norm, as medians over {ARRAYS} normal arrays"), &columns);
    let file = work.join("array.npy");
    for shape in SHAPES {
        let (mut times, sides) = (Vec::new(), shape.map(|side| side.to_string()).join("×"));
        for seed in (0..ARRAYS).map(|number| seed.wrapping_add(number)) {
            let peer: Peer =
                python::run("rank_one.py", &[&file, &sides.replace('×', ","), &seed.to_string()])?;
            let entries = symtensor_io::read_array(&file, &Default::default())?.value.values;
            let [ours, early] = [peer.best, peer.tensorly_best]
                .map(|best| seconds_to_reach(best, &shape, &entries));
            times.push([peer.seconds, ours?, peer.tensorly_seconds, early?]);
        }
        let median = |at: usize| middle(times.iter().map(|seconds| seconds[at]).collect());
        let ratios: Vec<f64> = times.iter().map(|seconds| seconds[0] / seconds[1]).collect();
        let least = ratios.iter().copied().fold(f64::INFINITY, f64::min);
        table.rows.push(row![
            sides,
            median(0),
            median(1),
            middle(ratios),
            least,
            median(2),
            median(3)
        ]);
    }
    std::fs::remove_file(file)?;
    Ok(table)
}

/// When the default search first shows a converged value as high as this. Infinite if it never does.
fn seconds_to_reach(value: f64, shape: &[usize], entries: &[f64]) -> anyhow::Result<f64> {
    let (began, reached) = (Instant::now(), OnceLock::new());
    let observer = |progress: Progress| {
        if progress.value < Some(value * (1.0 - SAME_VALUE)) {
            return Control::Continue;
        }
        reached.get_or_init(|| began.elapsed().as_secs_f64());
        Control::StopAll
    };
    norm_observed(&Array::real(shape, entries)?, &Options::new(), &observer)?;
    Ok(reached.get().copied().unwrap_or(f64::INFINITY))
}
