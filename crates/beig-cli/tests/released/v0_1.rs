//! The promises of the first release, commit 79c8046.

use std::fs;

use serde_json::Value;

use crate::harness::{
    Folder, Outcome, assert_keeps_the_cells, assert_keeps_the_keys, data, is_close,
};

const STACK: &str = "stack arrays.npz --var stack";

fn released(name: &str) -> String {
    fs::read_to_string(data("v0_1").join(name)).unwrap()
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
