//! The default method: Barzilai-Borwein steps, at one A x^(m-1) each, then the trust region.
//!
//! Newton's method spends most of its steps just finding a basin, and each costs several times
//! what a batched gradient does. This phase need not converge, since the trust region follows it.

use beig_linalg::{assign, dot};

use super::single::finish_cheaply;
use super::state::{Lent, Precision, RunState};
use super::trust_region::trust_region;
use crate::error::Error;
use crate::solution::Status;
use crate::tolerance::NARROW_STRETCH;

/// The residual at which Newton's method takes over. The time is flat from 0.02 to 0.2.
const NEAR: f64 = 0.05;
/// The longest step, relative to the length of x.
const LONGEST: f64 = 0.7;
/// A start that needs more gradient steps than this is in a valley, where Newton steps do better.
const MOST_STEPS: usize = 100;
const MOST_STEPS_IF_NARROW: usize = 4;
/// The factor on a step that was refused.
const BACKTRACK: f64 = 0.3;
/// The weight of the newest value in the running mean that a step must stay below.
const CEILING_WEIGHT: f64 = 0.1;
/// The two step lengths differ by more than this only where the curvatures do, and there the
/// short one is safer.
const SHORT_STEP_RATIO: f64 = 0.8;

pub(crate) async fn hybrid(state: &mut RunState<'_>) -> Result<Status, Error> {
    let ended = gradient_phase(state).await?;
    if state.precision() == Precision::Single {
        if ended.is_none() && finish_cheaply(state).await? {
            return Ok(Status::Converged);
        }
        // A run that must end needs an exact value, but no matrix.
        if let Some(status) = state.limit_reached() {
            state.evaluate_gradient_exactly().await?;
            if state.residual() > state.options().tolerance {
                state.report();
                return Ok(status);
            }
        }
        state.leave_single_precision().await?;
    } else if let Some(status) = ended {
        return Ok(status);
    }
    state.start_forming_matrix().await?;
    trust_region(state).await
}

/// Returns a status if the run ends here.
async fn gradient_phase(state: &mut RunState<'_>) -> Result<Option<Status>, Error> {
    let metric = state.metric();
    state.rescale();
    let mut square = steepest_descent(state);
    let x_length = |state: &RunState<'_>| state.length(&state.point().x);
    let mut alpha =
        x_length(state) / (state.objective().order as f64 * state.point().gradient_scale);
    let most_steps =
        if metric.stretch() > NARROW_STRETCH { MOST_STEPS_IF_NARROW } else { MOST_STEPS };
    let mut ceiling = state.point().value;
    while state.point().residual > NEAR && state.iterations() < most_steps {
        match state.check() {
            Some(Status::Converged) => break,
            Some(status) => return Ok(Some(status)),
            None => {}
        }
        alpha = alpha.min(LONGEST * x_length(state) / square.sqrt());
        state.try_step(alpha).await?;
        state.count_iteration();
        // Single steps may go up, as long as they stay below a running mean of the values.
        if state.point().value > ceiling {
            state.take_back();
            alpha *= BACKTRACK;
            continue;
        }
        if state.rescale() {
            // So steep a fall leaves the step lengths meaningless.
            break;
        }
        let (point, direction) = (state.point(), state.direction());
        ceiling += CEILING_WEIGHT * (point.value - ceiling);
        let (before, along) = (square, dot(&point.gradient, direction));
        square = steepest_descent(state);
        // Barzilai and Borwein's two steps, sᵀs / sᵀy and sᵀy / yᵀy, as multiples of the last.
        let (long, short) =
            (before / (before + along), (before + along) / (before + 2.0 * along + square));
        // Rounding can make yᵀy negative after a tiny step, and a step must never go backwards.
        alpha *= if long <= 0.0 {
            f64::INFINITY
        } else if short > 0.0 && short < SHORT_STEP_RATIO * long {
            short
        } else {
            long
        };
    }
    Ok(None)
}

/// Sets the direction to -M⁻¹F, and returns FᵀM⁻¹F.
fn steepest_descent(state: &mut RunState<'_>) -> f64 {
    let metric = state.metric();
    let Lent { point, direction, preconditioned: [room, _], mut scratch, .. } = state.lend();
    let z = metric.solve(&point.gradient, room, &mut scratch);
    assign(-1.0, z, direction);
    dot(&point.gradient, z)
}
