//! The rule that turns the Hessian's lowest and highest eigenvalues into a type.

use symtensor::Scratch;

use crate::problem::iterate::Iterate;
use crate::problem::metric::{IDENTITY, Metric};
use crate::problem::objective::{Objective, TypicalGradient};
use crate::solution::PairType;
use crate::tolerance::CURVATURE_FACTOR;

/// The whitened variables are preferred unless A is this many times larger in them.
const WHITENING_SLACK: f64 = 10.0;

/// The most Newton steps that refine a point of unclear type. Two or three reveal a strict
/// extremum, while a degenerate point stays unclear after any number.
pub(super) const MOST_NEWTON_STEPS: usize = 8;
/// Refining stops when a step leaves more than this share of the residual: rounding error has won.
pub(super) const STALL_RATIO: f64 = 0.9;
/// A longer step, relative to the length of x, could lead to another eigenvector.
pub(super) const LONGEST_STEP: f64 = 0.1;

/// The result of classifying a point.
pub(crate) struct Verdict {
    pub pair_type: PairType,
    /// The objective may fall along the escape direction.
    pub may_descend: bool,
    /// The contractions of A that classifying took.
    pub contractions: usize,
}

/// The variables in which a point is classified, and its sizes in them. They are the whitened
/// variables, unless A is much better scaled in the problem's own.
pub(super) struct Frame<'a> {
    pub metric: &'a Metric,
    /// The length of x.
    pub length: f64,
    /// The typical size of A x^(m-1) near the point.
    pub size: f64,
    /// How far from zero an eigenvalue of K must be for its sign to count.
    pub threshold: f64,
}

impl<'a> Frame<'a> {
    pub fn new(objective: &Objective<'a>, point: &Iterate, scratch: &mut Scratch) -> Self {
        let TypicalGradient { own, whitened } = objective.typical_gradient(point, scratch);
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

/// The type of a point whose tangent Hessian has these extreme eigenvalues. It is the type for the
/// user's A, so maxima and minima change places if the objective has negated A.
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
