//! Time and memory as problems grow. Memory is the rise in the resident set, on Linux.

use std::path::Path;

use beig_core::{Error, Kind, Method, Options, PerronOptions, Problem, centrality, solve_stack};
use beig_gen::*;
use symtensor::Hypergraph;
use symtensor_io::{ReadOptions, Tensor, read_tensor, write_tensor};

use crate::measure::{peak_memory, timed};
use crate::report::{Report, Table, row};

pub fn run(seed: u64, out: &Path) -> anyhow::Result<Report> {
    let mut report = Report::new(seed);
    // Memory that was freed may stay resident, so each table begins with its smallest case.
    report.tables = vec![
        homotopy(seed)?,
        hypergraphs(seed)?,
        operators(seed)?,
        stacks(seed)?,
        moments(seed)?,
        packed(seed, out)?,
    ];
    Ok(report)
}

fn operators(seed: u64) -> anyhow::Result<Table> {
    let columns =
        ["method", "n", "ns an iteration and component", "eigenpairs", "peak memory, in vectors"];
    let mut table = Table::new("Example 5, order 3, matrix-free: 4 starts on one thread", &columns);
    for method in [Method::Fcg, Method::Geap, Method::TrustRegion] {
        for dim in [100_000, 1_000_000, 10_000_000] {
            let (a, options) = (
                arctan_reciprocal(3, dim)?,
                Options::new().method(method).seed(seed).starts(4).threads(1),
            );
            let (memory, (seconds, solution)) =
                peak_memory(|| timed(|| Problem::z(&a)?.solve(&options)));
            let solution = solution?;
            let work = solution.runs.iter().map(|run| run.iterations).sum::<usize>() * dim;
            let vectors = memory
                .filter(|_| dim == 10_000_000)
                .map(|megabytes| megabytes * 1e6 / (8 * dim) as f64);
            table.rows.push(row![
                method.to_string(),
                dim,
                1e9 * seconds / work as f64,
                solution.eigenpairs.len(),
                vectors
            ]);
        }
    }
    Ok(table)
}

fn packed(seed: u64, out: &Path) -> anyhow::Result<Table> {
    let mut table = Table::new(
        "Large packed tensors",
        &["task", "(m,n)", "packed, MB", "seconds", "peak memory, MB"],
    );
    let size = |order, dim| symtensor::unique_len(order, dim).map(|len| 8e-6 * len as f64);
    let path = out.join("dense.npy");
    write_tensor(&path, &Tensor::Packed(random_uniform(4, 120, seed)?))?;
    let (memory, (seconds, read)) =
        peak_memory(|| timed(|| read_tensor(&path, &ReadOptions::new()).map(drop)));
    std::fs::remove_file(&path)?;
    read?;
    table.rows.push(row!["read a dense .npy of 1.66 GB", (4, 120), size(4, 120)?, seconds, memory]);

    let (tensor_memory, a) = peak_memory(|| random_uniform(4, 200, seed));
    let (a, options) = (a?, Options::new().seed(seed));
    for (task, options) in [
        ("1 start, one thread", options.clone().starts(1).threads(1)),
        ("1 start, all cores", options.clone().starts(1)),
        ("100 starts, all cores", options),
    ] {
        let (memory, (seconds, solution)) =
            peak_memory(|| timed(|| Problem::z(&a)?.solve(&options)));
        let solution = solution?;
        anyhow::ensure!(
            solution.converged_starts() == solution.runs.len(),
            "a start did not converge"
        );
        table.rows.push(row![
            task,
            (4, 200),
            size(4, 200)?,
            seconds,
            memory.zip(tensor_memory).map(|(a, b)| a + b)
        ]);
    }
    Ok(table)
}

fn stacks(seed: u64) -> anyhow::Result<Table> {
    let item =
        |seed| Ok((random_uniform(4, 3, seed)?, Kind::D(random_positive_definite(3, seed)?)));
    let items = (seed..seed + 1000).map(item).collect::<Result<Vec<_>, Error>>()?;
    let mut table = Table::new(
        "Stacks of D-eigenproblems of order 4, dimension 3",
        &["items", "converged", "seconds", "µs an item"],
    );
    for count in [10_000, 100_000, 1_000_000] {
        let (seconds, results) = timed(|| {
            solve_stack(count, &Options::new(), |i| Ok::<_, Error>(items[i % items.len()].clone()))
        });
        table.rows.push(row![
            count,
            results?.iter().flatten().count(),
            seconds,
            1e6 * seconds / count as f64
        ]);
    }
    Ok(table)
}

fn moments(seed: u64) -> anyhow::Result<Table> {
    use beig_moments::{Options, Order, Samples, Which};
    const ROWS: usize = 1_000_000;
    const VARIABLES: usize = 20;
    let columns = ["question", "proved", "seconds", "memory beyond the table, MB"];
    let mut table = Table::new("A million samples of 20 skewed variables, in 160 MB", &columns);
    let mut values = vec![0.0; ROWS * VARIABLES];
    beig_linalg::fill_uniform(seed, 0, &mut values);
    values.iter_mut().for_each(|value| *value = (2.0 * *value).exp());
    let (samples, options) = (Samples::new(VARIABLES, &values)?, Options::new().seed(seed));
    for (question, options) in [
        ("largest skewness", options.clone().order(Order::Third)),
        ("largest kurtosis", options.clone()),
        ("smallest kurtosis", options.which(Which::Smallest)),
    ] {
        let (memory, (seconds, found)) =
            peak_memory(|| timed(|| beig_moments::moments(&samples, &options)));
        let proved = found?.directions.iter().all(|direction| direction.proved);
        table.rows.push(row![question, if proved { "yes" } else { "no" }, seconds, memory]);
    }
    Ok(table)
}

fn hypergraphs(seed: u64) -> anyhow::Result<Table> {
    /// An edge takes one node from each quarter of the nodes, so its four nodes are distinct.
    const QUARTER: usize = 2500;
    let columns = ["edges", "ms an iteration", "ms in all", "peak memory, MB"];
    let mut table = Table::new("Random hypergraphs of order 4 on 10,000 nodes", &columns);
    for count in [200_000, 2_000_000] {
        let mut draws = vec![0.0; 4 * count];
        beig_linalg::fill_uniform(seed, 0, &mut draws);
        let edge = |u: &[f64]| {
            (
                std::array::from_fn::<_, 4, _>(|k| {
                    k * QUARTER + (u[k].powi(2) * (QUARTER - 1) as f64) as usize
                }),
                1.0,
            )
        };
        let graph = Hypergraph::new(4, 4 * QUARTER, draws.chunks(4).map(edge))?;
        let (memory, (seconds, result)) =
            peak_memory(|| timed(|| centrality(&graph, &PerronOptions::new())));
        anyhow::ensure!(result?.whole.converged, "the bounds did not meet");
        let adjacency = graph.adjacency()?;
        let (iterating, result) =
            crate::measure::median(0.5, || beig_core::perron(&adjacency, &PerronOptions::new()));
        table.rows.push(row![
            count,
            1e3 * iterating / (result?.iterations + 1) as f64,
            1e3 * seconds,
            memory
        ]);
    }
    Ok(table)
}

fn homotopy(seed: u64) -> anyhow::Result<Table> {
    let columns = ["(m,n)", "paths", "distinct solutions", "real", "seconds", "peak memory, MB"];
    let mut table = Table::new("All Z-eigenpairs of Example 4", &columns);
    for dim in [8, 10] {
        let (a, options) = (random_uniform(4, dim, seed)?, beig_homotopy::Options::new());
        let (memory, (seconds, spectrum)) =
            peak_memory(|| timed(|| beig_homotopy::all_eigenpairs(&a, &Kind::Z, &options)));
        let spectrum = spectrum?;
        table.rows.push(row![
            (4, dim),
            spectrum.paths,
            spectrum.found,
            spectrum.eigenpairs.len(),
            seconds,
            memory
        ]);
    }
    Ok(table)
}
