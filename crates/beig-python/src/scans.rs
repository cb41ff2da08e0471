//! Kurtosis maps and fibre peaks.

use beig_mri::{Convention, Image, Options};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::convert::{Dict, Settings, With, dict, refuse, texts};
use crate::running::run;

/// The shape of an image in voxels, and its values in NIfTI's order, with the first axis fastest.
type Volumes<'py> = ([usize; 3], PyReadonlyArray1<'py, f64>);

/// All the images of a call share one affine, if it has one.
fn image((shape, values): Volumes<'_>, settings: &Dict<'_>) -> PyResult<Image> {
    let image = Image::new(shape, values.as_array().to_vec()).map_err(refuse)?;
    match Settings(settings).get("affine")? {
        Some(rows) => image.with_affine(rows).map_err(refuse),
        None => Ok(image),
    }
}

fn values<'py>(py: Python<'py>, image: &Image) -> Bound<'py, PyArray1<f64>> {
    let volume = |volume| (0..image.voxels()).map(move |voxel| image.get(voxel, volume));
    PyArray1::from_iter(py, (0..image.volumes()).flat_map(volume))
}

fn options(settings: Settings<'_, '_>) -> PyResult<Options> {
    let missing = || refuse(format!("convention is required: {}", Convention::guide()));
    Ok(Options::new(settings.choice("convention")?.ok_or_else(missing)?)
        .directions(true)
        .with(settings.choice("which")?, Options::which)
        .with(settings.choice("input_axes")?, Options::input_axes)
        .with(settings.get("scanner_axes")?, Options::scanner_axes)
        .with(settings.get("num")?, Options::num)
        .with(settings.get("threshold")?, Options::threshold)
        .with(settings.get("threads")?, Options::threads))
}

#[pyfunction]
pub fn kurtosis<'py>(
    d: Volumes<'py>,
    w: Volumes<'py>,
    mask: Option<Volumes<'py>>,
    settings: &Dict<'py>,
) -> PyResult<Dict<'py>> {
    let (py, options) = (settings.py(), options(Settings(settings))?);
    let image = |volumes| image(volumes, settings);
    let (d, w, mask) = (image(d)?, image(w)?, mask.map(image).transpose()?);
    let map = run(py, |stop| {
        beig_mri::kurtosis_observed(&d, &w, mask.as_ref(), &options, &|_| stop.control())
            .map_err(refuse)
    })?;
    dict!(py, ..map.summary,
        "notes" => map.summary.notes(),
        "warnings" => texts(&map.summary.warnings),
        "kurtosis" => values(py, &map.kurtosis),
        "direction" => map.directions.as_ref().map(|image| values(py, image)),
        "awf" => map.water_fraction().ok().map(|image| values(py, &image)),
    )
}

#[pyfunction]
pub fn peaks<'py>(
    fod: Volumes<'py>,
    mask: Option<Volumes<'py>>,
    settings: &Dict<'py>,
) -> PyResult<Dict<'py>> {
    let (py, options) = (settings.py(), options(Settings(settings))?);
    let image = |volumes| image(volumes, settings);
    let (fod, mask) = (image(fod)?, mask.map(image).transpose()?);
    let map = run(py, |stop| {
        beig_mri::peaks_observed(&fod, mask.as_ref(), &options, &|_| stop.control()).map_err(refuse)
    })?;
    dict!(py, ..map.summary,
        "notes" => map.summary.notes(),
        "warnings" => texts(&map.summary.warnings),
        "peaks" => values(py, &map.peaks),
        "order" => map.order,
    )
}
