//! Runs a peer's script in a virtual environment under target/.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Context;
use serde::de::DeserializeOwned;

use crate::command::output;

const SCRIPTS: &str = "benches/peers";
const ENVIRONMENT: &str = "target/peers-venv";

/// The environment's Python, once the pinned packages are installed there.
fn interpreter() -> anyhow::Result<PathBuf> {
    let (scripts, environment) = (Path::new(SCRIPTS), Path::new(ENVIRONMENT));
    let python = environment.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    let (requirements, installed) =
        (scripts.join("requirements.txt"), environment.join("installed.txt"));
    let wanted =
        std::fs::read(&requirements).context("run this from the top of a beig checkout")?;
    if std::fs::read(&installed).ok().as_ref() != Some(&wanted) {
        output(Command::new("python3").args(["-m", "venv"]).arg(environment))?;
        output(
            Command::new(&python)
                .args(["-m", "pip", "install", "--quiet", "-r"])
                .arg(&requirements),
        )?;
        std::fs::write(&installed, wanted)?;
    }
    Ok(python)
}

/// Builds the Python package from this checkout, and installs it beside the peers.
pub fn install_beig() -> anyhow::Result<()> {
    let pip = ["-m", "pip", "install", "--quiet", "--no-deps", "./crates/beig-python"];
    output(Command::new(interpreter()?).args(pip)).map(drop)
}

/// Runs the script, and parses the JSON that it prints.
pub fn run<T: DeserializeOwned>(
    script: &str,
    arguments: &[&dyn AsRef<OsStr>],
) -> anyhow::Result<T> {
    Ok(serde_json::from_slice(&output(
        // These variables could restrict NumPy's BLAS to an older processor's kernels, and slow it.
        Command::new(interpreter()?)
            .env_remove("OPENBLAS_CORETYPE")
            .env_remove("OPENBLAS_L2_SIZE")
            .arg(Path::new(SCRIPTS).join(script))
            .args(arguments),
    )?)?)
}
