//! `beig all`: every eigenpair of a small tensor.

use std::io::{self, Write};

use beig_core::Which;
use beig_homotopy::{
    ComplexEigenpair, Options, Progress, RealEigenpair, Spectrum, all_eigenpairs_observed,
};

use crate::args::All;
use crate::failure::Failure;
use crate::input::{LoadedB, describe, headline, with};
use crate::output::{self, Facts, Report, count};
use crate::progress::Watch;
use crate::stderr::warn;

pub fn run(args: &All) -> Result<(), Failure> {
    let options = Options::new().seed(args.common.seed).max_paths(args.max_paths);
    let options = with(options, args.common.threads, Options::threads);
    let (loaded, constraint, remarks) = args.problem.read(&args.file, &args.reading, &args.text)?;
    let a = loaded.value.as_dyn();
    if let LoadedB::Tensor(b) = &constraint {
        options.check_size(a, b.as_dyn())?;
    }
    let kind = constraint.into_kind()?;

    let watch = Watch::new(options.path_count(a, &kind)?, "paths");
    let observer = |progress: Progress| {
        watch.show(progress.done, progress.planned);
        watch.control()
    };
    let spectrum =
        all_eigenpairs_observed(&*loaded.value.to_packed()?, &kind, &options, &observer)?;
    let facts = Facts::new(&loaded, &remarks, spectrum.seed, watch.finish());

    let warnings = spectrum.warnings();
    let report = Report::new(spectrum.report(args.complex), &remarks, &warnings, facts);
    output::report(args.common.json, &report, |out| {
        writeln!(out, "{}", headline(&args.file, &describe(&loaded.value), &remarks))?;
        write_text(out, args, &spectrum, &report.facts)?;
        remarks.caveats.iter().try_for_each(|caveat| writeln!(out, "{caveat}"))
    })?;
    // The text report already gives the reason why a list is not complete.
    let told = spectrum.incomplete.filter(|_| !args.common.json).map(|reason| reason.to_string());
    let is_new = |warning: &&String| told.as_ref().is_none_or(|told| !warning.contains(told));
    warn(&warnings.iter().filter(is_new).cloned().collect::<Vec<_>>());
    spectrum
        .eigenpairs
        .first()
        .map(drop)
        .ok_or_else(|| Failure::NoResult("no real eigenpair was found".into()))
}

fn write_text(
    out: &mut dyn Write,
    args: &All,
    spectrum: &Spectrum,
    facts: &Facts,
) -> io::Result<()> {
    let Spectrum { eigenpairs, complex, paths, found, .. } = spectrum;
    let real = count(eigenpairs.len(), &format!("real {}-eigenpair", args.problem.letter()));
    writeln!(out, "{real}, from {} in {:.4} s", count(*paths, "path"), facts.solve_seconds)?;
    let row = |pair: &RealEigenpair| {
        [
            output::value(pair.value),
            pair.pair_type.to_string(),
            output::residual(pair.residual),
            facts.vector(&pair.vector),
        ]
    };
    output::table(
        out,
        ["eigenvalue", "type", "residual", "eigenvector"],
        eigenpairs.iter().map(row),
    )?;
    if args.complex {
        writeln!(out, "{}; --json has their vectors.", count(complex.len(), "complex eigenpair"))?;
        let row = |pair: &ComplexEigenpair| {
            let mark = if pair.degenerate { "  degenerate" } else { "" };
            [
                output::value(pair.value.re),
                output::value(pair.value.im),
                output::residual(pair.residual) + mark,
            ]
        };
        output::table(out, ["real part", "imaginary part", "residual"], complex.iter().map(row))?;
    }
    if facts.order % 2 == 1 {
        writeln!(out, "The order is odd, so each (λ, x) also stands for (-λ, -x).")?;
    }
    match spectrum.incomplete {
        Some(reason) => writeln!(
            out,
            "Not known to be complete: {found} of {paths} solutions are distinct and nonsingular;\n{reason}."
        )?,
        None => writeln!(
            out,
            "Complete: all {paths} solutions are distinct and nonsingular (numerical evidence, not a proof)."
        )?,
    }
    for (which, value) in
        [(Which::Largest, spectrum.largest()), (Which::Smallest, spectrum.smallest())]
    {
        let proved =
            spectrum.interval(which).zip(value).map(|(interval, value)| interval.around(value));
        if let Some(text) = proved.or(value.map(output::value)) {
            writeln!(out, "The global {which} eigenvalue is {text}.")?;
        }
    }
    match spectrum.positive_definite() {
        Some(true) => writeln!(out, "The tensor is positive definite."),
        Some(false) => writeln!(out, "The tensor is not positive definite."),
        None => Ok(()),
    }
}
