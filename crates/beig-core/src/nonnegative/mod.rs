//! The Perron pair of a nonnegative tensor, and hypergraph centrality.

pub(crate) mod bounding;
pub(crate) mod centrality;
mod logarithmic;
mod markov;
mod noda;
pub(crate) mod options;
pub(crate) mod perron;
mod positive;
pub(crate) mod ranking;
mod terms;
pub(crate) mod z_centrality;
