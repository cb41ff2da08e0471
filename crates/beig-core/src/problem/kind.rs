//! The kinds of eigenpair, for a choice that is made at run time.

use symtensor::{PackedTensor, SymmetricTensor};

use crate::error::Error;
use crate::names::names;

/// A choice of B that owns its data, for when the choice is made at run time.
#[derive(Debug, Clone, Default, PartialEq)]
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
