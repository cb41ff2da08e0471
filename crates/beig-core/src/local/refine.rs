//! Extra Newton steps, which every method takes after converging to a λ that is small beside A.

use beig_linalg::assign;

use super::newton::{FIRST_RADIUS, step};
use super::state::{Lent, RunState};
use crate::error::Error;
use crate::options::Residual;
use crate::problem::iterate::Iterate;
use crate::solution::Status;

/// A trust region shrinks this far only when rounding error decides every step.
const SMALLEST_RADIUS: f64 = 1e-12;

/// Goes on from a converged point whose λ is small for the size of A, until F is also small beside
/// λ itself or rounding ends all progress. Otherwise one huge entry of A would let every point of a
/// long, shallow valley pass for an eigenvector. All methods end with this.
pub(crate) async fn refine(state: &mut RunState<'_>) -> Result<Status, Error> {
    let mut radius = FIRST_RADIUS;
    loop {
        if state.recalibrate().await? {
            radius = FIRST_RADIUS;
        }
        let Iterate { residual, value, .. } = *state.point();
        if is_refined(state) || radius < SMALLEST_RADIUS {
            break;
        }
        if let Some(status) = state.limit_reached() {
            return Ok(status);
        }
        state.require_hessian().await?;
        radius = step(state, radius, wanted_residual(state) / residual, value.abs()).await?;
        state.count_iteration();
        reset_direction(state);
        state.report();
    }
    Ok(if state.is_within_tolerance() { Status::Converged } else { Status::Stalled })
}

/// The relative residual at which ‖F‖ is within the tolerance of |λ| ‖B x^(m'-1)‖.
fn wanted_residual(state: &RunState<'_>) -> f64 {
    (state.options().tolerance * state.point().relative_value).max(f64::EPSILON)
}

/// Whether the point needs no further steps. None are taken under the paper's stopping rule.
fn is_refined(state: &RunState<'_>) -> bool {
    state.point().residual <= wanted_residual(state) || state.options().residual == Residual::Paper
}

/// An observer of FCG gets a descent direction at every iterate: here -F, as after a restart.
fn reset_direction(state: &mut RunState<'_>) {
    let Lent { point, direction, .. } = state.lend();
    assign(-1.0, &point.gradient, direction);
}
