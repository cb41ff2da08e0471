//! Runs the `beig` command on outside cases with known answers.

use std::collections::HashMap;
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::{capture, cargo, cases, scans};

/// The folders that list their commands and answers in a `cases.json`.
const CASE_FOLDERS: [&str; 5] = ["cases", "verdicts", "doubts", "structure", "questions"];

struct Beig(PathBuf);

impl Beig {
    /// The build names `beig-bench` too, so that this task and the benchmarks share their
    /// libraries.
    fn build() -> Result<Self> {
        let messages = capture(&mut cargo(
            "build --release --package beig-cli --package beig-bench --bin beig --message-format json",
        ))?;
        let executable = |line: &str| {
            Some(PathBuf::from(serde_json::from_str::<Value>(line).ok()?["executable"].as_str()?))
        };
        messages.lines().rev().find_map(executable).map(Self).context("cargo built no executable")
    }

    fn json(&self, words: &str, file: &Path, b: Option<&Path>) -> Result<Value> {
        let mut command = Command::new(&self.0);
        command.args(words.split(' ')).arg(file).arg("--json");
        command.args(b.iter().flat_map(|b| [Path::new("--b"), b]));
        Ok(serde_json::from_str(&capture(&mut command)?)?)
    }
}

pub fn run(folder: &Path) -> Result<()> {
    let listed = folder.join("eigenvalues.json");
    let cases: Vec<Value> = serde_json::from_slice(
        &fs::read(&listed).with_context(|| format!("could not read {}", listed.display()))?,
    )?;
    let (beig, work) = (Beig::build()?, tempfile::tempdir()?);
    let (mut passed, mut failed) = (0, 0);
    let mut record = |name: &str, result: Result<()>| {
        match &result {
            Ok(()) => println!("ok    {name}"),
            Err(error) => println!("MISS  {name}: {error:#}"),
        }
        *(if result.is_ok() { &mut passed } else { &mut failed }) += 1;
    };
    for case in &cases {
        record(case["name"].as_str().unwrap_or("unnamed"), spectrum(&beig, case, work.path()));
    }
    let mut files = fs::read_dir(folder.join("formats"))?
        .map(|entry| Ok(entry?.path()))
        .collect::<Result<Vec<_>>>()?;
    files.sort();
    for file in files {
        record(&file.file_name().unwrap_or_default().to_string_lossy(), format(&beig, &file));
    }
    record("kurtosis", kurtosis(&beig, &folder.join("kurtosis")));
    let whole_path = folder.canonicalize()?;
    record("kurtosis maps", scans::kurtosis(&beig.0, &whole_path));
    record("fibre peaks", scans::peaks(&beig.0, &whole_path));
    record("harmonic bases", scans::lobes(&beig.0, &whole_path));
    record("ask-ubuntu", ask_ubuntu(&beig, &folder.join("hypergraph")));
    record("enron", enron(&beig, &folder.join("hypergraph/email-Enron-simplices.txt.gz")));
    record("lesmis", lesmis(&beig, &folder.join("hypergraph/lesmis.hif.json")));
    let lists = CASE_FOLDERS.iter().map(|name| cases::read(&folder.join(name)));
    for case in lists.collect::<Result<Vec<_>>>()?.into_iter().flatten() {
        record(&case.name(), case.check(&beig.0));
    }
    println!("{passed} passed, {failed} failed");
    ensure!(failed == 0, "the product missed {failed} cases");
    Ok(())
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or(f64::NAN)
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn eigenvalues(report: &Value) -> Vec<f64> {
    list(&report["eigenpairs"]).iter().map(|pair| number(&pair["value"])).collect()
}

/// Writes unique entries, given in lexicographic order, as coordinate text.
fn write_entries(path: &Path, order: &Value, dim: &Value, entries: &Value) -> Result<()> {
    let (mut index, dim) = (vec![1; number(order) as usize], number(dim) as usize);
    let mut text = String::new();
    for entry in list(entries) {
        index.iter().try_for_each(|i| write!(text, "{i} "))?;
        writeln!(text, "{entry}")?;
        if let Some(at) = index.iter().rposition(|&i| i < dim) {
            let next = index[at] + 1;
            index[at..].fill(next);
        }
    }
    Ok(fs::write(path, text)?)
}

fn spectrum(beig: &Beig, case: &Value, work: &Path) -> Result<()> {
    let (a, b) = (work.join("a.txt"), case.get("b_entries").map(|_| work.join("b.txt")));
    write_entries(&a, &case["order"], &case["dim"], &case["entries"])?;
    if let Some(b) = &b {
        write_entries(b, &case["b_order"], &case["dim"], &case["b_entries"])?;
    }
    let kind = case["kind"].as_str().context("the case has no kind")?;
    let all = beig.json(&format!("all --kind {kind}"), &a, b.as_deref())?;
    let (found, expected) =
        (eigenvalues(&all), list(&case["eigenvalues"]).iter().map(number).collect::<Vec<_>>());
    let close = |a: f64, b: f64| (a - b).abs() <= number(&case["tolerance"]);
    for &value in &expected {
        ensure!(found.iter().any(|&listed| close(listed, value)), "`all` lacks {value}");
    }
    // All eigenvalues of `alternating-harmonic` are known too, although it has a continuum of
    // eigenvectors, so that the command cannot call its list complete.
    if case["complete"] == true || case["name"] == "alternating-harmonic" {
        ensure!(all["complete"] == case["complete"], "`complete` is {}", all["complete"]);
        let same = found.len() == expected.len()
            && found.iter().zip(&expected).all(|(&a, &b)| close(a, b));
        ensure!(
            same,
            "`all` lists {} eigenvalues, not the {} expected",
            found.len(),
            expected.len()
        );
    }
    for method in ["auto", "fcg"] {
        let local = eigenvalues(&beig.json(
            &format!("solve --kind {kind} --method {method} --starts 300"),
            &a,
            b.as_deref(),
        )?);
        let agree = local.first().zip(found.first()).is_some_and(|(&a, &b)| close(a, b));
        ensure!(
            agree,
            "{method} gives {:?}, but the largest is {:?}",
            local.first(),
            found.first()
        );
    }
    Ok(())
}

/// Each file holds the Kofidis-Regalia tensor, whose largest Z-eigenvalue is known.
fn format(beig: &Beig, file: &Path) -> Result<()> {
    let value = number(&beig.json("solve", file, None)?["eigenpairs"][0]["value"]);
    ensure!((value - 0.889322).abs() <= 5e-7, "the largest eigenvalue is {value}");
    Ok(())
}

fn kurtosis(beig: &Beig, folder: &Path) -> Result<()> {
    let report = beig.json("stack --kind d", &folder.join("a.npy"), Some(&folder.join("d.npy")))?;
    let expected = scans::read_npy(&folder.join("largest.npy"))?;
    ensure!(list(&report["values"]).len() == expected.len(), "the numbers of voxels differ");
    for (voxel, (found, expected)) in list(&report["values"]).iter().zip(expected).enumerate() {
        let error = (number(found) / expected - 1.0).abs();
        let excused =
            scans::BADLY_CONDITIONED.contains(&voxel) && (found.is_null() || error <= 1e-4);
        ensure!(error <= 1e-8 || excused, "voxel {voxel} is {found}, not {expected}");
    }
    Ok(())
}

fn ask_ubuntu(beig: &Beig, folder: &Path) -> Result<()> {
    let report = beig.json("hypergraph", &folder.join("ask-ubuntu-4.txt"), None)?;
    ensure!(
        (number(&report["value"]) - 1897.576517).abs() <= 1e-6,
        "the radius is {}",
        report["value"]
    );
    for line in fs::read_to_string(folder.join("ask-ubuntu-4-centrality.txt"))?.lines() {
        let (node, published) = line.split_once(' ').context("a centrality line has one field")?;
        let found = number(&report["centrality"][node]);
        ensure!(
            (found / published.parse::<f64>()? - 1.0).abs() <= 1e-4,
            "node {node} has {found}, not {published}"
        );
    }
    Ok(())
}

fn enron(beig: &Beig, file: &Path) -> Result<()> {
    for (words, radius, node, score) in [
        ("hypergraph --unique", 53.11770276, "63", 0.00870838),
        ("hypergraph", 750.6128445, "55", 0.01299086),
    ] {
        let report = beig.json(words, file, None)?;
        let (value, top) = (number(&report["value"]), number(&report["centrality"][node]));
        ensure!(
            (value / radius - 1.0).abs() <= 1e-9 && (top - score).abs() <= 1e-8,
            "`{words}` gives {value} and {top}"
        );
    }
    Ok(())
}

/// No value is published for this one, so the eigenvalue equation is checked from the file itself.
fn lesmis(beig: &Beig, file: &Path) -> Result<()> {
    ensure!(
        beig.json("hypergraph", file, None)?["converged"] == true,
        "the whole file did not converge"
    );
    let document: Value = serde_json::from_slice(&fs::read(file)?)?;
    let mut edges: HashMap<&Value, Vec<&str>> = HashMap::new();
    for incidence in list(&document["incidences"]) {
        edges.entry(&incidence["edge"]).or_default().extend(incidence["node"].as_str());
    }
    for order in 2..=5 {
        let report = beig.json(&format!("hypergraph --order {order}"), file, None)?;
        let x = |node: &str| number(&report["centrality"][node]);
        let mut images: HashMap<&str, f64> = HashMap::new();
        for record in list(&document["edges"]) {
            let Some(nodes) = edges.get(&record["edge"]).filter(|nodes| nodes.len() == order)
            else {
                continue;
            };
            for node in nodes {
                let others: f64 =
                    nodes.iter().filter(|other| *other != node).map(|other| x(other)).product();
                *images.entry(node).or_default() += number(&record["weight"]) * others;
            }
        }
        ensure!(
            (images.keys().map(|node| x(node)).sum::<f64>() - 1.0).abs() < 1e-12,
            "the sum is not 1 for order {order}"
        );
        for (node, image) in images {
            let expected = number(&report["value"]) * x(node).powi(order as i32 - 1);
            ensure!(
                (image - expected).abs() <= 1e-8 * expected,
                "the equation fails at {node} for order {order}"
            );
        }
    }
    Ok(())
}
