//! B, borrowed in any storage form.

use std::fmt;

use beig_core::{Kind, Problem};
use symtensor::{DiagonalTensor, PackedTensor, SymmetricTensor, Symmetry};

/// The B of an eigenproblem. A `&Kind` converts to it; build it yourself for a B that is not packed.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Constraint<'a> {
    /// B x² = xᵀx.
    Z,
    /// B xᵐ = Σ xᵢᵐ.
    H,
    /// B x² = xᵀDx, for the n² entries of a positive definite D.
    D(&'a [f64]),
    /// Any positive definite tensor of even order.
    B(&'a dyn SymmetricTensor),
}

impl<'a> From<&'a Kind> for Constraint<'a> {
    fn from(kind: &'a Kind) -> Self {
        match kind {
            Kind::Z => Self::Z,
            Kind::H => Self::H,
            Kind::D(d) => Self::D(d),
            Kind::B(b) => Self::B(b),
            _ => unreachable!("the crates are released together"),
        }
    }
}

impl<'a> Constraint<'a> {
    pub(crate) fn problem(
        self,
        a: &'a dyn SymmetricTensor,
    ) -> Result<Problem<'a>, beig_core::Error> {
        match self {
            Self::Z => Problem::z(a),
            Self::H => Problem::h(a),
            Self::D(d) => Problem::d(a, d),
            Self::B(b) => Problem::b(a, b),
        }
    }

    /// B as a tensor that lists its entries, which a proof needs.
    pub(crate) fn tensor(
        self,
        a: &dyn SymmetricTensor,
    ) -> Result<Box<dyn SymmetricTensor + 'a>, symtensor::Error> {
        Ok(match self {
            Self::Z => Box::new(DiagonalTensor::identity(2, a.dim())?),
            Self::H => Box::new(DiagonalTensor::identity(a.order(), a.dim())?),
            Self::D(d) => match beig_core::support::positive_diagonal(d, a.dim()) {
                Some(entries) => Box::new(DiagonalTensor::new(2, entries)?),
                None => Box::new(PackedTensor::from_dense(2, a.dim(), d, Symmetry::Check)?),
            },
            Self::B(b) => Box::new(b),
        })
    }
}

impl fmt::Debug for Constraint<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Z => f.write_str("Z"),
            Self::H => f.write_str("H"),
            Self::D(d) => write!(f, "D({} entries)", d.len()),
            Self::B(b) => write!(f, "B(order {}, dimension {})", b.order(), b.dim()),
        }
    }
}
