//! `beig solve`: a local method from many starts.

use std::io::{self, Write};

use beig_core::{
    Eigenpair, History, Options, Problem, Recorder, Setting, Solution, Status, Warning, Which,
};
use beig_plot::Curve;
use symtensor_io::{ReadOptions, read_vectors};

use crate::args::Solve;
use crate::failure::Failure;
use crate::input::{describe, headline, remark_on_other, with};
use crate::output::{self, Facts, Report, SHOWN_ROWS, count};
use crate::progress::Watch;
use crate::stderr::warn;

/// More curves than this would hide each other.
const PLOTTED_RUNS: usize = 100;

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
            "those flags do not apply to this file; keep only the vectors in it",
        ));
        starts = given.value.len();
        options = options.start_vectors(given.value);
    }

    let watch = Watch::new(starts, "starts");
    let problem = Problem::with_constraint(a, b.constraint())?;
    let recorder =
        Recorder::before(&watch).starts(0..args.plot.as_ref().map_or(0, |_| PLOTTED_RUNS));
    let solution = problem.solve_observed(&options, &recorder)?;
    let histories = recorder.into_histories();
    let facts = Facts::new(&loaded, &remarks, solution.seed, watch.finish());

    let warnings: Vec<_> = solution.warnings().iter().map(with_flag).collect();
    let report = Report::new(solution.report(), &remarks, &warnings, facts);
    let printed = output::report(args.common.json, &report, |out| {
        writeln!(out, "{}", headline(&args.file, &describe(&loaded.value), &remarks))?;
        write_text(out, args, &solution, &report.facts)
    });
    warn(&warnings);
    let found =
        solution.best().map(drop).ok_or_else(|| Failure::NoResult("no start converged".into()));
    output::save_last([printed, found], args.plot.as_deref(), |path| {
        output::save_figure(path, plot(args, &solution, &histories))
    })
}

/// Draws the runs in grey, and in colour the best of those that converged.
fn plot(
    args: &Solve,
    solution: &Solution,
    histories: &[History],
) -> Result<String, beig_plot::Error> {
    let sign = if args.search.which == Which::Smallest { -1.0 } else { 1.0 };
    let height = |run: &&History| sign * run.value.last().unwrap_or(&f64::NAN);
    let has_converged = |run: &&History| {
        solution.runs.get(run.start).is_some_and(|end| end.status == Status::Converged)
    };
    let best =
        histories.iter().filter(has_converged).max_by(|a, b| height(a).total_cmp(&height(b)));
    let curves: Vec<_> = histories
        .iter()
        .map(|run| {
            with(
                Curve::new(&run.value, &run.residual),
                (Some(run) == best).then_some("best of these"),
                Curve::label,
            )
        })
        .collect();
    let first = if histories.len() < solution.runs.len() { "the first " } else { "" };
    let name = args.file.file_name().unwrap_or_default().display();
    let (method, starts) = (solution.method, count(histories.len(), "start"));
    beig_plot::convergence(&format!("{name}: {method} from {first}{starts}"), &curves)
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
