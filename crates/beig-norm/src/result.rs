//! The answer, and what is known of it.

use std::fmt;

use beig_core::{Concern, ConcernKind, Concerns};
use beig_global::{Obstacle, Span};
use num_complex::Complex64;

const ONE_AXIS: &str = "the array has no two axes longer than 1, so its norm is only its length; \
                        give a shape to fold a state vector";
const REAL_ONLY: &str = "this is the norm over real vectors; that over complex vectors, which \
                         entanglement needs, can be larger";
const COMPLEX_FOR_REAL: &str =
    "this is the norm over complex vectors; that over real vectors can be smaller";

/// One unit vector for each axis.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(untagged))]
pub enum Factors {
    /// Those of a norm over real vectors.
    Real(Vec<Vec<f64>>),
    /// Those of a norm over complex vectors.
    Complex(Vec<Vec<Complex64>>),
}

/// What gave a bound.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Proof {
    /// The root of the sum of the squared entries.
    Frobenius,
    /// The spectral norm of the array laid out as a matrix.
    Unfolding,
    /// A bound on the eigenvalues of the array's symmetric embedding.
    Embedding(beig_global::Proof),
}

impl Proof {
    /// A phrase to follow "by".
    pub fn description(self) -> String {
        match self {
            Self::Frobenius => "the Frobenius norm".into(),
            Self::Unfolding => "the spectral norm of an unfolding".into(),
            Self::Embedding(proof) => proof.description().to_string(),
        }
    }
}

/// The name in JSON.
impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Frobenius => f.write_str("frobenius"),
            Self::Unfolding => f.write_str("unfolding"),
            Self::Embedding(proof) => proof.fmt(f),
        }
    }
}

/// The best rank-one fit found, `value` · x ⊗ y ⊗ …, and how far the norm can lie above its value.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Norm {
    /// Σ āᵢⱼₖ xᵢ yⱼ zₖ at the factors, which is real and not negative.
    pub value: f64,
    /// The vectors x, y, ….
    pub factors: Factors,
    /// The Frobenius norm of the array minus the fit, divided by that of the array.
    pub relative_error: f64,
    /// Whether the factors are stationary, to the default tolerance.
    pub converged: bool,
    /// The norm is at most this, rounding included.
    pub bound: f64,
    /// The norm is at least this, rounding included.
    pub attained: f64,
    /// Whether `bound` is within [`PROVED_GAP`](beig_global::Extreme::PROVED_GAP) of `attained`, relative
    /// to the value.
    pub proved: bool,
    /// What gave `bound`.
    pub proof: Proof,
    /// Why the value is not proved, if it is not.
    pub obstacle: Option<Obstacle>,
    /// Whether the array is real, and its norm over the other field may differ.
    pub(crate) depends_on_field: bool,
    pub(crate) is_vector: bool,
}

impl Norm {
    /// The value for a table: at most ten digits, and none that rounding or the gap leaves in doubt.
    pub fn value_text(&self) -> String {
        Span::new(self.attained, if self.proved { self.bound } else { self.value }).text(self.value)
    }

    /// What a report should say beside the value, though nothing is amiss.
    pub fn notes(&self) -> Vec<String> {
        let is_real = matches!(self.factors, Factors::Real(_));
        let note = if is_real { REAL_ONLY } else { COMPLEX_FOR_REAL };
        Vec::from_iter(self.depends_on_field.then(|| note.into()))
    }

    /// What a program should tell its user, even one who reads only the numbers.
    pub fn warnings(&self) -> Vec<String> {
        self.messages()
    }

    /// The keys of `beig norm --json` from `value` to `proof`. This needs the feature `serde`.
    #[cfg(feature = "serde")]
    pub fn report(&self) -> impl serde::Serialize + '_ {
        #[derive(serde::Serialize)]
        struct Report<'a> {
            value: f64,
            factors: &'a Factors,
            complex: bool,
            relative_error: f64,
            converged: bool,
            bound: f64,
            attained: f64,
            proved: bool,
            proof: String,
        }
        Report {
            value: self.value,
            factors: &self.factors,
            complex: matches!(self.factors, Factors::Complex(_)),
            relative_error: self.relative_error,
            converged: self.converged,
            bound: self.bound,
            attained: self.attained,
            proved: self.proved,
            proof: self.proof.to_string(),
        }
    }
}

impl Concerns for Norm {
    fn concerns(&self) -> Vec<Concern> {
        let unconverged = ConcernKind::NotConverged.saying("the factors have not converged");
        (self.obstacle.map(Concern::from).into_iter())
            .chain((!self.converged).then_some(unconverged))
            .chain(self.is_vector.then(|| ConcernKind::Input.saying(ONE_AXIS)))
            .collect()
    }
}

/// A few sentences: the verdict, the bound, and the error of the fit.
impl fmt::Display for Norm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (span, proof) = (Span::new(self.attained, self.bound), self.proof.description());
        match self.obstacle {
            None => {
                write!(f, "Proved: the spectral norm is {}, by {proof}.", span.around(self.value))
            }
            Some(obstacle) => write!(
                f,
                "Best found, not proved: {}. The spectral norm is {}, by {proof}.\nWhy: {obstacle}.",
                self.value_text(),
                span.between()
            ),
        }?;
        if !self.converged {
            write!(f, "\nThe factors have not converged.")?;
        }
        write!(f, "\nThe rank-one fit has the relative error {:.4e}.", self.relative_error)?;
        self.notes().iter().try_for_each(|note| write!(f, "\nNote: {note}."))
    }
}
