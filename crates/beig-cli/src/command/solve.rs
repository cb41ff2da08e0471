//! `beig solve`: a local method from many starts.

use std::io::{self, Write};

use beig_core::{Eigenpair, Options, Problem, Setting, Solution, Warning};
use symtensor_io::{ReadOptions, read_vectors};

use crate::args::Solve;
use crate::failure::Failure;
use crate::input::{describe, headline, remark_on_other, with};
use crate::output::{self, Facts, Report, SHOWN_ROWS, count};
use crate::progress::Watch;
use crate::stderr::warn;

pub fn run(args: &Solve) -> Result<(), Failure> {
    let options =
        with(args.search.options(&args.common).starts(args.starts), args.shift, Options::shift);
    let options = options.precision(args.precision).classify(!args.no_classify);
    let (loaded, b, mut remarks) = args.problem.read(&args.file, &args.reading, &args.text)?;
    let a = loaded.value.as_dyn();

    let (mut options, mut starts) = (options, args.starts);
    if let Some(path) = &args.start {
        let given = read_vectors(path, a.dim(), &ReadOptions::new())?;
        remarks.add(remark_on_other(
            path,
            &given.notes,
            "to settle it, save the vectors alone, between blanks",
        ));
        starts = given.value.len();
        options = options.start_vectors(given.value);
    }

    let watch = Watch::new(starts, "starts");
    let problem = Problem::with_constraint(a, b.constraint())?;
    let solution = problem.solve_observed(&options, &watch)?;
    let facts = Facts::new(&loaded, &remarks, solution.seed, watch.finish());

    let warnings: Vec<_> = solution.warnings().iter().map(with_flag).collect();
    let report = Report::new(solution.report(), &remarks, &warnings, facts);
    output::report(args.common.json, &report, |out| {
        writeln!(out, "{}", headline(&args.file, &describe(&loaded.value), &remarks))?;
        write_text(out, args, &solution, &report.facts)
    })?;
    warn(&warnings);
    solution.best().map(drop).ok_or_else(|| Failure::NoResult("no start converged".into()))
}

/// The library's warning, followed by the flag that would settle it, if there is one.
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
    solution: &Solution,
    facts: &Facts,
) -> io::Result<()> {
    let Solution { eigenpairs, method, .. } = solution;
    let (converged, starts, seconds) =
        (solution.converged_starts(), solution.runs.len(), facts.solve_seconds);
    let (extreme, letter) = (args.search.which, args.problem.letter());
    writeln!(
        out,
        "{letter}-eigenpairs by {method}, {extreme} first: {converged} of {starts} starts converged in {seconds:.4} s"
    )?;
    let row = |pair: &Eigenpair| {
        let (starts, iterations) =
            (pair.occurrences.to_string(), format!("{:.1}", pair.mean_iterations));
        [
            output::value(pair.value),
            pair.pair_type.to_string(),
            starts,
            iterations,
            output::residual(pair.residual),
            facts.vector(&pair.vector),
        ]
    };
    let header = ["eigenvalue", "type", "starts", "iterations", "residual", "eigenvector"];
    output::table(out, header, eigenpairs.iter().take(SHOWN_ROWS).map(row))?;
    output::more_rows(out, eigenpairs.len(), "--json")?;
    if eigenpairs.is_empty() {
        return Ok(());
    }
    writeln!(out, "The best of many starts is not proven to be the global {extreme} eigenvalue.")?;
    match solution.rarely_reached() {
        Some(few) => writeln!(
            out,
            "Only {} reached this one, so there may be a better; `beig extreme` looks for it.",
            count(few, "start")
        ),
        None => writeln!(out, "`beig extreme` searches harder, and proves it where it can."),
    }
}
