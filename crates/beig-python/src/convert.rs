//! Converts keyword arguments to options, results to dictionaries, and errors to exceptions.

use std::fmt::Display;
use std::str::FromStr;

use beig_core::{FcgOptions, InitialStep, Options};
use numpy::PyReadonlyArray2;
use pyo3::conversion::FromPyObjectOwned;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

pub type Dict<'py> = Bound<'py, PyDict>;

/// A dictionary with these keys. `..result` starts from the serialized form of a library's result.
macro_rules! dict {
    ($py:expr, ..$result:expr $(, $key:literal => $value:expr)* $(,)?) => {{
        let dict = pythonize::pythonize($py, &$result)?.cast_into::<pyo3::types::PyDict>()?;
        $(dict.set_item(pyo3::intern!($py, $key), $value)?;)*
        PyResult::Ok(dict)
    }};
    ($py:expr, $($key:literal => $value:expr),* $(,)?) => {{
        let dict = pyo3::types::PyDict::new($py);
        $(dict.set_item(pyo3::intern!($py, $key), $value)?;)*
        PyResult::Ok(dict)
    }};
}
pub(crate) use dict;

/// The `ValueError` for bad input.
pub fn refuse(error: impl Display) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// As [`refuse`], for what should have been a symmetric tensor.
pub fn refuse_tensor(error: symtensor_io::Error) -> PyErr {
    let hint = if error.is_other_array() {
        "; beig.norm finds the spectral norm of any array"
    } else {
        ""
    };
    refuse(format!("{error}{hint}"))
}

pub fn texts<T: Display>(all: impl IntoIterator<Item = T>) -> Vec<String> {
    all.into_iter().map(|one| one.to_string()).collect()
}

/// Keyword arguments. One that is missing or `None` keeps the library's default.
#[derive(Clone, Copy)]
pub struct Settings<'a, 'py>(pub &'a Dict<'py>);

impl<'py> Settings<'_, 'py> {
    pub fn get<T: FromPyObjectOwned<'py>>(self, name: &str) -> PyResult<Option<T>> {
        let Some(value) = self.0.get_item(name)?.filter(|value| !value.is_none()) else {
            return Ok(None);
        };
        let explain =
            |error: PyErr| refuse(format!("{name}={value:?}: {}", error.value(value.py())));
        value.extract().map(Some).map_err(|error: T::Error| explain(error.into()))
    }

    pub fn require<T: FromPyObjectOwned<'py>>(self, name: &str) -> PyResult<T> {
        self.get(name)?.ok_or_else(|| refuse(format!("{name} is required")))
    }

    /// A setting that names a variant of an enum, such as `which="largest"`.
    pub fn choice<T: FromStr<Err: Display>>(self, name: &str) -> PyResult<Option<T>> {
        self.get::<String>(name)?.map(|text| text.parse().map_err(refuse)).transpose()
    }

    fn fcg(self) -> PyResult<FcgOptions> {
        Ok(FcgOptions::new()
            .with(self.choice("direction")?, FcgOptions::direction)
            .with(self.choice("search")?, FcgOptions::search)
            .with(self.get("initial_step")?.map(InitialStep::Constant), FcgOptions::initial_step)
            .with(self.get("sigma1")?, FcgOptions::sigma1)
            .with(self.get("sigma2")?, FcgOptions::sigma2)
            .with(self.get("rho")?, FcgOptions::rho)
            .with(self.get("preconditioned")?, FcgOptions::preconditioned))
    }

    /// The options of the local methods.
    pub fn local(self) -> PyResult<Options> {
        let vectors = self.get::<PyReadonlyArray2<'_, f64>>("start_vectors")?;
        let rows = vectors
            .as_ref()
            .map(|all| all.as_array().outer_iter().map(|x| x.to_vec()).collect::<Vec<_>>());
        Ok(Options::new()
            .fcg(self.fcg()?)
            .with(self.choice("residual")?, Options::residual)
            .with(self.choice("which")?, Options::which)
            .with(self.choice("method")?, Options::method)
            .with(self.get("starts")?, Options::starts)
            .with(rows, Options::start_vectors)
            .with(self.get("seed")?, Options::seed)
            .with(self.get("tol")?, Options::tolerance)
            .with(self.get("max_iter")?, Options::max_iterations)
            .with(self.get("shift")?, Options::shift)
            .with(self.choice("precision")?, Options::precision)
            .with(self.get("classify")?, Options::classify)
            .with(self.get("threads")?, Options::threads))
    }
}

pub trait With: Sized {
    /// Applies a builder method if its setting was given.
    fn with<V>(self, value: Option<V>, set: impl FnOnce(Self, V) -> Self) -> Self {
        match value {
            Some(value) => set(self, value),
            None => self,
        }
    }
}

impl<T> With for T {}
