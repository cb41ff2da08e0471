//! The solvers of one tensor.

use std::path::PathBuf;

use beig_core::{History, KindName, Part, Problem, Recorder, Solution};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::convert::{Dict, Settings, With, dict, refuse, texts};
use crate::pair::{Pair, packed_kind};
use crate::running::run;
use crate::tensor::{Tensor, check_output};

/// Moves a vector out of a result, so that it reaches Python as an array and not as a list of floats.
fn take_array<'py>(py: Python<'py>, vector: &mut Vec<f64>) -> Bound<'py, PyArray1<f64>> {
    std::mem::take(vector).into_pyarray(py)
}

fn report<'py>(
    py: Python<'py>,
    mut solution: Solution,
    settings: Settings<'_, '_>,
) -> PyResult<Dict<'py>> {
    let vectors: Vec<_> =
        solution.eigenpairs.iter_mut().map(|pair| take_array(py, &mut pair.vector)).collect();
    let statuses: Vec<_> =
        solution.runs.iter().take(recorded(settings)?).map(|run| run.status.name()).collect();
    dict!(py, ..solution.report(),
        "vectors" => vectors,
        "statuses" => statuses,
        "seed" => solution.seed,
        "rarely_reached" => solution.rarely_reached().is_some(),
        "warnings" => texts(solution.warnings()),
    )
}

/// The number of starts whose histories are kept.
fn recorded(settings: Settings<'_, '_>) -> PyResult<usize> {
    Ok(if settings.require("history")? { usize::MAX } else { 0 })
}

/// Runs a solve under an observer that keeps the histories, if they were asked for.
fn run_recorded<'py, T: Send>(
    pair: &Pair,
    settings: Settings<'_, 'py>,
    work: impl FnOnce(Problem<'_>, &Recorder<'_>) -> Result<T, beig_core::Error> + Send,
) -> PyResult<(T, Vec<Dict<'py>>)> {
    let (py, starts) = (settings.0.py(), 0..recorded(settings)?);
    let (result, histories) = pair.run(py, |stop| {
        let recorder = Recorder::before(stop).starts(starts);
        Ok((work(pair.problem()?, &recorder).map_err(refuse)?, recorder.into_histories()))
    })?;
    let arrays = |run: History| dict!(py, "start" => run.start, "value" => run.value.into_pyarray(py), "residual" => run.residual.into_pyarray(py));
    Ok((result, histories.into_iter().map(arrays).collect::<PyResult<_>>()?))
}

#[pyfunction]
pub fn solve<'py>(
    a: &Bound<'_, Tensor>,
    b: Option<&Bound<'_, Tensor>>,
    settings: &Dict<'py>,
) -> PyResult<Dict<'py>> {
    let (py, settings) = (settings.py(), Settings(settings));
    let (pair, options) = (Pair::new(a, b, settings)?, settings.local()?);
    let (solution, histories) = run_recorded(&pair, settings, |problem, observer| {
        problem.solve_observed(&options, observer)
    })?;
    let report = report(py, solution, settings)?;
    report.set_item("history", histories)?;
    Ok(report)
}

/// Runs one of `parts` equal shares of the starts, and returns it with its histories.
#[pyfunction]
pub fn solve_part<'py>(
    a: &Bound<'_, Tensor>,
    b: Option<&Bound<'_, Tensor>>,
    settings: &Dict<'py>,
    part: usize,
    parts: usize,
) -> PyResult<(Vec<u8>, Vec<Dict<'py>>)> {
    let settings = Settings(settings);
    let (pair, options) = (Pair::new(a, b, settings)?, settings.local()?);
    let starts = settings.get("starts")?.unwrap_or(beig_core::Options::DEFAULT_STARTS);
    let [first, end] = [part, part + 1].map(|shares| shares.saturating_mul(starts) / parts);
    run_recorded(&pair, settings, |problem, observer| {
        Ok(problem.solve_part_observed(&options, first..end, observer)?.to_bytes())
    })
}

#[pyfunction]
pub fn merge_parts<'py>(
    a: &Bound<'_, Tensor>,
    b: Option<&Bound<'_, Tensor>>,
    settings: &Dict<'py>,
    parts: Vec<PyBackedBytes>,
) -> PyResult<Dict<'py>> {
    let (py, settings) = (settings.py(), Settings(settings));
    let (pair, options) = (Pair::new(a, b, settings)?, settings.local()?);
    let solution = pair.run(py, |_| {
        let parts: Result<Vec<_>, _> = parts.iter().map(|bytes| Part::from_bytes(bytes)).collect();
        pair.problem()?.merge_parts(&options, parts.map_err(refuse)?).map_err(refuse)
    })?;
    report(py, solution, settings)
}

#[pyfunction]
pub fn extreme<'py>(
    a: &Bound<'_, Tensor>,
    b: Option<&Bound<'_, Tensor>>,
    settings: &Dict<'py>,
) -> PyResult<Dict<'py>> {
    use beig_global::Options;
    let (py, settings) = (settings.py(), Settings(settings));
    let path = settings.get::<PathBuf>("certificate")?;
    path.iter()
        .try_for_each(|path| check_output(path, &[Some(a.get()), b.map(Bound::get)]))
        .map_err(refuse)?;
    let remarks = a.get().remarks_with(b.map(Bound::get));
    let (pair, which) = (Pair::new(a, b, settings)?, settings.choice("which")?.unwrap_or_default());
    let options = Options::new()
        .which(which)
        .with(settings.get("seconds")?, Options::seconds)
        .with(settings.get("nonnegative")?, Options::nonnegative)
        .with(settings.get("seed")?, Options::seed)
        .with(settings.get("threads")?, Options::threads);
    let mut found = pair.run(py, |stop| {
        let b = pair.constraint();
        beig_global::extreme_observed(pair.a(), b, &options, &|_| stop.control()).map_err(refuse)
    })?;
    if let Some((path, proof)) = path.as_ref().zip(found.certificate.as_ref()) {
        symtensor_io::write_with(path, |out| Ok(serde_json::to_writer(out, proof)?))
            .map_err(refuse)?;
    }
    let (verdict, mut warnings) = (remarks.qualify(&found), found.warnings());
    warnings.extend(path.and_then(|path| found.missing_certificate_warning(&path)));
    let (value_text, structure) = (found.value_text(), found.structure());
    let vector = take_array(py, &mut found.vector);
    dict!(py, ..found.report(),
        "vector" => vector,
        "certificate" => pythonize::pythonize(py, &found.certificate)?,
        "value_text" => value_text,
        "structure" => structure,
        "verdict" => verdict,
        "warnings" => warnings,
    )
}

/// Checks a certificate, which comes as the text of its JSON.
#[pyfunction]
pub fn check<'py>(
    a: &Bound<'_, Tensor>,
    b: Option<&Bound<'_, Tensor>>,
    text: &str,
    settings: &Dict<'py>,
) -> PyResult<Dict<'py>> {
    let certificate: beig_global::Certificate = serde_json::from_str(text)
        .map_err(|error| refuse(format!("not a certificate: {error}")))?;
    let kind = Settings(settings).choice("kind")?.or(certificate.kind()).unwrap_or_default();
    settings.set_item("kind", kind.name())?;
    let remarks = a.get().remarks_with(b.map(Bound::get));
    let (py, pair) = (settings.py(), Pair::new(a, b, Settings(settings))?);
    let found =
        pair.run(py, |_| Ok(beig_global::check(pair.a(), pair.constraint(), &certificate)))?;
    dict!(py, ..found, "kind" => kind.name(), "verdict" => remarks.qualify(&found), "warnings" => found.warnings())
}

#[pyfunction]
pub fn all_eigenpairs<'py>(
    a: &Tensor,
    b: Option<&Tensor>,
    settings: &Dict<'py>,
) -> PyResult<Dict<'py>> {
    use beig_homotopy::Options;
    let (py, settings) = (settings.py(), Settings(settings));
    let name: KindName = settings.choice("kind")?.unwrap_or_default();
    let options = Options::new()
        .with(settings.get("max_paths")?, Options::max_paths)
        .with(settings.get("seed")?, Options::seed)
        .with(settings.get("threads")?, Options::threads);
    let mut spectrum = run(py, |stop| {
        let entries = a.stored()?;
        // A problem that is too large is refused before either tensor is packed.
        if let Some(b) = b.filter(|_| name.takes_b()) {
            options.check_size(a.as_dyn(), b.as_dyn()).map_err(refuse)?;
        }
        let kind = packed_kind(name, b)?;
        options.path_count(a.as_dyn(), &kind).map_err(refuse)?;
        let a = entries.to_packed().map_err(refuse)?;
        beig_homotopy::all_eigenpairs_observed(&a, &kind, &options, &|_| stop.control())
            .map_err(refuse)
    })?;
    let vectors: Vec<_> =
        spectrum.eigenpairs.iter_mut().map(|pair| take_array(py, &mut pair.vector)).collect();
    dict!(py, ..spectrum.report(true),
        "vectors" => vectors,
        "seed" => spectrum.seed,
        "warnings" => spectrum.warnings(),
    )
}
