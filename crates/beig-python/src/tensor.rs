//! A tensor in any storage form, built once and used many times.

use std::path::{Path, PathBuf};

use numpy::{
    IntoPyArray, PyArray1, PyArrayMethods, PyReadonlyArray1, PyReadonlyArrayDyn,
    PyUntypedArrayMethods,
};
use pyo3::prelude::*;
use symtensor::{CpTensor, PackedTensor, SparseTensor, SymmetricTensor, TuckerTensor};
use symtensor_io::{Loaded, Note, Precision, ReadOptions, Remarks, Tensor as Form, parse_formula};

use crate::convert::{Dict, Settings, With, dict, refuse, refuse_tensor};
use crate::operator::{Operator, run_here};
use crate::running::{run, run_apart};

/// An array with fewer entries is packed on the calling thread, since that takes less time than waking
/// a thread of the pool.
const FEWEST_ENTRIES_FOR_POOL: usize = 4096;

/// A contiguous `float64` array, and the width in bits of the user's original floats, or 0 if they were
/// integers. The width sets how much asymmetry is put down to rounding.
#[derive(FromPyObject)]
pub struct Array<'py>(pub PyReadonlyArrayDyn<'py, f64>, u8);

impl Array<'_> {
    pub fn precision(&self) -> Precision {
        match self.1 {
            0 => Precision::Exact,
            16 => Precision::Half,
            32 => Precision::Single,
            _ => Precision::Double,
        }
    }
}

#[derive(Debug)]
enum Content {
    Stored(Form),
    Operator(Operator),
}

#[derive(Debug)]
#[pyclass(frozen, module = "beig._native")]
pub struct Tensor {
    content: Content,
    #[pyo3(get)]
    variables: Option<Vec<String>>,
    remarks: Remarks,
    /// The file that it was read from, which no output may replace.
    source: Option<PathBuf>,
}

impl From<Form> for Tensor {
    fn from(form: Form) -> Self {
        Content::Stored(form).into()
    }
}

impl From<Content> for Tensor {
    fn from(content: Content) -> Self {
        Self { content, variables: None, remarks: Remarks::default(), source: None }
    }
}

impl Tensor {
    pub fn loaded(file: Option<&Path>, loaded: Loaded<Form>) -> Self {
        Self {
            variables: loaded.variables().map(Vec::from),
            remarks: Remarks::new(file, &loaded.notes),
            content: Content::Stored(loaded.value),
            // The working folder may change before anything is written.
            source: file.and_then(|path| path.canonicalize().ok()),
        }
    }

    /// A tensor that was packed from an array, with the remarks on any averaging.
    fn packed_from(form: Form, symmetrize: bool) -> Self {
        let notes = [symmetrize.then_some(Note::Symmetrized), form.asymmetry_note()];
        let notes: Vec<_> = notes.into_iter().flatten().collect();
        Self { remarks: Remarks::new(None, &notes), ..form.into() }
    }

    pub fn remarked(self, remarks: Remarks) -> Self {
        Self { remarks, ..self }
    }

    pub fn as_dyn(&self) -> &dyn SymmetricTensor {
        match &self.content {
            Content::Stored(form) => form.as_dyn(),
            Content::Operator(operator) => operator,
        }
    }

    pub fn stored(&self) -> PyResult<&Form> {
        match &self.content {
            Content::Stored(form) => Ok(form),
            Content::Operator(_) => {
                Err(refuse("this needs the tensor's entries, and an Operator has none"))
            }
        }
    }

    pub fn is_operator(&self) -> bool {
        matches!(self.content, Content::Operator(_))
    }

    /// The remarks on this A and its B.
    pub fn remarks_with(&self, b: Option<&Self>) -> Remarks {
        let mut remarks = self.remarks.clone();
        b.into_iter().for_each(|b| remarks.add(b.remarks.clone()));
        remarks
    }
}

/// Refuses an output that could not be written, or is the file of one of these tensors.
pub fn check_output(path: &Path, tensors: &[Option<&Tensor>]) -> Result<(), symtensor_io::Error> {
    let sources = tensors.iter().flatten().filter_map(|tensor| tensor.source.as_deref());
    symtensor_io::check_outputs(&sources.collect::<Vec<_>>(), &[path])
}

#[pymethods]
impl Tensor {
    #[staticmethod]
    fn dense(py: Python<'_>, array: Array<'_>, symmetrize: bool) -> PyResult<Self> {
        let (shape, values, precision) =
            (array.0.shape(), array.0.as_slice().map_err(refuse)?, array.precision());
        let options = ReadOptions::new().symmetrize(symmetrize);
        let pack = |options: ReadOptions| {
            let form =
                Form::from_array(shape, values, precision, &options).map_err(refuse_tensor)?;
            Ok(Self::packed_from(form, symmetrize))
        };
        if values.len() < FEWEST_ENTRIES_FOR_POOL {
            pack(options)
        } else {
            run(py, |stop| pack(options.interrupt(stop.0.clone())))
        }
    }

    #[staticmethod]
    fn formula(py: Python<'_>, text: String, variables: Option<Vec<String>>) -> PyResult<Self> {
        let options = ReadOptions::new().with(variables, ReadOptions::variables);
        run_apart(py, move |_| {
            Ok(Self::loaded(None, parse_formula(&text, &options).map_err(refuse)?))
        })
    }

    /// From a sparse array. `indices` holds one index after another.
    #[staticmethod]
    fn listed(
        shape: Vec<usize>,
        indices: PyReadonlyArray1<'_, usize>,
        values: PyReadonlyArray1<'_, f64>,
        symmetrize: bool,
    ) -> PyResult<Self> {
        let (py, indices, values) = (values.py(), indices.to_vec()?, values.to_vec()?);
        run_apart(py, move |_| {
            let options = ReadOptions::new().symmetrize(symmetrize);
            Ok(Self::loaded(
                None,
                Form::from_sparse_array(&shape, &indices, &values, &options).map_err(refuse)?,
            ))
        })
    }

    /// From a `ktensor`. Each of `modes` holds one factor after another.
    #[staticmethod]
    fn kruskal(
        shape: Vec<usize>,
        weights: PyReadonlyArray1<'_, f64>,
        modes: Vec<PyReadonlyArray1<'_, f64>>,
        symmetrize: bool,
    ) -> PyResult<Self> {
        let modes = modes.iter().map(|mode| mode.to_vec()).collect::<Result<_, _>>()?;
        let (py, weights) = (weights.py(), weights.to_vec()?);
        run(py, |stop| {
            let options = ReadOptions::new().symmetrize(symmetrize).interrupt(stop.0.clone());
            Ok(Self::packed_from(
                Form::from_kruskal(&shape, weights, modes, &options).map_err(refuse)?,
                symmetrize,
            ))
        })
    }

    /// The inverse of `parts`.
    #[staticmethod]
    fn from_parts(parts: &Dict<'_>) -> PyResult<Self> {
        let parts = Settings(parts);
        let (order, dim): (usize, usize) = (parts.require("order")?, parts.require("dim")?);
        let numbers = |array: PyReadonlyArray1<'_, f64>| array.as_array().to_vec();
        if let Some(vector) = parts.get("vector")? {
            symtensor::check_shape(order, dim).map_err(refuse)?;
            return Ok(Content::Operator(Operator {
                order,
                dim,
                vector,
                batch: parts.get("batch")?,
            })
            .into());
        }
        let values = numbers(parts.require("values")?);
        let form = if let Some(rank) = parts.get("core_dim")? {
            let factors = numbers(parts.require("factors")?);
            let core = PackedTensor::from_unique(order, rank, values);
            core.and_then(|core| TuckerTensor::new(core, dim, factors)).map(Form::Tucker)
        } else if let Some(factors) = parts.get("factors")? {
            CpTensor::new(order, dim, values, numbers(factors)).map(Form::Cp)
        } else if let Some(indices) = parts.get::<PyReadonlyArray1<'_, usize>>("indices")? {
            let indices = indices.as_slice().map_err(refuse)?.chunks(order.max(1));
            SparseTensor::from_entries(order, dim, indices.zip(values)).map(Form::Sparse)
        } else {
            PackedTensor::from_unique(order, dim, values).map(Form::Packed)
        };
        let (variables, mut remarks) = (parts.get("variables")?, Remarks::default());
        remarks.notes = parts.get("notes")?.unwrap_or_default();
        remarks.warnings = parts.get("warnings")?.unwrap_or_default();
        remarks.caveats = parts.get("caveats")?.unwrap_or_default();
        Ok(Self {
            content: Content::Stored(form.map_err(refuse)?),
            variables,
            remarks,
            source: parts.get("source")?,
        })
    }

    /// The stored numbers, variables and remarks, from which pickle rebuilds the tensor exactly.
    fn parts<'py>(&self, py: Python<'py>) -> PyResult<Dict<'py>> {
        if let Content::Operator(Operator { order, dim, vector, batch }) = &self.content {
            return dict!(py, "order" => order, "dim" => dim, "vector" => vector, "batch" => batch);
        }
        let (mut indices, mut factors, mut core_dim) = (None, None, None);
        let values: Vec<f64> = match self.stored()? {
            Form::Cp(tensor) => {
                factors = Some(PyArray1::from_slice(py, tensor.factors()));
                tensor.weights().into()
            }
            Form::Tucker(tensor) => {
                (factors, core_dim) =
                    (Some(PyArray1::from_slice(py, tensor.factors())), Some(tensor.core().dim()));
                tensor.core().values().collect()
            }
            Form::Sparse(tensor) => {
                indices =
                    Some(PyArray1::from_iter(py, tensor.entries().flat_map(|entry| entry.index)));
                tensor.entries().map(|entry| entry.value).collect()
            }
            other => other.to_packed().map_err(refuse)?.values().collect(),
        };
        dict!(py, "order" => self.order(), "dim" => self.dim(), "values" => values.into_pyarray(py),
            "indices" => indices, "factors" => factors, "core_dim" => core_dim,
            "variables" => &self.variables, "notes" => self.notes(),
            "warnings" => self.warnings(), "caveats" => &self.remarks.caveats,
            "source" => self.source.as_deref().map(Path::as_os_str))
    }

    fn to_dense<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray1<f64>>> {
        Ok(run(py, |_| {
            self.stored()?.to_packed().and_then(|packed| packed.to_dense()).map_err(refuse)
        })?
        .into_pyarray(py))
    }

    fn unique_entries<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let values =
            run(py, |_| Ok(Vec::from_iter(self.stored()?.to_packed().map_err(refuse)?.values())))?;
        Ok(values.into_pyarray(py))
    }

    /// `fault` opens the message of a failure.
    fn check_derivatives(&self, py: Python<'_>, fault: &str) -> PyResult<()> {
        run_here(py, |_| {
            symtensor::check_derivatives(self.as_dyn())
                .map_err(|error| refuse(format!("{fault}: {error}")))
        })
    }

    #[getter]
    fn notes(&self) -> Vec<String> {
        self.remarks.notes.clone()
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        self.remarks.warnings.clone()
    }

    /// What every result says about this A and its B.
    fn facts<'py>(&self, py: Python<'py>, b: Option<&Self>) -> PyResult<Dict<'py>> {
        let Remarks { notes, warnings, caveats, .. } = self.remarks_with(b);
        dict!(py, "order" => self.order(), "dim" => self.dim(), "variables" => &self.variables,
            "notes" => notes, "warnings" => warnings, "caveats" => caveats)
    }

    #[getter]
    fn order(&self) -> usize {
        self.as_dyn().order()
    }

    #[getter]
    fn dim(&self) -> usize {
        self.as_dyn().dim()
    }

    #[getter]
    fn storage(&self) -> &'static str {
        match self.content {
            Content::Operator(_) => "matrix-free",
            Content::Stored(Form::Sparse(_)) => "sparse",
            Content::Stored(Form::Cp(_)) => "cp",
            Content::Stored(Form::Tucker(_)) => "tucker",
            _ => "packed",
        }
    }
}
