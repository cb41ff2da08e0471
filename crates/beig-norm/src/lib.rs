//! The spectral norm and the best rank-one fit of a real or complex array, with a proof where one can
//! be had.
//!
//! ```
//! use beig_norm::{Array, Options, norm};
//!
//! // The W state of three qubits, times √3.
//! let state = [0.0, 1.0, 1.0, 0.0, 1.0, 0.0, 0.0, 0.0];
//! let found = norm(&Array::real(&[2, 2, 2], &state)?, &Options::new().complex(true))?;
//! assert!(found.proved && (found.value.powi(2) / 3.0 - 4.0 / 9.0).abs() < 1e-12);
//! # Ok::<(), beig_norm::Error>(())
//! ```
//!
//! The norm is the largest |Σ āᵢⱼₖ xᵢ yⱼ zₖ| over unit vectors, one for each axis. That sum is a form in
//! the components of all the vectors together, and the norm is a known multiple of its largest
//! Z-eigenvalue. This crate makes that form, and `beig-global` searches and proves.

mod array;
mod contraction;
mod dense;
mod dicke;
mod driver;
mod embedding;
mod error;
mod fit;
mod form;
mod implicit;
mod options;
mod result;
mod symmetry;
mod unfolding;

pub use array::Array;
pub use beig_global::{Concerns, Control, Obstacle, Progress};
pub use driver::{norm, norm_observed};
pub use error::Error;
pub use num_complex::Complex64;
pub use options::Options;
pub use result::{Factors, Norm, Proof};
