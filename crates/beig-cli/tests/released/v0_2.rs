//! What the second release, commit e162f47, promised beyond the first.

use std::fs;
use std::path::Path;

use beig_mri::Image;
use serde::Deserialize;
use serde_json::Value;

use crate::harness::{
    Folder, Outcome, assert_keeps_the_cells, assert_keeps_the_keys, data, is_close,
};

const KURTOSIS: &str = "kurtosis dt.nii kt.nii --convention dipy";
const PEAKS: &str = "peaks fod.nii --convention mrtrix";
/// The parts of a report that do not depend on the solver's path, and so show what a flag did.
const ANSWERS: [&str; 14] = [
    "/value",
    "/values/0",
    "/eigenpairs/0/value",
    "/largest",
    "/smallest",
    "/order",
    "/dim",
    "/variables",
    "/nodes",
    "/edges",
    "/connected",
    "/shape",
    "/solved",
    "/skipped",
];
const NIFTI_HEADER_BYTES: usize = 352;
const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

/// A line of `reports.jsonl`: what the release did with a command and `--json`.
#[derive(Deserialize)]
struct Record {
    command: String,
    status: i32,
    /// None if nothing went to stdout.
    report: Option<Value>,
    /// The files that the command wrote, which are kept in `written`.
    files: Vec<String>,
}

#[track_caller]
fn assert_keeps_the_answers(today: &str, released: &Value, words: &str) {
    let today: Value = serde_json::from_str(today).unwrap();
    for key in ANSWERS {
        let Some(old) = released.pointer(key).filter(|old| !old.is_null()) else { continue };
        let new = today.pointer(key).unwrap_or(&Value::Null);
        let close = new.as_f64().zip(old.as_f64()).is_some_and(|(new, old)| is_close(new, old));
        assert!(new == old || close, "`beig {words}` gives {key} = {new}, which was {old}");
    }
}

#[track_caller]
fn assert_keeps_the_image(today: &Path, released: &Path, words: &str) {
    let [new, old] = [today, released].map(|path| fs::read(path).unwrap());
    let fixed_bytes =
        if old.starts_with(&GZIP_MAGIC) { GZIP_MAGIC.len() } else { NIFTI_HEADER_BYTES };
    assert_eq!(new[..fixed_bytes], old[..fixed_bytes], "beig {words}");

    let [new, old] = [today, released].map(|path| Image::read(path).unwrap());
    assert_eq!((new.shape(), new.volumes()), (old.shape(), old.volumes()), "beig {words}");
    // An image of several volumes holds directions, three volumes each, whose signs are arbitrary.
    let group = old.volumes().min(3);
    for voxel in 0..old.voxels() {
        for first in (0..old.volumes()).step_by(group) {
            let agrees_with_sign = |sign: f64| {
                (first..first + group)
                    .all(|at| is_close(sign * new.get(voxel, at), old.get(voxel, at)))
            };
            let agrees = agrees_with_sign(1.0) || group > 1 && agrees_with_sign(-1.0);
            assert!(agrees, "`beig {words}` has changed voxel {voxel} of {}", released.display());
        }
    }
}

#[track_caller]
fn assert_keeps_the_file(today: &Path, released: &Path, words: &str) {
    let (new, old) = (fs::read(today).unwrap(), fs::read(released).unwrap());
    match released.extension().unwrap().to_str().unwrap() {
        "json" => assert_keeps_the_keys(&new, &serde_json::from_slice(&old).unwrap(), words),
        "csv" => assert_keeps_the_cells(&new, str::from_utf8(&old).unwrap(), ','),
        "nii" | "gz" => assert_keeps_the_image(today, released, words),
        other => panic!("there is no comparison for .{other} files"),
    }
}

/// A value that the release left unproved may be proved now, and then has no warning that it is not.
fn allowing_a_new_proof(released: &Value, today: &str) -> Value {
    let (mut released, today): (_, Value) =
        (released.clone(), serde_json::from_str(today).unwrap());
    if released["proved"] == false && today["proved"] == true {
        released["proved"] = true.into();
        let warnings = released["warnings"].as_array_mut().unwrap();
        warnings.retain(|warning| !warning.as_str().unwrap().starts_with("best found, not proved"));
    }
    released
}

/// The recorded commands use every flag and alias that this release added to a command with `--json`.
#[test]
fn recorded_commands_keep_their_exit_status_keys_answers_and_files() {
    let folder = Folder::new();
    let records = fs::read_to_string(data("v0_2/reports.jsonl")).unwrap();
    assert!(!records.is_empty());
    for line in records.lines() {
        let record: Record = serde_json::from_str(line).unwrap();
        let words = &record.command;
        let Outcome { status, stdout, stderr } = folder.run(&format!("{words} --json"));
        assert_eq!(status, Some(record.status), "beig {words}\n{stderr}");
        if let Some(report) = &record.report {
            let report = &allowing_a_new_proof(report, &stdout);
            assert_keeps_the_keys(stdout.as_bytes(), report, words);
            if record.status == 0 {
                assert_keeps_the_answers(&stdout, report, words);
            }
        }
        for name in &record.files {
            assert_keeps_the_file(&folder.path(name), &data("v0_2/written").join(name), words);
        }
    }
}

#[test]
fn defaults_are_kept() {
    let folder = Folder::new();
    // The second value shows that the command's outcome does depend on the flag.
    for (words, flag, default, other) in [
        ("extreme a.txt", "--kind", "z", "h"),
        ("extreme a.txt", "--which", "largest", "smallest"),
        ("extreme a.txt", "--seed", "0", "1"),
        ("extreme a.txt", "--index-base", "1", "0"),
        ("extreme a.txt", "--unlisted", "symmetric", "zero"),
        ("solve a.txt", "--unlisted", "symmetric", "zero"),
        ("all a.txt", "--unlisted", "symmetric", "zero"),
        ("stack arrays.npz --var stack --kind d --b upper.txt", "--unlisted", "symmetric", "zero"),
        ("hypergraph edges.txt", "--kind", "h", "z"),
    ] {
        let with = |value| folder.untimed(&format!("{words} {flag} {value}"));
        let plain = folder.untimed(words);
        assert_eq!(plain, with(default), "beig {words} {flag}");
        assert_ne!(plain, with(other), "beig {words} {flag}");
    }
    for (words, flag, default, other) in [
        (KURTOSIS, "--which", "largest", "smallest"),
        (PEAKS, "--num", "3", "4"),
        (PEAKS, "--threshold", "0", "0.01"),
    ] {
        let with = |value| folder.written(&format!("{words} {flag} {value} --out"), "out.nii");
        let plain = folder.written(&format!("{words} --out"), "out.nii");
        assert!(plain == with(default), "beig {words} {flag} {default}");
        assert!(plain != with(other), "beig {words} {flag} {other}");
    }
}

#[test]
fn convert_keeps_its_flags_and_reads_formulas() {
    let folder = Folder::new();
    let grid = folder.written("convert grid.txt --layout grid", "out.npy");
    for words in [
        "upper.txt",
        "upper.txt --unlisted symmetric --no-header",
        "numbered-columns.txt --header",
        "triangle.txt --unlisted zero --symmetrize",
        "quadratic.txt",
    ] {
        assert_eq!(folder.written(&format!("convert {words}"), "out.npy"), grid, "{words}");
    }
}

#[test]
fn help_and_bad_usage_are_kept() {
    let folder = Folder::new();
    for command in ["extreme", "kurtosis", "peaks"] {
        for words in
            [format!("{command} -h"), format!("{command} --help"), format!("help {command}")]
        {
            assert!(folder.succeed(&words).contains("Usage"), "beig {words}");
        }
        assert_eq!(folder.run(command).status, Some(2), "beig {command}");
    }
}
