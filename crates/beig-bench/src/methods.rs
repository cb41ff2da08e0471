//! The measurements behind `Method::Auto`.

use std::time::Instant;

use beig_core::{FcgOptions, Kind, Method, Options, Problem, SymmetricTensor};
use beig_gen::*;
use symtensor::{CpTensor, SparseTensor};

use crate::kernels::two_thread_gain;
use crate::measure::{
    SAME_VALUE, SHAPES, mean, mean_iterations, middle, time_solve, timed, uniform_starts,
};
use crate::report::{Report, Table, row};

pub fn run(seed: u64) -> anyhow::Result<Report> {
    let mut report = Report::new(seed);
    report
        .notes
        .push("Times are for 100 starts on all cores, unless a column says otherwise.".into());
    report.tables = vec![threads(seed)?, kinds(seed)?, forms(seed)?, conditioning(seed)?];
    Ok(report)
}

fn threads(seed: u64) -> anyhow::Result<Table> {
    let columns =
        ["(m,n)", "method", "ms", "iterations", "2 threads / 1", "the same, for a bare FMA loop"];
    let mut table = Table::new("Z-eigenpairs of Example 4", &columns);
    for (order, dim) in SHAPES {
        let a = random_uniform(order, dim, seed)?;
        for method in [Method::Auto, Method::Fcg] {
            let options = Options::new().seed(seed).method(method);
            let (seconds, solution) = time_solve(|| Problem::z(&a), &options)?;
            let time =
                |threads| timed(|| Problem::z(&a)?.solve(&options.clone().threads(threads))).0;
            // The timings alternate, so that a drift in the machine's speed affects them all alike.
            let (began, mut gains, mut possible) = (Instant::now(), Vec::new(), Vec::new());
            while gains.len() < 3 || began.elapsed().as_secs_f64() < 3.0 {
                gains.push(time(1) / time(2));
                possible.push(two_thread_gain());
            }
            let iterations = mean_iterations(&solution);
            table.rows.push(row![
                (order, dim),
                method.to_string(),
                1e3 * seconds,
                iterations,
                middle(gains),
                middle(possible)
            ]);
        }
    }
    Ok(table)
}

fn kinds(seed: u64) -> anyhow::Result<Table> {
    const TENSORS: u64 = 30;
    let columns = [
        "B",
        "(m,n)",
        "auto, ms",
        "fcg, ms",
        "auto finds the best",
        "fcg finds the best",
        "auto, starts at the best",
        "fcg, starts at the best",
    ];
    let mut table =
        Table::new(format!("Other kinds, over {TENSORS} tensors of Example 4"), &columns);
    type Build = fn(usize, u64) -> Result<Kind, symtensor::Error>;
    let kinds: [(&str, Build); 3] = [
        ("H", |_, _| Ok(Kind::H)),
        ("D, Example 7", |dim, seed| random_positive_definite(dim, seed).map(Kind::D)),
        ("B, Example 8, order 4", |dim, seed| diagonally_dominant(4, dim, seed).map(Kind::B)),
    ];
    for (name, build) in kinds {
        for (order, dim) in [(4, 20), (4, 50), (6, 10), (8, 8)] {
            let (mut seconds, mut wins, mut hits) = ([0.0; 2], [0; 2], [0; 2]);
            for seed in seed..seed + TENSORS {
                let (a, kind) = (random_uniform(order, dim, seed)?, build(dim, seed)?);
                let mut found = Vec::new();
                for (k, method) in [Method::Auto, Method::Fcg].into_iter().enumerate() {
                    let options = Options::new().seed(seed).method(method);
                    let (time, solution) = timed(|| Problem::new(&a, &kind)?.solve(&options));
                    seconds[k] += 1e3 * time / TENSORS as f64;
                    found.extend(solution?.eigenpairs.into_iter().next().map(|best| (k, best)));
                }
                let best = found.iter().map(|(_, pair)| pair.value).fold(f64::MIN, f64::max);
                for (k, pair) in
                    found.iter().filter(|(_, pair)| best - pair.value <= SAME_VALUE * best.abs())
                {
                    (wins[*k], hits[*k]) = (wins[*k] + 1, hits[*k] + pair.occurrences);
                }
            }
            table.rows.push(row![
                name,
                (order, dim),
                seconds[0],
                seconds[1],
                wins[0],
                wins[1],
                hits[0],
                hits[1]
            ]);
        }
    }
    Ok(table)
}

/// A tensor with random entries at random indices.
fn random_sparse(
    order: usize,
    dim: usize,
    count: usize,
    seed: u64,
) -> anyhow::Result<SparseTensor> {
    let entry = |draws: Vec<f64>| {
        let mut index: Vec<usize> =
            draws[1..].iter().map(|u| (0.5 * (u + 1.0) * dim as f64) as usize).collect();
        index.sort_unstable();
        (index, draws[0])
    };
    let entries: std::collections::BTreeMap<_, _> =
        uniform_starts(count, order + 1, seed).into_iter().map(entry).collect();
    Ok(SparseTensor::from_entries(order, dim, entries)?)
}

fn forms(seed: u64) -> anyhow::Result<Table> {
    let samples = |dim| CpTensor::moments(4, dim, uniform_starts(2000, dim, seed).concat());
    let tensors: Vec<(&str, Box<dyn SymmetricTensor>)> = vec![
        ("packed, Example 2", Box::new(kofidis_regalia())),
        ("packed, Example 4", Box::new(random_uniform(4, 20, seed)?)),
        ("packed, Example 4", Box::new(random_uniform(3, 200, seed)?)),
        ("packed, sine", Box::new(sine(4, 50)?)),
        ("packed, a matrix", Box::new(random_uniform(2, 500, seed)?)),
        ("sparse, 20,000 entries", Box::new(random_sparse(4, 100, 20_000, seed)?)),
        ("sparse, 20,000 entries", Box::new(random_sparse(3, 5000, 20_000, seed)?)),
        ("CP, rank 2,000", Box::new(samples(20)?)),
        ("CP, rank 2,000", Box::new(samples(100)?)),
        ("operator, Example 5", Box::new(arctan_reciprocal(3, 100_000)?)),
        ("operator, Example 6", Box::new(random_sum(6, 10_000, seed)?)),
    ];
    let mut table = Table::new(
        "Z-eigenpairs of each form",
        &["tensor", "(m,n)", "hybrid, ms", "trust-region, ms", "fcg, ms", "auto picks"],
    );
    for (name, a) in tensors {
        let time =
            |method| time_solve(|| Problem::z(&*a), &Options::new().seed(seed).method(method));
        let picked = Problem::z(&*a)?.solve(&Options::new().max_iterations(0))?.method.to_string();
        table.rows.push(row![
            name,
            (a.order(), a.dim()),
            1e3 * time(Method::Hybrid)?.0,
            1e3 * time(Method::TrustRegion)?.0,
            1e3 * time(Method::Fcg)?.0,
            picked
        ]);
    }
    Ok(table)
}

fn conditioning(seed: u64) -> anyhow::Result<Table> {
    let fcg = Options::new().method(Method::Fcg);
    let methods = [Options::new(), fcg.clone().fcg(FcgOptions::new().preconditioned(true)), fcg];
    let mut table = Table::new(
        "Mean iterations against cond(D), over 5 tensors",
        &["(m,n)", "cond(D)", "auto", "fcg, preconditioned", "fcg"],
    );
    for (order, dim) in [(4, 20), (5, 15)] {
        for condition in [1.0, 1e2, 1e4, 1e8] {
            let mut means = [Vec::new(), Vec::new(), Vec::new()];
            for seed in seed..seed + 5 {
                let weights = (0..dim)
                    .map(|k| f64::powf(condition, -(k as f64) / (dim - 1) as f64))
                    .collect();
                let d = CpTensor::new(
                    2,
                    dim,
                    weights,
                    orthogonally_decomposable(2, dim, seed)?.factors().to_vec(),
                )?;
                let a = random_uniform(order, dim, seed)?;
                let problem = Problem::d(&a, &d.to_packed()?.to_dense()?)?;
                for (options, means) in methods.iter().zip(&mut means) {
                    means.extend(mean_iterations(&problem.solve(&options.clone().seed(seed))?));
                }
            }
            let [auto, preconditioned, plain] = means.map(|means| mean(means.into_iter()));
            table.rows.push(row![
                (order, dim),
                format!("{condition:e}"),
                auto,
                preconditioned,
                plain
            ]);
        }
    }
    Ok(table)
}
