//! A proof as data.

use std::fmt;

use symtensor::SymmetricTensor;

use crate::claim::Claim;
use crate::end::End;

/// The proof that no eigenvalue of one problem lies beyond a bound.
///
/// With the feature `serde`, it can be written and read; docs/proofs.md gives the format. A
/// certificate means nothing until [`check`](Self::check) has passed.
#[derive(Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Certificate {
    pub(crate) version: u32,
    pub(crate) which: End,
    pub(crate) bound: f64,
    // Version 1 has none of the optional fields. The checker confirms each one that is there.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub(crate) attained: Option<f64>,
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub(crate) kind: Option<Kind>,
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub(crate) order: Option<usize>,
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub(crate) b_order: Option<usize>,
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub(crate) dim: Option<usize>,
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub(crate) eigenvector: Option<Vec<f64>>,
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub(crate) b_proof: Option<Squares>,
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub(crate) b_subdivision: Option<Subdivision>,
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "std::ops::Not::not"))]
    pub(crate) nonnegative: bool,
    #[cfg_attr(feature = "serde", serde(flatten))]
    pub(crate) evidence: Evidence,
}

/// The kind of eigenpair that a certificate says it is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub enum Kind {
    /// B is the identity matrix.
    Z,
    /// B is the identity tensor of the order of A.
    H,
    /// B is a matrix.
    D,
    /// B is any tensor.
    B,
}

/// The data from which the checker derives a bound.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(tag = "proof", rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Evidence {
    /// See [`Proof::SumOfSquares`].
    SumOfSquares(Squares),
    /// See [`Proof::Perron`].
    #[non_exhaustive]
    Perron {
        /// The positive vector.
        vector: Vec<f64>,
    },
    /// See [`Proof::Zero`].
    Zero,
    /// See [`Proof::LowRank`].
    LowRank(LowRank),
    /// See [`Proof::RankOneTerms`]. The checker needs no data.
    RankOneTerms,
    /// See [`Proof::DirectSum`].
    DirectSum {
        /// The blocks of two or more variables. Every other variable stands alone.
        blocks: Vec<Block>,
    },
    /// See [`Proof::Cliques`].
    Cliques {
        /// Each entry off the diagonal belongs to the first of these that holds its variables.
        cliques: Vec<Clique>,
    },
    /// See [`Proof::Bernstein`].
    Bernstein(Subdivision),
    /// See [`Proof::Cholesky`]. The checker needs no data.
    Cholesky,
}

/// The proof for a smaller problem, at the same end of the spectrum.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Bounded {
    /// The bound on its heights.
    pub height: f64,
    /// What shows that.
    pub evidence: Evidence,
}

/// A form C (Vᵀx)ᵐ near that of A. The checker bounds the difference itself.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct LowRank {
    /// The columns of V, one after another. The bound is tight only if they are orthonormal.
    pub basis: Vec<f64>,
    /// The unique entries of C, in the packed order.
    pub core: Vec<f64>,
    /// `None` for Z-eigenvalues.
    pub ellipsoid: Option<Ellipsoid>,
    /// The proof for C, on the sphere or on the ellipsoid's shadow.
    pub part: Box<Bounded>,
}

/// What a [`LowRank`] proof needs to know of D.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Ellipsoid {
    /// The entries of a positive definite S, with D - V S Vᵀ positive definite.
    pub shadow: Vec<f64>,
    /// A positive number below the least eigenvalue of D.
    pub least: f64,
}

/// Variables that share no term with any others.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Block {
    /// In ascending order.
    pub variables: Vec<usize>,
    /// The proof for the form in these variables.
    pub part: Bounded,
}

/// A few variables with their share of the entries.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Clique {
    /// In ascending order.
    pub variables: Vec<usize>,
    /// The diagonal of the clique's tensor. Any numbers will do, and the bound depends on them.
    pub diagonal: Vec<f64>,
    /// The proof for the H-eigenvalues of that tensor.
    pub part: Bounded,
}

/// The settings of a Bernstein subdivision, which the checker carries out itself.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Subdivision {
    /// The rows of an upper triangular T, if the cube is in the variables u with x = T u.
    pub transform: Option<Vec<Vec<f64>>>,
    /// The most boxes that may be halved.
    pub boxes: usize,
}

impl Evidence {
    /// The evidence of a positive vector.
    pub fn perron(vector: Vec<f64>) -> Self {
        Self::Perron { vector }
    }
}

/// Shows that a claim's polynomial is nowhere negative: it differs from
/// margin · ‖u‖^K + ‖Lᵀz(u)‖² by no more than the first of those terms.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Squares {
    #[cfg_attr(feature = "serde", serde(flatten))]
    pub(crate) claim: Claim,
    pub(crate) margin: f64,
    pub(crate) monomials: Vec<Vec<usize>>,
    pub(crate) factor: Vec<Vec<f64>>,
}

impl Squares {
    /// `monomials` are the entries of z, each as its ascending variables. `factor` has the rows of L,
    /// one for each monomial.
    pub fn new(
        claim: Claim,
        margin: f64,
        monomials: Vec<Vec<usize>>,
        factor: Vec<Vec<f64>>,
    ) -> Self {
        Self { claim, margin, monomials, factor }
    }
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
    /// The form depends on few directions, up to a remainder, and is bounded in those.
    LowRank,
    /// A matrix of the cosines between the rank-one terms bounds their sum.
    RankOneTerms,
    /// The form is a sum of forms in separate variables, each with its own bound.
    DirectSum,
    /// The form is a sum of small forms that share variables, each with its own bound.
    Cliques,
    /// The Bernstein coefficients show the bound on each box of a subdivision.
    Bernstein,
    /// The bound times B, less A, is a matrix with a Cholesky factorization.
    Cholesky,
}

impl Proof {
    /// A phrase to follow "proved by".
    pub fn description(self) -> &'static str {
        match self {
            Self::SumOfSquares => "a sum of squares",
            Self::Perron => "a Perron vector",
            Self::Zero => "every entry being zero",
            Self::LowRank => "a proof in few directions",
            Self::RankOneTerms => "the cosines of the rank-one terms",
            Self::DirectSum => "a proof for each block",
            Self::Cliques => "a proof for each group of coupled variables",
            Self::Bernstein => "Bernstein subdivision",
            Self::Cholesky => "a Cholesky factorization",
        }
    }
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::SumOfSquares => "sum_of_squares",
            Self::Perron => "perron",
            Self::Zero => "zero",
            Self::LowRank => "low_rank",
            Self::RankOneTerms => "rank_one_terms",
            Self::DirectSum => "direct_sum",
            Self::Cliques => "cliques",
            Self::Bernstein => "bernstein",
            Self::Cholesky => "cholesky",
        })
    }
}

/// Why a certificate proves nothing about a problem.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Rejection {
    /// It is of a later version.
    #[error("the certificate has version {0}, and this release reads versions 1 to {VERSION}")]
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

pub(crate) const VERSION: u32 = 2;

pub(crate) fn require(holds: bool, fault: &'static str) -> Result<(), Rejection> {
    if holds { Ok(()) } else { Err(Rejection::Malformed(fault)) }
}

impl Certificate {
    /// The claim that no eigenvalue lies beyond `bound` at this end. It is not checked yet.
    pub fn new(which: End, bound: f64, evidence: Evidence) -> Self {
        // Adding zero turns -0 into 0.
        Self {
            version: VERSION,
            which,
            bound: bound + 0.0,
            attained: None,
            kind: None,
            order: None,
            b_order: None,
            dim: None,
            eigenvector: None,
            b_proof: None,
            b_subdivision: None,
            nonnegative: false,
            evidence,
        }
    }

    /// The bound and the evidence of a certificate for a [`Squared`](crate::Squared) tensor, as a claim
    /// about the tensor that was squared, over x ≥ 0 only.
    #[must_use]
    pub fn over_nonnegative(self) -> Self {
        Self { nonnegative: true, ..Self::new(self.which, self.bound, self.evidence) }
    }

    /// Whether its claims are only about the vectors x ≥ 0.
    pub fn is_over_nonnegative(&self) -> bool {
        self.nonnegative
    }

    /// Records the kind and the shape of the problem.
    #[must_use]
    pub fn for_problem(self, kind: Kind, a: &dyn SymmetricTensor, b: &dyn SymmetricTensor) -> Self {
        let (order, b_order, dim) = (Some(a.order()), Some(b.order()), Some(a.dim()));
        Self { kind: Some(kind), order, b_order, dim, ..self }
    }

    /// Adds the other end of the interval: the claim that the form at `eigenvector`, and so the
    /// extreme, is at or beyond `attained`.
    #[must_use]
    pub fn attaining(self, attained: f64, eigenvector: Vec<f64>) -> Self {
        Self { attained: Some(attained + 0.0), eigenvector: Some(eigenvector), ..self }
    }

    /// Adds the evidence that B is positive definite: see [`Squares::check_definite`].
    #[must_use]
    pub fn with_b_proof(self, b_proof: Squares) -> Self {
        Self { b_proof: Some(b_proof), ..self }
    }

    /// Adds other evidence that B is positive definite: see [`Subdivision::check_definite`].
    #[must_use]
    pub fn with_b_subdivision(self, b_subdivision: Subdivision) -> Self {
        Self { b_subdivision: Some(b_subdivision), ..self }
    }

    /// What the bound rests on.
    pub fn evidence(&self) -> &Evidence {
        &self.evidence
    }

    /// The bound and its evidence, to serve as part of a larger proof.
    pub fn into_part(self) -> Bounded {
        Bounded { height: self.height(), evidence: self.evidence }
    }

    /// The same evidence for another bound.
    #[must_use]
    pub fn with_bound(self, bound: f64) -> Self {
        Self { bound, ..self }
    }

    /// The kind of eigenpair, if it is recorded.
    pub fn kind(&self) -> Option<Kind> {
        self.kind
    }

    /// The value that it claims the extreme is at or beyond, if it has one.
    pub fn attained(&self) -> Option<f64> {
        self.attained
    }

    /// The end of the spectrum that it bounds.
    pub fn which(&self) -> End {
        self.which
    }

    /// The version of its format.
    pub fn version(&self) -> u32 {
        self.version
    }

    /// The bound that it claims.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// The bound that it claims on the heights.
    pub fn height(&self) -> f64 {
        self.which.sign() * self.bound
    }

    /// The sort of proof.
    pub fn proof(&self) -> Proof {
        match self.evidence {
            Evidence::SumOfSquares(_) => Proof::SumOfSquares,
            Evidence::Perron { .. } => Proof::Perron,
            Evidence::Zero => Proof::Zero,
            Evidence::LowRank(_) => Proof::LowRank,
            Evidence::RankOneTerms => Proof::RankOneTerms,
            Evidence::DirectSum { .. } => Proof::DirectSum,
            Evidence::Cliques { .. } => Proof::Cliques,
            Evidence::Bernstein(_) => Proof::Bernstein,
            Evidence::Cholesky => Proof::Cholesky,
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
