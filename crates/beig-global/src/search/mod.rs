//! The search for the best eigenpair: many short runs with momentum, a few informed starts, and a
//! full polish for the best only.

pub(crate) mod candidate;
pub(crate) mod cost;
mod momentum;
mod rescaled;
pub(crate) mod tasks;
mod unfolding;
