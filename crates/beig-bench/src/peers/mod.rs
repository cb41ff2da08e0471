//! beig beside other programs, on the same inputs and cores. The scripts are in benches/peers.

mod contractions;
mod fcg;
mod local;
mod mri;
mod norm;
mod phcpack;
mod python;
mod scs;
mod xgi;

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use crate::report::Report;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// Run only these comparisons
    #[arg(long, value_delimiter = ',')]
    only: Vec<Comparison>,
    /// Folder with kurtosis/ and hypergraph/, for DIPY and XGI
    #[arg(long, value_name = "DIR", default_value = "../shared/data")]
    data: PathBuf,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Comparison {
    /// Many starts, against batched NumPy
    Local,
    /// FCG on dense tensors, against the same method in batched NumPy, and against GEAP
    DenseFcg,
    /// FCG on matrix-free tensors, against the same loop in NumPy
    Fcg,
    /// The Python package's contractions, against `einsum`, matrix products and pyttb's `ttsv`
    Contractions,
    /// A proved extreme, against the same bound by SCS
    Scs,
    /// The spectral norm, against batched alternation in NumPy, and TensorLy
    Norm,
    /// A stack of voxels, against a grid in NumPy and DIPY
    Dipy,
    /// Fibre peaks, against MRtrix3's `sh2peaks`, which must be installed
    Mrtrix,
    /// Hypergraphs, against XGI
    Xgi,
    /// All eigenpairs, against PHCpack's `phc`, which must be installed
    Phcpack,
}

pub fn run(args: &Args, seed: u64, out: &Path) -> anyhow::Result<Report> {
    let mut report = Report::new(seed);
    let work = out.join("peers");
    std::fs::create_dir_all(&work)?;
    let wanted = Comparison::value_variants()
        .iter()
        .filter(|one| args.only.is_empty() || args.only.contains(one));
    for comparison in wanted {
        let table = match comparison {
            Comparison::Local => local::run(seed, &work, &out.join("peers.svg"))?,
            Comparison::DenseFcg => fcg::dense(seed, &work)?,
            Comparison::Fcg => fcg::matrix_free(seed, &work)?,
            Comparison::Contractions => contractions::run(seed)?,
            Comparison::Scs => scs::run(seed, &work)?,
            Comparison::Norm => norm::run(seed, &work)?,
            Comparison::Dipy | Comparison::Xgi if !args.data.is_dir() => {
                report.notes.push(format!(
                    "{comparison:?} was left out: it needs the data folder; see --data."
                ));
                continue;
            }
            Comparison::Dipy => mri::kurtosis(&args.data.join("kurtosis"), &work)?,
            Comparison::Mrtrix if !mri::has_sh2peaks() => {
                report.notes.push("MRtrix3 was left out: `sh2peaks` is not installed (on Debian, the package mrtrix3).".into());
                continue;
            }
            Comparison::Mrtrix => mri::peaks(&work)?,
            Comparison::Xgi => xgi::run(seed, &args.data.join("hypergraph"), &work)?,
            Comparison::Phcpack if !phcpack::is_installed() => {
                report.notes.push("PHCpack was left out: `phc` is not installed (on Debian, the package phcpack).".into());
                continue;
            }
            Comparison::Phcpack => phcpack::run(seed, &work)?,
        };
        report.tables.push(table);
    }
    Ok(report)
}
