//! `beig solve`: a local method from many starts.

use std::io::{self, Write};

use beig_core::{Eigenpair, Options, Problem, Setting, Warning};
use serde::Serialize;

use crate::args::Solve;
use crate::failure::Failure;
use crate::input::{Constraint, describe, headline, with};
use crate::output::{self, Facts, SHOWN_ROWS, count};
use crate::progress::Watch;
use crate::stderr::diagnose;

#[derive(Serialize)]
struct Report<'a> {
    eigenpairs: Vec<Pair<'a>>,
    starts: usize,
    converged: usize,
    contractions: usize,
    method: String,
    warnings: Vec<String>,
    #[serde(skip)]
    rarely_reached: Option<usize>,
    #[serde(flatten)]
    facts: Facts,
}

#[derive(Serialize)]
struct Pair<'a> {
    value: f64,
    vector: &'a [f64],
    residual: f64,
    r#type: String,
    occurrences: usize,
    mean_iterations: f64,
}

impl<'a> From<&'a Eigenpair> for Pair<'a> {
    fn from(pair: &'a Eigenpair) -> Self {
        let Eigenpair { value, residual, occurrences, mean_iterations, .. } = *pair;
        Self {
            value,
            vector: &pair.vector,
            residual,
            r#type: pair.pair_type.to_string(),
            occurrences,
            mean_iterations,
        }
    }
}

pub fn run(args: &Solve) -> Result<(), Failure> {
    let options =
        with(args.search.options(&args.common).starts(args.starts), args.shift, Options::shift);
    let (loaded, constraint, notes) = args.problem.read(&args.file, &args.reading, &args.text)?;
    let a = loaded.value.as_dyn();

    let watch = Watch::new(args.starts, "starts");
    let problem = match &constraint {
        Constraint::Kind(kind) => Problem::new(a, kind)?,
        Constraint::Tensor(b) => Problem::b(a, b.as_dyn())?,
    };
    let solution = problem.solve_observed(&options, &watch)?;
    let (solve_seconds, interrupted) = watch.finish();

    let report = Report {
        eigenpairs: solution.eigenpairs.iter().map(Pair::from).collect(),
        starts: solution.runs.len(),
        converged: solution.converged_starts(),
        contractions: solution.contractions(),
        method: solution.method.to_string(),
        warnings: solution.warnings().iter().map(with_flag).collect(),
        rarely_reached: solution.rarely_reached(),
        facts: Facts {
            solve_seconds,
            order: a.order(),
            dim: a.dim(),
            seed: solution.seed,
            interrupted,
            variables: loaded.variables().map(Vec::from),
            notes: notes.clone(),
        },
    };
    output::report(args.common.json, &report, |out| {
        write_text(out, args, &headline(&args.file, &describe(&loaded.value), &notes), &report)
    })?;
    report.warnings.iter().for_each(|warning| diagnose("warning", warning));
    solution.best().map(drop).ok_or_else(|| Failure::NoResult("no start converged".into()))
}

/// The library's sentence, and the flag that it concerns.
fn with_flag(warning: &Warning) -> String {
    let flag = match warning {
        Warning::IterationLimit { .. } => "--max-iter",
        Warning::Stalled { .. } => "--tol",
        Warning::IgnoredSetting { setting: Setting::Shift, .. } => "--shift",
        _ => return warning.to_string(),
    };
    format!("{warning} (see {flag})")
}

fn write_text(
    out: &mut dyn Write,
    args: &Solve,
    headline: &str,
    report: &Report<'_>,
) -> io::Result<()> {
    let Report {
        starts, converged, facts: Facts { solve_seconds, .. }, method, eigenpairs, ..
    } = report;
    let (extreme, letter) = (args.search.which, args.problem.letter());
    writeln!(out, "{headline}")?;
    writeln!(
        out,
        "{letter}-eigenpairs by {method}, {extreme} first: {converged} of {starts} starts converged in {solve_seconds:.4} s"
    )?;
    let row = |pair: &Pair<'_>| {
        let (starts, iterations) =
            (pair.occurrences.to_string(), format!("{:.1}", pair.mean_iterations));
        [
            output::value(pair.value),
            pair.r#type.clone(),
            starts,
            iterations,
            output::residual(pair.residual),
            report.facts.vector(pair.vector),
        ]
    };
    let header = ["eigenvalue", "type", "starts", "iterations", "residual", "eigenvector"];
    output::table(out, header, eigenpairs.iter().take(SHOWN_ROWS).map(row))?;
    output::more_rows(out, eigenpairs.len(), "--json")?;
    if eigenpairs.is_empty() {
        return Ok(());
    }
    writeln!(out, "The best of many starts is not proven to be the global {extreme} eigenvalue.")?;
    match report.rarely_reached {
        Some(few) => writeln!(
            out,
            "Only {} reached this one, so there may be a better; `beig extreme` looks for it.",
            count(few, "start")
        ),
        None => writeln!(out, "`beig extreme` searches harder, and proves it where it can."),
    }
}
