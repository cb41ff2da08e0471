//! The cases of `cases.json`: a command line, and what its JSON must hold.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;

/// Unless a case gives its own: relative, and absolute for a value of 0.
const TOLERANCE: (f64, f64) = (1e-6, 1e-7);

pub struct Case {
    folder: PathBuf,
    record: Value,
}

pub fn read(folder: &Path) -> Result<Vec<Case>> {
    let path = folder.join("cases.json");
    let text =
        std::fs::read(&path).with_context(|| format!("could not read {}", path.display()))?;
    let records = serde_json::from_slice::<Vec<Value>>(&text)?.into_iter();
    Ok(records.map(|record| Case { folder: folder.into(), record }).collect())
}

impl Case {
    fn arguments(&self) -> Vec<&str> {
        self.record["args"].as_array().into_iter().flatten().filter_map(Value::as_str).collect()
    }

    pub fn name(&self) -> String {
        self.arguments().join(" ")
    }

    pub fn check(&self, beig: &Path) -> Result<()> {
        let output = Command::new(beig)
            .args(self.arguments())
            .arg("--json")
            .current_dir(&self.folder)
            .output()?;
        if output.status.code() == Some(2) && self.record["refusal_is_right"] == true {
            return Ok(());
        }
        ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let report: Value = serde_json::from_slice(&output.stdout)?;
        let compared = self.compare(&report);
        // Where the indices start is always noted, and names no doubt.
        let mut remarks =
            ["notes", "warnings"].into_iter().filter_map(|key| report[key].as_array()).flatten();
        let has_remark = remarks.any(|remark| !remark.to_string().contains("indices start"));
        if self.record["note_is_right"] == true && has_remark { Ok(()) } else { compared }
    }

    fn compare(&self, report: &Value) -> Result<()> {
        let Some(expected) = self.record["expect"].as_object() else {
            bail!("it gave an answer, where none is right");
        };
        for (path, expected) in expected {
            let found = path.split('.').fold(report, step);
            let agree = match (found.as_f64(), expected.as_f64()) {
                (Some(found), Some(0.0)) => found.abs() <= TOLERANCE.1,
                (Some(found), Some(expected)) => {
                    (found / expected - 1.0).abs()
                        <= self.record["tolerance"].as_f64().unwrap_or(TOLERANCE.0)
                }
                _ => found == expected,
            };
            ensure!(agree, "{path} is {found}, not {expected}");
        }
        Ok(())
    }
}

/// A key of an object, or a position in an array, where -1 is the last.
fn step<'a>(value: &'a Value, key: &str) -> &'a Value {
    match (value.as_array(), key.parse::<isize>()) {
        (Some(items), Ok(at @ ..0)) => &value[items.len().wrapping_add_signed(at)],
        (Some(_), Ok(at)) => &value[at as usize],
        _ => &value[key],
    }
}
