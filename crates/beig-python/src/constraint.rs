//! The B of a problem.

use beig_core::{Constraint, Kind, KindName, Problem};
use pyo3::prelude::*;
use symtensor_io::Tensor as Form;

use crate::convert::{Settings, refuse};
use crate::tensor::Tensor;

/// Holds the B that the caller gave. `Kind` alone would pack a sparse or CP tensor.
pub enum GivenB<'a> {
    Kind(Kind),
    Tensor(&'a Form),
}

impl<'a> GivenB<'a> {
    pub fn new(settings: Settings<'_, '_>, b: Option<&'a Tensor>) -> PyResult<Self> {
        match (settings.choice("kind")?.unwrap_or_default(), b) {
            (KindName::B, Some(b)) => Ok(Self::Tensor(&b.form)),
            (name, b) => packed_kind(name, b).map(Self::Kind),
        }
    }

    pub fn constraint(&self) -> Constraint<'_> {
        match self {
            Self::Kind(kind) => kind.into(),
            Self::Tensor(b) => Constraint::B(b.as_dyn()),
        }
    }

    pub fn problem(&'a self, a: &'a Tensor) -> PyResult<Problem<'a>> {
        Problem::with_constraint(a.form.as_dyn(), self.constraint()).map_err(refuse)
    }
}

pub fn packed_kind(name: KindName, b: Option<&Tensor>) -> PyResult<Kind> {
    let b = b.map(|b| b.form.to_packed().map(|packed| packed.into_owned())).transpose();
    name.with_b(b.map_err(refuse)?).map_err(refuse)
}
