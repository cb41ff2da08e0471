//! The Perron pair of a nonnegative tensor, and hypergraph centrality.

pub(crate) mod centrality;
mod noda;
pub(crate) mod options;
pub(crate) mod perron;
mod positive;
pub(crate) mod ranking;
pub(crate) mod z_centrality;
