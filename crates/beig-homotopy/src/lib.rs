//! Every eigenpair of a small real symmetric tensor, saddles included.
//!
//! ```
//! use beig_homotopy::{Kind, Options, PackedTensor, all_eigenpairs};
//!
//! // x⁴ + 3y⁴ has the Z-eigenvalues 3, 1 and, twice, 3/4.
//! let a = PackedTensor::from_unique(4, 2, [1.0, 0.0, 0.0, 0.0, 3.0])?;
//! let spectrum = all_eigenpairs(&a, &Kind::Z, &Options::new())?;
//! assert!(spectrum.is_complete());
//! assert_eq!(spectrum.eigenpairs.len(), 4);
//! assert_eq!(spectrum.positive_definite(), Some(true));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A generic problem has ((m-1)ⁿ - (m'-1)ⁿ) / (m - m') classes of complex eigenpairs, or
//! n (m-1)ⁿ⁻¹ for m = m' (Cartwright and Sturmfels 2013; Chen, Han and Zhou 2016). We deform a
//! system with exactly that many known solutions into the problem, and follow each one.
//!
//! A [`Spectrum`] is complete when that many distinct, nonsingular solutions were found: there can
//! then be no other. **This is numerical evidence, not a formal proof.** Tensors of low rank or
//! with much symmetry often have singular solutions, and their spectrum says so. It then
//! takes its two extremes from `beig-global`, and [`Spectrum::largest`], [`Spectrum::smallest`] and
//! [`Spectrum::positive_definite`] give whatever is proved of them.

mod accept;
mod assemble;
mod classify;
mod endpoint;
mod ends;
mod error;
mod form;
mod frame;
mod linear;
mod options;
mod real;
#[cfg(feature = "serde")]
mod report;
mod search;
mod spectrum;
mod start;
mod substitute;
mod system;
mod track;

pub use beig_core;
pub use beig_core::{Kind, PackedTensor, PairType};
pub use beig_global::Span;
pub use error::Error;
pub use num_complex::Complex64;
pub use options::Options;
pub use search::{Progress, all_eigenpairs, all_eigenpairs_observed};
pub use spectrum::{ComplexEigenpair, Extremes, Incomplete, RealEigenpair, Spectrum};
