//! Hypergraphs, and their tensors.

mod partition;
mod uniform;

pub use uniform::{Component, Hypergraph};
