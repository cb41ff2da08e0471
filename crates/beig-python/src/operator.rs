//! A matrix-free tensor whose contractions call a Python function.
//!
//! All work on such a tensor stays on the calling thread. So the function need not be thread-safe, Ctrl-C
//! raises inside it as in any Python code, and no thread ever waits for another.

use std::cell::RefCell;
use std::sync::Mutex;

use numpy::{PyArray1, PyArrayMethods, PyReadonlyArrayDyn, PyUntypedArrayMethods};
use pyo3::prelude::*;
use symtensor::{Hints, Scratch, SymmetricTensor};

use crate::convert::refuse;
use crate::running::Stop;

/// The work that this thread is doing for Python.
struct Call {
    stop: Stop,
    /// The first exception. A contraction cannot return one, so it waits here until the work has ended.
    failure: Option<PyErr>,
}

thread_local! {
    static CALL: RefCell<Option<Call>> = const { RefCell::new(None) };
}

/// Runs `work` on this thread alone, without the GIL. If an operator's function raises, so does this.
pub fn run_here<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(&Stop) -> PyResult<T> + Send,
) -> PyResult<T> {
    if rayon::current_thread_index().is_none() {
        // From now on, rayon runs this thread's parallel loops on this thread. Work that is sent to another
        // pool, as `run` sends it, still uses all of that pool's threads.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build();
        std::mem::forget(pool.map_err(refuse)?);
    }
    let stop = Stop::default();
    // The function may itself call beig, so calls nest.
    let outer = CALL.replace(Some(Call { stop: stop.clone(), failure: None }));
    let result = py.detach(|| work(&stop));
    CALL.replace(outer).and_then(|call| call.failure).map_or(result, Err)
}

#[derive(Debug)]
pub struct Operator {
    pub order: usize,
    pub dim: usize,
    /// Both functions return contiguous arrays of `float64`.
    pub vector: Py<PyAny>,
    pub batch: Option<Py<PyAny>>,
}

impl Operator {
    /// Calls a function on the vectors, which it gets as an array of this shape. After a failure every
    /// result is NaN, which ends the solver's runs.
    fn call(&self, function: &Py<PyAny>, shape: &[usize], xs: &[&[f64]], outs: &mut [&mut [f64]]) {
        let has_failed =
            CALL.with_borrow(|call| call.as_ref().is_none_or(|call| call.failure.is_some()));
        if !has_failed {
            let Err(error) = Python::attach(|py| self.try_call(function.bind(py), shape, xs, outs))
            else {
                return;
            };
            CALL.with_borrow_mut(|call| {
                if let Some(call) = call {
                    call.stop.request();
                    call.failure = Some(error);
                }
            });
        }
        outs.iter_mut().for_each(|out| out.fill(f64::NAN));
    }

    fn try_call(
        &self,
        function: &Bound<'_, PyAny>,
        shape: &[usize],
        xs: &[&[f64]],
        outs: &mut [&mut [f64]],
    ) -> PyResult<()> {
        let py = function.py();
        py.check_signals()?;
        let argument = PyArray1::from_vec(py, xs.concat()).reshape(shape)?;
        let result: PyReadonlyArrayDyn<'_, f64> = function.call1((argument,))?.extract()?;
        let name = if shape.len() == 1 { "vector" } else { "batch" };
        if result.shape() != shape {
            let (found, expected) =
                (result.getattr("shape")?, pyo3::types::PyTuple::new(py, shape)?);
            return Err(refuse(format!(
                "the operator's `{name}` returned the shape {found}, not {expected}"
            )));
        }
        let numbers = result.as_slice()?;
        if let Some(at) = numbers.iter().position(|number| !number.is_finite()) {
            let (number, component) = (numbers[at], at % self.dim);
            return Err(refuse(format!(
                "the operator's `{name}` returned {number} in component {component}"
            )));
        }
        outs.iter_mut()
            .zip(numbers.chunks(self.dim))
            .for_each(|(out, row)| out.copy_from_slice(row));
        Ok(())
    }

    /// Runs one of the trait's default contractions, with a single call of `batch`. Those interpolate from
    /// A x^(m-1) at several points that are known beforehand. So `work` runs twice: first on zeros, to
    /// list the points, and then on the values that `batch` gave for them.
    fn in_one_batch(
        &self,
        scratch: &mut Scratch,
        mut work: impl FnMut(&Sampled<'_>, &mut Scratch),
    ) {
        let (order, dim) = (self.order, self.dim);
        if self.batch.is_none() {
            let direct =
                |x: &[f64], out: &mut [f64]| self.call(&self.vector, &[dim], &[x], &mut [out]);
            return work(&Sampled { order, dim, sample: Mutex::new(&mut { direct }) }, scratch);
        }
        let mut points = Vec::new();
        let mut note = |x: &[f64], out: &mut [f64]| {
            points.extend_from_slice(x);
            out.fill(0.0);
        };
        work(&Sampled { order, dim, sample: Mutex::new(&mut note) }, scratch);
        let mut samples = vec![0.0; points.len()];
        let (xs, mut outs): (Vec<_>, Vec<_>) =
            points.chunks(dim).zip(samples.chunks_mut(dim)).unzip();
        self.contract_vector_batch(&xs, &mut outs, scratch);
        let mut rows = samples.chunks(dim);
        let mut replay = |_: &[f64], out: &mut [f64]| {
            rows.next().into_iter().for_each(|row| out.copy_from_slice(row))
        };
        work(&Sampled { order, dim, sample: Mutex::new(&mut replay) }, scratch);
    }
}

impl SymmetricTensor for Operator {
    fn order(&self) -> usize {
        self.order
    }

    fn dim(&self) -> usize {
        self.dim
    }

    fn contract_vector(&self, x: &[f64], out: &mut [f64], _: &mut Scratch) {
        self.call(&self.vector, &[self.dim], &[x], &mut [out]);
    }

    fn contract_vector_batch(&self, xs: &[&[f64]], outs: &mut [&mut [f64]], scratch: &mut Scratch) {
        match &self.batch {
            Some(batch) if !xs.is_empty() => self.call(batch, &[xs.len(), self.dim], xs, outs),
            _ => xs.iter().zip(outs).for_each(|(x, out)| self.contract_vector(x, out, scratch)),
        }
    }

    fn contract_product(&self, x: &[f64], v: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        self.in_one_batch(scratch, |a, scratch| a.contract_product(x, v, out, scratch));
    }

    fn contract_line_batch(
        &self,
        xs: &[&[f64]],
        ds: &[&[f64]],
        outs: &mut [&mut [f64]],
        scratch: &mut Scratch,
    ) {
        self.in_one_batch(scratch, |a, scratch| a.contract_line_batch(xs, ds, outs, scratch));
    }

    fn hints(&self) -> Hints {
        Hints::default().batches_vectors(self.batch.is_some())
    }
}

type Sampler<'a> = dyn FnMut(&[f64], &mut [f64]) + Send + 'a;

/// A tensor that has only the default contractions, which take their samples from a closure.
struct Sampled<'a> {
    order: usize,
    dim: usize,
    sample: Mutex<&'a mut Sampler<'a>>,
}

impl SymmetricTensor for Sampled<'_> {
    fn order(&self) -> usize {
        self.order
    }

    fn dim(&self) -> usize {
        self.dim
    }

    fn contract_vector(&self, x: &[f64], out: &mut [f64], _: &mut Scratch) {
        self.sample.lock().unwrap_or_else(std::sync::PoisonError::into_inner)(x, out);
    }
}
