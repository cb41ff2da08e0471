//! Runs the command among the files of `inputs`, and compares its output with a release's.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// Far above the differences between processors, and far below those between eigenpairs.
const TOLERANCE: f64 = 1e-7;
/// The keys whose strings a script compares, unlike messages, which may be reworded.
const KEYWORDS: [&str; 4] = [".type", ".status[]", ".which", ".proof"];

pub fn data(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released").join(name)
}

/// A working folder that holds the inputs.
pub struct Folder(TempDir);

#[derive(Debug, PartialEq)]
pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for input in fs::read_dir(data("inputs")).unwrap().map(Result::unwrap) {
            fs::copy(input.path(), folder.0.path().join(input.file_name())).unwrap();
        }
        folder
    }

    pub fn run(&self, words: &str) -> Outcome {
        let mut command = Command::new(env!("CARGO_BIN_EXE_beig"));
        let output = command.args(words.split(' ')).current_dir(self.0.path()).output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Outcome { status: output.status.code(), stdout, stderr }
    }

    #[track_caller]
    pub fn succeed(&self, words: &str) -> String {
        let Outcome { status, stdout, stderr } = self.run(words);
        assert_eq!(status, Some(0), "beig {words}\n{stderr}");
        stdout
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// The file that a command writes, when its name is the last word.
    #[track_caller]
    pub fn written(&self, words: &str, name: &str) -> Vec<u8> {
        self.succeed(&format!("{words} {name}"));
        fs::read(self.path(name)).unwrap()
    }

    /// All that a command does with `--json`, apart from its time.
    pub fn untimed(&self, words: &str) -> Outcome {
        let mut outcome = self.run(&format!("{words} --json"));
        if let Ok(mut report) = serde_json::from_str::<Value>(&outcome.stdout) {
            report["solve_seconds"].take();
            outcome.stdout = report.to_string();
        }
        outcome
    }
}

/// The keys whose null stands for "not known". A later release may know.
const MAY_BECOME_KNOWN: [&str; 5] =
    [".largest: ", ".smallest: ", ".positive_definite: ", ".bound: ", ".proof: "];

/// Lists each path in a report with its JSON type, such as `.eigenpairs[].value: float`.
fn outline(path: &str, value: &Value) -> Vec<String> {
    let (kind, inside) = match value {
        Value::Null => ("null", vec![]),
        Value::Bool(_) => ("boolean", vec![]),
        Value::Number(number) => (if number.is_f64() { "float" } else { "integer" }, vec![]),
        Value::String(word) if KEYWORDS.iter().any(|key| path.ends_with(key)) => (&**word, vec![]),
        Value::String(_) => ("string", vec![]),
        Value::Array(items) => {
            ("array", items.iter().flat_map(|item| outline(&format!("{path}[]"), item)).collect())
        }
        Value::Object(fields) => {
            let field = |(key, value)| outline(&format!("{path}.{key}"), value);
            ("object", fields.iter().flat_map(field).collect())
        }
    };
    [vec![format!("{path}: {kind}")], inside].concat()
}

#[track_caller]
pub fn assert_keeps_the_keys(today: &[u8], released: &Value, words: &str) {
    let today = outline("", &serde_json::from_slice(today).unwrap());
    for line in outline("", released) {
        let filled = line
            .strip_suffix("null")
            .filter(|key| MAY_BECOME_KNOWN.iter().any(|end| key.ends_with(end)));
        let is_filled = filled.is_some_and(|key| today.iter().any(|new| new.starts_with(key)));
        assert!(is_filled || today.contains(&line), "`beig {words}` has lost `{line}`");
    }
}

/// The same rows, each starting with the released cells. Columns may be added after those.
#[track_caller]
pub fn assert_keeps_the_cells(today: &[u8], released: &str, separator: char) {
    let today = str::from_utf8(today).unwrap();
    let message = format!("today:\n{today}\nreleased:\n{released}");
    assert_eq!(today.lines().count(), released.lines().count(), "{message}");
    for (today, released) in today.lines().zip(released.lines()) {
        let mut cells = today.split(separator);
        for old in released.split(separator) {
            let new = cells.next().expect(&message);
            let close = matches!((new.parse(), old.parse()), (Ok(a), Ok(b)) if is_close(a, b));
            assert!(new == old || close, "{message}");
        }
    }
}

pub fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= TOLERANCE || a.is_nan() && b.is_nan()
}
