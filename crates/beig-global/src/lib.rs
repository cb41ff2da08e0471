//! The largest or smallest eigenvalue of a real symmetric tensor, with a proof where one can be had.
//!
//! ```
//! use beig_global::{Kind, Options, PackedTensor, Which, extreme};
//!
//! // Is x⁴ - x²y² + y⁴ positive definite?
//! let a = PackedTensor::from_polynomial(4, 2, [([4, 0], 1.0), ([2, 2], -1.0), ([0, 4], 1.0)])?;
//! let least = extreme(&a, &Kind::Z, &Options::new().which(Which::Smallest))?;
//! assert!(least.proved && (least.value - 0.25).abs() < 1e-12);
//! assert_eq!(least.positive_definite, Some(true));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A search finds the best eigenpair that it can. Sums of squares or a Perron vector then give a
//! [`Certificate`] that no eigenvalue lies beyond some bound. The crate `beig-check` confirms it
//! in interval arithmetic, and a bound that it has not confirmed is never shown.
//!
//! A proof trusts that crate, and the entries that the tensors list. It trusts nothing in the search
//! or the solvers. They do call the checker's expansion of the polynomial, so a fault there would
//! mislead both; the checker's tests hold it against an independent one.

mod budget;
mod certificate;
mod check;
mod comparison;
mod digits;
mod driver;
mod error;
mod exact_zero;
mod obstacle;
mod odd_order;
mod options;
mod orthant;
mod progress;
mod provers;
mod result;
mod rule;
mod search;
mod sos;
mod structure;
mod subdivision;
mod units;
mod verdict;
mod work;

pub use beig_check::{Proof, Rejection};
pub use beig_core;
pub use beig_core::{Concerns, Constraint, Control, Kind, PackedTensor, Which};
pub use budget::Budget;
pub use certificate::Certificate;
pub use check::{Check, check};
pub use digits::Span;
pub use driver::{extreme, extreme_observed};
pub use error::Error;
pub use obstacle::Obstacle;
pub use options::Options;
pub use progress::{Progress, Stage};
pub use result::Extreme;
