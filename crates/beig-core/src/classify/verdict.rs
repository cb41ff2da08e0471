//! The rule that turns the ends of the Hessian's spectrum into a type.

use symtensor::Scratch;

use crate::problem::iterate::Iterate;
use crate::problem::metric::{IDENTITY, Metric};
use crate::problem::objective::Objective;
use crate::solution::PairType;
use crate::tolerance::CURVATURE_FACTOR;

/// The whitened variables are preferred unless A is this many times larger in them.
const WHITENING_SLACK: f64 = 10.0;

/// Newton steps settle a strict extremum in two or three; at a degenerate one they never would.
pub(super) const MOST_NEWTON_STEPS: usize = 8;
/// A step that leaves more of the residual than this has met rounding error.
pub(super) const PROGRESS: f64 = 0.9;
/// A longer step, relative to the length of x, could lead to another eigenvector.
pub(super) const LONGEST_STEP: f64 = 0.1;

pub(crate) struct Verdict {
    pub pair_type: PairType,
    /// The objective may fall along the escape direction.
    pub may_descend: bool,
    pub contractions: usize,
}

/// The variables in which a point is classified: whichever leave A better scaled there.
pub(super) struct Frame<'a> {
    pub metric: &'a Metric,
    /// The length of x.
    pub length: f64,
    /// The size of A x^(m-1) about here.
    pub size: f64,
    /// How far from zero an eigenvalue of K must be for its sign to count.
    pub threshold: f64,
}

impl<'a> Frame<'a> {
    pub fn new(objective: &Objective<'a>, point: &Iterate, scratch: &mut Scratch) -> Self {
        let [own, whitened] = objective.typical_gradients(point, scratch);
        let (metric, typical) = match whitened <= WHITENING_SLACK * point.gradient_scale {
            true => (&objective.problem.metric, whitened),
            false => (&IDENTITY, own),
        };
        let size = typical.max(point.value.abs() * metric.dual_norm(point.normal(), scratch));
        let residual = (metric.dual_norm(&point.gradient, scratch) / size).max(f64::EPSILON);
        let length = metric.norm(&point.x, scratch);
        Self {
            metric,
            length,
            size,
            threshold: CURVATURE_FACTOR * objective.order as f64 * residual.sqrt() * size / length,
        }
    }
}

pub(super) fn judge(
    objective: &Objective<'_>,
    lowest: f64,
    highest: f64,
    threshold: f64,
) -> PairType {
    let (bottom, top) = match objective.a_factor > 0.0 {
        true => (PairType::Minimum, PairType::Maximum),
        false => (PairType::Maximum, PairType::Minimum),
    };
    if lowest > threshold {
        bottom
    } else if highest < -threshold {
        top
    } else if lowest < -threshold && highest > threshold {
        PairType::Saddle
    } else {
        PairType::Degenerate
    }
}
