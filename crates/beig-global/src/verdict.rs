//! From the best point and the best certificate to the answer.

use beig_check::{Certificate, form_at, is_stored};
use symtensor::SymmetricTensor;

use crate::options::{Options, sign};
use crate::result::{Extreme, Obstacle};
use crate::search::candidate::Candidate;

/// Without the entries, a negative value counts if it is this share of the largest |λ|.
const CLEARLY_NEGATIVE: f64 = 1e-6;

/// Whether A xᵐ is certainly negative somewhere, given the lowest point known and its value
/// relative to the largest |λ|.
pub(crate) fn has_negative_value(a: &dyn SymmetricTensor, x: &[f64], relative_value: f64) -> bool {
    if a.rank_one_terms().is_none() && is_stored(a) {
        let is_negative = |&entry: &f64| entry < 0.0 || entry > 0.0 && a.order() % 2 == 1;
        if a.diagonal_entries().is_some_and(|diagonal| diagonal.iter().any(is_negative)) {
            return true;
        }
    }
    relative_value < 0.0
        && form_at(a, x)
            .map_or(relative_value < -CLEARLY_NEGATIVE, |value| value.enclosure.high < 0.0)
}

pub(crate) fn conclude(
    options: &Options,
    best: Candidate,
    certificate: Option<Certificate>,
    obstacle: Option<Obstacle>,
    is_negative: bool,
) -> Extreme {
    let (Candidate { height, vector, residual, converged }, sign) = (best, sign(options.which));
    // The value has its own rounding error, and the true one does not pass the bound.
    let height = certificate.as_ref().map_or(height, |found| height.min(found.height()));
    let bound = certificate.as_ref().map(Certificate::bound);
    let is_positive = sign < 0.0 && bound.is_some_and(|bound| bound > 0.0);
    Extreme {
        which: options.which,
        // Adding zero turns -0 into 0.
        value: sign * height + 0.0,
        vector,
        residual,
        converged,
        bound,
        proved: obstacle.is_none(),
        positive_definite: if is_negative { Some(false) } else { is_positive.then_some(true) },
        certificate: certificate.map(crate::certificate::Certificate),
        obstacle,
    }
}
