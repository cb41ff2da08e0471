//! The answer, and what is known of it.

use std::fmt;

use beig_check::Proof;
use beig_core::{Concern, ConcernKind, Concerns, Which};

use crate::certificate::Certificate;
use crate::digits::Span;
use crate::obstacle::Obstacle;

pub(crate) const B_ASSUMED: &str =
    "the bound assumes that B is positive definite, which was not proved";

const HIDDEN: &str = "large terms cancel at this vector, so the interval is wide beside the smallest terms, and may hide an extreme that those cause";

pub(crate) fn name_of_extreme(which: Which, nonnegative: bool) -> String {
    format!("{which} {}", if nonnegative { "value over x ≥ 0" } else { "eigenvalue" })
}

/// The best eigenpair found, and how far the true extreme can lie beyond it.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Extreme {
    /// The end of the spectrum.
    pub which: Which,
    /// The eigenvalue λ = A xᵐ.
    pub value: f64,
    /// The eigenvector x, with B x^m' = 1.
    pub vector: Vec<f64>,
    /// Its [relative residual](beig_core::Residual::Relative).
    pub residual: f64,
    /// Whether the residual reached [the default tolerance](beig_core::Options::DEFAULT_TOLERANCE).
    /// If not, `value` is only a value of the form, which the extreme is at or beyond.
    pub converged: bool,
    /// No eigenvalue lies beyond this, rounding included.
    pub bound: Option<f64>,
    /// The extreme is at or beyond this, rounding included. It is the other end of the interval, and
    /// is given wherever `bound` is, unless rounding leaves B in doubt at the vector.
    pub attained: Option<f64>,
    /// Whether `bound` is within [`PROVED_GAP`](Self::PROVED_GAP) of `attained`, relative to the
    /// value itself. Where the value is small only because the form's terms cancel, the gap may be
    /// 1e-8 of the sum of their sizes. An exact zero is measured against the least |A xᵐ| on a
    /// coordinate axis, with a stand-in from the mixed terms where that is zero.
    pub proved: bool,
    /// True if a lower bound is positive, and false if some vector gives a negative value or exactly
    /// zero.
    pub positive_definite: Option<bool>,
    /// Whether all this is about [x ≥ 0 only](crate::Options::nonnegative). Then `vector` need be an
    /// eigenvector only in its nonzero components, `residual` is that of their square roots, and
    /// `positive_definite` is `None`.
    pub nonnegative: bool,
    /// Over x ≥ 0, what `positive_definite` is otherwise: whether the form is positive at every such x ≠ 0.
    pub strictly_copositive: Option<bool>,
    /// Whether `bound` rests on the assumption that B is positive definite, which was not proved.
    pub assumes_b_definite: bool,
    /// The proof of `bound`.
    pub certificate: Option<Certificate>,
    /// Why the value is not proved, if it is not.
    pub obstacle: Option<Obstacle>,
    /// Whether cancelling terms leave an interval that is wide beside the terms of some variable.
    pub(crate) hides_terms: bool,
}

impl Extreme {
    /// The relative gap up to which a value counts as proved.
    pub const PROVED_GAP: f64 = 1e-6;

    /// What gave the bound.
    pub fn proof(&self) -> Option<Proof> {
        self.certificate.as_ref().map(Certificate::proof)
    }

    /// The structure that the bound rests on, as a phrase such as "depends on 2 directions".
    pub fn structure(&self) -> Option<String> {
        crate::structure::describe(self.certificate.as_ref()?.0.evidence(), self.vector.len())
    }

    /// The value for a table: at most ten digits, and none that rounding or the gap leaves in doubt.
    pub fn value_text(&self) -> String {
        let known = self.interval().filter(|_| self.proved);
        let own_rounding = || Span::new(self.value, self.attained.unwrap_or(self.value));
        known.unwrap_or_else(own_rounding).text(self.value)
    }

    /// The interval from `attained` to `bound`, which holds the extreme.
    pub fn interval(&self) -> Option<Span> {
        Some(Span::new(self.attained?, self.bound?))
    }

    /// What a program should tell its user, even one who reads only the numbers.
    pub fn warnings(&self) -> Vec<String> {
        self.messages()
    }

    /// The warning for a user who asked for the certificate in `file`, if there is none to write.
    pub fn missing_certificate_warning(&self, file: &std::path::Path) -> Option<String> {
        let warning = || format!("there is no bound, so {} was not written", file.display());
        self.certificate.is_none().then(warning)
    }
}

impl Concerns for Extreme {
    fn concerns(&self) -> Vec<Concern> {
        let unproved = self.obstacle.map(Concern::from);
        let unconverged = (!self.converged).then(|| {
            ConcernKind::NotConverged.saying(format!("the vector has not converged (residual {:.1e}), so the value is not yet an eigenvalue", self.residual))
        });
        let assumed = self.assumes_b_definite.then(|| ConcernKind::Assumption.saying(B_ASSUMED));
        unproved
            .into_iter()
            .chain(unconverged)
            .chain(assumed)
            .chain(self.hides_terms.then(|| ConcernKind::Imprecise.saying(HIDDEN)))
            .collect()
    }
}

#[cfg(feature = "serde")]
impl Extreme {
    /// The keys of `beig extreme --json` from `value` to `which`. This needs the feature `serde`.
    pub fn report(&self) -> impl serde::Serialize + '_ {
        #[derive(serde::Serialize)]
        struct Report<'a> {
            value: f64,
            vector: &'a [f64],
            residual: f64,
            converged: bool,
            bound: Option<f64>,
            attained: Option<f64>,
            proved: bool,
            proof: Option<String>,
            structure: Option<String>,
            positive_definite: Option<bool>,
            #[serde(skip_serializing_if = "Option::is_none")]
            strictly_copositive: Option<Option<bool>>,
            assumes_b_definite: bool,
            which: Which,
        }
        Report {
            value: self.value,
            vector: &self.vector,
            residual: self.residual,
            converged: self.converged,
            bound: self.bound,
            attained: self.attained,
            proved: self.proved,
            proof: self.proof().map(|proof| proof.to_string()),
            structure: self.structure(),
            positive_definite: self.positive_definite,
            strictly_copositive: self.nonnegative.then_some(self.strictly_copositive),
            assumes_b_definite: self.assumes_b_definite,
            which: self.which,
        }
    }
}

/// A few sentences: the verdict, the bound, and definiteness.
impl fmt::Display for Extreme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let extreme = name_of_extreme(self.which, self.nonnegative);
        match (self.obstacle, self.interval().zip(self.proof())) {
            (None, Some((interval, proof))) => {
                let interval = interval.around(self.value);
                write!(f, "Proved: the {extreme} is {interval}, by {}.", proof.description())?;
            }
            (obstacle, interval) => {
                write!(f, "Best found, not proved: {}.", self.value_text())?;
                if let Some((interval, _)) = interval {
                    write!(f, " The {extreme} is {}.", interval.between())?;
                }
                obstacle.iter().try_for_each(|obstacle| write!(f, "\nWhy: {obstacle}."))?;
            }
        }
        if let Some(structure) = self.structure() {
            let nearly =
                if self.proved || self.proof() != Some(Proof::LowRank) { "" } else { " nearly" };
            write!(f, "\nThe form{nearly} {structure}.")?;
        }
        if self.assumes_b_definite {
            write!(f, "\nBut {B_ASSUMED}.")?;
        }
        if self.hides_terms {
            write!(f, "\nBut {HIDDEN}.")?;
        }
        if !self.converged {
            write!(f, "\nThe vector has not converged: its residual is {:.1e}.", self.residual)?;
        }
        let property = if self.nonnegative { "strictly copositive" } else { "positive definite" };
        match self.positive_definite.or(self.strictly_copositive) {
            Some(true) => write!(f, "\nThe tensor is {property}."),
            Some(false) => write!(f, "\nThe tensor is not {property}."),
            None => Ok(()),
        }
    }
}
