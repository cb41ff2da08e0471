//! `beig hypergraph`: the spectral radius and the centrality of the nodes.

use std::io::{self, Write};
use std::time::Instant;

use beig_core::{ComponentCentrality, PerronOptions, centrality};
use serde::{Serialize, Serializer};
use symtensor_io::{LabelledHypergraph, Note, ReadOptions, read_edges};

use crate::args::Hypergraph;
use crate::failure::Failure;
use crate::input::{headline, note_texts, with};
use crate::output::{self, SHOWN_ROWS, count};
use crate::stderr::diagnose;

#[derive(Serialize)]
struct Report<'a> {
    value: f64,
    lower: f64,
    upper: f64,
    converged: bool,
    iterations: usize,
    centrality: Scores<'a>,
    connected: bool,
    /// Empty for a connected hypergraph, where it would repeat the above.
    components: Vec<Part<'a>>,
    solve_seconds: f64,
    order: usize,
    nodes: usize,
    edges: usize,
    notes: Vec<String>,
}

#[derive(Serialize)]
struct Part<'a> {
    value: f64,
    centrality: Scores<'a>,
}

/// Labels with their centralities, highest first, written as a JSON object.
struct Scores<'a>(Vec<(&'a str, f64)>);

impl<'a> Scores<'a> {
    fn new(labels: impl Iterator<Item = &'a String>, vector: &[f64]) -> Self {
        let mut scores: Vec<_> = labels.map(String::as_str).zip(vector.iter().copied()).collect();
        scores.sort_by(|a, b| b.1.total_cmp(&a.1));
        Self(scores)
    }
}

impl Serialize for Scores<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().copied())
    }
}

pub fn run(args: &Hypergraph) -> Result<(), Failure> {
    let weighted = (args.weighted || args.unweighted).then_some(args.weighted);
    let edges = read_edges(&args.file, &with(ReadOptions::new(), weighted, ReadOptions::weighted))?;
    let uniform = edges.value.uniform(args.order)?;
    let LabelledHypergraph { graph, labels, .. } = &uniform.value;
    let notes = [edges.notes, uniform.notes.clone()].concat();

    let options = with(
        PerronOptions::new().tolerance(args.tol),
        args.max_iter,
        PerronOptions::max_iterations,
    );
    let options = with(options, args.threads, PerronOptions::threads);
    let began = Instant::now();
    let result = centrality(graph, &options)?;
    let solve_seconds = began.elapsed().as_secs_f64();

    let (whole, connected) = (&result.whole, result.components[0].nodes.len() == labels.len());
    let part = |ComponentCentrality { nodes, result, .. }: &ComponentCentrality| Part {
        value: result.value,
        centrality: Scores::new(nodes.iter().map(|&node| &labels[node]), &result.vector),
    };
    let report = Report {
        value: whole.value,
        lower: whole.lower,
        upper: whole.upper,
        converged: whole.converged,
        iterations: whole.iterations,
        centrality: Scores::new(labels.iter(), &whole.vector),
        connected,
        components: result.components.iter().filter(|_| !connected).map(part).collect(),
        solve_seconds,
        order: graph.order(),
        nodes: labels.len(),
        edges: graph.edge_count(),
        notes: note_texts(&notes),
    };
    let content = format!(
        "{} of size {}, over {}",
        count(report.edges, "edge"),
        report.order,
        count(report.nodes, "node")
    );
    output::report(args.json, &report, |out| {
        write_text(out, &headline(&args.file, &content, &notes), &report)
    })?;
    // These are guesses, which a script that reads only the numbers should still hear of.
    for note in notes.iter().filter(|note| {
        args.json && matches!(note, Note::Windows1252 | Note::Heading(_) | Note::Comment(_))
    }) {
        diagnose("warning", format!("{}: {note}", args.file.display()));
    }
    if args.json && !connected {
        diagnose("warning", disconnected(&report));
    }
    if !whole.converged {
        let message = format!(
            "the bounds did not meet in {} iterations; raise --max-iter or --tol",
            whole.iterations
        );
        return Err(Failure::NoResult(message));
    }
    Ok(())
}

fn disconnected(report: &Report<'_>) -> String {
    format!(
        "disconnected, so solved by component ({} with edges); the centrality is 0 outside those of the largest radius",
        report.components.len()
    )
}

fn write_text(out: &mut dyn Write, headline: &str, report: &Report<'_>) -> io::Result<()> {
    let [value, lower, upper] = [report.value, report.lower, report.upper].map(output::value);
    let state = if report.converged { "converged" } else { "not converged" };
    writeln!(out, "{headline}\nH-spectral radius {value}, between {lower} and {upper}")?;
    writeln!(
        out,
        "{state} after {} in {:.4} s",
        count(report.iterations, "iteration"),
        report.solve_seconds
    )?;
    // A label must not be able to move the terminal's cursor.
    let printable = |label: &str| label.replace(char::is_control, "\u{fffd}");
    let row = |&(label, score): &(&str, f64)| [output::value(score), printable(label)];
    output::table(
        out,
        ["centrality", "node"],
        report.centrality.0.iter().take(SHOWN_ROWS).map(row),
    )?;
    output::more_rows(out, report.nodes, "--json")?;
    if !report.connected {
        writeln!(out, "The hypergraph is {}.", disconnected(report))?;
        let row = |part: &Part<'_>| {
            [
                output::value(part.value),
                part.centrality.0.len().to_string(),
                printable(part.centrality.0[0].0),
            ]
        };
        output::table(
            out,
            ["radius", "nodes", "most central node"],
            report.components.iter().take(SHOWN_ROWS).map(row),
        )?;
        output::more_rows(out, report.components.len(), "--json")?;
    }
    Ok(())
}
