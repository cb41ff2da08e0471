//! What reaches the screen.

use std::process::Command;

fn run(words: &str, text: &str) -> String {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_beig"))
        .args(words.split(' '))
        .arg(file.path())
        .output()
        .unwrap();
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

#[test]
fn a_label_cannot_act_on_the_terminal() {
    let label = "a\u{9b}2J\u{202e}b";
    let edges = format!("[[\"{label}\", \"c\"]]");
    let clash = format!("{{\"{label}\": [[], 1]}}");
    for (words, text) in [
        ("hypergraph", &edges),
        ("hypergraph --json", &edges),
        ("hypergraph", &format!("{{\"edge-dict\": {{\"{label}\": 1}}}}")),
        ("hypergraph", &clash),
    ] {
        let shown = run(words, text);
        assert!(!shown.is_empty() && !shown.contains(['\u{9b}', '\u{202e}']), "{shown:?}");
    }
    let report: serde_json::Value =
        serde_json::from_str(&run("hypergraph --json", &edges)).unwrap();
    assert_eq!(report["centrality"][label], 0.5);
}

#[test]
fn a_long_vector_shows_its_largest_components() {
    assert!(run("solve", "40 40 40 2\n1 1 1 1\n").contains("[x40 =  1.0000, "));
}
