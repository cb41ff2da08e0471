//! The eigenproblem, and the function that the local methods minimise.

pub(crate) mod definition;
pub(crate) mod held;
pub(crate) mod iterate;
pub(crate) mod kind;
pub(crate) mod metric;
pub(crate) mod objective;
pub(crate) mod point;
pub(crate) mod scaling;
