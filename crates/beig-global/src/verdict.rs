//! From the best point and the best certificate to the answer.

use beig_check::{Certificate, End, form_at};
use beig_core::Which;
use symtensor::SymmetricTensor;

use crate::obstacle::Obstacle;
use crate::options::end;
use crate::result::Extreme;
use crate::rule::Found;
use crate::search::candidate::Candidate;

/// Without the entries, a negative value counts if it is this share of the largest |λ|.
const CLEARLY_NEGATIVE: f64 = 1e-6;

/// The diagonal entries, or none if they would be computed with rounding.
pub(crate) fn exact_diagonal(a: &dyn SymmetricTensor) -> Vec<f64> {
    let is_listed = a.visit_entries(&mut |_, _| std::ops::ControlFlow::Break(()));
    is_listed.then(|| a.diagonal_entries()).flatten().unwrap_or_default()
}

/// Whether A xᵐ is certainly negative or zero somewhere, given the lowest point known and its value
/// relative to the largest |λ|.
pub(crate) fn has_nonpositive_value(
    a: &dyn SymmetricTensor,
    x: &[f64],
    relative_value: f64,
) -> bool {
    if exact_diagonal(a).iter().any(|&entry| entry <= 0.0 || a.order() % 2 == 1) {
        return true;
    }
    relative_value < 0.0
        && form_at(a, x)
            .map_or(relative_value < -CLEARLY_NEGATIVE, |value| value.enclosure.high < 0.0)
}

/// What the work has come to.
pub(crate) struct Outcome {
    pub best: Candidate,
    /// The checker's view of `best`, where there is a certificate.
    pub found: Option<Found>,
    pub certificate: Option<Certificate>,
    /// What to blame, if the two are apart.
    pub obstacle: Obstacle,
    pub b_definite: bool,
    pub hides_terms: bool,
    /// Whether A xᵐ is certainly negative or zero somewhere.
    pub is_not_positive: bool,
}

pub(crate) fn conclude(which: Which, outcome: Outcome) -> Extreme {
    let Outcome { best, found, certificate, obstacle, b_definite, hides_terms, is_not_positive } =
        outcome;
    let (Candidate { height, vector, residual, converged }, end) = (best, end(which));
    let highest = certificate.as_ref().map(Certificate::height);
    let lowest = found.map(Found::attained);
    let proved = found.zip(highest).is_some_and(|(found, bound)| found.is_proved_by(bound));
    // The solver's value has its own rounding error, and the true one lies in the interval.
    let height = height.max(lowest.unwrap_or(height)).min(highest.unwrap_or(f64::INFINITY));
    // Adding zero turns -0 into 0.
    let eigenvalue = |height: f64| end.sign() * height + 0.0;
    let certificate = certificate.map(|certificate| match lowest {
        Some(lowest) => certificate.attaining(eigenvalue(lowest), vector.clone()),
        None => certificate,
    });
    let is_positive = end == End::Smallest && highest.is_some_and(|highest| highest < 0.0);
    Extreme {
        which,
        value: eigenvalue(height),
        vector,
        residual,
        converged,
        bound: highest.map(eigenvalue),
        attained: certificate.as_ref().and_then(Certificate::attained),
        proved,
        positive_definite: if is_not_positive { Some(false) } else { is_positive.then_some(true) },
        nonnegative: false,
        strictly_copositive: None,
        assumes_b_definite: certificate.is_some() && !b_definite,
        certificate: certificate.map(crate::certificate::Certificate),
        hides_terms,
        obstacle: (!proved).then_some(obstacle),
    }
}
