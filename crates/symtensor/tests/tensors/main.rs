//! The tensor types, as a user calls them.

mod inputs;
mod properties;
