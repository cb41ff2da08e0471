//! The `beig` command, built for release, for benchmarks of the whole process.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, ensure};
use serde_json::Value;

/// Runs a program, and returns what it printed on stdout.
pub fn output(command: &mut Command) -> anyhow::Result<Vec<u8>> {
    let output = command
        .stderr(Stdio::inherit())
        .output()
        .with_context(|| format!("could not run {command:?}"))?;
    ensure!(output.status.success(), "{command:?} failed");
    Ok(output.stdout)
}

pub struct Beig(PathBuf);

impl Beig {
    /// The build names `beig-bench` too, so that cargo picks the same features and reuses the
    /// libraries that it has just compiled.
    pub fn build() -> anyhow::Result<Self> {
        let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
        output(cargo.args(
            "build --quiet --release --package beig-cli --package beig-bench --bin beig".split(' '),
        ))?;
        Ok(Self(
            std::env::current_exe()?
                .with_file_name(format!("beig{}", std::env::consts::EXE_SUFFIX)),
        ))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    pub fn json(&self, words: &str, rest: &[&dyn AsRef<OsStr>]) -> anyhow::Result<Value> {
        Ok(serde_json::from_slice(&output(
            Command::new(&self.0).args(words.split(' ')).args(rest).arg("--json"),
        )?)?)
    }
}
