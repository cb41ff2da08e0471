//! One module for each subcommand: arguments in, a library call, a report out.

pub mod all;
pub mod check;
pub mod convert;
pub mod extreme;
pub mod generate;
pub mod hypergraph;
pub mod moments;
pub mod norm;
pub mod scan;
pub mod show;
pub mod solve;
pub mod stack;
mod written;
