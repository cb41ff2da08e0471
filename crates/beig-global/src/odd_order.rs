//! H-eigenvalues of odd order.

use beig_check::{Kind, height_at};
use beig_linalg::{axpy, dot, norm, power, scale};
use symtensor::SymmetricTensor;

use crate::comparison::Comparison;
use crate::error::Error;
use crate::obstacle::Obstacle;
use crate::options::{Options, end, sign};
use crate::progress::{Clock, Stage};
use crate::provers::perron_obstacle;
use crate::result::Extreme;
use crate::rule::Found;
use crate::search::candidate::Candidate;
use crate::verdict::{Outcome, conclude};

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
    let deadline = clock.until(1.0, Stage::Proof);
    let vectors = comparison.vectors(deadline)?.ok_or(refusal)?;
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
    let certificate =
        comparison.certify(vectors.positive).map(|found| found.for_problem(Kind::H, a, b));
    let obstacle = match clock.is_stopped() {
        true => Obstacle::Stopped,
        false => perron_obstacle(vectors.converged, deadline),
    };
    let found =
        height_at(a, b, end(options.which), &vector).map(|value| Found { value, zero_scale: 0.0 });
    let converged = residual <= beig_core::Options::DEFAULT_TOLERANCE;
    let best = Candidate { height: sign * value, vector, residual, converged };
    // A form of odd order is zero somewhere, or negative at one of x and -x.
    let is_not_positive = true;
    Ok(conclude(
        options.which,
        Outcome {
            best,
            found,
            certificate,
            obstacle,
            b_definite: true,
            hides_terms: false,
            is_not_positive,
        },
    ))
}
