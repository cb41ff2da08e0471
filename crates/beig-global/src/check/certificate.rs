//! A proof as data.

use std::fmt;

use beig_core::Which;

use super::claim::Claim;

/// The proof that no eigenvalue of one problem lies beyond a bound.
///
/// With the feature `serde`, it can be written and read; docs/proofs.md gives the format. One that
/// was read means nothing until [`check`](Self::check) has passed.
#[derive(Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Certificate {
    pub(crate) version: u32,
    pub(crate) which: End,
    pub(crate) bound: f64,
    #[cfg_attr(feature = "serde", serde(flatten))]
    pub(crate) evidence: Evidence,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub(crate) enum End {
    Largest,
    Smallest,
}

#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(tag = "proof", rename_all = "snake_case"))]
pub(crate) enum Evidence {
    SumOfSquares(Squares),
    Perron { vector: Vec<f64> },
    Zero,
}

/// The claim's polynomial is margin · ‖u‖^K + ‖Lᵀz(u)‖², to within less than the margin.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Squares {
    #[cfg_attr(feature = "serde", serde(flatten))]
    pub claim: Claim,
    pub margin: f64,
    /// The entries of z, each as its ascending variables.
    pub monomials: Vec<Vec<usize>>,
    /// The rows of L, one for each monomial.
    pub factor: Vec<Vec<f64>>,
}

/// What gave a bound. `Display` writes its name in JSON.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Proof {
    /// The bound times B, less A, is a sum of squares.
    SumOfSquares,
    /// A positive vector bounds the H-eigenvalues, as in the theorem of Perron and Frobenius.
    Perron,
    /// Every entry of A is zero.
    Zero,
}

impl Proof {
    pub(crate) fn description(self) -> &'static str {
        match self {
            Self::SumOfSquares => "a sum of squares",
            Self::Perron => "a Perron vector",
            Self::Zero => "every entry being zero",
        }
    }
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::SumOfSquares => "sum_of_squares",
            Self::Perron => "perron",
            Self::Zero => "zero",
        })
    }
}

/// Why a certificate proves nothing about a problem.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Rejection {
    /// It is of a later version.
    #[error("the certificate has version {0}, and this release reads version {VERSION}")]
    Version(u32),
    /// It is damaged, or is for a problem of another shape or kind.
    #[error("the certificate does not fit this problem: {0}")]
    Malformed(&'static str),
    /// A or B gives only contractions.
    #[error("a certificate can be checked only against stored entries")]
    MatrixFree,
    /// Its inequality does not hold.
    #[error("the certificate's inequality does not hold")]
    Fails,
}

pub(crate) const VERSION: u32 = 1;

pub(crate) fn require(holds: bool, fault: &'static str) -> Result<(), Rejection> {
    if holds { Ok(()) } else { Err(Rejection::Malformed(fault)) }
}

impl Certificate {
    pub(crate) fn new(sign: f64, height: f64, evidence: Evidence) -> Self {
        let which = if sign > 0.0 { End::Largest } else { End::Smallest };
        // Adding zero turns -0 into 0.
        Self { version: VERSION, which, bound: sign * height + 0.0, evidence }
    }

    /// The end of the spectrum that it bounds.
    pub fn which(&self) -> Which {
        if self.which == End::Largest { Which::Largest } else { Which::Smallest }
    }

    /// The bound that it claims.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// The sort of proof.
    pub fn proof(&self) -> Proof {
        match self.evidence {
            Evidence::SumOfSquares(_) => Proof::SumOfSquares,
            Evidence::Perron { .. } => Proof::Perron,
            Evidence::Zero => Proof::Zero,
        }
    }
}

impl fmt::Debug for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Certificate")
            .field("which", &self.which)
            .field("bound", &self.bound)
            .field("proof", &self.proof())
            .finish_non_exhaustive()
    }
}
