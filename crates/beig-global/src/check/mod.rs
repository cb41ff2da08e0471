//! The checker. It trusts nothing that a solver computed, and imports nothing from one.

pub(crate) mod interval;
pub(crate) mod monomials;
pub(crate) mod polynomial;
