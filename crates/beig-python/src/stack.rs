//! The extreme eigenpair of each of many tensors.

use beig_core::{Control, Error, Kind, KindName, StackShape};
use numpy::{IntoPyArray, PyArrayMethods, PyUntypedArrayMethods};
use pyo3::prelude::*;
use symtensor_io::{ReadOptions, Stack};

use crate::convert::{Dict, Settings, dict, refuse};
use crate::running::run;
use crate::tensor::{Array, Tensor, packed_kind};

enum Fault {
    Solver(Error),
    Entries(symtensor_io::Error),
    Interrupted,
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Solver(error)
    }
}

enum Constraints {
    Shared(Kind),
    Each(Stack),
}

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
    let shape = |all: &Stack| StackShape::each(all.len(), all.order(), all.dim());
    let shared_shape =
        shared_b.map(|b| StackShape::shared(b.form.as_dyn().order(), b.form.as_dyn().dim()));
    if let Some(b) = each_b.as_ref().map(shape).or(shared_shape) {
        shape(&a).check_b(name, b).map_err(refuse)?;
    }
    let constraints = match each_b {
        Some(all) => Constraints::Each(all),
        None => Constraints::Shared(packed_kind(name, shared_b)?),
    };
    let results = run(py, |stop| {
        let item = |index| {
            if stop.control() != Control::Continue {
                return Err(Fault::Interrupted);
            }
            let kind = match &constraints {
                Constraints::Shared(kind) => kind.clone(),
                Constraints::Each(all) => {
                    name.with_b(Some(all.item(index).map_err(Fault::Entries)?))?
                }
            };
            Ok((a.item(index).map_err(Fault::Entries)?, kind))
        };
        beig_core::solve_stack(a.len(), &options, item).map_err(refuse)
    })?;

    let (mut values, mut vectors) = (vec![f64::NAN; a.len()], vec![f64::NAN; a.len() * a.dim()]);
    let mut faults = Vec::new();
    for (item, result) in results.into_iter().enumerate() {
        match result {
            Ok(pair) => {
                values[item] = pair.value;
                vectors[item * a.dim()..][..a.dim()].copy_from_slice(&pair.vector);
            }
            Err(Fault::Solver(error)) if error.affects_every_item() => return Err(refuse(error)),
            Err(Fault::Solver(error @ Error::NotConverged)) => {
                faults.push((item, "not_converged", error.to_string()))
            }
            Err(Fault::Solver(error)) => faults.push((item, "bad_input", error.to_string())),
            Err(Fault::Entries(error)) => faults.push((item, "bad_input", error.to_string())),
            Err(Fault::Interrupted) => unreachable!("an interrupted run raises its exception"),
        }
    }
    let vectors = vectors.into_pyarray(py).reshape([a.len(), a.dim()])?;
    dict!(py, "values" => values.into_pyarray(py), "vectors" => vectors, "faults" => faults)
}
