//! The solvers of one tensor.

use std::path::PathBuf;

use beig_core::{Eigenpair, Part, Solution};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::convert::{Dict, Settings, With, dict, refuse, texts};
use crate::running::run;
use crate::tensor::{Constraint, Tensor, packed_kind};

fn report<'py>(py: Python<'py>, solution: &Solution) -> PyResult<Dict<'py>> {
    let pair = |pair: &Eigenpair| {
        let vector = PyArray1::from_slice(py, &pair.vector);
        (
            pair.value,
            vector,
            pair.residual,
            pair.pair_type.name(),
            pair.occurrences,
            pair.mean_iterations,
        )
    };
    dict!(py,
        "eigenpairs" => solution.eigenpairs.iter().map(pair).collect::<Vec<_>>(),
        "starts" => solution.runs.len(),
        "converged" => solution.converged_starts(),
        "contractions" => solution.contractions(),
        "method" => solution.method.name(),
        "seed" => solution.seed,
        "rarely_reached" => solution.rarely_reached().is_some(),
        "warnings" => texts(solution.warnings()),
    )
}

#[pyfunction]
pub fn solve<'py>(a: &Tensor, b: Option<&Tensor>, settings: &Dict<'py>) -> PyResult<Dict<'py>> {
    let (py, settings) = (settings.py(), Settings(settings));
    let (b, options) = (Constraint::new(settings, b)?, settings.local()?);
    report(py, &run(py, |stop| b.problem(a)?.solve_observed(&options, stop).map_err(refuse))?)
}

/// Runs one of `parts` equal shares of the starts.
#[pyfunction]
pub fn solve_part(
    a: &Tensor,
    b: Option<&Tensor>,
    settings: &Dict<'_>,
    part: usize,
    parts: usize,
) -> PyResult<Vec<u8>> {
    let (py, settings) = (settings.py(), Settings(settings));
    let (b, options) = (Constraint::new(settings, b)?, settings.local()?);
    let starts = settings.get("starts")?.unwrap_or(beig_core::Options::DEFAULT_STARTS);
    let [first, end] = [part, part + 1].map(|shares| shares.saturating_mul(starts) / parts);
    run(py, |stop| {
        Ok(b.problem(a)?
            .solve_part_observed(&options, first..end, stop)
            .map_err(refuse)?
            .to_bytes())
    })
}

#[pyfunction]
pub fn merge_parts<'py>(
    a: &Tensor,
    b: Option<&Tensor>,
    settings: &Dict<'py>,
    parts: Vec<PyBackedBytes>,
) -> PyResult<Dict<'py>> {
    let (py, settings) = (settings.py(), Settings(settings));
    let (b, options) = (Constraint::new(settings, b)?, settings.local()?);
    let solution = run(py, |_| {
        let parts: Result<Vec<_>, _> = parts.iter().map(|bytes| Part::from_bytes(bytes)).collect();
        b.problem(a)?.merge_parts(&options, parts.map_err(refuse)?).map_err(refuse)
    })?;
    report(py, &solution)
}

#[pyfunction]
pub fn extreme<'py>(a: &Tensor, b: Option<&Tensor>, settings: &Dict<'py>) -> PyResult<Dict<'py>> {
    use beig_global::Options;
    let (py, settings) = (settings.py(), Settings(settings));
    let (b, which) = (Constraint::new(settings, b)?, settings.choice("which")?.unwrap_or_default());
    let options = Options::new()
        .which(which)
        .with(settings.get("seconds")?, Options::seconds)
        .with(settings.get("seed")?, Options::seed)
        .with(settings.get("threads")?, Options::threads);
    let found = run(py, |stop| {
        let b = match &b {
            Constraint::Kind(kind) => kind.into(),
            Constraint::Tensor(b) => beig_global::Constraint::B(b.as_dyn()),
        };
        beig_global::extreme_observed(a.form.as_dyn(), b, &options, &|_| stop.control())
            .map_err(refuse)
    })?;
    if let Some((path, proof)) =
        settings.get::<PathBuf>("certificate")?.zip(found.certificate.as_ref())
    {
        symtensor_io::write_with(path, |out| Ok(serde_json::to_writer(out, proof)?))
            .map_err(refuse)?;
    }
    dict!(py,
        "value" => found.value,
        "vector" => PyArray1::from_slice(py, &found.vector),
        "residual" => found.residual,
        "converged" => found.converged,
        "bound" => found.bound,
        "proved" => found.proved,
        "proof" => found.proof().map(|proof| proof.to_string()),
        "positive_definite" => found.positive_definite,
        "which" => which.name(),
        "verdict" => found.to_string(),
        "warnings" => found.warnings(),
    )
}

#[pyfunction]
pub fn all_eigenpairs<'py>(
    a: &Tensor,
    b: Option<&Tensor>,
    settings: &Dict<'py>,
) -> PyResult<Dict<'py>> {
    use beig_homotopy::Options;
    let (py, settings) = (settings.py(), Settings(settings));
    let kind = packed_kind(settings.choice("kind")?.unwrap_or_default(), b)?;
    let options = Options::new()
        .with(settings.get("max_paths")?, Options::max_paths)
        .with(settings.get("seed")?, Options::seed)
        .with(settings.get("threads")?, Options::threads);
    let spectrum = run(py, |stop| {
        // This refuses a large tensor before it is packed.
        options.path_count(a.form.as_dyn(), &kind).map_err(refuse)?;
        let a = a.form.to_packed().map_err(refuse)?;
        beig_homotopy::all_eigenpairs_observed(&a, &kind, &options, &|_| stop.control())
            .map_err(refuse)
    })?;
    let real = spectrum.eigenpairs.iter().map(|pair| {
        (pair.value, PyArray1::from_slice(py, &pair.vector), pair.residual, pair.pair_type.name())
    });
    let complex = spectrum.complex.iter().map(|pair| {
        let value = pyo3::types::PyComplex::from_doubles(py, pair.value.re, pair.value.im);
        (value, PyArray1::from_slice(py, &pair.vector), pair.residual, pair.degenerate)
    });
    dict!(py,
        "eigenpairs" => real.collect::<Vec<_>>(),
        "complex_eigenpairs" => complex.collect::<Vec<_>>(),
        "complete" => spectrum.is_complete(),
        "reason" => spectrum.incomplete.map(|reason| reason.to_string()),
        "paths" => spectrum.paths,
        "found" => spectrum.found,
        "largest" => spectrum.largest(),
        "smallest" => spectrum.smallest(),
        "positive_definite" => spectrum.positive_definite(),
        "seed" => spectrum.seed,
        "warnings" => spectrum.warnings(),
    )
}
