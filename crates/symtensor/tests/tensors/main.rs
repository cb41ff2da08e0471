//! The tensor types, as a user calls them.

mod batches;
mod blocks;
mod check;
mod entries;
mod features;
mod high_order;
mod inputs;
mod mixed;
mod properties;
mod tucker;
