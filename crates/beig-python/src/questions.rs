//! The spectral norm of an array, and the moments of samples.

use std::path::PathBuf;

use beig_moments::{MomentTensor, Order, Samples};
use beig_norm::{Array, Complex64};
use numpy::{
    IntoPyArray, PyReadonlyArray1, PyReadonlyArray2, PyReadonlyArrayDyn, PyUntypedArrayMethods,
};
use pyo3::prelude::*;
use symtensor_io::{
    DenseArray, Error, Loaded, Note, ReadOptions, Remarks, Tensor as Form, read_array, read_samples,
};

use crate::convert::{Dict, Settings, With, dict, refuse};
use crate::files::options;
use crate::running::{run, run_apart};
use crate::tensor::Tensor;

#[derive(FromPyObject)]
pub enum ArraySource<'py> {
    Real(PyReadonlyArrayDyn<'py, f64>),
    Complex(PyReadonlyArrayDyn<'py, Complex64>),
    /// The coefficients, alone in a tuple.
    Dicke((PyReadonlyArray1<'py, Complex64>,)),
    Tensor(Bound<'py, Tensor>),
    File(PathBuf),
}

#[derive(FromPyObject)]
pub enum SampleSource<'py> {
    Table(PyReadonlyArray2<'py, f64>),
    File(PathBuf),
}

/// What `read` makes of a file, and the remarks on it.
fn load<T: Send + 'static>(
    path: PathBuf,
    settings: Settings<'_, '_>,
    read: fn(PathBuf, &ReadOptions) -> Result<Loaded<T>, Error>,
) -> PyResult<(T, Remarks)> {
    let options = options(settings)?;
    run_apart(settings.0.py(), move |stop| {
        let loaded = read(path.clone(), &options.interrupt(stop.0.clone())).map_err(refuse)?;
        Ok((loaded.value, Remarks::new(Some(&path), &loaded.notes)))
    })
}

#[pyfunction]
pub fn norm<'py>(source: ArraySource<'_>, settings: &Dict<'py>) -> PyResult<Dict<'py>> {
    use beig_norm::Options;
    let (py, settings) = (settings.py(), Settings(settings));
    let options = Options::new()
        .with(settings.get("complex")?, Options::complex)
        .with(settings.get("seconds")?, Options::seconds)
        .with(settings.get("seed")?, Options::seed)
        .with(settings.get("threads")?, Options::threads);
    let wanted = settings.get::<Vec<usize>>("shape")?;
    let shape = |own: &[usize]| {
        wanted
            .as_ref()
            .map_or(Ok(own.to_vec()), |wanted| DenseArray::folded(own, wanted).map_err(refuse))
    };
    let (read, mut remarks): (DenseArray, _);
    remarks = Remarks::default();
    let array = match &source {
        ArraySource::Real(array) => Array::real(&shape(array.shape())?, array.as_slice()?),
        ArraySource::Complex(array) => Array::complex(&shape(array.shape())?, array.as_slice()?),
        ArraySource::Dicke((coefficients,)) => Array::dicke(coefficients.as_slice()?),
        ArraySource::Tensor(tensor) => {
            read = DenseArray::from_tensor(tensor.get().stored()?).map_err(refuse)?;
            remarks = tensor.get().remarks_with(None);
            Array::real(&shape(&read.shape)?, &read.values)
        }
        ArraySource::File(path) => {
            (read, remarks) = load(path.clone(), settings, read_array)?;
            (if read.is_complex { Array::interleaved } else { Array::real })(
                &read.shape,
                &read.values,
            )
        }
    };
    let array = array.map_err(refuse)?;
    let found = run(py, |stop| {
        beig_norm::norm_observed(&array, &options, &|_| stop.control()).map_err(refuse)
    })?;
    dict!(py, ..found.report(),
        "value_text" => found.value_text(),
        "verdict" => remarks.qualify(&found),
        "notes" => [remarks.notes, found.notes()].concat(),
        "warnings" => [remarks.warnings, found.warnings()].concat(),
    )
}

/// Calls `work` with the samples, and the remarks on how they were read.
fn with_samples<T>(
    source: &SampleSource<'_>,
    settings: Settings<'_, '_>,
    work: impl FnOnce(&Samples<'_>, Remarks) -> PyResult<T>,
) -> PyResult<T> {
    match source {
        SampleSource::Table(table) => {
            let unused = settings.get::<Vec<String>>("unused")?.filter(|names| !names.is_empty());
            let samples = Samples::new(table.shape()[1], table.as_slice()?).map_err(refuse)?;
            let samples = match settings.get::<Vec<String>>("names")? {
                Some(names) => samples.named(names).map_err(refuse)?,
                None => samples,
            };
            work(&samples, Remarks::new(None, unused.map(Note::UnusedColumns).as_slice()))
        }
        SampleSource::File(path) => {
            let (table, remarks) = load(path.clone(), settings, read_samples)?;
            let samples = Samples::new(table.names.len(), &table.values);
            work(&samples.and_then(|samples| samples.named(&table.names)).map_err(refuse)?, remarks)
        }
    }
}

fn order(settings: Settings<'_, '_>) -> PyResult<Order> {
    Order::try_from(settings.require::<usize>("order")?).map_err(refuse)
}

#[pyfunction]
pub fn moments<'py>(source: SampleSource<'_>, settings: &Dict<'py>) -> PyResult<Dict<'py>> {
    use beig_moments::Options;
    let (py, settings) = (settings.py(), Settings(settings));
    let options = Options::new()
        .order(order(settings)?)
        .with(settings.choice("which")?, Options::which)
        .with(settings.get("num")?, Options::num)
        .with(settings.get("seconds")?, Options::seconds)
        .with(settings.get("seed")?, Options::seed)
        .with(settings.get("threads")?, Options::threads);
    with_samples(&source, settings, |samples, remarks| {
        let (found, projected) = run(py, |stop| {
            let found = beig_moments::moments_observed(samples, &options, &|_| stop.control())
                .map_err(refuse)?;
            found.project(samples).map(|projected| (found, projected)).map_err(refuse)
        })?;
        dict!(py, ..found.report(),
            "projected" => projected.into_pyarray(py),
            "verdict" => remarks.qualify(&found),
            "notes" => remarks.notes,
            "warnings" => [remarks.warnings, found.warnings()].concat(),
        )
    })
}

#[pyfunction]
pub fn moment_tensor(source: SampleSource<'_>, settings: &Dict<'_>) -> PyResult<Tensor> {
    let (py, settings) = (settings.py(), Settings(settings));
    let order = order(settings)?;
    with_samples(&source, settings, |samples, remarks| {
        let form = match run(py, |_| beig_moments::moment_tensor(samples, order).map_err(refuse))? {
            MomentTensor::Packed(tensor) => Form::Packed(tensor),
            MomentTensor::Implicit(tensor) => Form::Cp(tensor),
        };
        Ok(Tensor::from(form).remarked(remarks))
    })
}
