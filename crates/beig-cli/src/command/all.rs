//! `beig all`: every eigenpair of a small tensor.

use std::io::{self, Write};

use beig_homotopy::{Complex64, Options, Progress, Spectrum, all_eigenpairs_observed};
use serde::Serialize;

use crate::args::All;
use crate::failure::Failure;
use crate::input::{describe, headline, with};
use crate::output::{self, Facts, count};
use crate::progress::Watch;
use crate::stderr::diagnose;

#[derive(Serialize)]
struct Report<'a> {
    eigenpairs: Vec<Pair<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    complex_eigenpairs: Option<Vec<ComplexPair>>,
    complete: bool,
    reason: Option<String>,
    paths: usize,
    found: usize,
    largest: Option<f64>,
    smallest: Option<f64>,
    positive_definite: Option<bool>,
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
}

/// Complex numbers are written as `[re, im]`.
#[derive(Serialize)]
struct ComplexPair {
    value: [f64; 2],
    vector: Vec<[f64; 2]>,
    residual: f64,
    degenerate: bool,
}

pub fn run(args: &All) -> Result<(), Failure> {
    let options = Options::new().seed(args.common.seed).max_paths(args.max_paths);
    let options = with(options, args.common.threads, Options::threads);
    let (loaded, constraint, notes) = args.problem.read(&args.file, &args.reading, &args.text)?;
    let kind = constraint.into_kind()?;
    let a = loaded.value.as_dyn();

    let watch = Watch::new(options.path_count(a, &kind)?, "paths");
    let observer = |progress: Progress| {
        watch.show(progress.done, progress.planned);
        watch.control()
    };
    let spectrum =
        all_eigenpairs_observed(&*loaded.value.to_packed()?, &kind, &options, &observer)?;
    let (solve_seconds, interrupted) = watch.finish();

    let report = Report {
        eigenpairs: real_pairs(&spectrum),
        complex_eigenpairs: args.complex.then(|| complex_pairs(&spectrum)),
        complete: spectrum.is_complete(),
        reason: spectrum.incomplete.map(|reason| reason.to_string()),
        paths: spectrum.paths,
        found: spectrum.found,
        largest: spectrum.largest(),
        smallest: spectrum.smallest(),
        positive_definite: spectrum.positive_definite(),
        warnings: spectrum.warnings(),
        facts: Facts {
            solve_seconds,
            order: a.order(),
            dim: a.dim(),
            seed: spectrum.seed,
            interrupted,
            variables: loaded.variables().map(Vec::from),
            notes: notes.clone(),
        },
    };
    output::report(args.common.json, &report, |out| {
        write_text(out, args, &headline(&args.file, &describe(&loaded.value), &notes), &report)
    })?;
    if args.common.json {
        report.warnings.iter().for_each(|warning| diagnose("warning", warning));
    }
    spectrum
        .eigenpairs
        .first()
        .map(drop)
        .ok_or_else(|| Failure::NoResult("no real eigenpair was found".into()))
}

fn real_pairs(spectrum: &Spectrum) -> Vec<Pair<'_>> {
    let pairs = spectrum.eigenpairs.iter();
    pairs
        .map(|p| Pair {
            value: p.value,
            vector: &p.vector,
            residual: p.residual,
            r#type: p.pair_type.to_string(),
        })
        .collect()
}

fn complex_pairs(spectrum: &Spectrum) -> Vec<ComplexPair> {
    let parts = |z: &Complex64| [z.re, z.im];
    let pairs = spectrum.complex.iter().map(|pair| ComplexPair {
        value: parts(&pair.value),
        vector: pair.vector.iter().map(parts).collect(),
        residual: pair.residual,
        degenerate: pair.degenerate,
    });
    pairs.collect()
}

fn write_text(
    out: &mut dyn Write,
    args: &All,
    headline: &str,
    report: &Report<'_>,
) -> io::Result<()> {
    let Report { paths, found, facts: Facts { solve_seconds, .. }, eigenpairs, .. } = report;
    let real = count(eigenpairs.len(), &format!("real {}-eigenpair", args.problem.letter()));
    writeln!(out, "{headline}\n{real}, from {} in {solve_seconds:.4} s", count(*paths, "path"))?;
    let row = |pair: &Pair<'_>| {
        [
            output::value(pair.value),
            pair.r#type.clone(),
            output::residual(pair.residual),
            report.facts.vector(pair.vector),
        ]
    };
    output::table(
        out,
        ["eigenvalue", "type", "residual", "eigenvector"],
        eigenpairs.iter().map(row),
    )?;
    if let Some(pairs) = &report.complex_eigenpairs {
        writeln!(out, "{}; --json has their vectors.", count(pairs.len(), "complex eigenpair"))?;
        let row = |pair: &ComplexPair| {
            let mark = if pair.degenerate { "  degenerate" } else { "" };
            [
                output::value(pair.value[0]),
                output::value(pair.value[1]),
                output::residual(pair.residual) + mark,
            ]
        };
        output::table(out, ["real part", "imaginary part", "residual"], pairs.iter().map(row))?;
    }
    if report.facts.order % 2 == 1 {
        writeln!(out, "The order is odd, so each (λ, x) also stands for (-λ, -x).")?;
    }
    match &report.reason {
        Some(reason) => writeln!(
            out,
            "Not known to be complete: {found} of {paths} solutions are distinct and nonsingular;\n{reason}."
        )?,
        None => writeln!(
            out,
            "Complete: all {paths} solutions are distinct and nonsingular (numerical evidence, not a proof)."
        )?,
    }
    for (which, value) in [("largest", report.largest), ("smallest", report.smallest)] {
        if let Some(value) = value {
            writeln!(out, "The global {which} eigenvalue is {}.", output::value(value))?;
        }
    }
    match report.positive_definite {
        Some(true) => writeln!(out, "The tensor is positive definite."),
        Some(false) => writeln!(out, "The tensor is not positive definite."),
        None => Ok(()),
    }
}
