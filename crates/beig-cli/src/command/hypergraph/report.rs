//! A hypergraph's results on the screen and in a file.

use std::io::{self, Write};

use serde::{Serialize, Serializer};

use crate::output::{self, SHOWN_ROWS, count};

#[derive(Serialize)]
pub struct Report<'a> {
    pub value: f64,
    /// Only H-centrality has these.
    pub lower: Option<f64>,
    pub upper: Option<f64>,
    pub centrality_error: Option<f64>,
    /// Only Z-centrality has this.
    pub residual: Option<f64>,
    pub converged: bool,
    pub iterations: usize,
    pub centrality: Scores<'a>,
    pub connected: bool,
    /// Empty for a connected hypergraph, where it would repeat the above.
    pub components: Vec<Part<'a>>,
    pub solve_seconds: f64,
    pub order: usize,
    pub nodes: usize,
    pub edges: usize,
    pub interrupted: bool,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

#[derive(Serialize)]
pub struct Part<'a> {
    pub value: f64,
    pub centrality: Scores<'a>,
}

/// Labels with their centralities, highest first, written as a JSON object.
pub struct Scores<'a>(Vec<(&'a str, f64)>);

impl<'a> Scores<'a> {
    pub fn new(labels: impl Iterator<Item = &'a String>, vector: &[f64]) -> Self {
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

pub fn write_csv(out: &mut dyn Write, report: &Report<'_>) -> io::Result<()> {
    // The byte-order mark makes a spreadsheet read the labels as UTF-8.
    let is_ascii = report.centrality.0.iter().all(|(label, _)| label.is_ascii());
    writeln!(out, "{}rank,node,centrality", if is_ascii { "" } else { "\u{feff}" })?;
    for (rank, (label, score)) in (1..).zip(&report.centrality.0) {
        // A spreadsheet would run these as formulas, quoted or not.
        let guard = if label.trim_start().starts_with(['=', '+', '-', '@'])
            || label.starts_with(['\t', '\r'])
        {
            "'"
        } else {
            ""
        };
        writeln!(out, "{rank},\"{guard}{}\",{score:?}", label.replace('"', "\"\""))?;
    }
    Ok(())
}

pub fn write_text(out: &mut dyn Write, headline: &str, report: &Report<'_>) -> io::Result<()> {
    let (value, state) =
        (output::value(report.value), if report.converged { "converged" } else { "not converged" });
    writeln!(out, "{headline}")?;
    if let (Some(lower), Some(upper)) = (report.lower, report.upper) {
        writeln!(
            out,
            "H-spectral radius {value}, between {} and {}",
            output::value(lower),
            output::value(upper)
        )?;
    }
    if let Some(residual) = report.residual {
        writeln!(out, "Z-eigenvalue {value}, with residual {}", output::residual(residual))?;
    }
    writeln!(
        out,
        "{state} after {} in {:.4} s",
        count(report.iterations, "iteration"),
        report.solve_seconds
    )?;
    let row = |&(label, score): &(&str, f64)| [output::value(score), label.into()];
    output::table(
        out,
        ["centrality", "node"],
        report.centrality.0.iter().take(SHOWN_ROWS).map(row),
    )?;
    output::more_rows(out, report.nodes, "--json")?;
    if !report.components.is_empty() {
        writeln!(out, "The hypergraph is disconnected:")?;
        let row = |part: &Part<'_>| {
            [
                output::value(part.value),
                part.centrality.0.len().to_string(),
                part.centrality.0[0].0.into(),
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
