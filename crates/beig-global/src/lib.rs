//! The largest or smallest eigenvalue of a real symmetric tensor, with a proof where one can be had.

mod check;
mod constraint;
mod error;
mod options;
mod perron;
mod progress;
mod search;
mod sos;
pub use check::certificate::{Certificate, Proof, Rejection};
pub use constraint::Constraint;
pub use error::Error;
pub use options::Options;
pub use progress::{Progress, Stage};
