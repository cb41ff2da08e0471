//! The trust-region Newton method, which also moves off saddles.

use super::newton::{FIRST_RADIUS, step};
use super::refine::refine;
use super::state::RunState;
use crate::error::Error;
use crate::solution::Status;
use crate::tolerance::ESCAPE_GAIN;

/// The steps tried off a critical point, relative to the length of x. They go both ways, since at an
/// inflection only one way falls.
const ESCAPE_STEPS: [f64; 6] = [0.5, -0.5, 0.05, -0.05, 0.005, -0.005];

pub(crate) async fn trust_region(state: &mut RunState<'_>) -> Result<Status, Error> {
    state.require_hessian().await?;
    let mut radius = FIRST_RADIUS;
    loop {
        if state.recalibrate().await? {
            radius = FIRST_RADIUS;
        }
        match state.check() {
            Some(Status::Converged) => match refine(state).await? {
                Status::Converged if escape(state).await? => radius = FIRST_RADIUS,
                status => return Ok(status),
            },
            Some(status) => return Ok(status),
            None if radius < f64::EPSILON => return Ok(Status::Stalled),
            None => {
                let needed = state.options().tolerance / state.residual();
                radius = step(state, radius, needed, state.point().value_scale).await?;
                state.count_iteration();
            }
        }
    }
}

/// At a critical point that is not a strict minimum, looks for a lower point nearby and moves there.
async fn escape(state: &mut RunState<'_>) -> Result<bool, Error> {
    let verdict = state.classify()?;
    if verdict.may_descend && state.limit_reached().is_none() {
        let point = state.point();
        let unit = state.length(&point.x) / state.length(state.direction());
        let to_beat = point.value - ESCAPE_GAIN * point.value_scale;
        for length in ESCAPE_STEPS {
            state.try_step(length * unit).await?;
            if state.point().value < to_beat {
                state.count_iteration();
                return Ok(true);
            }
            state.take_back();
        }
    }
    state.settle(verdict.pair_type);
    Ok(false)
}
