//! `beig check`: whether a certificate holds for a file.

use std::path::Path;

use beig_global::{Certificate, Check, check};
use serde::Serialize;

use crate::args;
use crate::failure::Failure;
use crate::input::{describe, headline};
use crate::output;
use crate::stderr::warn;

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    result: Check,
    verdict: String,
    kind: &'static str,
    warnings: Vec<String>,
    notes: &'a [String],
    caveats: &'a [String],
}

pub fn run(args: &args::Check) -> Result<(), Failure> {
    let certificate = read_certificate(&args.certificate)?;
    let kind = args.kind.or(certificate.kind()).unwrap_or_default();
    let problem = args::Problem { kind, given: args.given.clone() };
    let (loaded, b, remarks) = problem.read(&args.file, &args.reading, &args.text)?;
    let result = check(loaded.value.as_dyn(), b.constraint(), &certificate);

    let report = Report {
        verdict: remarks.qualify(&result),
        kind: kind.name(),
        warnings: [remarks.warnings.clone(), result.warnings()].concat(),
        notes: &remarks.notes,
        caveats: &remarks.caveats,
        result,
    };
    let printed = output::report(args.json, &report, |out| {
        writeln!(out, "{}", headline(&args.file, &describe(&loaded.value), &remarks))?;
        writeln!(out, "Checked for {}-eigenvalues.\n{}", problem.letter(), report.verdict)
    });
    if args.json {
        warn(&report.result.warnings());
    }
    // A reader that closes the pipe early must not turn a rejection into success.
    match report.result.holds() {
        true => printed,
        false => Err(Failure::NoResult("the certificate does not hold for this problem".into())),
    }
}

pub fn read_certificate(path: &Path) -> Result<Certificate, Failure> {
    let fault = |fault: String| Failure::input(format!("{}: {fault}", path.display()));
    let text = std::fs::read_to_string(path).map_err(|error| fault(error.to_string()))?;
    serde_json::from_str(text.trim_start_matches('\u{feff}')).map_err(|error| {
        fault(format!("not a certificate from `beig extreme --certificate`: {error}"))
    })
}
