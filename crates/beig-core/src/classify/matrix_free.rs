//! Classification by products with K alone.

use std::borrow::Cow;

use symtensor::Scratch;

use super::verdict::{Frame, Verdict, judge};
use crate::linalg::buffer::WorkVectors;
use crate::linalg::lanczos::{Lanczos, Ritz};
use crate::problem::iterate::Iterate;
use crate::problem::objective::Objective;
use crate::solution::PairType;

/// A Ritz value with this error, relative to the whole spectrum, shows an invariant subspace.
const EXACT: f64 = 1e-7;
/// An error of this share of the value itself settles its sign.
const LOOSE: f64 = 0.03;
/// The loose bound is trusted only after enough steps to bring out an outlying eigenvalue.
const FEWEST_STEPS: usize = 20;

pub(super) fn classify_matrix_free(
    objective: &Objective<'_>,
    point: &Iterate,
    work: WorkVectors<'_>,
    escape: &mut [f64],
    scratch: &mut Scratch,
) -> Verdict {
    let Frame { metric, threshold, .. } = Frame::new(objective, point, scratch);
    let mut contractions = 0;
    let normal = match metric.is_identity() {
        true => Cow::Borrowed(&point.normal),
        false => {
            let mut normal = point.normal.clone();
            metric.whiten_gradient(&mut normal, scratch);
            Cow::Owned(normal)
        }
    };
    let product = |v: &[f64], out: &mut [f64]| {
        scratch.with(v.len(), |step, scratch| {
            step.copy_from_slice(v);
            metric.unwhiten(step, scratch);
            contractions += objective.tangent_hessian_product(point, step, out, scratch);
        });
        metric.whiten_gradient(out, scratch);
    };
    let mut lanczos = Lanczos::new(product, Some(&normal), work);
    let settled = |ritz: Ritz, steps: usize, size: f64| {
        ritz.error <= EXACT * size
            || steps >= FEWEST_STEPS && ritz.error <= LOOSE * ritz.value.abs().max(threshold)
    };
    let lowest = lanczos.run(|lowest, state| settled(lowest, state.steps(), state.size));
    let highest = lanczos.highest();
    let is_settled = |ritz| settled(ritz, lanczos.steps(), lanczos.size);
    // Ritz values lie inside the spectrum, so a saddle needs no error bound.
    let pair_type = match judge(objective, lowest.value, highest.value, threshold) {
        PairType::Saddle => PairType::Saddle,
        found if is_settled(if lowest.value < -threshold { highest } else { lowest }) => found,
        _ => PairType::Unknown,
    };
    let may_descend = lowest.value <= threshold;
    if may_descend {
        lanczos.lowest_vector(escape);
        metric.unwhiten(escape, scratch);
    }
    Verdict { pair_type, may_descend, contractions }
}
