//! The kinds of eigenpair, for a choice that is made at run time.

use std::fmt;

use symtensor::{DiagonalTensor, PackedTensor, SymmetricTensor, Symmetry};

use crate::error::Error;
use crate::names::names;

/// The B of an eigenproblem, borrowed in any storage form. A `&`[`Kind`] converts to it.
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
        }
    }
}

impl<'a> Constraint<'a> {
    /// B as a tensor with exactly the entries that were given, for an A of this order and dimension.
    ///
    /// # Errors
    /// If the shape is invalid, or D is not a finite symmetric matrix of that dimension.
    pub fn to_tensor(
        self,
        order: usize,
        dim: usize,
    ) -> Result<Box<dyn SymmetricTensor + 'a>, symtensor::Error> {
        Ok(match self {
            Self::Z => Box::new(DiagonalTensor::identity(2, dim)?),
            Self::H => Box::new(DiagonalTensor::identity(order, dim)?),
            Self::D(d) => Box::new(PackedTensor::from_dense(2, dim, d, Symmetry::Check)?),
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

/// A [`Constraint`] that owns its data, for when B is chosen at run time.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Kind {
    /// Z-eigenpairs: B x² = xᵀx.
    #[default]
    Z,
    /// H-eigenpairs: B xᵐ = Σ xᵢᵐ, for even m.
    H,
    /// D-eigenpairs: B x² = xᵀDx, for the n² entries of a positive definite D.
    D(Vec<f64>),
    /// Any positive definite tensor of even order.
    B(PackedTensor),
}

/// A [`Kind`] without its data, as a user names it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum KindName {
    /// [`Kind::Z`].
    #[default]
    Z,
    /// [`Kind::H`].
    H,
    /// [`Kind::D`].
    D,
    /// [`Kind::B`].
    B,
}

names!(KindName, "kind of eigenpair", { Z => "z", H => "h", D => "d", B => "b" });

impl KindName {
    /// Whether this kind needs a matrix or a tensor from the user.
    pub fn takes_b(self) -> bool {
        matches!(self, Self::D | Self::B)
    }

    /// The kind with its data.
    ///
    /// # Errors
    /// If `b` is missing or is not needed, or if D is not a matrix.
    pub fn with_b(self, b: Option<PackedTensor>) -> Result<Kind, Error> {
        self.check_b(b.as_ref().map(PackedTensor::order))?;
        Ok(match (self, b) {
            (Self::D, Some(d)) => Kind::D(d.to_dense()?),
            (_, Some(b)) => Kind::B(b),
            (Self::H, None) => Kind::H,
            (_, None) => Kind::Z,
        })
    }

    pub(crate) fn check_b(self, order: Option<usize>) -> Result<(), Error> {
        Err(Error::UnsuitableB(match (self, order) {
            (Self::D, None) => "kind d needs the matrix D".into(),
            (Self::B, None) => "kind b needs the tensor B".into(),
            (Self::Z | Self::H, Some(_)) => {
                format!("kind {self} takes no B; choose kind d for a matrix, or b for a tensor")
            }
            (Self::D, Some(order @ 3..)) => {
                format!("kind d needs matrices, but the order is {order}")
            }
            _ => return Ok(()),
        }))
    }
}
