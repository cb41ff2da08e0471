//! The tensor types, as a user calls them.

mod check;
mod high_order;
mod inputs;
mod properties;
