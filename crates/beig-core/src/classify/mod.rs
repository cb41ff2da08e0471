//! The type of a critical point, from the Hessian on the tangent space.
//!
//! That Hessian is K = (m-1) A x^(m-2) - (m'-1) λ B x^(m'-2), restricted to the vectors orthogonal
//! to the normal B x^(m'-1).

mod dense;
mod matrix_free;
mod verdict;

use symtensor::Scratch;

pub(crate) use dense::Classifier;
use matrix_free::classify_matrix_free;
pub(crate) use verdict::Verdict;
use verdict::judge;

use crate::error::Error;
use crate::problem::iterate::{HessianForm, Iterate, Spare};
use crate::problem::objective::Objective;
use crate::problem::point::Point;
use crate::solution::PairType;

/// Up to this dimension, the Hessian is formed even for a matrix-free tensor.
const ALWAYS_DENSE: usize = 32;

impl Classifier {
    /// Classifies a converged point. If the point is too inaccurate to show its type, Newton steps
    /// refine it first. `spare` is overwritten. If the verdict says that f may still fall, `escape`
    /// is set to the direction to try.
    pub fn classify(
        &mut self,
        objective: &Objective<'_>,
        point: &mut Iterate,
        spare: &mut Spare,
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
        if point.form == HessianForm::Dense {
            return self.classify_dense(objective, point, spare, escape, scratch);
        }
        if dim > ALWAYS_DENSE && !objective.problem.forms_matrix() {
            return classify_matrix_free(objective, point, spare, escape, scratch);
        }
        objective.form_hessian(point, scratch)?;
        let verdict = self.classify_dense(objective, point, spare, escape, scratch)?;
        point.form = HessianForm::MatrixFree;
        spare.reserve_like(point)?;
        Ok(Verdict { contractions: verdict.contractions + 1, ..verdict })
    }
}

impl Point<'_> {
    /// The type of the eigenvector at or very near x. It means nothing if the residual is large.
    ///
    /// # Errors
    /// If the Hessian does not fit in memory.
    pub fn pair_type(&self) -> Result<PairType, Error> {
        let (mut point, mut spare) = (self.iterate.clone(), Spare::default());
        spare.reserve_like(&point)?;
        let (mut escape, scratch) = (point.x.clone(), &mut Scratch::new());
        let mut classifier = Classifier::default();
        Ok(classifier
            .classify(&self.objective, &mut point, &mut spare, &mut escape, scratch)?
            .pair_type)
    }
}
