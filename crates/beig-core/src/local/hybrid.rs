//! The default method: Barzilai-Borwein steps, at one A x^(m-1) each, then the trust region.
//!
//! Newton's method spends most of its steps just finding a basin, and each costs several times
//! what a batched gradient does. So gradient steps find the basin. They need not converge, since
//! the trust region follows them.

use beig_linalg::{assign, dot};

use super::state::{Lent, RunState};
use super::trust_region::trust_region;
use crate::error::Error;
use crate::solution::Status;
use crate::tolerance::NARROW_STRETCH;

/// The residual at which Newton's method takes over. Any value from 0.02 to 0.2 is about as fast.
const NEWTON_RESIDUAL: f64 = 0.05;
/// The same where Newton steps search a [Krylov space](super::krylov), and so make more headway for
/// each pass than gradient steps do. Any value from 0.2 to 0.6 is about as fast.
const EARLY_NEWTON_RESIDUAL: f64 = 0.3;
/// The longest step, relative to the length of x.
const LONGEST_STEP: f64 = 0.7;
/// A start that needs more gradient steps than this is in a valley, where Newton steps do better.
const MOST_STEPS: usize = 100;
/// The most gradient steps where B is so stretched that basins may be narrow.
const MOST_STEPS_IF_NARROW: usize = 4;
/// The factor by which a rejected step is shortened.
const BACKTRACK: f64 = 0.3;
/// The weight of the newest value in the running mean that a step must stay below.
const CEILING_WEIGHT: f64 = 0.1;
/// The short Barzilai-Borwein step is taken if it is below this share of the long one. The two
/// differ that much only where the curvature varies with the direction, and there the short is safer.
const SHORT_STEP_RATIO: f64 = 0.8;

pub(crate) async fn hybrid(state: &mut RunState<'_>) -> Result<Status, Error> {
    match gradient_phase(state).await? {
        Some(status) => Ok(status),
        None => trust_region(state).await,
    }
}

/// Takes Barzilai-Borwein steps until Newton's method should take over. Returns a status only if the
/// run was stopped, or met its iteration limit, before that.
async fn gradient_phase(state: &mut RunState<'_>) -> Result<Option<Status>, Error> {
    let metric = state.metric();
    state.recalibrate().await?;
    let mut square = steepest_descent(state);
    let x_length = |state: &RunState<'_>| state.length(&state.point().x);
    let mut alpha =
        x_length(state) / (state.objective().order as f64 * state.point().gradient_scale);
    let most_steps =
        if metric.stretch() > NARROW_STRETCH { MOST_STEPS_IF_NARROW } else { MOST_STEPS };
    let hand_over =
        if state.job().krylov_dim > 0 { EARLY_NEWTON_RESIDUAL } else { NEWTON_RESIDUAL };
    let mut ceiling = state.point().value;
    while state.point().residual > hand_over && state.iterations() < most_steps {
        match state.check() {
            Some(Status::Converged) => break,
            Some(status) => return Ok(Some(status)),
            None => {}
        }
        alpha = alpha.min(LONGEST_STEP * x_length(state) / square.sqrt());
        state.try_step(alpha).await?;
        state.count_iteration();
        // Single steps may go up, as long as they stay below a running mean of the values.
        if state.point().value > ceiling {
            state.take_back();
            alpha *= BACKTRACK;
            continue;
        }
        if state.recalibrate().await? {
            // The last gradient no longer gives a step length.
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
    let Lent { point, direction, preconditioned: [buffer, _], mut scratch, .. } = state.lend();
    let z = metric.solve(&point.gradient, buffer, &mut scratch);
    assign(-1.0, z, direction);
    dot(&point.gradient, z)
}
