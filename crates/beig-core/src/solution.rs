//! What a solve returns.

use std::fmt;

use crate::concern::{Concern, Concerns};
use crate::names::names;
use crate::options::Method;
use crate::warning::{StartCount, Warning};

/// What an eigenvector is as a critical point of A xᵐ on B x^m' = 1, by the projected Hessian.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PairType {
    /// A strict local maximum.
    Maximum,
    /// A strict local minimum.
    Minimum,
    /// The form rises in one direction and falls in another.
    Saddle,
    /// The Hessian is singular to within the accuracy of the point. Such eigenvectors often form a
    /// continuum, so those with the same eigenvalue are listed as one.
    Degenerate,
    /// The dimension is large, and a bounded number of Lanczos steps did not settle the type; or
    /// the caller [did not ask](crate::Options::classify) for it.
    Unknown,
}

names!(PairType, "type of eigenpair", {
    Maximum => "maximum",
    Minimum => "minimum",
    Saddle => "saddle",
    Degenerate => "degenerate",
    Unknown => "unknown",
});

/// An eigenpair to which at least one start converged.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Eigenpair {
    /// The eigenvalue λ = A xᵐ.
    pub value: f64,
    /// The eigenvector x, with B x^m' = 1. For even m, where -x is the same eigenvector, its first
    /// large component is positive.
    pub vector: Vec<f64>,
    /// Its [residual](crate::Residual).
    pub residual: f64,
    /// Its type.
    #[cfg_attr(feature = "serde", serde(rename = "type"))]
    pub pair_type: PairType,
    /// The number of starts that converged to it.
    pub occurrences: usize,
    /// The mean number of iterations that they took.
    pub mean_iterations: f64,
}

/// How a start ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// The residual reached the tolerance.
    Converged,
    /// The iteration limit came first.
    IterationLimit,
    /// Rounding error left no step that makes progress.
    Stalled,
    /// An [`Observer`](crate::Observer) stopped it.
    Stopped,
}

names!(Status, "status", {
    Converged => "converged",
    IterationLimit => "iteration_limit",
    Stalled => "stalled",
    Stopped => "stopped",
});

/// The record of one start.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Run {
    /// The start's number, from 0.
    pub start: usize,
    /// How it ended.
    pub status: Status,
    /// A xᵐ at its last iterate: an eigenvalue only if it converged.
    pub value: f64,
    /// The residual there.
    pub residual: f64,
    /// The number of iterations.
    pub iterations: usize,
    /// The number of trial steps that were rejected.
    pub backtracks: usize,
    /// The number of contractions of A, of any kind.
    pub contractions: usize,
}

/// What many starts found.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Solution {
    /// The distinct eigenpairs, best first. It is empty if no start converged.
    pub eigenpairs: Vec<Eigenpair>,
    /// Each start that ran, in order. Some are missing only if an observer stopped the solve.
    pub runs: Vec<Run>,
    /// The last iterate of a start that did not converge and yet had a better value than every
    /// eigenpair found. If there is one, the extreme eigenvalue was certainly missed, and a run
    /// from this vector goes on towards it.
    pub unfinished: Option<Vec<f64>>,
    /// The method that ran, which is never [`Method::Auto`].
    pub method: Method,
    /// The seed of the random starts.
    pub seed: u64,
    /// The occurrences of all the eigenpairs that share the best value.
    pub(crate) best_occurrences: usize,
    pub(crate) warnings: Vec<Warning>,
}

impl Solution {
    /// The best eigenpair found. It is not proven to be the global extreme.
    pub fn best(&self) -> Option<&Eigenpair> {
        self.eigenpairs.first()
    }

    /// If only one or two starts reached the best eigenvalue, at any of its vectors, returns their
    /// number. More starts may then well find a better eigenvalue.
    pub fn rarely_reached(&self) -> Option<usize> {
        const FEW: usize = 2;
        Some(self.best_occurrences).filter(|starts| (1..=FEW).contains(starts))
    }

    /// The reasons to doubt this result. A program should show them to its user.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The number of contractions of A that the starts took together.
    pub fn contractions(&self) -> usize {
        self.runs.iter().map(|run| run.contractions).sum()
    }

    /// The number of starts that converged.
    pub fn converged_starts(&self) -> usize {
        self.runs.iter().filter(|run| run.status == Status::Converged).count()
    }
}

impl Concerns for Solution {
    fn concerns(&self) -> Vec<Concern> {
        self.warnings.iter().copied().map(Concern::from).collect()
    }
}

#[cfg(feature = "serde")]
impl Solution {
    /// The keys of `beig solve --json` from `eigenpairs` to `method`. This needs the feature `serde`.
    pub fn report(&self) -> impl serde::Serialize + '_ {
        #[derive(serde::Serialize)]
        struct Report<'a> {
            eigenpairs: &'a [Eigenpair],
            starts: usize,
            converged: usize,
            contractions: usize,
            method: Method,
        }
        Report {
            eigenpairs: &self.eigenpairs,
            starts: self.runs.len(),
            converged: self.converged_starts(),
            contractions: self.contractions(),
            method: self.method,
        }
    }
}

impl fmt::Display for Eigenpair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 6;
        let Self { value, pair_type, residual, vector, .. } = self;
        write!(f, "λ = {value:.9e} ({pair_type}, residual {residual:.1e}) at [")?;
        for (i, x) in vector.iter().take(SHOWN).enumerate() {
            write!(f, "{}{x:.4e}", if i == 0 { "" } else { ", " })?;
        }
        f.write_str(if vector.len() > SHOWN { ", …]" } else { "]" })
    }
}

/// A summary of a few lines: the first eigenpairs, and every warning.
impl fmt::Display for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 10;
        let (converged, starts) = (self.converged_starts(), StartCount(self.runs.len()));
        write!(
            f,
            "{}: {converged} of {starts} converged, in {} contractions",
            self.method,
            self.contractions()
        )?;
        for pair in self.eigenpairs.iter().take(SHOWN) {
            write!(f, "\n  {pair}, from {}", StartCount(pair.occurrences))?;
        }
        if let more @ 1.. = self.eigenpairs.len().saturating_sub(SHOWN) {
            write!(f, "\n  and {more} more")?;
        }
        if !self.eigenpairs.is_empty() {
            f.write_str("\nThe best of many starts is not proven to be the global extreme.")?;
        }
        if let Some(few) = self.rarely_reached() {
            write!(f, " Only {} reached it, so more may find a better.", StartCount(few))?;
        }
        self.warnings.iter().try_for_each(|warning| write!(f, "\nwarning: {warning}"))
    }
}
