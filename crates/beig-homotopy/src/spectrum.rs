//! The result: the eigenpairs, and whether they are all there.

use std::fmt;

use beig_core::{Concern, ConcernKind, Concerns, PairType, Which};
use beig_global::Span;
use num_complex::Complex64;

/// A real eigenpair, checked against the equations.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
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
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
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
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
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

/// The ends of a complete spectrum. Where one is small beside the other, prefer
/// [`Spectrum::largest`] and [`Spectrum::smallest`], which withhold a value that rounding spoils.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Extremes {
    /// The global largest eigenvalue.
    pub largest: f64,
    /// The global smallest eigenvalue.
    pub smallest: f64,
    /// For even order, whether A xᵐ is positive, by more than rounding error, for every x ≠ 0.
    pub positive_definite: Option<bool>,
}

/// What is known of one end of the spectrum.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub(crate) enum End {
    #[default]
    Unknown,
    /// It ends a complete list, and rounding leaves it enough digits.
    Listed(f64),
    /// A bound proves it to lie in this interval.
    Proved { value: f64, interval: Span },
}

impl End {
    fn value(&self) -> Option<f64> {
        match *self {
            Self::Unknown => None,
            Self::Listed(value) | Self::Proved { value, .. } => Some(value),
        }
    }
}

/// What a complete list or a bound settles.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Settled {
    pub largest: End,
    pub smallest: End,
    pub positive_definite: Option<bool>,
    /// The reasons to doubt the ends that rest on a bound.
    pub warnings: Vec<Concern>,
}

impl Settled {
    pub fn end(&mut self, which: Which) -> &mut End {
        if which == Which::Largest { &mut self.largest } else { &mut self.smallest }
    }
}

/// The eigenpairs of a tensor.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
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
    pub(crate) settled: Settled,
}

impl Spectrum {
    /// The reasons to doubt this result. A program should show them to its user.
    pub fn warnings(&self) -> Vec<String> {
        self.messages()
    }

    /// Whether as many distinct, nonsingular solutions were found as theory allows.
    pub fn is_complete(&self) -> bool {
        self.incomplete.is_none()
    }

    /// The global largest eigenvalue, if a bound [proves](beig_global::Extreme::proved) it, or the
    /// spectrum is complete and rounding leaves that value seven digits of its own.
    pub fn largest(&self) -> Option<f64> {
        self.settled.largest.value()
    }

    /// The global smallest eigenvalue, on the same terms as [`largest`](Self::largest).
    pub fn smallest(&self) -> Option<f64> {
        self.settled.smallest.value()
    }

    /// For an extreme that rests on a bound, the interval that is proved to hold it.
    pub fn interval(&self, which: Which) -> Option<Span> {
        match if which == Which::Largest { &self.settled.largest } else { &self.settled.smallest } {
            End::Proved { interval, .. } => Some(*interval),
            _ => None,
        }
    }

    /// Whether A xᵐ is positive for every x ≠ 0, if the order is even and that is settled: by a
    /// complete spectrum, a positive lower bound, or a value that is negative or exactly zero.
    pub fn positive_definite(&self) -> Option<bool> {
        self.settled.positive_definite
    }
}

impl Concerns for Spectrum {
    fn concerns(&self) -> Vec<Concern> {
        let incomplete = self.incomplete.map(|reason| {
            let is_stop = reason == Incomplete::Stopped;
            let kind = if is_stop { ConcernKind::Stopped } else { ConcernKind::Incomplete };
            kind.saying(format!("the list may not be complete: {reason}"))
        });
        let is_spoiled = self.extremes.is_some() && self.largest().and(self.smallest()).is_none();
        let spoiled = "an extreme eigenvalue is so small beside the others that rounding leaves it few \
                       digits, and no bound proves it";
        incomplete
            .into_iter()
            .chain(is_spoiled.then(|| ConcernKind::Imprecise.saying(spoiled)))
            .chain(self.settled.warnings.clone())
            .collect()
    }
}
