//! The type of a critical point, from the Hessian on the tangent space.

mod dense;
mod matrix_free;

use symtensor::Scratch;

pub(crate) use dense::Inspector;
use matrix_free::inspect_matrix_free;

use crate::metric::{IDENTITY, Metric};
use crate::objective::{Iterate, Objective};
use crate::{Error, PairType};

/// Up to this dimension, the Hessian is formed even for a matrix-free tensor.
const ALWAYS_DENSE: usize = 32;

pub(crate) struct Verdict {
    pub pair_type: PairType,
    /// The objective may fall along the escape direction.
    pub may_descend: bool,
    pub contractions: usize,
}

/// The variables in which a point is inspected: whichever leave A better scaled there.
struct Frame<'a> {
    metric: &'a Metric,
    /// The length of x.
    length: f64,
    /// How far from zero an eigenvalue of K must be for its sign to count.
    ///
    /// At distance t from a degenerate critical point, F is O(t²) and the eigenvalue O(t). So one
    /// that is no larger than about √‖F‖ may belong to such a point.
    threshold: f64,
}

impl<'a> Frame<'a> {
    fn new(objective: &Objective<'a>, point: &Iterate, scratch: &mut Scratch) -> Self {
        let [own, round] = objective.typical_gradients(&point.x, scratch);
        let (metric, typical) = match round <= 10.0 * point.gradient_scale {
            true => (&objective.problem.metric, round),
            false => (&IDENTITY, own),
        };
        let size = typical.max(point.value.abs() * metric.dual_norm(&point.normal, scratch));
        let residual = (metric.dual_norm(&point.gradient, scratch) / size).max(f64::EPSILON);
        let length = metric.norm(&point.x, scratch);
        Self {
            metric,
            length,
            threshold: 4.0 * objective.order as f64 * residual.sqrt() * size / length,
        }
    }
}

fn judge(objective: &Objective<'_>, lowest: f64, highest: f64, threshold: f64) -> PairType {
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

impl Inspector {
    /// Classifies a converged point. Where its accuracy leaves the type open, Newton steps refine
    /// the point first. `spare` is overwritten, and `escape` gets a direction if `may_descend`.
    pub fn inspect(
        &mut self,
        objective: &Objective<'_>,
        point: &mut Iterate,
        spare: &mut Iterate,
        escape: &mut [f64],
        scratch: &mut Scratch,
    ) -> Result<Verdict, Error> {
        let dim = point.x.len();
        if dim == 1 {
            // The surface is two points, x and -x.
            let falls = objective.order % 2 == 1 && point.value > 0.0;
            let curvature = if falls { -1.0 } else { 1.0 };
            let pair_type = judge(objective, curvature, curvature, 0.0);
            return Ok(Verdict { pair_type, may_descend: false, contractions: 0 });
        }
        if !point.curvature.is_empty() {
            return self.inspect_dense(objective, point, spare, escape, scratch);
        }
        if dim > ALWAYS_DENSE && !objective.problem.forms_matrix() {
            return Ok(inspect_matrix_free(objective, point, spare, escape, scratch));
        }
        objective.form_curvature(point, scratch)?;
        let verdict = self.inspect_dense(objective, point, spare, escape, scratch)?;
        point.curvature.clear();
        spare.curvature.clear();
        Ok(Verdict { contractions: verdict.contractions + 1, ..verdict })
    }
}
