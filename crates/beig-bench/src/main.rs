//! The command behind `cargo xtask bench`.

mod command;
mod extreme;
mod kernels;
mod measure;
mod methods;
mod overheads;
mod paper;
mod peers;
mod plot;
mod report;
mod scaling;
mod structure;

use std::path::PathBuf;

use clap::{Parser, Subcommand};

/// Runs the paper's experiments, or another benchmark, and writes Markdown and JSON
#[derive(Debug, Parser)]
#[command(name = "cargo xtask bench")]
struct Cli {
    #[command(subcommand)]
    benchmark: Option<Benchmark>,
    /// Use the paper's sizes and numbers of starts, in place of a quick pass
    #[arg(long)]
    full: bool,
    /// Run only this table of the paper
    #[arg(long, value_parser = clap::value_parser!(u8).range(1..=8))]
    table: Option<u8>,
    /// Seed of the tensors and the starts
    #[arg(long, global = true, default_value_t = 0)]
    seed: u64,
    /// Folder for the results
    #[arg(long, global = true, value_name = "DIR", default_value = "target/bench")]
    out: PathBuf,
}

#[derive(Debug, Subcommand)]
enum Benchmark {
    /// The contraction kernels against this machine's FMA peak and read bandwidth
    Kernels,
    /// The methods against each other, on every kind of problem
    Methods,
    /// The time that `extreme` and `solve` take to reach the best known value
    Extreme,
    /// The time to a proof, for tensors with structure
    Structure,
    /// The price of packing a dense array, and of more threads than cores
    Overheads,
    /// Time and memory as problems grow
    Scaling,
    /// beig beside NumPy, SCS, DIPY, XGI and PHCpack, installed under target/ where possible
    Peers(peers::Args),
}

fn main() -> anyhow::Result<()> {
    let Cli { benchmark, full, table, seed, out } = Cli::parse();
    anyhow::ensure!(
        benchmark.is_none() || !full && table.is_none(),
        "--full and --table apply only to the paper's tables"
    );
    std::fs::create_dir_all(&out)?;
    let (name, report) = match benchmark {
        None => ("paper", paper::run(full, table, seed, &out)?),
        Some(Benchmark::Kernels) => ("kernels", kernels::run(seed)?),
        Some(Benchmark::Methods) => ("methods", methods::run(seed)?),
        Some(Benchmark::Extreme) => ("extreme", extreme::run(seed)?),
        Some(Benchmark::Structure) => ("structure", structure::run(seed)?),
        Some(Benchmark::Overheads) => ("overheads", overheads::run(seed)?),
        Some(Benchmark::Scaling) => ("scaling", scaling::run(seed, &out)?),
        Some(Benchmark::Peers(args)) => ("peers", peers::run(&args, seed, &out)?),
    };
    report.publish(&out.join(name))
}
