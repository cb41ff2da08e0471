//! `beig extreme`: the largest or smallest eigenvalue, with a proof where one can be had.

use std::io::{self, Write};

use beig_global::{Extreme, Obstacle, Options, Progress, Stage, extreme_observed};
use serde::Serialize;
use symtensor_io::write_with;

use crate::args;
use crate::failure::Failure;
use crate::input::{Constraint, describe, headline, with};
use crate::output::{self, Facts};
use crate::progress::Watch;
use crate::stderr::diagnose;

#[derive(Serialize)]
struct Report<'a> {
    value: f64,
    vector: &'a [f64],
    residual: f64,
    converged: bool,
    bound: Option<f64>,
    proved: bool,
    proof: Option<String>,
    positive_definite: Option<bool>,
    which: &'static str,
    warnings: Vec<String>,
    #[serde(flatten)]
    facts: Facts,
}

pub fn run(args: &args::Extreme) -> Result<(), Failure> {
    args.certificate.as_deref().map_or(Ok(()), output::check_folder)?;
    let options = Options::new().which(args.which).seed(args.common.seed);
    let options =
        with(with(options, args.seconds, Options::seconds), args.common.threads, Options::threads);
    let (loaded, constraint, notes) = args.problem.read(&args.file, &args.reading, &args.text)?;
    let a = loaded.value.as_dyn();

    let watch = Watch::new(100, "%");
    let observer = |progress: Progress| {
        watch.show_stage(if progress.stage == Stage::Proof {
            "%, proving"
        } else {
            "%, searching"
        });
        watch.show((100.0 * progress.fraction) as usize, 100);
        watch.control()
    };
    let b = match &constraint {
        Constraint::Kind(kind) => kind.into(),
        Constraint::Tensor(b) => beig_global::Constraint::B(b.as_dyn()),
    };
    let result = extreme_observed(a, b, &options, &observer)?;
    let (solve_seconds, interrupted) = watch.finish();

    let mut warnings = result.warnings();
    let told_in_text = if args.common.json { 0 } else { warnings.len() };
    let mut saved = Ok(());
    match (&args.certificate, &result.certificate) {
        (Some(path), Some(proof)) => saved = write_with(path, |out| output::write_json(out, proof)),
        (Some(path), None) => {
            warnings.push(format!("there is no bound, so {} was not written", path.display()))
        }
        (None, _) => {}
    }
    let report = Report {
        value: result.value,
        vector: &result.vector,
        residual: result.residual,
        converged: result.converged,
        bound: result.bound,
        proved: result.proved,
        proof: result.proof().map(|proof| proof.to_string()),
        positive_definite: result.positive_definite,
        which: args.which.name(),
        warnings,
        facts: Facts {
            solve_seconds,
            order: a.order(),
            dim: a.dim(),
            seed: args.common.seed,
            interrupted,
            variables: loaded.variables().map(Vec::from),
            notes: notes.clone(),
        },
    };
    let printed = output::report(args.common.json, &report, |out| {
        writeln!(out, "{}", headline(&args.file, &describe(&loaded.value), &notes))?;
        write_text(out, args, &result, &report.facts)
    });
    report.warnings[told_in_text..].iter().for_each(|warning| diagnose("warning", warning));
    saved?;
    printed
}

fn write_text(
    out: &mut dyn Write,
    args: &args::Extreme,
    result: &Extreme,
    facts: &Facts,
) -> io::Result<()> {
    let (which, letter, seconds) = (args.which, args.problem.letter(), facts.solve_seconds);
    writeln!(out, "The {which} {letter}-eigenpair found, in {seconds:.4} s")?;
    let row = [
        output::value(result.value),
        output::residual(result.residual),
        facts.vector(&result.vector),
    ];
    output::table(out, ["eigenvalue", "residual", "eigenvector"], [row].into_iter())?;
    writeln!(out, "{result}")?;
    match result.obstacle {
        None | Some(Obstacle::Stopped) => Ok(()),
        Some(_) => writeln!(out, "--seconds S sets the time to spend."),
    }
}
