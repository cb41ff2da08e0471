//! The checker's verdict on a certificate, as a report.

use std::fmt;

use beig_check::{Proof, Rejection};
use beig_core::{Concern, ConcernKind, Concerns, Constraint, Which};
use symtensor::SymmetricTensor;

use crate::certificate::Certificate;
use crate::digits::Span;
use crate::result::{B_ASSUMED, name_of_extreme};

/// A Perron bound of version 1 has no slack, and a formula's entries were then rounded more than once.
/// For the entries as they are read now, that bound may hold only once it is wider by this share.
const VERSION_1_SLACK: f64 = 1e-13;

/// What a certificate claims, and whether that holds for a problem. `Display` says so in words.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Check {
    /// Why it proves nothing about the problem, or `None` if it holds.
    pub rejection: Option<Rejection>,
    /// The version of its format.
    pub version: u32,
    /// The end of the spectrum.
    pub which: Which,
    /// It claims that no eigenvalue lies beyond this. A Perron bound of version 1 is widened by 1e-13
    /// of itself, if only that makes it hold.
    pub bound: f64,
    /// It claims that the extreme is at or beyond this. Version 1 has no such claim.
    pub attained: Option<f64>,
    /// The sort of proof.
    pub proof: Proof,
    /// Whether it holds only on the assumption that B is positive definite.
    pub assumes_b_definite: bool,
    /// Whether its claims are only about the vectors x ≥ 0.
    pub nonnegative: bool,
}

/// Runs [`Certificate::check`], and reports all that it has or has not confirmed.
pub fn check<'a>(
    a: &dyn SymmetricTensor,
    b: impl Into<Constraint<'a>>,
    certificate: &Certificate,
) -> Check {
    let b = b.into();
    let (mut outcome, mut bound) = (certificate.confirm(a, b), certificate.bound());
    if outcome == Err(Rejection::Fails)
        && (certificate.0.version(), certificate.proof()) == (1, Proof::Perron)
    {
        let wider = bound + certificate.0.which().sign() * VERSION_1_SLACK * bound.abs();
        if let Ok(confirmed) = Certificate(certificate.0.clone().with_bound(wider)).confirm(a, b) {
            (outcome, bound) = (Ok(confirmed), wider);
        }
    }
    Check {
        rejection: outcome.err(),
        version: certificate.0.version(),
        which: certificate.which(),
        bound,
        attained: certificate.0.attained(),
        proof: certificate.proof(),
        assumes_b_definite: outcome.is_ok_and(|confirmed| !confirmed.b_definite),
        nonnegative: certificate.is_over_nonnegative(),
    }
}

impl Check {
    /// Whether the certificate proves its claims.
    pub fn holds(&self) -> bool {
        self.rejection.is_none()
    }

    /// What a program should tell its user, even one who reads only the numbers.
    pub fn warnings(&self) -> Vec<String> {
        self.messages()
    }
}

impl Concerns for Check {
    fn concerns(&self) -> Vec<Concern> {
        Vec::from_iter(self.assumes_b_definite.then(|| ConcernKind::Assumption.saying(B_ASSUMED)))
    }
}

impl fmt::Display for Check {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { which, bound, .. } = *self;
        if let Some(rejection) = self.rejection {
            return write!(f, "Rejected: {rejection}.");
        }
        let claim = match (self.attained, which) {
            (Some(attained), _) => Span::new(attained, bound).between(),
            (None, Which::Largest) => format!("at most {bound:?}"),
            (None, _) => format!("at least {bound:?}"),
        };
        let (proof, extreme) = (self.proof.description(), name_of_extreme(which, self.nonnegative));
        write!(f, "The certificate holds: the {extreme} is {claim}, by {proof}.")?;
        if self.version == 1 {
            f.write_str(
                "\nIt has version 1, so it is about the entries as they are rounded to f64.",
            )?;
        }
        if self.assumes_b_definite {
            write!(f, "\nBut {B_ASSUMED}.")?;
        }
        Ok(())
    }
}

/// The keys of `beig check --json` from `holds` to `version`.
#[cfg(feature = "serde")]
impl serde::Serialize for Check {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeMap;
        let mut map = serializer.serialize_map(Some(9))?;
        map.serialize_entry("holds", &self.holds())?;
        map.serialize_entry("reason", &self.rejection.map(|rejection| rejection.to_string()))?;
        map.serialize_entry("which", &self.which.name())?;
        map.serialize_entry("bound", &self.bound)?;
        map.serialize_entry("attained", &self.attained)?;
        map.serialize_entry("proof", &self.proof.to_string())?;
        map.serialize_entry("assumes_b_definite", &self.assumes_b_definite)?;
        map.serialize_entry("nonnegative", &self.nonnegative)?;
        map.serialize_entry("version", &self.version)?;
        map.end()
    }
}
