//! The cost of packing an array compared with just reading it, and of using more threads than
//! cores.

use std::hint::black_box;

use anyhow::ensure;
use beig_bench::read;
use beig_core::{Options, Problem};
use symtensor::{PackedTensor, Symmetry};

use crate::measure::{SHAPES, median, middle, processor_seconds};
use crate::report::{Report, Table, row};

pub fn run(seed: u64) -> anyhow::Result<Report> {
    let mut report = Report::new(seed);
    report.tables = vec![packing(seed)?, threads(seed)?];
    Ok(report)
}

fn packing(seed: u64) -> anyhow::Result<Table> {
    let mut table = Table::new(
        "Packing a dense array",
        &["(m,n)", "MB", "read, ms", "pack, ms", "pack / read"],
    );
    for (order, dim) in SHAPES {
        let a = beig_gen::random_uniform(order, dim, seed)?;
        let dense = a.to_dense()?;
        let (reading, _) = median(0.3, || read(black_box(&dense)));
        let (packing, packed) =
            median(0.5, || PackedTensor::from_dense(order, dim, &dense, Symmetry::Check));
        ensure!(packed? == a, "packing changed the tensor");
        table.rows.push(row![
            (order, dim),
            8e-6 * dense.len() as f64,
            1e3 * reading,
            1e3 * packing,
            packing / reading
        ]);
    }
    Ok(table)
}

fn threads(seed: u64) -> anyhow::Result<Table> {
    let mut table = Table::new(
        "Processor time for 100 starts",
        &["(m,n)", "2 threads, s", "32 threads, s", "ratio"],
    );
    let a = beig_gen::random_uniform(4, 90, seed)?;
    let (mut times, mut solutions) = ([Vec::new(), Vec::new()], Vec::new());
    for _ in 0..5 {
        for (times, threads) in times.iter_mut().zip([2, 32]) {
            let before = processor_seconds();
            solutions.push(Problem::z(&a)?.solve(&Options::new().threads(threads))?);
            times.push(
                processor_seconds().zip(before).map_or(f64::NAN, |(after, before)| after - before),
            );
        }
    }
    ensure!(
        solutions.iter().all(|solution| *solution == solutions[0]),
        "the threads changed the result"
    );
    let [few, many] = times.map(middle);
    table.rows.push(row![(4, 90), few, many, many / few]);
    Ok(table)
}
