//! The extreme eigenpair of each of many small tensors.

mod block;
pub(crate) mod each;
mod item;
pub(crate) mod paired;
pub(crate) mod problem;
pub(crate) mod solution;
