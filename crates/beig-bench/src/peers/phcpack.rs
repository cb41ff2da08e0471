//! All Z-eigenpairs, against PHCpack's black-box solver on A x³ = x.

use std::fmt::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, ensure};
use beig_homotopy::{Kind, Options, all_eigenpairs};
use symtensor::multiplicity;

use crate::measure::{cores, median, timed};
use crate::report::{Table, row};

const DIM: usize = 6;

fn phc() -> Command {
    let mut command = Command::new("phc");
    command.stdin(Stdio::null()).stdout(Stdio::null());
    command
}

pub fn is_installed() -> bool {
    phc().arg("--version").status().is_ok()
}

pub fn run(seed: u64, work: &Path) -> anyhow::Result<Table> {
    let columns = ["(m,n)", "phc -b, s", "beig, s", "ratio", "classes found by phc", "by beig"];
    let mut table = Table::new("All Z-eigenpairs of Example 4, against PHCpack", &columns);
    let a = beig_gen::random_uniform(4, DIM, seed)?;
    let mut system = format!("{DIM}\n");
    for i in 0..DIM {
        for term in symtensor::PackedTensor::zeros(3, DIM)?.entries() {
            let coefficient = a.get(&[&term.index[..], &[i]].concat())? * multiplicity(&term.index);
            let monomial: String = term.index.iter().map(|j| format!("*x{j}")).collect();
            writeln!(system, "{coefficient:+.16E}{monomial}")?;
        }
        writeln!(system, "-x{i};")?;
    }
    let (input, output) = (work.join("system.phc"), work.join("solutions.phc"));
    std::fs::write(&input, system)?;
    if output.exists() {
        std::fs::remove_file(&output)?;
    }
    let (peer, status) =
        timed(|| phc().arg("-b").arg(format!("-t{}", cores())).args([&input, &output]).status());
    ensure!(status?.success(), "phc failed");
    let text = std::fs::read_to_string(&output)?;
    let line = text.lines().rfind(|line| line.starts_with("Number of regular solutions"));
    let count = line.and_then(|line| {
        line.rsplit(':').next()?.trim().trim_end_matches('.').parse::<usize>().ok()
    });
    // PHCpack counts x = 0 once and each eigenvector twice, as x and -x.
    let classes = count.context("phc did not count its solutions")? / 2;

    let (ours, spectrum) = median(1.5, || all_eigenpairs(&a, &Kind::Z, &Options::new()));
    let found = spectrum?.found;
    ensure!(found == classes, "phc found {classes} classes, and we {found}");
    table.rows.push(row![(4, DIM), peer, ours, peer / ours, classes, found]);
    Ok(table)
}
