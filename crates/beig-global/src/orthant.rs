//! The extreme over x ≥ 0. With xᵢ = yᵢ² it is the extreme of a form of twice the order, over all y.

use beig_check::{End, Kind, Squared, Value, form_at, height_at, is_stored};
use beig_core::Constraint;
use beig_linalg::{power, scale};
use symtensor::{MAX_ORDER, SymmetricTensor};

use crate::error::Error;
use crate::exact_zero::{is_zero_at, nearby_integers};
use crate::obstacle::Obstacle;
use crate::options::{Options, end};
use crate::progress::Clock;
use crate::result::Extreme;
use crate::rule::Found;
use crate::search::candidate::Candidate;
use crate::verdict::{Outcome, conclude, exact_diagonal};
use crate::work::Solver;

pub(crate) fn over_nonnegative(
    a: &dyn SymmetricTensor,
    constraint: Constraint<'_>,
    options: &Options,
    clock: &Clock<'_>,
    solve: Solver,
) -> Result<Extreme, Error> {
    let kind = match constraint {
        Constraint::Z => Kind::Z,
        Constraint::H => Kind::H,
        _ => return Err(Error::NonnegativeKind),
    };
    let (b, end) = (&*constraint.to_tensor(a.order(), a.dim())?, end(options.which));
    if 2 * a.order() > MAX_ORDER {
        return Err(Error::NonnegativeOrder(a.order()));
    }
    let squared_b = Squared::constraint(b.order(), b.dim())?;
    let in_y = if b.order() == a.order() { Constraint::H } else { Constraint::B(&squared_b) };
    let inner = solve(&Squared::new(a, end), in_y, &options.clone().nonnegative(false), clock)?;

    let Extreme { value, residual, converged, hides_terms, .. } = inner;
    let vector = inner.vector.iter().map(|y| y * y).collect();
    let mut best = Candidate { height: end.sign() * value, vector, residual, converged };
    let zero = zero_near(a, b, end, &best.vector);
    let is_zero = zero.is_some();
    if let Some(vector) = zero {
        best = Candidate { height: 0.0, vector, ..best };
    }
    // At a zero where every term vanishes, the terms give no scale to measure the gap by. If the solve
    // in y proved that zero, this scale makes the allowed gap twice its bound, so the verdict carries over.
    let zero_scale = match inner.bound {
        Some(bound) if is_zero && inner.proved && value == 0.0 => {
            2.0 * bound.abs() / Extreme::PROVED_GAP
        }
        _ => 0.0,
    };
    let found = height_at(a, b, end, &best.vector).map(|value| Found { value, zero_scale });
    // The entries in y are rounded toward the end that is sought. If they are rounded up, or not at all,
    // a value that is not positive in y is not positive in x.
    let is_inner_sign_valid = end == End::Largest || !is_stored(&Squared::new(a, end));
    let is_not_positive = is_zero
        || is_inner_sign_valid && inner.positive_definite == Some(false)
        || form_at(a, &best.vector).is_some_and(|value| value.enclosure.high < 0.0)
        || exact_diagonal(a).iter().any(|&entry| entry <= 0.0);
    let certificate =
        inner.certificate.map(|inner| inner.0.over_nonnegative().for_problem(kind, a, b));
    let (found, obstacle) =
        (found.filter(|_| certificate.is_some()), inner.obstacle.unwrap_or(Obstacle::Rounding));
    let outcome = Outcome {
        best,
        found,
        certificate,
        obstacle,
        b_definite: true,
        hides_terms,
        is_not_positive,
    };
    let result = conclude(options.which, outcome);
    Ok(Extreme {
        nonnegative: true,
        strictly_copositive: result.positive_definite,
        positive_definite: None,
        ..result
    })
}

/// An exact zero of the form near x, scaled to B x^m' = 1. None is sought if the height at x is
/// certainly above zero, or far below it.
fn zero_near(
    a: &dyn SymmetricTensor,
    b: &dyn SymmetricTensor,
    end: End,
    x: &[f64],
) -> Option<Vec<f64>> {
    /// A value above this share of its terms is too far from zero to look for one.
    const NEARLY_ZERO: f64 = 1e-6;
    let Value { enclosure, term_sizes, .. } = height_at(a, b, end, x)?;
    if enclosure.low > 0.0 || enclosure.high < -NEARLY_ZERO * term_sizes {
        return None;
    }
    nearby_integers(x).find_map(|z| {
        let (b_form, mut x) = (z.iter().map(|&z| power(z, b.order())).sum::<f64>(), z.clone());
        scale(b_form.powf(-(b.order() as f64).recip()), &mut x);
        is_zero_at(a, &z, a.scalar_at(&x).ok()?, term_sizes).then_some(x)
    })
}
