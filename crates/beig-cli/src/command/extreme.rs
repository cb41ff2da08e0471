//! `beig extreme`: the largest or smallest eigenvalue, with a proof where one can be had.

use std::io::{self, Write};

use beig_global::{Extreme, Options, extreme_observed};
use symtensor_io::write_with;

use crate::args;
use crate::failure::Failure;
use crate::input::{describe, headline, with};
use crate::output::{self, Facts, Report, WithVerdict};
use crate::progress::Watch;
use crate::stderr::warn;

pub fn run(args: &args::Extreme) -> Result<(), Failure> {
    let options =
        Options::new().which(args.which).seed(args.common.seed).nonnegative(args.nonnegative);
    let options =
        with(with(options, args.seconds, Options::seconds), args.common.threads, Options::threads);
    let (loaded, b, remarks) = args.problem.read(&args.file, &args.reading, &args.text)?;
    let a = loaded.value.as_dyn();

    let watch = Watch::new(100, "%");
    let result = extreme_observed(a, b.constraint(), &options, &|progress| watch.follow(progress))?;
    let facts = Facts::new(&loaded, &remarks, args.common.seed, watch.finish());

    let mut warnings = result.warnings();
    // The text report already states the library's warnings, so stderr repeats them only for JSON.
    let told_in_text = if args.common.json { 0 } else { warnings.len() };
    warnings
        .extend(args.certificate.iter().flat_map(|path| result.missing_certificate_warning(path)));
    let verdict = remarks.qualify(&result);
    let report =
        Report::new(WithVerdict { result: result.report(), verdict }, &remarks, &warnings, facts);
    let printed = output::report(args.common.json, &report, |out| {
        writeln!(out, "{}", headline(&args.file, &describe(&loaded.value), &remarks))?;
        write_text(out, args, &result, &report.result.verdict, &report.facts)
    });
    warn(&warnings[told_in_text..]);
    let path = args.certificate.as_deref().filter(|_| result.certificate.is_some());
    output::save_last([printed], path, |path| {
        Ok(write_with(path, |out| output::write_json(out, &result.certificate))?)
    })
}

fn write_text(
    out: &mut dyn Write,
    args: &args::Extreme,
    result: &Extreme,
    verdict: &str,
    facts: &Facts,
) -> io::Result<()> {
    let (which, letter, seconds) = (args.which, args.problem.letter(), facts.solve_seconds);
    let (what, header) = match args.nonnegative {
        true => (
            format!("value found over x ≥ 0, with the constraint of kind {letter}"),
            ["value", "residual", "vector"],
        ),
        false => (format!("{letter}-eigenpair found"), ["eigenvalue", "residual", "eigenvector"]),
    };
    writeln!(out, "The {which} {what}, in {seconds:.4} s")?;
    let row =
        [result.value_text(), output::residual(result.residual), facts.vector(&result.vector)];
    output::table(out, header, [row].into_iter())?;
    writeln!(out, "{verdict}")?;
    output::offer_seconds(out, result.obstacle)
}
