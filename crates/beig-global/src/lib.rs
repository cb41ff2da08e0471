//! The largest or smallest eigenvalue of a real symmetric tensor, with a proof where one can be had.

mod check;
mod constraint;
mod options;
pub use check::certificate::{Certificate, Proof, Rejection};
pub use constraint::Constraint;
pub use options::Options;
