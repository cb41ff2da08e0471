//! Figures of how the solvers converge, and histograms, as the text of an SVG file.
//!
//! ```
//! use beig_plot::{Curve, convergence};
//!
//! let (value, residual) = ([0.5, 0.9, 1.0], [0.3, 1e-3, 1e-9]);
//! let svg = convergence("My tensor", &[Curve::new(&value, &residual).label("FCG")])?;
//! assert!(svg.starts_with("<svg") && svg.contains("FCG"));
//! # Ok::<(), beig_plot::Error>(())
//! ```
//!
//! The figures of a run come from `beig_core::Recorder`, or from your own method.

mod convergence;
mod frame;
mod histogram;

pub use convergence::{Curve, convergence};
pub use frame::Error;
pub use histogram::histograms;
