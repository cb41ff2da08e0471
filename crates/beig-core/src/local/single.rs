//! The Newton phase of a run that began in single precision.
//!
//! The trust region goes on in single precision nearly as far as that can see. Its last Hessian then
//! serves a few steps whose gradients are exact, so that no Hessian is formed in double precision.

use beig_linalg::axpy;

use super::newton::{FIRST_RADIUS, solve_model, step};
use super::refine::is_refined;
use super::state::RunState;
use crate::error::Error;
use crate::tolerance::SINGLE_ROUNDING;

/// The residual from which one Hessian serves. The next step is then about this long, and each
/// later one gains about as many digits.
const FREEZE: f64 = 1.5e-4;
/// Beyond these, single precision is what holds the run back.
const MOST_STEPS: usize = 40;
const SMALLEST_RADIUS: f64 = 1e-3;
/// A step with the frozen Hessian must be this short, and leave at most this share of the residual.
const LONGEST_FROZEN_STEP: f64 = 0.02;
const CONTRACTION: f64 = 0.2;

/// Returns whether the run has converged to a strict minimum, in double precision. If not, it must
/// go on from where it is with exact Hessians.
pub(super) async fn finish_cheaply(state: &mut RunState<'_>) -> Result<bool, Error> {
    state.start_forming_matrix().await?;
    let (mut radius, last) = (FIRST_RADIUS, state.iterations() + MOST_STEPS);
    loop {
        if state.rescale()
            || radius < SMALLEST_RADIUS
            || state.iterations() >= last
            || state.check().is_some()
        {
            return Ok(false);
        }
        if state.point().residual <= FREEZE {
            return converge_with_frozen_hessian(state).await;
        }
        let needed = FREEZE / state.point().residual;
        radius = step(state, radius, needed, state.point().value_scale).await?;
        state.count_iteration();
    }
}

async fn converge_with_frozen_hessian(state: &mut RunState<'_>) -> Result<bool, Error> {
    state.freeze_hessian();
    let (tolerance, mut drift) = (state.options().tolerance, SINGLE_ROUNDING);
    // The gradient in hand is not exact, so the first step cannot be held to its size.
    let mut allowed = FREEZE;
    loop {
        let needed = (tolerance / state.residual()).max(FREEZE);
        let length = solve_model(state, 2.0 * LONGEST_FROZEN_STEP, needed).length;
        if length > LONGEST_FROZEN_STEP {
            return Ok(false);
        }
        drift += length;
        state.move_by(|x, _, step| axpy(1.0, step, x)).await?;
        state.count_iteration();
        if state.report() <= tolerance && is_refined(state) {
            let pair_type = state.classify_roughly(drift)?;
            return Ok(pair_type.map(|found| state.settle(found)).is_some());
        }
        if state.point().residual >= allowed || state.limit_reached().is_some() {
            return Ok(false);
        }
        allowed = CONTRACTION * state.point().residual;
    }
}
