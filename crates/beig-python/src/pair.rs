//! A with its B, and the thread on which work on them runs.

use beig_core::{Constraint, Kind, KindName, Problem};
use pyo3::prelude::*;

use crate::convert::{Settings, refuse};
use crate::operator::run_here;
use crate::running::{Stop, run};
use crate::tensor::Tensor;

/// Holds the B that the caller gave. `Kind` alone would pack a sparse or CP tensor.
enum GivenB<'a> {
    Kind(Kind),
    Tensor(&'a Tensor),
}

pub struct Pair<'a> {
    a: &'a Tensor,
    b: GivenB<'a>,
    has_operator: bool,
}

impl<'a> Pair<'a> {
    /// With an operator this takes `threads` out of the settings, so read the options afterwards.
    pub fn new(a: &'a Tensor, b: Option<&'a Tensor>, settings: Settings<'_, '_>) -> PyResult<Self> {
        let has_operator = a.is_operator() || b.is_some_and(Tensor::is_operator);
        if has_operator {
            settings.0.set_item("threads", settings.0.py().None())?;
        }
        let b = match (settings.choice("kind")?.unwrap_or_default(), b) {
            (KindName::B, Some(b)) => GivenB::Tensor(b),
            (name, b) => GivenB::Kind(packed_kind(name, b)?),
        };
        Ok(Self { a, b, has_operator })
    }

    pub fn constraint(&self) -> Constraint<'_> {
        match &self.b {
            GivenB::Kind(kind) => kind.into(),
            GivenB::Tensor(b) => Constraint::B(b.as_dyn()),
        }
    }

    pub fn problem(&self) -> PyResult<Problem<'_>> {
        Problem::with_constraint(self.a.as_dyn(), self.constraint()).map_err(refuse)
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
