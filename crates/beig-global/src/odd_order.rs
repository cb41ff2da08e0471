//! H-eigenvalues of odd order.

use beig_check::is_zero;
use beig_linalg::{axpy, dot, norm, power, scale};
use symtensor::SymmetricTensor;

use crate::comparison::Comparison;
use crate::error::Error;
use crate::options::{Options, end, sign};
use crate::progress::{Clock, Stage};
use crate::result::{Extreme, Obstacle};
use crate::search::candidate::Candidate;
use crate::verdict::conclude;

/// No form is maximised here: the Perron vector is the whole answer.
pub(crate) fn odd_order_h(
    a: &dyn SymmetricTensor,
    b: &dyn SymmetricTensor,
    options: &Options,
    clock: &Clock<'_>,
) -> Result<Extreme, Error> {
    let (order, sign) = (a.order(), sign(options.which));
    let refusal = Error::OddOrderForH { order, which: options.which };
    let comparison = Comparison::new(a, b, end(options.which))
        .filter(|found| found.is_one_signed)
        .ok_or(refusal.clone())?;
    let vectors = comparison.vectors(clock.until(1.0, Stage::Proof))?.ok_or(refusal)?;
    let mut vector = vectors.leading;
    let mass: f64 = vector.iter().map(|&x| power(x, order)).sum();
    scale(mass.powf(-1.0 / order as f64), &mut vector);
    let (mut rest, normal) = (a.vector_at(&vector)?, b.vector_at(&vector)?);
    let value = dot(&rest, &vector);
    axpy(-value, &normal, &mut rest);
    // Each diagonal entry is a value of the form, and gives the scale where λ is near 0.
    let largest = a
        .diagonal_entries()
        .into_iter()
        .flatten()
        .fold(value.abs(), |most, entry| entry.abs().max(most));
    let residual = norm(&rest) / (largest * norm(&normal)).max(f64::MIN_POSITIVE);
    let certificate = comparison.certify(vectors.positive);
    let is_proved = certificate
        .as_ref()
        .is_some_and(|found| (found.bound() - value).abs() <= Extreme::PROVED_GAP * largest);
    let obstacle = (!is_proved)
        .then(|| if clock.is_stopped() { Obstacle::Stopped } else { Obstacle::OutOfTime });
    let converged = residual <= beig_core::Options::DEFAULT_TOLERANCE;
    let best = Candidate { height: sign * value, vector, residual, converged };
    // A form of odd order that is not zero takes both signs.
    Ok(conclude(options, best, certificate, obstacle, !is_zero(a)))
}
