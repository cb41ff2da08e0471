//! The result: the eigenpairs, and whether they are all there.

use std::fmt;

use beig_core::PairType;
use num_complex::Complex64;

/// A real eigenpair, checked against the equations.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct RealEigenpair {
    /// The eigenvalue. For odd order, where (λ, x) and (-λ, -x) go together, it is the one ≥ 0.
    pub value: f64,
    /// The eigenvector, with B x^m' = 1.
    pub vector: Vec<f64>,
    /// Its [relative residual](beig_core::Residual::Relative). If B is stretched, this may be
    /// measured in variables that undo the stretch, where rounding does not hide it.
    pub residual: f64,
    /// Its type. Singular solutions are [`PairType::Degenerate`], and listed once for each eigenvalue.
    #[cfg_attr(feature = "serde", serde(rename = "type"))]
    pub pair_type: PairType,
}

/// An eigenpair whose eigenvector is no multiple of a real vector.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ComplexEigenpair {
    /// The eigenvalue. Scaling x by an m'-th root of unity can change it; this is the choice with
    /// the largest real part.
    pub value: Complex64,
    /// The eigenvector, with B x^m' = 1 (no conjugation).
    pub vector: Vec<Complex64>,
    /// ‖A x^(m-1) - λ B x^(m'-1)‖, relative to the sizes of A, λB and x.
    pub residual: f64,
    /// It is a singular solution, and stands for all of those with its eigenvalue.
    pub degenerate: bool,
}

/// Why a spectrum may lack an eigenpair.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Incomplete {
    /// Some paths end at singular solutions: multiple eigenpairs, or a continuum.
    Singular,
    /// Some paths failed, coincided or gave a pair that failed its check, even with more care.
    LostPaths,
    /// The observer stopped the search.
    Stopped,
}

impl fmt::Display for Incomplete {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Singular => "the problem is not generic: it has singular solutions (multiple eigenpairs, or a continuum)",
            Self::LostPaths => "some paths failed or coincided, even when followed with more care",
            Self::Stopped => "the search was stopped",
        })
    }
}

/// What a complete spectrum settles.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Extremes {
    /// The global largest eigenvalue.
    pub largest: f64,
    /// The global smallest eigenvalue.
    pub smallest: f64,
    /// For even order, whether A xᵐ is positive, by more than rounding error, for every x ≠ 0.
    pub positive_definite: Option<bool>,
}

/// What bounds settle, where the spectrum is incomplete.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Proved {
    pub largest: Option<f64>,
    pub smallest: Option<f64>,
    pub positive_definite: Option<bool>,
}

/// The eigenpairs of a tensor.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Spectrum {
    /// The real eigenpairs, in descending order. x and -x count once. Unless the search was
    /// stopped, an incomplete list still holds the pairs that a search for each extreme finds.
    pub eigenpairs: Vec<RealEigenpair>,
    /// The other eigenpairs, by descending real part. Solutions with B x^m' = 0 cannot be
    /// normalised, have no eigenvalue, and are left out.
    pub complex: Vec<ComplexEigenpair>,
    /// The theoretical number of solutions, which is the number of paths.
    pub paths: usize,
    /// The number of distinct, nonsingular solutions found.
    pub found: usize,
    /// `None` if the spectrum is complete.
    pub incomplete: Option<Incomplete>,
    /// Present if the spectrum is complete.
    pub extremes: Option<Extremes>,
    /// The seed of the start system.
    pub seed: u64,
    pub(crate) proved: Proved,
}

impl Spectrum {
    /// The reasons to doubt this result. A program should show them to its user.
    pub fn warnings(&self) -> Vec<String> {
        Vec::from_iter(
            self.incomplete.map(|reason| format!("the list may not be complete: {reason}")),
        )
    }

    /// Whether as many distinct, nonsingular solutions were found as theory allows.
    pub fn is_complete(&self) -> bool {
        self.incomplete.is_none()
    }

    /// The global largest eigenvalue, if the spectrum is complete or a bound
    /// [proves](beig_global::Extreme::proved) it.
    pub fn largest(&self) -> Option<f64> {
        self.extremes.map(|extremes| extremes.largest).or(self.proved.largest)
    }

    /// The global smallest eigenvalue, on the same terms as [`largest`](Self::largest).
    pub fn smallest(&self) -> Option<f64> {
        self.extremes.map(|extremes| extremes.smallest).or(self.proved.smallest)
    }

    /// Whether A xᵐ is positive for every x ≠ 0, if the order is even and that is settled: by a
    /// complete spectrum, a positive lower bound or a negative value.
    pub fn positive_definite(&self) -> Option<bool> {
        self.extremes
            .and_then(|extremes| extremes.positive_definite)
            .or(self.proved.positive_definite)
    }
}
