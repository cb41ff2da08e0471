//! The `beig` command as scripts use it: its keys, its exit statuses and its messages.

use std::process::{Command, Output, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

struct Folder(TempDir);

impl Folder {
    /// A folder that holds the shipped sample as `a.txt`.
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("a.txt", include_str!("../samples/kofidis-regalia.txt"));
        folder
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.0.path().join(name)).unwrap()
    }

    fn command(&self, words: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_beig"));
        command
            .args(words.split(' '))
            .current_dir(self.0.path())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    /// Returns stdout and stderr.
    #[track_caller]
    fn run(&self, words: &str, status: i32) -> (String, String) {
        let Output { status: found, stdout, stderr } = self.command(words).output().unwrap();
        let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(found.code(), Some(status), "beig {words}\n{stderr}");
        (stdout, stderr)
    }

    #[track_caller]
    fn json(&self, words: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{words} --json"), 0).0).unwrap()
    }
}

#[track_caller]
fn assert_near(value: &Value, expected: f64) {
    assert!((value.as_f64().unwrap() - expected).abs() < 1e-4, "{value} is not {expected}");
}

#[track_caller]
fn assert_keys(object: &Value, expected: &str) {
    expected.split(' ').for_each(|key| assert!(object.get(key).is_some(), "no {key} in {object}"));
}

#[test]
fn solve_reports_a_table_or_json() {
    let folder = Folder::new();
    let (table, warnings) = folder.run("solve a.txt", 0);
    assert!(
        table.contains("0.889322")
            && table.contains("indices start at 1")
            && table.contains("not proven")
    );
    assert_eq!(warnings, "");
    let report = folder.json("solve a.txt --starts 50");
    assert_keys(&report, "solve_seconds order dim method seed interrupted notes warnings");
    assert_keys(&report["eigenpairs"][0], "value vector residual type occurrences mean_iterations");
    assert_eq!(
        [&report["starts"], &report["converged"], &report["eigenpairs"][0]["type"]],
        [&json!(50), &json!(50), &json!("maximum")]
    );
}

#[test]
fn extreme_says_what_is_proved_and_writes_the_proof() {
    let folder = Folder::new();
    let (text, warnings) = folder.run("extreme a.txt", 0);
    assert!(text.contains("Proved: the largest eigenvalue is 0.88932") && warnings.is_empty());
    let report = folder.json("extreme a.txt --which smallest --certificate proof.json");
    assert_keys(&report, "vector residual converged notes warnings solve_seconds");
    assert_near(&report["bound"], -1.0954);
    assert_eq!(
        [&report["proved"], &report["proof"], &report["positive_definite"]],
        [&json!(true), &json!("sum_of_squares"), &json!(false)]
    );
    let written = std::fs::read(folder.0.path().join("proof.json")).unwrap();
    let certificate: beig_global::Certificate = serde_json::from_slice(&written).unwrap();
    assert_eq!(json!(certificate.bound()), report["bound"]);
    assert_eq!(certificate.check(&beig_gen::kofidis_regalia(), beig_global::Constraint::Z), Ok(()));

    let band: String = (1..500).map(|i| format!("{i} {} {} {} 1\n", i + 1, i + 2, i + 3)).collect();
    folder.write("wide.txt", &band);
    let (text, warnings) = folder.run("extreme wide.txt --seconds 0.2 --certificate none.json", 0);
    assert!(
        text.contains("Best found, not proved") && warnings.contains("none.json was not written")
    );
}

#[test]
fn check_confirms_a_certificate_for_its_own_problem_only() {
    let folder = Folder::new();
    folder.write("d.txt", "2 0.5 0\n0.5 2 0.5\n0 0.5 2\n");
    folder.write("other.txt", "9 x^4 + y^4 + z^4");
    let found = folder.json("extreme a.txt --kind d --b d.txt --certificate proof.json");
    let checked = folder.json("check a.txt proof.json --b d.txt");
    assert_eq!([&checked["holds"], &checked["assumes_b_definite"]], [true, false]);
    assert_eq!([&checked["bound"], &checked["attained"]], [&found["bound"], &found["attained"]]);
    for words in
        ["other.txt proof.json --b d.txt", "a.txt proof.json --kind z", "a.txt proof.json --kind h"]
    {
        assert!(folder.run(&format!("check {words}"), 1).0.contains("Rejected"), "{words}");
    }
    assert!(folder.run("check a.txt proof.json", 2).1.contains("--b"));
    assert!(folder.run("check a.txt d.txt", 2).1.contains("d.txt: not a certificate"));
}

#[test]
fn the_verdict_is_about_the_formula_as_written() {
    let folder = Folder::new();
    for (formula, definite) in [
        ("(x^2-y^2)^2 + 100000.1*x^4 - 100000*x^4 - 0.100000000002*x^4", json!(false)),
        ("(x^2-y^2)^2 + 100000.2*x^4 - 100000*x^4 - 0.199999999999*x^4", json!(true)),
        ("(0.1 x^2 - 0.9 y^2)^2", json!(false)),
        // Its entries round to those of (x - y)^4, which has an exact zero.
        ("(x-y)^4 + 1e-30 x^4", Value::Null),
    ] {
        folder.write("form.txt", formula);
        for command in ["extreme form.txt --which smallest", "all form.txt"] {
            assert_eq!(folder.json(command)["positive_definite"], definite, "{command}: {formula}");
        }
    }
}

#[test]
fn formulas_name_the_components() {
    let folder = Folder::new();
    folder.write("f.txt", "f(s, h) = s^2 + 6 h^2\n");
    folder.write("g.txt", "2 h^2 + s^2\n");
    for command in ["extreme", "solve", "all"] {
        let words = format!("{command} f.txt --kind d --b g.txt");
        let (text, _) = folder.run(&words, 0);
        assert!(text.contains("3.000000000") && text.contains("h =  0.7071"), "{text}");
        assert_eq!(folder.json(&words)["variables"], json!(["s", "h"]));
    }
}

#[test]
fn every_kind_and_method() {
    let folder = Folder::new();
    folder.write("d.csv", "2,0,0\n0,2,0\n0,0,2\n");
    folder.write("b.txt", "1 1 1 1 1\n2 2 2 2 1\n3 3 3 3 1\n");
    let mut cases = vec![
        ("--which smallest".to_owned(), -1.0954),
        ("--kind h --method geap".into(), 2.3129),
        ("--kind d --b d.csv".into(), 0.8893 / 4.0),
        ("--kind b --b b.txt --threads 1".into(), 2.3129),
    ];
    cases.extend(
        ["fcg", "geap", "sshopm", "sshopm --shift 2", "trust-region", "hybrid"]
            .map(|m| (format!("--method {m}"), 0.8893)),
    );
    for (flags, expected) in cases {
        assert_near(
            &folder.json(&format!("solve a.txt {flags}"))["eigenpairs"][0]["value"],
            expected,
        );
    }
}

#[test]
fn an_ignored_flag_is_a_warning() {
    let report = Folder::new().json("solve a.txt --shift 2");
    assert!(report["warnings"][0].as_str().unwrap().contains("--shift"));
    assert!(report["contractions"].as_u64().unwrap() > 100);
}

#[test]
fn no_result_is_status_1() {
    let (report, message) = Folder::new().run("solve a.txt --max-iter 1 --json", 1);
    assert!(message.contains("--max-iter") && message.contains("no start converged"));
    assert_eq!(serde_json::from_str::<Value>(&report).unwrap()["eigenpairs"], json!([]));
}

#[test]
fn bad_input_is_status_2_with_its_cause() {
    let folder = Folder::new();
    folder.write("skew.txt", "1 2 1.5\n2 1 2.5\n");
    folder.write("cubic.txt", "1 1 2 1\n");
    folder.write("d.txt", "1 0 0\n0 -1 0\n0 0 1\n");
    folder.write("wide.txt", "1 2 3 5000 1\n");
    folder.write(
        "mixed.txt",
        &format!("a b\n{}", (0..129).map(|i| format!("n{i} ")).collect::<String>()),
    );
    for (words, cause) in [
        ("solve missing.npy", "missing.npy"),
        ("solve skew.txt", "--symmetrize"),
        ("solve cubic.txt --kind h", "even order"),
        ("solve a.txt --kind d", "--b FILE"),
        ("solve a.txt --b d.txt", "--kind d"),
        ("solve a.txt --kind d --b d.txt", "not positive definite"),
        ("extreme a.txt --seconds -1", "seconds"),
        ("extreme a.txt --certificate no/proof.json", "folder"),
        ("extreme cubic.txt --kind h --which smallest", "even order"),
        ("solve a.txt --starts 0", "starts"),
        ("solve a.txt --tol 0", "tolerance"),
        ("all wide.txt", "--max-paths"),
        ("all a.txt --max-paths 12", "13 paths"),
        ("stack a.txt", ".npy"),
        ("hypergraph mixed.txt", "--max-size"),
        ("hypergraph mixed.txt --order 3", "of size 2"),
        ("gen kofidis-regalia --dim 4 --out x.npy", "dimension 3"),
        ("gen sine --order 9 --dim 999 --out x.npy", "too large"),
        ("convert a.txt a.xyz", ".npz"),
    ] {
        let (out, message) = folder.run(words, 2);
        assert!(out.is_empty() && message.contains(cause), "{words}: {message}");
    }
}

#[test]
fn all_says_whether_it_is_complete() {
    let folder = Folder::new();
    let report = folder.json("all a.txt --complex");
    assert_keys(
        &report,
        "solve_seconds reason paths found largest order dim seed interrupted notes",
    );
    assert_keys(&report["complex_eigenpairs"][1], "value vector residual degenerate");
    assert_eq!(
        (report["eigenpairs"].as_array().unwrap().len(), &report["complete"]),
        (11, &json!(true))
    );
    assert_near(&report["smallest"], -1.0954);
    assert_eq!(report["positive_definite"], false);
    folder.run("gen alternating-harmonic --out h.npz", 0);
    assert!(folder.run("all h.npz", 0).0.contains("not generic"));
}

#[test]
fn gen_and_convert_keep_every_digit() {
    let folder = Folder::new();
    folder.run("gen random-uniform --order 3 --dim 6 --seed 4 --out 0.csv", 0);
    for pair in ["0.csv", "1.npy", "2.mat", "3.tns", "4.npz", "5.txt", "6.csv"].windows(2) {
        folder.run(&format!("convert {} {}", pair[0], pair[1]), 0);
    }
    let read = |name: &str| std::fs::read(folder.0.path().join(name)).unwrap();
    assert_eq!(read("0.csv"), read("6.csv"));
}

#[test]
fn a_stack_flags_bad_items_and_goes_on() {
    let folder = Folder::new();
    let a = beig_gen::kofidis_regalia().to_dense().unwrap();
    let d = |size: f64| [size, 0.0, 0.0, 0.0, size, 0.0, 0.0, 0.0, size];
    let items = [&a[..], &[f64::NAN; 81], &a, &a].concat();
    symtensor_io::write_array(folder.0.path().join("a.npy"), &[4, 3, 3, 3, 3], &items).unwrap();
    symtensor_io::write_array(
        folder.0.path().join("d.npy"),
        &[4, 3, 3],
        &[1.0, 1.0, 0.0, 2.0].map(d).concat(),
    )
    .unwrap();
    let report = folder.json("stack a.npy --kind d --b d.npy --out out.csv");
    assert_keys(&report, "vectors errors warnings solve_seconds order dim seed interrupted notes");
    assert_eq!(report["status"], json!(["converged", "bad_input", "bad_input", "converged"]));
    assert!(report["values"][1].is_null());
    assert_near(&report["values"][3], 0.8893 / 4.0);
    assert!(
        std::fs::read_to_string(folder.0.path().join("out.csv"))
            .unwrap()
            .contains("\n1,bad_input,,,,\n")
    );
    folder.write("one.txt", "1 0 0\n0 1 0\n0 0 1");
    assert_near(&folder.json("stack a.npy --kind d --b one.txt")["values"][2], 0.8893);
}

#[test]
fn a_hypergraph_keeps_its_labels_as_text() {
    let folder = Folder::new();
    folder.write("h.csv", "\"say \"\"hi\"\"\",b\\,=c,2\nx,y,z,1\n");
    let report = folder.json("hypergraph h.csv --weighted");
    assert_keys(&report, "lower upper converged iterations solve_seconds order nodes edges notes");
    assert_near(&report["value"], 2.0);
    ["say \"hi\"", "b\\", "=c"]
        .iter()
        .for_each(|label| assert_near(&report["centrality"][label], 1.0 / 3.0));
    assert_eq!(
        (&report["connected"], &report["components"][1]["value"]),
        (&json!(false), &json!(1.0))
    );
    assert!(folder.run("hypergraph h.csv --weighted", 0).0.contains("disconnected"));
}

#[test]
fn a_hypergraph_is_taken_whole_and_ranked_in_a_file() {
    let folder = Folder::new();
    folder.write("h.csv", "=1+1,q\nq,r,s\nr,s,t\nalone\n");
    let report = folder.json("hypergraph h.csv --out ranking.csv");
    assert_near(&report["value"], 1.7133);
    assert!(report["notes"].to_string().contains("1 edge left out"));
    let ranking = std::fs::read_to_string(folder.0.path().join("ranking.csv")).unwrap();
    assert!(
        ranking.starts_with("rank,node,centrality\n1,") && ranking.contains("5,\"'=1+1\",0.14747"),
        "{ranking}"
    );
    let z = folder.json("hypergraph h.csv --kind z");
    assert!(
        z["residual"].as_f64().unwrap() <= 1e-10
            && z["notes"].to_string().contains("not be unique")
    );
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::new();
    for words in ["solve a.txt", "all a.txt --json", "--help"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = folder.command(words).stdout(writer).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{words}");
    }
}

#[test]
fn flags_settle_how_tables_are_read_and_b_has_notes() {
    let folder = Folder::new();
    folder.write("e.csv", "node1,node2,km\na,b,3\nb,c,4\n");
    assert!(folder.run("hypergraph e.csv", 0).1.contains("--weighted"));
    assert_near(&folder.json("hypergraph e.csv --weight-column km")["value"], 5.0);
    assert_near(&folder.json("hypergraph e.csv --node-columns 1,node2")["value"], 2f64.sqrt());

    folder.write("m.txt", "1 2 6\n");
    folder.write("d.txt", "My D\n1 1 1\n2 2 1\n");
    assert_near(&folder.json("extreme m.txt --unlisted zero --symmetrize")["value"], 3.0);
    for command in ["extreme", "solve", "all"] {
        let notes = &folder.json(&format!("{command} m.txt --kind d --b d.txt"))["notes"];
        assert!(notes.to_string().contains("d.txt: line 1 is a heading"), "{notes}");
    }
}

#[test]
fn a_stack_lists_the_maxima_of_each_item() {
    let (folder, a) = (Folder::new(), beig_gen::kofidis_regalia().to_dense().unwrap());
    symtensor_io::write_array(folder.0.path().join("s.npy"), &[2, 3, 3, 3, 3], &a.repeat(2))
        .unwrap();
    let report = folder.json("stack s.npy --num 5");
    assert_eq!(report["maxima"][1].as_array().unwrap().len(), 3);
    // Kolda and Mayo, 2011.
    for (at, value) in [0.8893, 0.8169, 0.3633].into_iter().enumerate() {
        assert_near(&report["maxima"][1][at]["value"], value);
    }
}

#[test]
fn all_counts_the_paths_before_it_packs_b() {
    let folder = Folder::new();
    // Packed, this would have 7e14 entries.
    let diagonal = (1..=60).map(|i| format!("{i} ").repeat(14) + "1.5\n");
    folder.write("b.txt", &diagonal.collect::<String>());
    folder.write("matrix.txt", "1 60 1.5\n");
    assert!(folder.run("all matrix.txt --kind b --b b.txt", 2).1.contains("--max-paths"));
    assert!(folder.run("all a.txt --kind b --b b.txt", 2).1.contains("dimension 60"));

    // A power of a quadratic form has the 13 paths of a matrix, and not the 27 of a quartic.
    folder.write("power.txt", "(x^2 + x*y + 2*y^2 + 3*z^2)^2");
    assert_eq!(folder.json("all a.txt --kind b --b power.txt --max-paths 13")["paths"], 13);
}

#[test]
fn no_output_replaces_an_input() {
    let folder = Folder::new();
    let path = |name: &str| folder.0.path().join(name);
    folder.write("d.csv", "2,0,0\n0,2,0\n0,0,2\n");
    folder.write("e.csv", "a,b\nb,c\n");
    folder.write("g-simplices.txt", "1\n2\n2\n3\n");
    folder.write("g-nverts.txt", "2\n2\n");
    folder.write("scan.nii", "never read");
    symtensor_io::write_array(path("s.npy"), &[2, 3, 3], &[1.0; 18]).unwrap();
    std::fs::create_dir(path("sub")).unwrap();
    std::fs::hard_link(path("a.txt"), path("hard.txt")).unwrap();
    std::fs::hard_link(path("scan.nii"), path("hard.nii")).unwrap();
    #[cfg(unix)]
    std::os::unix::fs::symlink("a.txt", path("soft.txt")).unwrap();
    for words in [
        "extreme a.txt --certificate a.txt",
        "extreme a.txt --certificate sub/../a.txt",
        "extreme a.txt --certificate hard.txt",
        #[cfg(unix)]
        "extreme soft.txt --certificate a.txt",
        "extreme a.txt --kind d --b d.csv --certificate d.csv",
        "stack s.npy --out ./s.npy",
        "stack s.npy --kind d --b d.csv --out d.csv",
        "hypergraph e.csv --out e.csv",
        "hypergraph g-simplices.txt --out g-nverts.txt",
        "convert a.txt a.txt",
        "kurtosis d.nii scan.nii --convention dipy --out k.nii --awf hard.nii",
        "peaks f.nii --convention dipy --mask scan.nii --out hard.nii",
    ] {
        let output = words.rsplit(' ').next().unwrap();
        let before = folder.read(output);
        assert!(folder.run(words, 2).1.contains("would replace the input"), "{words}");
        assert_eq!(folder.read(output), before, "{words}");
    }
    let twice = "kurtosis d.nii w.nii --convention dipy --out k.nii --awf sub/../k.nii";
    assert!(folder.run(twice, 2).1.contains("already an output"));
}

#[test]
fn convert_rewrites_its_input_if_asked_or_if_nothing_changes() {
    let folder = Folder::new();
    folder.run("convert a.txt b.txt", 0);
    folder.run("convert a.txt a.txt --in-place", 0);
    assert_eq!(folder.read("a.txt"), folder.read("b.txt"));
    for extension in ["txt", "csv", "npy", "npz", "mat", "tns"] {
        folder.run(&format!("convert a.txt c.{extension}"), 0);
        folder.run(&format!("convert c.{extension} c.{extension}"), 0);
    }
}

#[test]
fn a_failed_run_keeps_an_old_output() {
    let (folder, a) = (Folder::new(), beig_gen::kofidis_regalia().to_dense().unwrap());
    symtensor_io::write_array(folder.0.path().join("s.npy"), &[1, 3, 3, 3, 3], &a).unwrap();
    folder.write("e.txt", "a b c\nb c d\nd e f\n");
    folder.write("old.csv", "old");
    for words in ["hypergraph e.txt", "stack s.npy --method sshopm"] {
        let (_, messages) = folder.run(&format!("{words} --max-iter 1 --out old.csv"), 1);
        assert!(messages.contains("old.csv is left as it was"), "{messages}");
        assert_eq!(folder.read("old.csv"), b"old");
    }
    folder.run("hypergraph e.txt --max-iter 1 --out new.csv", 1);
    assert!(folder.read("new.csv").starts_with(b"rank,"));
}

#[test]
fn flags_give_the_whole_dialect_of_a_and_of_b() {
    let folder = Folder::new();
    folder.write("m.txt", "9:9:9:9\n! a remark\n1:2,5:1:1\n2:4,5:2:2\n");
    let flags = "--skip-lines 1 --comments ! --separator : --decimal comma --no-header --row-labels \
                 --value-column 2 --index-columns 3,4";
    assert_near(&folder.json(&format!("extreme m.txt {flags}"))["value"], 4.5);

    folder.write("f.txt", "9 x^2 + 9 y^2");
    let mut command = folder.command("extreme f.txt --kind d --b m.txt --json --b-flags");
    let report: Value =
        serde_json::from_slice(&command.arg(flags).output().unwrap().stdout).unwrap();
    assert_near(&report["value"], 9.0 / 2.5);

    folder.write("e.txt", "a b:c:?\nc:d:?\n");
    let report = folder.json("hypergraph e.txt --separator : --missing ? --no-header");
    assert_near(&report["value"], 2f64.sqrt());
}

#[test]
fn a_doubt_is_a_warning_of_every_command_and_limits_the_verdict() {
    let folder = Folder::new();
    folder.write("doubt.txt", "x2y2 + x2^2 + y2^2");
    folder.write("clean.txt", "x2*y2 + x2^2 + y2^2");
    folder.write("m.csv", "2.5,0.5\n0.5,3.5\n");
    symtensor_io::write_array(folder.0.path().join("s.npy"), &[1, 2, 2], &[2.0, 1.0, 1.0, 3.0])
        .unwrap();
    for (words, has_verdict) in [
        ("extreme FILE --certificate proof.json", true),
        ("check FILE proof.json", true),
        ("all FILE", true),
        ("extreme m.csv --kind d --b FILE", true),
        ("solve FILE", false),
        ("stack s.npy --kind d --b FILE", false),
        ("convert FILE out.npy", false),
    ] {
        let doubted = words.replace("FILE", "doubt.txt");
        let (text, messages) = folder.run(&doubted, 0);
        assert!(messages.starts_with("warning: doubt.txt: "), "{words}: {messages}");
        assert_eq!(text.contains("holds for the file as read"), has_verdict, "{words}");
        assert!(!text.contains("digits as indices"), "{text}");
        let (report, repeated) = folder.run(&format!("{doubted} --json"), 0);
        let report: Value = serde_json::from_str(&report).unwrap();
        assert_eq!(format!("warning: {}\n", report["warnings"][0].as_str().unwrap()), messages);
        assert!(repeated == messages && report["notes"].to_string().contains("x2y2"));

        let (text, messages) = folder.run(&words.replace("FILE", "clean.txt"), 0);
        assert!(messages.is_empty() && !text.contains("as read"), "{words}: {messages}");
    }
    let report = folder.json("extreme a.txt --symmetrize");
    assert!(report["verdict"].as_str().unwrap().contains("about the symmetric part"));
}

#[test]
fn show_describes_any_input() {
    let folder = Folder::new();
    folder.write("f.txt", "(x - 0.1*y)^3");
    folder.write("e.csv", "new york,paris\nparis,rome\n");
    folder.write("both.txt", "1 2 3\n2 3 4\n1 3 5\n1 4 2\n");
    let identities = [1.0, 0.0, 0.0, 1.0].repeat(3);
    symtensor_io::write_array(folder.0.path().join("s.npy"), &[3, 2, 2], &identities).unwrap();
    std::fs::write(folder.0.path().join("dt.nii"), include_bytes!("released/inputs/dt.nii"))
        .unwrap();
    folder.run("extreme a.txt --certificate proof.json", 0);
    for (words, content, text) in [
        ("a.txt", "tensor", "A(1,1,1,2) = -0.0031"),
        ("f.txt", "tensor", "x^3 - 0.3*x^2*y + 0.03*x*y^2 - 0.001*y^3\n"),
        ("e.csv", "edges", r#"["new york", "paris"]"#),
        ("both.txt", "tensor", "--as edges"),
        ("both.txt --as edges --unweighted", "edges", "4 edges of size 3, over 5 nodes"),
        ("s.npy", "stack", "a stack of 3"),
        ("dt.nii", "image", "6 volumes"),
        ("proof.json", "certificate", "bound 0.8893"),
    ] {
        let (shown, _) = folder.run(&format!("show {words}"), 0);
        assert!(shown.contains(text), "{words}: {shown}");
        assert_eq!(folder.json(&format!("show {words}"))["content"], content);
    }
    assert!(folder.run("show e.csv --as tensor", 2).1.contains("e.csv"));
}

#[test]
fn the_flags_that_show_prints_give_the_same_reading() {
    let folder = Folder::new();
    folder.write("m.csv", "My matrix\ni;j;value\n0;0;1,5\n1;1;2,5\n");
    folder.write("e.csv", "node1,node2,weight\na,b,3\nb,c,4\n");
    folder.write("f.txt", "f(y, x) = x^2 + 2 y^2");
    for (file, command) in [("m.csv", "extreme"), ("e.csv", "hypergraph"), ("f.txt", "extreme")] {
        let (shown, _) = folder.run(&format!("show {file}"), 0);
        let flags = shown.lines().find_map(|line| line.strip_prefix("Read as with: ")).unwrap();
        let flags = shlex::split(flags).unwrap().join(" ");
        for (command, key) in [("show", "lines"), (command, "value")] {
            let told = folder.json(&format!("{command} {file} {flags}"));
            assert_eq!(told[key], folder.json(&format!("{command} {file}"))[key]);
            assert_eq!(told["warnings"], json!([]), "{flags}");
        }
    }
}

#[test]
fn solve_runs_from_the_vectors_in_a_file() {
    let folder = Folder::new();
    folder.write("f.txt", "x^4 + 2 y^4");
    folder.write("x.csv", "x,y\n1,0.1\n0.1,1\n0,-3\n");
    let found = folder.json("solve f.txt --start x.csv");
    assert_eq!((&found["starts"], &found["warnings"]), (&json!(3), &json!([])));
    for (pair, (value, count)) in
        found["eigenpairs"].as_array().unwrap().iter().zip([(2.0, 2), (1.0, 1)])
    {
        assert_near(&pair["value"], value);
        assert_eq!(pair["occurrences"], count);
    }
    assert!(folder.run("solve a.txt --start x.csv", 2).1.contains("x.csv: expected a vector of 3"));
    assert!(
        folder.run("solve f.txt --start x.csv --starts 2", 2).1.contains("cannot be used with")
    );
}

#[test]
fn solve_draws_a_curve_for_each_run_in_each_panel() {
    let folder = Folder::new();
    let plain = folder.json("solve a.txt --starts 5");
    assert_eq!(
        folder.json("solve a.txt --starts 5 --plot p.svg")["eigenpairs"],
        plain["eigenpairs"]
    );
    let svg = String::from_utf8(folder.read("p.svg")).unwrap();
    assert!(svg.contains("a.txt: hybrid from 5 starts") && svg.contains("residual"));
    assert_eq!(svg.matches("stroke=\"#AFAFAF\"").count(), 2 * 4);
    assert!(folder.run("solve a.txt --plot p.png", 2).1.contains(".svg"));
    folder.run("solve p.svg --plot p.svg", 2);
    assert_eq!(folder.read("p.svg"), svg.as_bytes());
}

#[test]
fn extreme_decides_copositivity_with_a_certificate() {
    let folder = Folder::new();
    folder.write("f.txt", "x^2 + 6 x y + 2 y^2");
    let found = folder.json("extreme f.txt --nonnegative --which smallest --certificate c.json");
    assert_near(&found["value"], 1.0);
    assert_eq!(
        (&found["strictly_copositive"], &found["positive_definite"]),
        (&json!(true), &Value::Null)
    );
    assert!(folder.run("check f.txt c.json", 0).0.contains("smallest value over x ≥ 0"));
}

#[test]
fn norm_reads_an_array_in_every_plain_text() {
    let folder = Folder::new();
    folder.write("listed.txt", "1 1 2 0.5\n1 2 1 0.5\n2 1 1 0.5\n");
    folder.write("column.txt", "0\n0.5\n0.5\n0\n0.5\n0\n0\n0\n");
    folder.write("row.csv", "0,0.5,0.5,0,0.5,0,0,0\n");
    folder.write("unique.txt", "1 1 2 0.5\n");
    let reads = [
        "listed.txt",
        "column.txt --shape 2,2,2",
        "row.csv --shape 2,2,2",
        "unique.txt --unlisted symmetric",
    ];
    for read in reads {
        let report = folder.json(&format!("norm {read}"));
        assert_keys(&report, "value factors bound proved relative_error notes solve_seconds");
        assert_near(&report["value"], 3_f64.sqrt() / 3.0);
        assert_near(&report["relative_error"], 5_f64.sqrt() / 3.0);
        assert_eq!((&report["proved"], &report["warnings"]), (&json!(true), &json!([])), "{read}");
    }
    assert!(folder.run("norm column.txt", 0).1.contains("fold a state vector"));
    assert!(folder.run("norm a.txt", 0).1.contains("--unlisted symmetric"));
    assert!(folder.run("norm column.txt --shape 2,2", 2).1.contains("a vector of 8"));
    folder.write("twice.txt", "1 1 2 0.5\n1 1 2 0.25\n");
    assert!(
        folder.run("norm twice.txt", 2).1.contains("line 2: this entry is also listed on line 1")
    );
    folder.write("huge.txt", "9999 9999 9999 0.5\n");
    assert!(folder.run("norm huge.txt", 2).1.contains("too large"));
    folder.write("grid.txt", "0.5 2\n3 4\n");
    assert!(folder.run("extreme grid.txt", 2).1.contains("`beig norm`"));
}

#[test]
fn moments_names_the_weights_and_writes_the_projection() {
    let folder = Folder::new();
    let rows = [
        "day,a,b,kind",
        "2020-01-01,0,0.5,x",
        "2020-01-02,0,3,x",
        "2020-01-03,,1,y",
        "2020-01-04,4,2,y",
        "2020-01-05,4,9,y",
    ];
    folder.write("t.csv", &rows.join("\n"));
    let report = folder.json("moments t.csv --which smallest --out p.csv --plot p.svg");
    assert_near(&report["value"], 1.0);
    assert_eq!((&report["columns"], &report["proved"]), (&json!(["a", "b"]), &json!(true)));
    assert!(
        report["notes"].to_string().contains("kind")
            && report["warnings"].to_string().contains("1 of 5 rows")
    );
    let projected = String::from_utf8(folder.read("p.csv")).unwrap();
    let sizes: Vec<_> = projected
        .lines()
        .skip(1)
        .map(|line| format!("{:.4}", line.parse::<f64>().unwrap().abs()))
        .collect();
    assert_eq!(sizes, ["1.0000", "1.0000", "NaN", "1.0000", "1.0000"]);
    assert!(folder.read("p.svg").starts_with(b"<svg"));
    assert!(folder.run("moments t.csv --columns b,b", 2).1.contains("dependent"));
    assert!(folder.run("moments t.csv --columns c", 2).1.contains("--columns"));
    assert!(folder.run("moments t.csv --out t.csv", 2).1.contains("t.csv"));
}
