//! The checker. It trusts nothing that a solver computed, and imports nothing from one.
//!
//! docs/proofs.md gives the argument.

pub(crate) mod certificate;
pub(crate) mod claim;
pub(crate) mod interval;
pub(crate) mod monomials;
pub(crate) mod perron;
pub(crate) mod polynomial;
pub(crate) mod sign;
mod squares;
mod verify;
