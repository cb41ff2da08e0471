//! The contractions of a tensor with the rows of an array.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use rayon::prelude::*;
use symtensor::Scratch;
use symtensor_io::Tensor as Form;

use crate::convert::refuse;
use crate::operator::run_here;
use crate::running::{Stop, run};
use crate::tensor::Tensor;

/// Fewer visits to stored numbers than this take less time than waking a thread of the pool.
const FEWEST_VISITS_FOR_POOL: usize = 1 << 21;
/// A task takes this many rows, which fill the widest batch kernel several times.
const ROWS_IN_TASK: usize = 32;

fn stored_numbers(form: &Form) -> usize {
    match form {
        Form::Packed(tensor) => tensor.values().len(),
        Form::Sparse(tensor) => tensor.entries().len(),
        Form::Cp(tensor) => tensor.factors().len(),
        Form::Tucker(tensor) => tensor.factors().len() + tensor.core().values().len(),
        _ => usize::MAX,
    }
}

/// A x^(m-k) for each row x, one after another. `axes` is k: 0, 1 or 2.
#[pyfunction]
pub fn contract<'py>(
    tensor: &Tensor,
    rows: PyReadonlyArray2<'py, f64>,
    axes: u32,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let (py, a, rows) = (rows.py(), tensor.as_dyn(), rows.as_slice()?);
    let (dim, count) = (a.dim(), rows.len() / a.dim());
    let len = dim.saturating_pow(axes);
    let visits = tensor.stored().map(|form| stored_numbers(form).max(len).saturating_mul(count));
    // An operator's `batch` gets all the rows at once.
    let together = if visits.is_ok() { ROWS_IN_TASK } else { count.max(1) };
    let work = |stop: &Stop| {
        let mut results = beig_linalg::zeros(len.saturating_mul(count)).map_err(refuse)?;
        let scratch = || if count <= together { Scratch::parallel() } else { Scratch::new() };
        let tasks = rows.par_chunks(together * dim).zip(results.par_chunks_mut(together * len));
        tasks.filter(|_| !stop.is_requested()).for_each_init(
            scratch,
            |scratch, (rows, results)| {
                let (xs, mut outs): (Vec<_>, Vec<_>) =
                    rows.chunks(dim).zip(results.chunks_mut(len)).unzip();
                match (axes, &xs[..], &mut outs[..]) {
                    (0, [x], [out]) => out[0] = a.contract_scalar(x, scratch),
                    (1, [x], [out]) => a.contract_vector(x, out, scratch),
                    (_, [x], [out]) => a.contract_matrix(x, out, scratch),
                    (0, xs, outs) => scratch.with(rows.len(), |images, scratch| {
                        a.contract_vector_batch(
                            xs,
                            &mut images.chunks_mut(dim).collect::<Vec<_>>(),
                            scratch,
                        );
                        for ((out, x), image) in outs.iter_mut().zip(xs).zip(images.chunks(dim)) {
                            out[0] = beig_linalg::dot(x, image);
                        }
                    }),
                    (1, xs, outs) => a.contract_vector_batch(xs, outs, scratch),
                    (_, xs, outs) => a.contract_matrix_batch(xs, outs, scratch),
                }
            },
        );
        Ok(results)
    };
    let is_large = visits.is_ok_and(|visits| visits >= FEWEST_VISITS_FOR_POOL);
    Ok(if is_large { run(py, work) } else { run_here(py, work) }?.into_pyarray(py))
}
