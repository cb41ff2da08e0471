//! A problem and its feasible points, which Python keeps between calls.

use beig_core::Residual;
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use self_cell::self_cell;

use crate::convert::{Dict, Settings, refuse};
use crate::operator::run_here;
use crate::pair::Pair;
use crate::tensor::Tensor;

type Vector<'py> = Bound<'py, PyArray1<f64>>;
type CoreProblem<'a> = beig_core::Problem<'a>;
type CorePoint<'a> = beig_core::Point<'a>;

self_cell!(
    struct ProblemCell {
        owner: Pair,
        #[covariant]
        dependent: CoreProblem,
    }
);

self_cell!(
    struct PointCell {
        owner: Py<Problem>,
        #[covariant]
        dependent: CorePoint,
    }
);

#[pyclass(frozen, module = "beig._native")]
pub(crate) struct Problem(ProblemCell);

impl Problem {
    fn core(&self) -> &CoreProblem<'_> {
        self.0.borrow_dependent()
    }
}

#[pymethods]
impl Problem {
    #[new]
    fn new(
        a: &Bound<'_, Tensor>,
        b: Option<&Bound<'_, Tensor>>,
        settings: &Dict<'_>,
    ) -> PyResult<Self> {
        let pair = Pair::new(a, b, Settings(settings))?;
        ProblemCell::try_new(pair, |pair| pair.run(a.py(), |_| pair.problem())).map(Self)
    }

    fn b_norm(&self, y: PyReadonlyArray1<'_, f64>) -> PyResult<f64> {
        let (py, y) = (y.py(), y.as_slice()?);
        run_here(py, |_| self.core().b_norm(y).map_err(refuse))
    }

    fn at(this: Py<Self>, y: PyReadonlyArray1<'_, f64>) -> PyResult<Point> {
        let (py, y) = (y.py(), y.as_slice()?);
        PointCell::try_new(this, |this| run_here(py, |_| this.get().core().at(y).map_err(refuse)))
            .map(Point)
    }
}

#[pyclass(frozen, module = "beig._native")]
pub(crate) struct Point(PointCell);

#[pymethods]
impl Point {
    fn x<'py>(&self, py: Python<'py>) -> Vector<'py> {
        PyArray1::from_slice(py, self.0.borrow_dependent().vector())
    }

    fn value(&self) -> f64 {
        self.0.borrow_dependent().value()
    }

    fn gradient<'py>(&self, py: Python<'py>) -> Vector<'py> {
        PyArray1::from_slice(py, self.0.borrow_dependent().gradient())
    }

    fn residual(&self, measure: &str) -> PyResult<f64> {
        Ok(self.0.borrow_dependent().residual(measure.parse::<Residual>().map_err(refuse)?))
    }

    fn hessian<'py>(&self, py: Python<'py>) -> PyResult<Vector<'py>> {
        Ok(run_here(py, |_| self.0.borrow_dependent().hessian().map_err(refuse))?.into_pyarray(py))
    }

    fn hessian_product<'py>(&self, v: PyReadonlyArray1<'py, f64>) -> PyResult<Vector<'py>> {
        let (py, v) = (v.py(), v.as_slice()?);
        Ok(run_here(py, |_| self.0.borrow_dependent().hessian_product(v).map_err(refuse))?
            .into_pyarray(py))
    }
}
