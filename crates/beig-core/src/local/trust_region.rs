//! The trust-region Newton method, which also moves off saddles.

use super::newton::{FIRST_RADIUS, step};
use super::refine::resolve_small_value;
use super::state::{Vectors, Walker};
use crate::error::Error;
use crate::solution::Status;

pub(crate) async fn trust_region(walker: &mut Walker<'_>) -> Result<Status, Error> {
    let mut radius = FIRST_RADIUS;
    loop {
        match walker.check() {
            Some(Status::Converged) => match resolve_small_value(walker).await? {
                Status::Converged if escape(walker).await? => radius = FIRST_RADIUS,
                status => return Ok(status),
            },
            Some(status) => return Ok(status),
            None if radius < f64::EPSILON => return Ok(Status::Stalled),
            None => {
                let needed = walker.job.options.tolerance / walker.residual();
                radius = step(walker, radius, needed, walker.vectors.point.value_scale).await?;
                walker.run.iterations += 1;
            }
        }
    }
}

/// At a critical point that is not a strict minimum, looks for a lower point nearby and moves there.
async fn escape(walker: &mut Walker<'_>) -> Result<bool, Error> {
    let verdict = walker.inspect()?;
    if verdict.may_descend && walker.run.iterations < walker.job.options.max_iterations {
        let (metric, Vectors { point, direction, .. }) =
            (&walker.objective.problem.metric, &*walker.vectors);
        let length = |v: &[f64]| metric.norm(v, &mut walker.scratch());
        let unit = length(&point.x) / length(direction);
        let to_beat = point.value - 1e-12 * point.value_scale;
        for length in [0.5, -0.5, 0.05, -0.05, 0.005, -0.005] {
            walker.try_step(length * unit).await?;
            if walker.vectors.point.value < to_beat {
                walker.run.iterations += 1;
                return Ok(true);
            }
            walker.take_back();
        }
    }
    walker.pair_type = Some(verdict.pair_type);
    Ok(false)
}
