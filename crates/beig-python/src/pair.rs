//! A with its B, and the thread on which work on them runs.

use beig_core::{Constraint, Kind, KindName, Problem, SymmetricTensor};
use pyo3::prelude::*;

use crate::convert::{Settings, refuse};
use crate::operator::run_here;
use crate::running::{Stop, run};
use crate::tensor::Tensor;

/// Holds the B that the caller gave. `Kind` alone would pack a sparse or CP tensor.
enum GivenB {
    Kind(Kind),
    Tensor(Py<Tensor>),
}

pub struct Pair {
    a: Py<Tensor>,
    b: GivenB,
    has_operator: bool,
}

impl Pair {
    /// With an operator this takes `threads` out of the settings, so read the options afterwards.
    pub fn new(
        a: &Bound<'_, Tensor>,
        b: Option<&Bound<'_, Tensor>>,
        settings: Settings<'_, '_>,
    ) -> PyResult<Self> {
        let has_operator = a.get().is_operator() || b.is_some_and(|b| b.get().is_operator());
        if has_operator {
            settings.0.set_item("threads", settings.0.py().None())?;
        }
        let b = match (settings.choice("kind")?.unwrap_or_default(), b) {
            (KindName::B, Some(b)) => GivenB::Tensor(b.clone().unbind()),
            (name, b) => GivenB::Kind(packed_kind(name, b.map(Bound::get))?),
        };
        Ok(Self { a: a.clone().unbind(), b, has_operator })
    }

    pub fn a(&self) -> &dyn SymmetricTensor {
        self.a.get().as_dyn()
    }

    pub fn constraint(&self) -> Constraint<'_> {
        match &self.b {
            GivenB::Kind(kind) => kind.into(),
            GivenB::Tensor(b) => Constraint::B(b.get().as_dyn()),
        }
    }

    pub fn problem(&self) -> PyResult<Problem<'_>> {
        Problem::with_constraint(self.a(), self.constraint()).map_err(refuse)
    }

    pub fn run<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Stop) -> PyResult<T> + Send,
    ) -> PyResult<T> {
        if self.has_operator { run_here(py, work) } else { run(py, work) }
    }
}

pub fn packed_kind(name: KindName, b: Option<&Tensor>) -> PyResult<Kind> {
    let b = b.map(|b| b.stored()?.to_packed().map(|packed| packed.into_owned()).map_err(refuse));
    name.with_b(b.transpose()?).map_err(refuse)
}
