//! The tensor types, as a user calls them.

mod batches;
mod check;
mod entries;
mod high_order;
mod inputs;
mod properties;
