//! Classification by products with K alone.

use std::borrow::Cow;
use std::mem::swap;

use beig_linalg::{CgLimits, Lanczos, Ritz, WorkVectors, assign, axpy, solve_tangent};
use symtensor::Scratch;

use super::verdict::{Frame, LONGEST_STEP, MOST_NEWTON_STEPS, STALL_RATIO, Verdict, judge};
use crate::error::Error;
use crate::problem::iterate::{Iterate, Spare};
use crate::problem::metric::Metric;
use crate::problem::objective::Objective;
use crate::solution::PairType;
use crate::tolerance::RESIDUAL_FLOOR;

/// The most conjugate gradient steps in one Newton step. It equals the limit on Lanczos steps, since
/// both methods need the same Krylov space.
const INNER_STEPS: usize = 200;
/// The factor by which those steps reduce their residual. Two Newton steps of this accuracy lead from
/// the usual tolerance to rounding error.
const REDUCTION: f64 = 1e-5;
/// A Ritz value with this error, relative to the whole spectrum, shows an invariant subspace.
const INVARIANT_ERROR: f64 = 1e-7;
/// The sign of a Ritz value is settled if its error is below this share of the value.
const SIGN_ERROR: f64 = 0.03;
/// [`SIGN_ERROR`] applies only after this many Lanczos steps, enough to reveal an outlying eigenvalue.
const FEWEST_STEPS: usize = 20;

/// Classifies by Lanczos steps. If the type is unclear, Newton steps refine the point and it is judged
/// again. The dense classifier does the same, so the type does not depend on how A is stored.
pub(super) fn classify_matrix_free(
    objective: &Objective<'_>,
    point: &mut Iterate,
    spare: &mut Spare,
    escape: &mut [f64],
    scratch: &mut Scratch,
) -> Result<Verdict, Error> {
    let first = judge_by_lanczos(objective, point, spare.work_vectors(), escape, scratch);
    let is_open =
        first.may_descend && matches!(first.pair_type, PairType::Degenerate | PairType::Unknown);
    if !is_open || point.residual <= RESIDUAL_FLOOR {
        return Ok(first);
    }
    let mut contractions = first.contractions;
    for _ in 0..MOST_NEWTON_STEPS {
        contractions += 1 + newton_step(objective, point, spare.work_vectors(), escape, scratch);
        let next = spare.iterate_mut();
        next.x.copy_from_slice(&point.x);
        axpy(1.0, escape, &mut next.x);
        objective.evaluate(next, scratch)?;
        if next.residual >= STALL_RATIO * point.residual {
            break;
        }
        swap(point, next);
    }
    let second = judge_by_lanczos(objective, point, spare.work_vectors(), escape, scratch);
    Ok(Verdict { contractions: contractions + second.contractions, ..second })
}

fn whitened_normal<'a>(
    metric: &Metric,
    point: &'a Iterate,
    scratch: &mut Scratch,
) -> Cow<'a, [f64]> {
    let mut normal = Cow::from(point.normal());
    if !metric.is_identity() {
        metric.whiten_gradient(normal.to_mut(), scratch);
    }
    normal
}

/// v ↦ K v in the whitened variables.
fn whitened_hessian(
    objective: &Objective<'_>,
    point: &Iterate,
    metric: &Metric,
    contractions: &mut usize,
    scratch: &mut Scratch,
) -> impl FnMut(&[f64], &mut [f64]) {
    move |v, out| {
        if metric.is_identity() {
            *contractions += objective.tangent_hessian_product(point, v, out, scratch);
            return;
        }
        scratch.with(v.len(), |step, scratch| {
            step.copy_from_slice(v);
            metric.unwhiten(step, scratch);
            *contractions += objective.tangent_hessian_product(point, step, out, scratch);
        });
        metric.whiten_gradient(out, scratch);
    }
}

/// Writes the Newton step, and returns the number of contractions that it took.
fn newton_step(
    objective: &Objective<'_>,
    point: &Iterate,
    work: WorkVectors<'_>,
    step: &mut [f64],
    scratch: &mut Scratch,
) -> usize {
    let Frame { metric, length, .. } = Frame::new(objective, point, scratch);
    let (normal, mut contractions) = (whitened_normal(metric, point, scratch), 0);
    assign(-1.0, &point.gradient, work[0]);
    metric.whiten_gradient(work[0], scratch);
    let product = whitened_hessian(objective, point, metric, &mut contractions, scratch);
    solve_tangent(
        product,
        &normal,
        CgLimits { steps: INNER_STEPS, reduction: REDUCTION, longest: LONGEST_STEP * length },
        work,
        step,
    );
    metric.unwhiten(step, scratch);
    contractions
}

fn judge_by_lanczos(
    objective: &Objective<'_>,
    point: &Iterate,
    work: WorkVectors<'_>,
    escape: &mut [f64],
    scratch: &mut Scratch,
) -> Verdict {
    let Frame { metric, threshold, .. } = Frame::new(objective, point, scratch);
    let (normal, mut contractions) = (whitened_normal(metric, point, scratch), 0);
    let product = whitened_hessian(objective, point, metric, &mut contractions, scratch);
    let mut lanczos = Lanczos::new(product, Some(&normal), work);
    let settled = |ritz: Ritz, steps: usize, size: f64| {
        ritz.error <= INVARIANT_ERROR * size
            || steps >= FEWEST_STEPS && ritz.error <= SIGN_ERROR * ritz.value.abs().max(threshold)
    };
    let lowest = lanczos.run(|lowest, state| settled(lowest, state.steps(), state.size()));
    let highest = lanczos.highest();
    let is_settled = |ritz| settled(ritz, lanczos.steps(), lanczos.size());
    // Ritz values lie inside the spectrum, so a saddle needs no error bound.
    let pair_type = match judge(objective, lowest.value, highest.value, threshold) {
        PairType::Saddle => PairType::Saddle,
        found if is_settled(if lowest.value < -threshold { highest } else { lowest }) => found,
        _ => PairType::Unknown,
    };
    let may_descend = lowest.value <= threshold;
    if may_descend {
        lanczos.lowest_vector(escape);
    }
    drop(lanczos);
    if may_descend {
        metric.unwhiten(escape, scratch);
    }
    Verdict { pair_type, may_descend, contractions }
}
