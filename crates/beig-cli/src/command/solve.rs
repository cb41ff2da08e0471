//! `beig solve`: a local method from many starts.

use std::io::{self, Write};

use beig_core::{Eigenpair, Method, Options, Problem, Solution, Status};
use serde::Serialize;

use crate::args::Solve;
use crate::failure::Failure;
use crate::input::{Constraint, describe, headline, note_texts, with};
use crate::output::{self, Facts, SHOWN_ROWS, count};
use crate::progress::Watch;
use crate::stderr::diagnose;

#[derive(Serialize)]
struct Report<'a> {
    eigenpairs: Vec<Pair<'a>>,
    starts: usize,
    converged: usize,
    method: String,
    warnings: Vec<String>,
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
    if args.shift.is_some() && args.search.method != Method::Sshopm {
        return Err(Failure::input("--shift applies only to --method sshopm"));
    }
    let options =
        with(args.search.options(&args.common).starts(args.starts), args.shift, Options::shift);
    let constraint = args.problem.constraint(&args.reading)?;
    let loaded = args.reading.tensor(&args.file, &args.text)?;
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
        method: solution.method.to_string(),
        warnings: warnings(args, &solution, interrupted),
        facts: Facts {
            solve_seconds,
            order: a.order(),
            dim: a.dim(),
            seed: solution.seed,
            interrupted,
            notes: note_texts(&loaded.notes),
        },
    };
    output::report(args.common.json, &report, |out| {
        write_text(
            out,
            args,
            &headline(&args.file, &describe(&loaded.value), &loaded.notes),
            &report,
        )
    })?;
    report.warnings.iter().for_each(|warning| diagnose("warning", warning));
    solution.best().map(drop).ok_or_else(|| Failure::NoResult("no start converged".into()))
}

fn warnings(args: &Solve, solution: &Solution, interrupted: bool) -> Vec<String> {
    let ended = |status| solution.runs.iter().filter(|run| run.status == status).count();
    let mut warnings = Vec::new();
    if interrupted {
        warnings.push(format!(
            "interrupted; these are the results of {} of {} starts",
            solution.converged_starts(),
            args.starts
        ));
    }
    if let limited @ 1.. = ended(Status::IterationLimit) {
        warnings.push(format!(
            "{} did not converge within --max-iter {}",
            count(limited, "start"),
            args.search.max_iter
        ));
    }
    if let stalled @ 1.. = ended(Status::Stalled) {
        warnings.push(format!(
            "{} stalled in rounding error before reaching --tol {:e}",
            count(stalled, "start"),
            args.search.tol
        ));
    }
    if solution.best().is_some() && solution.unfinished.is_some() {
        let extreme = args.search.which;
        warnings.push(format!("an unfinished start had passed the first eigenvalue listed, so that is not the {extreme}"));
    }
    warnings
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
            output::vector(pair.vector),
        ]
    };
    let header = ["eigenvalue", "type", "starts", "iterations", "residual", "eigenvector"];
    output::table(out, header, eigenpairs.iter().take(SHOWN_ROWS).map(row))?;
    output::more_rows(out, eigenpairs.len(), "--json")?;
    let Some(best) = eigenpairs.first() else { return Ok(()) };
    writeln!(out, "The best of many starts is not proven to be the global {extreme} eigenvalue.")?;
    match best.occurrences {
        few @ ..=2 => writeln!(
            out,
            "Only {} reached this one, so more --starts may find a better.",
            count(few, "start")
        ),
        _ => writeln!(out, "For a small tensor, `beig all` settles it."),
    }
}
