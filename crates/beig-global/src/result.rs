//! The answer, and what is known of it.

use std::fmt;

use beig_check::Proof;
use beig_core::Which;

use crate::certificate::Certificate;

/// The best eigenpair found, and how far the true extreme can lie beyond it.
#[derive(Debug, Clone, PartialEq)]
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
    /// Whether `bound` is within [`PROVED_GAP`](Self::PROVED_GAP) of `value`, relative to the
    /// largest known |λ|.
    pub proved: bool,
    /// True if a lower bound is positive, and false if some vector gives a negative value.
    pub positive_definite: Option<bool>,
    /// The proof of `bound`.
    pub certificate: Option<Certificate>,
    /// Why the value is not proved, if it is not.
    pub obstacle: Option<Obstacle>,
}

impl Extreme {
    /// The relative gap up to which a value counts as proved.
    pub const PROVED_GAP: f64 = 1e-6;

    /// What gave the bound.
    pub fn proof(&self) -> Option<Proof> {
        self.certificate.as_ref().map(Certificate::proof)
    }

    /// What a program should tell its user, even one who reads only the numbers.
    pub fn warnings(&self) -> Vec<String> {
        let unproved = self.obstacle.map(|obstacle| format!("best found, not proved: {obstacle}"));
        let unconverged = (!self.converged).then(|| {
            format!("the vector has not converged (residual {:.1e}), so the value is not yet an eigenvalue", self.residual)
        });
        unproved.into_iter().chain(unconverged).collect()
    }

    /// The warning for a user who asked for the certificate in `file`, if there is none to write.
    pub fn missing_certificate_warning(&self, file: &std::path::Path) -> Option<String> {
        let warning = || format!("there is no bound, so {} was not written", file.display());
        self.certificate.is_none().then(warning)
    }
}

/// The keys of `beig extreme --json` from `value` to `which`. The certificate is serialized on its own.
#[cfg(feature = "serde")]
impl serde::Serialize for Extreme {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeMap;
        let mut map = serializer.serialize_map(Some(9))?;
        map.serialize_entry("value", &self.value)?;
        map.serialize_entry("vector", &self.vector)?;
        map.serialize_entry("residual", &self.residual)?;
        map.serialize_entry("converged", &self.converged)?;
        map.serialize_entry("bound", &self.bound)?;
        map.serialize_entry("proved", &self.proved)?;
        map.serialize_entry("proof", &self.proof().map(|proof| proof.to_string()))?;
        map.serialize_entry("positive_definite", &self.positive_definite)?;
        map.serialize_entry("which", &self.which.name())?;
        map.end()
    }
}

/// Why a value is not proved. `Display` also says what would help.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Obstacle {
    /// The observer stopped the work.
    Stopped,
    /// The time budget ran out before a proof had been tried in full.
    OutOfTime,
    /// A or B gives only contractions.
    MatrixFree,
    /// A sum of squares would take too long or too much memory.
    TooLarge,
    /// The bounds that were tried stay apart from the value.
    GapRemains,
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Stopped => "the work was interrupted; let it run on",
            Self::OutOfTime => "the time ran out; more seconds may give a proof",
            Self::MatrixFree => "a proof needs the entries of A and B; store them packed or sparse",
            Self::TooLarge => "the tensor is too large for a tight bound; more seconds, or another seed, may find a better value",
            Self::GapRemains => "no bound that was tried meets the value; more seconds allow a longer search and a stronger bound",
        })
    }
}

/// A few sentences: the verdict, the bound, and definiteness.
impl fmt::Display for Extreme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { which, value, .. } = *self;
        // Only the bound has its rounding counted.
        let range = self.bound.map(|bound| match which {
            Which::Largest => format!("between {value:?} (to rounding) and {bound:?}"),
            _ => format!("between {bound:?} and {value:?} (to rounding)"),
        });
        match (self.obstacle, range.zip(self.proof())) {
            (None, Some((range, proof))) => {
                write!(
                    f,
                    "Proved: the {which} eigenvalue is {range}, by {}.",
                    proof.description()
                )?;
            }
            (obstacle, range) => {
                write!(f, "Best found, not proved: {value:?}.")?;
                if let Some((range, _)) = range {
                    write!(f, " The {which} eigenvalue is {range}.")?;
                }
                obstacle.iter().try_for_each(|obstacle| write!(f, "\nWhy: {obstacle}."))?;
            }
        }
        if !self.converged {
            write!(f, "\nThe vector has not converged: its residual is {:.1e}.", self.residual)?;
        }
        match self.positive_definite {
            Some(true) => f.write_str("\nThe tensor is positive definite."),
            Some(false) => f.write_str("\nThe tensor is not positive definite."),
            None => Ok(()),
        }
    }
}
