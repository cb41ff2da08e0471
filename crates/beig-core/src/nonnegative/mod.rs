//! The Perron pair of a nonnegative tensor, and hypergraph centrality.

pub(crate) mod centrality;
pub(crate) mod perron;
