//! The default method: Barzilai-Borwein steps, at one A x^(m-1) each, then the trust region.
//!
//! Newton's method spends most of its steps just finding a basin, and each costs several times
//! what a batched gradient does. This phase need not converge, since the trust region follows it.

use symtensor::support::{assign, dot};

use super::state::{Vectors, Walker};
use super::trust_region::trust_region;
use crate::error::Error;
use crate::solution::Status;

/// The residual at which Newton's method takes over. The time is flat from 0.02 to 0.2.
const NEAR: f64 = 0.05;
/// The longest step, relative to the length of x.
const LONGEST: f64 = 0.7;

pub(crate) async fn hybrid(walker: &mut Walker<'_>) -> Result<Status, Error> {
    if let Some(status) = approach(walker).await? {
        return Ok(status);
    }
    walker.start_forming_matrix().await?;
    trust_region(walker).await
}

/// Returns a status if the run ends here.
async fn approach(walker: &mut Walker<'_>) -> Result<Option<Status>, Error> {
    let metric = &walker.objective.problem.metric;
    let mut square = steepest_descent(walker);
    let x_length =
        |walker: &Walker<'_>| metric.norm(&walker.vectors.point.x, &mut walker.scratch());
    let mut alpha =
        x_length(walker) / (walker.objective.order as f64 * walker.vectors.point.gradient_scale);
    // A stretched B leaves few basins, but they may be narrow, which gradients handle badly.
    let most_steps = if metric.stretch() > 4.0 { 4 } else { 100 };
    let mut ceiling = walker.vectors.point.value;
    while walker.vectors.point.residual > NEAR && walker.run.iterations < most_steps {
        match walker.check() {
            Some(Status::Converged) => break,
            Some(status) => return Ok(Some(status)),
            None => {}
        }
        alpha = alpha.min(LONGEST * x_length(walker) / square.sqrt());
        walker.try_step(alpha).await?;
        walker.run.iterations += 1;
        let Vectors { point, direction, .. } = &*walker.vectors;
        // Single steps may go up, as long as they stay below a running mean of the values.
        if point.value > ceiling {
            walker.take_back();
            alpha *= 0.3;
            continue;
        }
        ceiling += 0.1 * (point.value - ceiling);
        let (before, along) = (square, dot(&point.gradient, direction));
        square = steepest_descent(walker);
        // Barzilai and Borwein's two steps, sᵀs / sᵀy and sᵀy / yᵀy, as multiples of the last.
        let (long, short) =
            (before / (before + along), (before + along) / (before + 2.0 * along + square));
        alpha *= if long <= 0.0 {
            f64::INFINITY
        } else if short < 0.8 * long {
            short
        } else {
            long
        };
    }
    Ok(None)
}

/// Sets the direction to -M⁻¹F, and returns FᵀM⁻¹F.
fn steepest_descent(walker: &mut Walker<'_>) -> f64 {
    let scratch = &mut walker.scratch();
    let Vectors { point, direction, preconditioned: [room, _], .. } = &mut *walker.vectors;
    let z = walker.objective.problem.metric.solve(&point.gradient, room, scratch);
    assign(-1.0, z, direction);
    dot(&point.gradient, z)
}
