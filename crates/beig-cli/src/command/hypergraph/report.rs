//! A hypergraph's results on the screen and in a file.

use std::io::{self, Write};

use beig_core::{ComponentRanking, Ranking};
use serde::Serialize;

use crate::output::{self, SHOWN_ROWS, count};

#[derive(Serialize)]
pub struct Report<'a> {
    #[serde(flatten)]
    pub ranking: Ranking<&'a str>,
    pub solve_seconds: f64,
    pub order: usize,
    pub nodes: usize,
    pub edges: usize,
    pub interrupted: bool,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

pub fn write_csv(out: &mut dyn Write, ranking: &Ranking<&str>) -> io::Result<()> {
    // The byte-order mark makes a spreadsheet read the labels as UTF-8.
    let is_ascii = ranking.centrality.iter().all(|(label, _)| label.is_ascii());
    writeln!(out, "{}rank,node,centrality", if is_ascii { "" } else { "\u{feff}" })?;
    for (rank, (label, score)) in (1..).zip(&ranking.centrality) {
        // A spreadsheet runs a cell that begins like this as a formula, even in quotes. A leading
        // apostrophe makes it text.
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
    let ranking = &report.ranking;
    let (value, state) = (
        output::value(ranking.value),
        if ranking.converged { "converged" } else { "not converged" },
    );
    writeln!(out, "{headline}")?;
    if let (Some(lower), Some(upper)) = (ranking.lower, ranking.upper) {
        writeln!(
            out,
            "H-spectral radius {value}, between {} and {}",
            output::value(lower),
            output::value(upper)
        )?;
    }
    if let Some(residual) = ranking.residual {
        writeln!(out, "Z-eigenvalue {value}, with residual {}", output::residual(residual))?;
    }
    writeln!(
        out,
        "{state} after {} in {:.4} s",
        count(ranking.iterations, "iteration"),
        report.solve_seconds
    )?;
    let row = |&(label, score): &(&str, f64)| [output::value(score), label.into()];
    output::table(
        out,
        ["centrality", "node"],
        ranking.centrality.iter().take(SHOWN_ROWS).map(row),
    )?;
    output::more_rows(out, report.nodes, "--json")?;
    if !ranking.components.is_empty() {
        writeln!(out, "The hypergraph is disconnected:")?;
        let row = |part: &ComponentRanking<&str>| {
            [
                output::value(part.value),
                part.centrality.len().to_string(),
                part.centrality[0].0.into(),
            ]
        };
        output::table(
            out,
            ["radius", "nodes", "most central node"],
            ranking.components.iter().take(SHOWN_ROWS).map(row),
        )?;
        output::more_rows(out, ranking.components.len(), "--json")?;
    }
    Ok(())
}
