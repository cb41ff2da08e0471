//! Looks for a sum of squares. Nothing here is trusted: what it finds goes to the checker.

mod blocks;
pub(crate) mod definite;
pub(crate) mod dense;
mod gram;
mod interior_point;
pub(crate) mod plan;
pub(crate) mod relaxation;
mod splitting;
pub(crate) mod variables;
