//! The command still keeps the flags, defaults, JSON keys and output files of release 0.1.0.
//!
//! `released/v0_1` holds what that release wrote, run among the files of `released/inputs`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

const STACK: &str = "stack arrays.npz --var stack";
/// Far above the differences between processors, and far below those between eigenpairs.
const TOLERANCE: f64 = 1e-7;
/// The keys whose strings a script compares, unlike messages, which may be reworded.
const KEYWORDS: [&str; 2] = [".type", ".status[]"];

fn data(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released").join(name)
}

fn released(name: &str) -> String {
    fs::read_to_string(data("v0_1").join(name)).unwrap()
}

/// A working folder that holds the inputs.
struct Folder(TempDir);

#[derive(Debug, PartialEq)]
struct Outcome {
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for input in fs::read_dir(data("inputs")).unwrap().map(Result::unwrap) {
            fs::copy(input.path(), folder.0.path().join(input.file_name())).unwrap();
        }
        folder
    }

    fn run(&self, words: &str) -> Outcome {
        let mut command = Command::new(env!("CARGO_BIN_EXE_beig"));
        let output = command.args(words.split(' ')).current_dir(self.0.path()).output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Outcome { status: output.status.code(), stdout, stderr }
    }

    #[track_caller]
    fn succeed(&self, words: &str) -> String {
        let Outcome { status, stdout, stderr } = self.run(words);
        assert_eq!(status, Some(0), "beig {words}\n{stderr}");
        stdout
    }

    /// The file that a command writes, when its name is the last word.
    #[track_caller]
    fn written(&self, words: &str, name: &str) -> Vec<u8> {
        self.succeed(&format!("{words} {name}"));
        fs::read(self.0.path().join(name)).unwrap()
    }

    /// All that a command does with `--json`, apart from its time.
    fn untimed(&self, words: &str) -> Outcome {
        let mut outcome = self.run(&format!("{words} --json"));
        if let Ok(mut report) = serde_json::from_str::<Value>(&outcome.stdout) {
            report["solve_seconds"].take();
            outcome.stdout = report.to_string();
        }
        outcome
    }
}

const SETTLED: [&str; 3] = [".largest: ", ".smallest: ", ".positive_definite: "];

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
fn assert_keeps_the_keys(today: &[u8], released: &Value, words: &str) {
    let today = outline("", &serde_json::from_slice(today).unwrap());
    for line in outline("", released) {
        // A null stands for "not known", and a later release may know.
        let filled =
            line.strip_suffix("null").filter(|key| SETTLED.iter().any(|end| key.ends_with(end)));
        let is_filled = filled.is_some_and(|key| today.iter().any(|new| new.starts_with(key)));
        assert!(is_filled || today.contains(&line), "`beig {words}` has lost `{line}`");
    }
}

/// The same rows, each starting with the released cells. Columns may be added after those.
#[track_caller]
fn assert_keeps_the_cells(today: &[u8], released: &str, separator: char) {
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

fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= TOLERANCE || a.is_nan() && b.is_nan()
}

/// Between them, the recorded commands use every flag of `solve`, `all`, `stack` and `hypergraph`,
/// apart from `--out`.
#[test]
fn recorded_commands_keep_their_exit_status_and_keys() {
    let folder = Folder::new();
    let records = released("reports.jsonl");
    assert!(!records.is_empty());
    for line in records.lines() {
        let record: Value = serde_json::from_str(line).unwrap();
        let words = record["command"].as_str().unwrap();
        let Outcome { status, stdout, stderr } = folder.run(&format!("{words} --json"));
        assert_eq!(status.map(i64::from), record["status"].as_i64(), "beig {words}\n{stderr}");
        assert_keeps_the_keys(stdout.as_bytes(), &record["report"], words);
    }
}

#[test]
fn methods_keep_their_names() {
    let folder = Folder::new();
    for method in ["fcg", "geap", "sshopm", "trust-region", "hybrid"] {
        let report = folder.succeed(&format!("solve a.txt --method {method} --json"));
        assert_eq!(serde_json::from_str::<Value>(&report).unwrap()["method"], method);
        folder.succeed(&format!("{STACK} --method {method}"));
    }
}

#[test]
fn defaults_are_kept() {
    let folder = Folder::new();
    let slow_stack = format!("{STACK} --method sshopm");
    // The second value shows that the command's outcome does depend on the flag.
    for (words, flag, default, other) in [
        ("solve a.txt", "--kind", "z", "h"),
        ("solve a.txt", "--which", "largest", "smallest"),
        ("solve a.txt", "--method", "auto", "sshopm"),
        ("solve a.txt", "--starts", "100", "101"),
        ("solve a.txt", "--seed", "0", "1"),
        ("solve a.txt", "--index-base", "1", "0"),
        ("solve a.txt --method sshopm", "--tol", "1e-8", "2e-8"),
        ("solve a.txt --method sshopm --shift 1e9 --starts 1", "--max-iter", "5000", "5001"),
        ("all a.txt", "--kind", "z", "h"),
        ("all a.txt", "--seed", "0", "1"),
        ("all a.txt", "--base", "1", "0"),
        ("all a.txt --dim 12", "--max-paths", "100000", "100001"),
        (STACK, "--kind", "z", "h"),
        (STACK, "--which", "largest", "smallest"),
        (STACK, "--method", "auto", "sshopm"),
        (STACK, "--seed", "0", "1"),
        (&slow_stack, "--tol", "1e-8", "1e-2"),
        (&slow_stack, "--max-iter", "5000", "1"),
        ("hypergraph edges.txt", "--tol", "1e-10", "1e-9"),
    ] {
        let with = |value| folder.untimed(&format!("{words} {flag} {value}"));
        let plain = folder.untimed(words);
        assert_eq!(plain, with(default), "beig {words} {flag}");
        assert_ne!(plain, with(other), "beig {words} {flag}");
    }
    // No small stack runs long enough to show this one exactly.
    assert!(folder.succeed("stack --help").contains("5000]"));
    for (family, defaults) in [
        ("random-uniform", "--order 4 --dim 5 --seed 0"),
        ("alternating-harmonic", "--order 3 --dim 5"),
        ("random-positive-definite", "--order 2 --dim 5 --seed 0"),
    ] {
        let explicit = folder.written(&format!("gen {family} {defaults} --out"), "explicit.txt");
        assert_eq!(folder.written(&format!("gen {family} --out"), "plain.txt"), explicit);
    }
}

#[test]
fn families_keep_their_names_and_entries() {
    let folder = Folder::new();
    let transcript = released("families.txt");
    let records: Vec<&str> = transcript.split("$ ").skip(1).collect();
    assert!(!records.is_empty());
    for record in records {
        let (words, entries) = record.split_once('\n').unwrap();
        assert_keeps_the_cells(&folder.written(&format!("{words} --out"), "out.txt"), entries, ' ');
    }
}

#[test]
fn convert_keeps_its_flags_and_extensions() {
    let folder = Folder::new();
    let plain = folder.written("convert a.txt", "plain.txt");
    for extension in ["npz", "npy", "mat", "tns", "txt", "csv"] {
        folder.succeed(&format!("gen kofidis-regalia --out out.{extension}"));
        assert_eq!(folder.written(&format!("convert out.{extension}"), "back.txt"), plain);
    }
    for flags in ["--symmetrize --index-base 1 --dim 3 --layout coordinates", "--base 1"] {
        assert_eq!(folder.written(&format!("convert {flags} a.txt"), "out.txt"), plain);
    }
    for words in ["--index-base 0 a.txt", "--layout grid grid.txt", "--var a arrays.npz"] {
        folder.succeed(&format!("convert {words} out.npy"));
    }
}

#[test]
fn stack_writes_the_released_files() {
    let (folder, words) = (Folder::new(), format!("{STACK} --out"));
    assert_keeps_the_cells(&folder.written(&words, "out.csv"), &released("stack.csv"), ',');

    let report = serde_json::from_str(&released("stack.json")).unwrap();
    assert_keeps_the_keys(&folder.written(&words, "out.json"), &report, &words);

    let (new, old) = (folder.written(&words, "out.npy"), fs::read(data("v0_1/stack.npy")).unwrap());
    let header = old.len() - 8 * report["values"].as_array().unwrap().len();
    assert_eq!((new.len(), &new[..header]), (old.len(), &old[..header]));
    for (&new, &old) in new[header..].as_chunks().0.iter().zip(old[header..].as_chunks().0) {
        let [new, old] = [new, old].map(f64::from_le_bytes);
        assert!(is_close(new, old), "{new} was {old}");
    }
}

#[test]
fn help_version_and_bad_usage_are_kept() {
    let folder = Folder::new();
    for command in ["solve", "all", "stack", "hypergraph", "gen", "convert"] {
        for words in
            [format!("{command} -h"), format!("{command} --help"), format!("help {command}")]
        {
            assert!(folder.succeed(&words).contains("Usage"), "beig {words}");
        }
        assert_eq!(folder.run(command).status, Some(2), "beig {command}");
    }
    for words in ["-V", "--version"] {
        assert!(folder.succeed(words).starts_with("beig "));
    }
}
