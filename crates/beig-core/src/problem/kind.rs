//! The kinds of eigenpair, for a choice that is made at run time.

use symtensor::PackedTensor;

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
