//! Certificates that no eigenvalue of a symmetric tensor lies beyond a bound, and their checker.
//!
//! ```
//! use beig_check::symtensor::{DiagonalTensor, PackedTensor};
//! use beig_check::{Certificate, End, Evidence};
//!
//! // The vector (1, 1) shows that no eigenvalue of the matrix [2 1; 1 2] exceeds 3.001.
//! let a = PackedTensor::from_unique(2, 2, [2.0, 1.0, 2.0])?;
//! let b = DiagonalTensor::identity(2, 2)?;
//! let claim = |bound| Certificate::new(End::Largest, bound, Evidence::perron(vec![1.0, 1.0]));
//! assert!(claim(3.001).check(&a, &b).is_ok());
//! assert!(claim(2.999).check(&a, &b).is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The checker depends on no solver, and trusts nothing that one computed. It works in [`Interval`]
//! arithmetic, so rounding is counted. `beig-global` finds certificates, and the manual's page
//! "Proofs" gives the argument for each sort.
//!
//! Both ends of the spectrum are handled as one. The *height* of an eigenvalue λ is λ for the largest
//! end and -λ for the smallest, so every certificate gives an upper bound on the heights.

mod bernstein;
mod certificate;
mod cholesky;
mod claim;
mod cliques;
mod cover;
mod direct_sum;
mod end;
mod entries;
mod exact;
mod interval;
mod low_rank;
mod monomials;
mod perron;
mod polynomial;
mod products;
mod question;
mod rank_one;
mod remainder;
mod squared;
mod squares;
mod transform;
mod value;
mod verify;

pub use bernstein::Outcome;
pub use certificate::{
    Block, Bounded, Certificate, Clique, Ellipsoid, Evidence, Kind, LowRank, Proof, Rejection,
    Squares, Subdivision,
};
pub use cholesky::{LARGEST_MATRIX, cholesky_margin, is_definite_matrix};
pub use claim::{Claim, Form, Pencil, Rounded};
pub use cover::Cover;
pub use end::End;
pub use entries::{diagonal_weights, is_diagonal, is_identity, is_one_signed, is_stored, is_zero};
pub use exact::exact_sign;
pub use interval::Interval;
pub use monomials::Monomials;
pub use perron::perron_height;
pub use remainder::MOST_COMPARED_ENTRIES;
pub use squared::Squared;
pub use symtensor;
pub use value::{Value, form_at, height_at};
pub use verify::Confirmed;
