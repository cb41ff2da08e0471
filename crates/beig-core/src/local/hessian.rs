//! Products with K at a run's point, wherever the run keeps it.

use beig_linalg::{axpy, matvec};
use symtensor::Scratch;

use super::model::LocalModel;
use crate::problem::iterate::Iterate;
use crate::problem::objective::Objective;

/// K at a point. Its part from A is the model's if there is one, and otherwise the point's own.
#[derive(Clone, Copy)]
pub(crate) struct Hessian<'a> {
    objective: &'a Objective<'a>,
    point: &'a Iterate,
    /// The model, and the weight of its matrix in K.
    model: Option<(&'a LocalModel, f64)>,
}

impl<'a> Hessian<'a> {
    pub fn new(objective: &'a Objective<'a>, point: &'a Iterate, model: &'a LocalModel) -> Self {
        let factor = (objective.order - 1) as f64 * objective.a_factor;
        let model = model.exists().then(|| (model, factor * model.matrix_weight(&point.x)));
        Self { objective, point, model }
    }

    /// out ← K v. Returns the number of contractions of A that it took.
    pub fn product(&self, v: &[f64], out: &mut [f64], scratch: &mut Scratch) -> usize {
        let Self { objective, point, .. } = *self;
        let Some((model, weight)) = self.model else {
            return objective.tangent_hessian_product(point, v, out, scratch);
        };
        model.matrix.multiply(weight, v, out, scratch);
        if objective.problem.has_general_b() {
            scratch.with(v.len(), |product, _| {
                matvec(&model.b_matrix, v, product);
                axpy(objective.b_weight(point), product, out);
            });
        } else {
            objective.add_b_product(point, v, 1.0, out, scratch);
        }
        0
    }

    /// Writes the model's K, row by row. Without a model it does nothing.
    pub fn write_from_model(&self, out: &mut [f64], scratch: &mut Scratch) {
        if let Some((model, weight)) = self.model {
            model.matrix.write_dense(weight, out);
            self.objective.add_b_matrix(self.point, 1.0, out, scratch);
        }
    }
}
