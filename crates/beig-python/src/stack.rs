//! The extreme eigenpair of each of many tensors.

use beig_core::{ItemError, ItemFault, KindName, PairedStack, StackB};
use numpy::{IntoPyArray, PyArrayMethods, PyUntypedArrayMethods};
use pyo3::prelude::*;
use symtensor_io::{ReadOptions, Stack};

use crate::convert::{Dict, Settings, dict, refuse};
use crate::running::run;
use crate::tensor::{Array, Tensor};

fn stack(array: &Array<'_>, options: &ReadOptions) -> PyResult<Stack> {
    Stack::from_array(
        array.0.shape(),
        array.0.as_slice().map_err(refuse)?,
        array.precision(),
        options,
    )
    .map_err(refuse)
}

#[pyfunction]
pub fn solve_stack<'py>(
    a: Array<'py>,
    each_b: Option<Array<'py>>,
    shared_b: Option<&Tensor>,
    settings: &Dict<'py>,
) -> PyResult<Dict<'py>> {
    let (py, settings) = (settings.py(), Settings(settings));
    let (name, options): (KindName, _) =
        (settings.choice("kind")?.unwrap_or_default(), settings.local()?);
    let reading = ReadOptions::new().symmetrize(settings.require("symmetrize")?);
    let a = stack(&a, &reading)?;
    let b = match (each_b, shared_b) {
        (Some(each), _) => StackB::Each(stack(&each, &reading)?),
        (None, Some(one)) => {
            StackB::Shared(one.stored()?.to_packed().map_err(refuse)?.into_owned())
        }
        (None, None) => StackB::None,
    };
    let b_note = if let StackB::Each(each) = &b { each.asymmetry_note() } else { None };
    let doubts: Vec<String> = [("a", a.asymmetry_note()), ("b", b_note)]
        .into_iter()
        .filter_map(|(name, note)| Some(format!("{name}: {}", note?.warning()?)))
        .collect();
    let shape = [a.len(), a.dim()];
    let problem = PairedStack::new(a).and_then(|a| a.with_b(name, b)).map_err(refuse)?;
    let found =
        run(py, |stop| problem.solve_observed(&options, &|_| stop.control()).map_err(refuse))?;

    let describe =
        |(item, fault): &(usize, ItemFault<_>)| (*item, fault.status().name(), fault.to_string());
    let faults: Vec<_> = found.faults.iter().map(describe).collect();
    let vectors = found.vectors.into_pyarray(py).reshape(shape)?;
    dict!(py, "values" => found.values.into_pyarray(py), "vectors" => vectors, "faults" => faults,
        "doubts" => doubts)
}

/// The warnings of a whole stack, from the item numbers and messages of the errors of all its parts.
#[pyfunction]
pub fn stack_warnings(errors: Vec<(usize, String)>) -> Vec<String> {
    let errors: Vec<_> =
        errors.into_iter().map(|(item, message)| ItemError::new(item, message)).collect();
    // Ctrl-C raises an exception, so no result in Python is that of an interrupted run.
    beig_core::stack_warnings(&errors, false, "`errors`")
}
