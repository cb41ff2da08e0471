//! The workspace's tasks. Each runs cargo, or the programs that it builds.

mod cases;
mod conformance;
mod consumer;
mod neon;
mod scans;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, bail, ensure};

const USAGE: &str = "\
Usage: cargo xtask TASK

  test                            run every test, doc example and runnable example
  lint                            rustfmt, clippy, cargo check and rustdoc, with warnings denied
  proptest [--cases N] [--seed S] run the property tests with N cases (default 2000)
  neon [FILTER]                   run the numerical crates' tests on an emulated ARM processor
  bench [ARGS]                    run the paper's tables, or another benchmark; see bench --help
  conformance DIR                 check the beig command against the cases in DIR
  consumer                        use each crate and install the command, from outside the checkout";

fn main() -> anyhow::Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["test"] => test(),
        ["lint"] => lint(),
        ["proptest", ref flags @ ..] => proptest(flags),
        ["neon", ref filters @ ..] => neon::run(filters),
        ["bench", ref rest @ ..] => run(cargo("run --release --package beig-bench --").args(rest)),
        ["conformance", folder] => conformance::run(Path::new(folder)),
        ["consumer"] => consumer::run(),
        [] | ["help" | "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        _ => bail!("unknown task\n\n{USAGE}"),
    }
}

fn root() -> PathBuf {
    let manifest = std::env::var_os("CARGO_MANIFEST_DIR")
        .map_or(env!("CARGO_MANIFEST_DIR").into(), PathBuf::from);
    manifest.ancestors().nth(1).unwrap_or(&manifest).to_owned()
}

/// Cargo with these words for arguments, at the top of the workspace.
fn cargo(words: &str) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    command.args(words.split_whitespace()).current_dir(root());
    command
}

fn run(command: &mut Command) -> anyhow::Result<()> {
    ensure!(
        command.status().with_context(|| format!("could not run {command:?}"))?.success(),
        "{command:?} failed"
    );
    Ok(())
}

/// Runs a command, and returns what it printed on stdout.
fn capture(command: &mut Command) -> anyhow::Result<String> {
    let output = command.output().with_context(|| format!("could not run {command:?}"))?;
    ensure!(
        output.status.success(),
        "{command:?} failed:\n{}",
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(String::from_utf8(output.stdout)?)
}

/// xtask is left out because it has no tests, and Windows cannot rebuild a running program.
/// The Python package is tested from Python.
const TEST: &str = "test --workspace --exclude xtask --exclude beig-python --all-features";

fn test() -> anyhow::Result<()> {
    run(&mut cargo(TEST))?;
    for example in std::fs::read_dir(root().join("crates/beig-core/examples"))? {
        let name = example?.path().file_stem().context("an example has no name")?.to_owned();
        run(cargo("run --quiet --all-features --example").arg(name))?;
    }
    Ok(())
}

fn lint() -> anyhow::Result<()> {
    run(&mut cargo("fmt --all --check"))?;
    run(&mut cargo("clippy --workspace --all-targets --all-features -- --deny warnings"))?;
    run(&mut cargo("clippy --package symtensor-io --no-default-features -- --deny warnings"))?;
    run(&mut cargo("check --workspace"))?;
    // These crates pass each feature on to those below them, so all are built with it alone.
    for feature in ["faer", "nalgebra", "ndarray", "serde"] {
        run(cargo("check --package beig-global --features").arg(feature))?;
    }
    run(&mut cargo("check --package beig-homotopy --features serde"))?;
    run(cargo("doc --workspace --no-deps --all-features").env("RUSTDOCFLAGS", "--deny warnings"))
}

fn proptest(flags: &[&str]) -> anyhow::Result<()> {
    let (mut cases, mut seed) = (2000, std::time::UNIX_EPOCH.elapsed()?.as_secs());
    for pair in flags.chunks(2) {
        match *pair {
            ["--cases", number] => {
                cases = number
                    .parse::<std::num::NonZeroU32>()
                    .context("--cases takes a positive whole number")?
                    .get()
            }
            ["--seed", number] => seed = number.parse().context("--seed takes a whole number")?,
            _ => bail!("proptest takes --cases N and --seed S"),
        }
    }
    println!("{cases} cases, seed {seed}");
    let mut command = cargo(TEST);
    command.args(["--tests", "--", "properties::"]);
    run(command.env("PROPTEST_CASES", cases.to_string()).env("PROPTEST_RNG_SEED", seed.to_string()))
}
