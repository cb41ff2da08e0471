//! The module `beig._native`. It converts arguments and results, and calls the libraries.

mod contract;
mod convert;
mod files;
mod hypergraph;
mod operator;
mod pair;
mod problem;
mod questions;
mod running;
mod scans;
mod solvers;
mod stack;
mod tensor;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use beig_core::{KindName, Method, Options, PerronOptions, Which};
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::contract::contract;
    #[pymodule_export]
    use crate::files::{generate, parse_edges, read_edges, read_tensor, write_tensor};
    #[pymodule_export]
    use crate::hypergraph::centrality;
    #[pymodule_export]
    use crate::problem::{Point, Problem};
    #[pymodule_export]
    use crate::questions::{moment_tensor, moments, norm};
    #[pymodule_export]
    use crate::scans::{kurtosis, peaks};
    #[pymodule_export]
    use crate::solvers::{all_eigenpairs, check, extreme, merge_parts, solve, solve_part};
    #[pymodule_export]
    use crate::stack::{solve_stack, stack_warnings};
    #[pymodule_export]
    use crate::tensor::Tensor;

    /// Exports the libraries' defaults, which the Python functions use as their default arguments.
    #[pymodule_init]
    fn add_defaults(module: &Bound<'_, PyModule>) -> PyResult<()> {
        module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
        module.add("KIND", KindName::default().name())?;
        module.add("WHICH", Which::default().name())?;
        module.add("METHOD", Method::default().name())?;
        module.add("PRECISION", beig_core::Precision::default().name())?;
        module.add("RESIDUAL", beig_core::Residual::default().name())?;
        module.add("FCG", pythonize::pythonize(module.py(), &beig_core::FcgOptions::new())?)?;
        module.add("STARTS", Options::DEFAULT_STARTS)?;
        module.add("SEED", Options::DEFAULT_SEED)?;
        module.add("TOL", Options::DEFAULT_TOLERANCE)?;
        module.add("MAX_ITER", Options::DEFAULT_MAX_ITERATIONS)?;
        module.add("CENTRALITY_TOL", PerronOptions::DEFAULT_TOLERANCE)?;
        module.add("MAX_PATHS", beig_homotopy::Options::DEFAULT_MAX_PATHS)?;
        module.add("PEAKS", beig_mri::Options::DEFAULT_PEAKS)?;
        module.add("THRESHOLD", beig_mri::Options::DEFAULT_THRESHOLD)
    }
}
