//! The Newton phase of a run that began in single precision.
//!
//! The trust-region method goes on in single precision until the residual nears that precision's
//! rounding error. Its last Hessian is then frozen, and used for a few more Newton steps with
//! gradients in double precision. So no Hessian is ever formed in double precision.

use beig_linalg::axpy;

use super::newton::{FIRST_RADIUS, solve_model, step};
use super::refine::is_refined;
use super::state::RunState;
use crate::error::Error;
use crate::tolerance::SINGLE_ROUNDING;

/// The Hessian is frozen at this residual. x is then about this close to the eigenvector, so each
/// further step with that Hessian multiplies the residual by about this factor.
const FREEZE_RESIDUAL: f64 = 1.5e-4;
/// A run that needs more steps than this is held back by single precision, and leaves it.
const MOST_STEPS: usize = 40;
/// A run also leaves single precision if its trust region shrinks below this radius.
const SMALLEST_RADIUS: f64 = 1e-3;
/// The frozen Hessian is not trusted for a longer step than this, relative to the length of x.
const LONGEST_FROZEN_STEP: f64 = 0.02;
/// Each step with the frozen Hessian must multiply the residual by less than this factor.
const REQUIRED_REDUCTION: f64 = 0.2;

/// Returns whether the run has converged to a strict minimum, in double precision. If not, it must
/// go on from where it is with exact Hessians.
pub(super) async fn converge_from_single_precision(
    state: &mut RunState<'_>,
) -> Result<bool, Error> {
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
        if state.point().residual <= FREEZE_RESIDUAL {
            return converge_with_frozen_hessian(state).await;
        }
        let needed = FREEZE_RESIDUAL / state.point().residual;
        radius = step(state, radius, needed, state.point().value_scale).await?;
        state.count_iteration();
    }
}

async fn converge_with_frozen_hessian(state: &mut RunState<'_>) -> Result<bool, Error> {
    state.freeze_hessian();
    let (tolerance, mut drift) = (state.options().tolerance, SINGLE_ROUNDING);
    // The current residual is from single precision and may be too small, so the first step only has
    // to end below `FREEZE_RESIDUAL`.
    let mut allowed = FREEZE_RESIDUAL;
    loop {
        let needed = (tolerance / state.residual()).max(FREEZE_RESIDUAL);
        let length = solve_model(state, 2.0 * LONGEST_FROZEN_STEP, needed).length;
        if length > LONGEST_FROZEN_STEP {
            return Ok(false);
        }
        drift += length;
        state.move_by(|x, _, step| axpy(1.0, step, x)).await?;
        state.count_iteration();
        if state.report() <= tolerance && is_refined(state) {
            let pair_type = state.classify_by_frozen_hessian(drift)?;
            return Ok(pair_type.map(|found| state.settle(found)).is_some());
        }
        if state.point().residual >= allowed || state.limit_reached().is_some() {
            return Ok(false);
        }
        allowed = REQUIRED_REDUCTION * state.point().residual;
    }
}
