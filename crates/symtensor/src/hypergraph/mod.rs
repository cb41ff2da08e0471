//! Hypergraphs, and their tensors.

mod group;
mod mixed;
mod partition;
mod series;
mod uniform;

pub use mixed::MixedHypergraph;
pub use uniform::{Component, Hypergraph};
