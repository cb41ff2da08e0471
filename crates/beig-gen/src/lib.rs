//! Families of symmetric test tensors.
//!
//! ```
//! use beig_gen::symtensor::SymmetricTensor;
//!
//! let a = beig_gen::random_uniform(4, 20, 7)?;
//! assert_eq!((a.order(), a.dim()), (4, 20));
//! assert_eq!(a, beig_gen::random_uniform(4, 20, 7)?);
//! # Ok::<(), beig_gen::symtensor::Error>(())
//! ```
//!
//! A seed gives the same tensor, to the last bit, on every platform and in every release. No
//! family builds the n^m array. The example numbers are those of Xu, Li and Li, "A Feasible
//! Conjugate Gradient Method for Calculating B-Eigenpairs of Symmetric Tensors"; their formulas
//! count indices from 1.
//!
//! | example | function |
//! |---|---|
//! | 1 | [`kolda_mayo_cubic`] |
//! | 2 | [`kofidis_regalia`] |
//! | 3 | [`sine`] |
//! | 4 | [`random_uniform`] |
//! | 5 | [`arctan`] as printed, [`arctan_reciprocal`] as in Table 3 |
//! | 6 | [`random_sum`] |
//! | 7 | [`random_positive_definite`] |
//! | 8 | [`diagonally_dominant`] |
//! | known answers | [`orthogonally_decomposable`], [`alternating_harmonic`] |
//!
//! [`Family`] builds any of them by name. The feature `proptest` adds the module `strategies`,
//! for property tests.

mod family;
mod fixed;
mod random;
#[cfg(feature = "proptest")]
pub mod strategies;
mod sum;

pub use family::{Family, FamilyError, FamilyTensor};
pub use fixed::{kofidis_regalia, kolda_mayo_cubic, sine};
pub use random::{
    diagonally_dominant, orthogonally_decomposable, random_positive_definite, random_uniform,
};
pub use sum::{SumTensor, alternating_harmonic, arctan, arctan_reciprocal, random_sum};
pub use symtensor;
