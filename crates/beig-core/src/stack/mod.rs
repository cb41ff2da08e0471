//! The extreme eigenpair of each of many small tensors.

pub(crate) mod each;
mod item;
pub(crate) mod pairing;
