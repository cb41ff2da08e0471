//! The shifted power iteration of Kolda and Mayo, which SS-HOPM and [GEAP](super::geap) share.
//!
//! Its step, written for a minimum and for x on B x^m' = 1, is x ← (α - λ) x - r² F(x), where
//! r = ‖x‖₂ and α ≥ 0 is the size of the shift.

use beig_linalg::{axpby, dot, norm, scale};

use super::refine::refine;
use super::state::RunState;
use crate::error::Error;
use crate::solution::Status;

/// SS-HOPM, whose shift is the same at every step.
pub(crate) async fn sshopm(state: &mut RunState<'_>) -> Result<Status, Error> {
    shifted_power(state, |state| state.job().shift * state.objective().a_factor.abs()).await
}

/// Iterates with the shift that `shift` gives at each point, in the objective's units.
pub(super) async fn shifted_power(
    state: &mut RunState<'_>,
    mut shift: impl FnMut(&mut RunState<'_>) -> f64,
) -> Result<Status, Error> {
    loop {
        state.recalibrate().await?;
        match state.check() {
            Some(Status::Converged) => return refine(state).await,
            Some(status) => return Ok(status),
            None => {}
        }
        let weight = shift(state) - state.point().value;
        let update = |x: &mut [f64], gradient: &[f64], _: &[f64]| {
            axpby(-dot(x, x), gradient, weight, x);
            scale(norm(x).recip(), x);
        };
        state.move_by(update).await?;
        state.count_iteration();
    }
}
