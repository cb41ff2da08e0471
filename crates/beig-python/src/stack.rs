//! The extreme eigenpair of each of many tensors.

use beig_core::{ItemFault, KindName, StackProblem};
use numpy::{IntoPyArray, PyArrayMethods, PyUntypedArrayMethods};
use pyo3::prelude::*;
use symtensor_io::{ReadOptions, Stack};

use crate::convert::{Dict, Settings, dict, refuse};
use crate::running::run;
use crate::tensor::{Array, Tensor, packed_kind};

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
    let (a, each_b) = (stack(&a, &reading)?, each_b.map(|b| stack(&b, &reading)).transpose()?);
    let problem = StackProblem::new(a.len(), a.order(), a.dim()).map_err(refuse)?;
    let problem = match &each_b {
        Some(all) => problem.each_b(name, all.len(), all.order(), all.dim()),
        None => problem.kind(packed_kind(name, shared_b)?),
    };
    let problem = problem.map_err(refuse)?;
    let fill = |index, a_entries: &mut [f64], b_entries: &mut [f64]| {
        a.write_item(index, a_entries)?;
        each_b.as_ref().map_or(Ok(()), |all| all.write_item(index, b_entries))
    };
    let found = run(py, |stop| {
        problem.solve_observed(&options, fill, &|_| stop.control()).map_err(refuse)
    })?;

    let describe = |(item, fault): &(usize, ItemFault<_>)| match fault {
        ItemFault::NotConverged => (*item, "not_converged", fault.to_string()),
        _ => (*item, "bad_input", fault.to_string()),
    };
    let faults: Vec<_> = found.faults.iter().map(describe).collect();
    let vectors = found.vectors.into_pyarray(py).reshape([a.len(), a.dim()])?;
    dict!(py, "values" => found.values.into_pyarray(py), "vectors" => vectors, "faults" => faults)
}
