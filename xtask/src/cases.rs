//! The cases of `cases.json`: a command line, and what its JSON must hold.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;

/// The relative error allowed in a number, unless the case gives its own `tolerance`.
const RELATIVE_TOLERANCE: f64 = 1e-6;
/// The absolute error allowed where the expected value is 0, and so has no relative error.
const ZERO_TOLERANCE: f64 = 1e-7;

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
        if self.is_excused(&report) { Ok(()) } else { self.compare(&report) }
    }

    /// Some cases also pass with a warning that the file may be misread. It must hold the text of
    /// `warning_is_right`, where `--` stands for any flag. Notes never count.
    fn is_excused(&self, report: &Value) -> bool {
        let any_text = (self.record["note_is_right"] == true).then_some("");
        let Some(text) = self.record["warning_is_right"].as_str().or(any_text) else {
            return false;
        };
        let warnings =
            report["warnings"].as_array().into_iter().flatten().filter_map(Value::as_str);
        // A warning about a file starts with its name, unlike one about the solve.
        let mut doubts = warnings.filter_map(|warning| {
            let (file, doubt) = warning.split_once(": ")?;
            self.arguments().contains(&file).then_some(doubt)
        });
        doubts.any(|doubt| match text {
            "--" => doubt.split("--").skip(1).any(|flag| flag.starts_with(char::is_alphabetic)),
            _ => doubt.contains(text),
        })
    }

    fn compare(&self, report: &Value) -> Result<()> {
        let Some(expected) = self.record["expect"].as_object() else {
            bail!("it gave an answer, where none is right");
        };
        for (path, expected) in expected {
            let found = path.split('.').fold(report, step);
            let agree = match (found.as_f64(), expected.as_f64()) {
                (Some(found), Some(0.0)) => found.abs() <= ZERO_TOLERANCE,
                (Some(found), Some(expected)) => {
                    (found / expected - 1.0).abs()
                        <= self.record["tolerance"].as_f64().unwrap_or(RELATIVE_TOLERANCE)
                }
                _ => found == expected,
            };
            ensure!(agree, "{path} is {found}, not {expected}");
        }
        Ok(())
    }
}

/// Looks up one step of a dotted path: a key of an object, or a position in an array (-1 is the
/// last).
fn step<'a>(value: &'a Value, key: &str) -> &'a Value {
    match (value.as_array(), key.parse::<isize>()) {
        (Some(items), Ok(at @ ..0)) => &value[items.len().wrapping_add_signed(at)],
        (Some(_), Ok(at)) => &value[at as usize],
        _ => &value[key],
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn only_a_warning_about_the_file_excuses_a_case() {
        let excuses = |key: &str, wanted: Value, report: Value| {
            let record = json!({ "args": ["extreme", "triangle.txt"], key: wanted });
            Case { folder: PathBuf::new(), record }.is_excused(&report)
        };
        let doubt = ["triangle.txt: line 1 was skipped; see --no-header"];
        assert!(excuses("warning_is_right", json!("--"), json!({ "warnings": doubt })));
        assert!(excuses("note_is_right", json!(true), json!({ "warnings": doubt })));
        assert!(!excuses("note_is_right", json!(true), json!({ "notes": doubt })));
        assert!(!excuses("warning_is_right", json!("triang"), json!({ "warnings": doubt })));
        let unproved = json!({ "warnings": ["best found, not proved: too large"] });
        assert!(!excuses("note_is_right", json!(true), unproved));
    }
}
