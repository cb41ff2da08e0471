//! The tensor types, as a user calls them.

mod high_order;
mod inputs;
mod properties;
