//! Decides what answers a method's contractions: A itself, its copy in single precision, or the
//! [local model](crate::local::model). No method knows which.
//!
//! | residual | the answer comes from |
//! |---|---|
//! | above [`MODEL_RESIDUAL`] | the copy |
//! | below that | the model, which the copy anchors anew whenever its error would matter |
//! | too small for the copy to resolve | the model, whose anchors now take their gradient from A itself |
//! | within the tolerance, or at a run's end | A itself |
//!
//! A run that stops making progress this way goes on wholly in double precision.

use beig_linalg::{normalize, resize};

use super::{RunState, Workspace};
use crate::error::Error;
use crate::local::contractor::Request;
use crate::local::curve::{Curve, Products};
use crate::problem::iterate::{HessianForm, Iterate};
use crate::tolerance::SINGLE_ROUNDING;

/// A gradient's error may be this share of the residual. Up to 0.3, FCG and GEAP take the same number
/// of iterations as in double precision, to within 1%.
const ERROR_SHARE: f64 = 0.1;
/// A model is made from this residual down. Above it, the next step would already leave the model.
const MODEL_RESIDUAL: f64 = 0.02;
/// A model with a larger error than this cannot serve any residual that it is made for.
const LARGEST_MODEL_ERROR: f64 = 0.01;
/// A new anchor keeps the old matrix if that adds no more than this error on the rest of the way.
const STALE_ERROR: f64 = 1e-7;
/// The model's curve is trusted for steps up to this long, relative to the length of x.
const MODEL_REACH: f64 = 0.1;
/// A run leaves mixed precision after this many passes or rejected steps without progress. Sound runs
/// need a few between two gains, and one that rounding holds back would never end.
const PATIENCE: usize = 30;

/// How a run in mixed precision is getting on. Progress is a fall of the value by more than its
/// rounding error, or a halving of the residual.
#[derive(Debug, Clone, Copy)]
pub(super) struct Progress {
    /// The value and the residual at the last progress.
    value: f64,
    residual: f64,
    patience: usize,
}

impl Progress {
    pub const NONE_YET: Self =
        Self { value: f64::INFINITY, residual: f64::INFINITY, patience: PATIENCE };

    /// Counts a pass or a rejected step that has left the run at this point. Steps from a converged
    /// point are for digits that single precision may lack, so they get one try.
    pub fn note(&mut self, point: &Iterate, is_converged: bool) {
        let has_fallen = point.value < self.value - SINGLE_ROUNDING * point.value_scale;
        if has_fallen || point.residual < 0.5 * self.residual {
            let patience = if is_converged { 1 } else { PATIENCE };
            *self = Self { value: point.value.min(self.value), residual: point.residual, patience };
        } else {
            self.patience = self.patience.saturating_sub(1);
        }
    }
}

impl RunState<'_> {
    /// Normalises x and evaluates the objective there.
    pub(super) async fn evaluate(&mut self) -> Result<(), Error> {
        if self.mixed.is_none() {
            return self.evaluate_exactly().await;
        }
        // The copy needs a vector that neither overflows nor underflows in `f32`.
        normalize(&mut self.workspace.point.x);
        let error = self.workspace.models.current().error_at(&self.point().x);
        // A step that leaves the model may have changed the residual by any amount.
        let has_left_model = error.is_finite() && error >= LARGEST_MODEL_ERROR;
        let mut expected = if has_left_model {
            self.recent_residuals[0].max(error)
        } else {
            self.recent_residuals[0]
        };
        let is_modelled = error < LARGEST_MODEL_ERROR && {
            self.evaluate_by_model(error)?;
            // If the model shows convergence, the true residual is at most about the model's error.
            expected =
                if self.is_within_tolerance() { error } else { self.point().residual + error };
            self.is_accurate()
        };
        if !is_modelled {
            self.evaluate_by_passes(expected).await?;
            self.note_progress();
        }
        self.recent_residuals = [self.point().residual, self.recent_residuals[0]];
        Ok(())
    }

    /// The error that a gradient may have at a point with this residual.
    ///
    /// The next residual can be no smaller than that error. So where the last two steps have cut the
    /// residual by a large factor, as they do on a tensor of low rank, the error must be that much
    /// smaller too. Newton's method is exempt: it loses less by one more step than by better gradients.
    fn allowed_error(&self, residual: f64) -> f64 {
        let earlier = self.recent_residuals[1];
        let is_falling = !self.needs_hessian && earlier.is_finite() && residual < earlier;
        ERROR_SHARE * residual * if is_falling { residual / earlier } else { 1.0 }
    }

    /// Whether the point's evaluation will do. Only A itself may show that a run has converged.
    fn is_accurate(&self) -> bool {
        let Iterate { error, residual, .. } = *self.point();
        error <= self.allowed_error(residual) && !self.is_within_tolerance()
    }

    /// Evaluates the point, whose residual is expected to be about `expected`, by as few passes as
    /// will do. They also anchor the model, if there is one.
    async fn evaluate_by_passes(&mut self, expected: f64) -> Result<(), Error> {
        let model = self.workspace.models.current();
        let needs_double = self.allowed_error(expected) < SINGLE_ROUNDING;
        let staleness = model.truncation_factor() * model.distance_to_matrix(&self.point().x);
        let keeps_matrix = needs_double && model.exists() && staleness * expected <= STALE_ERROR;
        let wants_model = self.needs_hessian || expected <= MODEL_RESIDUAL;
        normalize(&mut self.workspace.point.x);
        if wants_model && !keeps_matrix {
            self.evaluate_by_single_matrix().await?;
        } else if !needs_double {
            self.workspace.models.clear();
            self.contract(Request::SingleVector).await;
            self.complete(SINGLE_ROUNDING)?;
        }
        if needs_double || !self.is_accurate() {
            normalize(&mut self.workspace.point.x);
            self.contract(Request::Vector).await;
            let Workspace { point, models, .. } = self.workspace;
            if models.current().exists() {
                models.current_mut().set_anchor(&point.x, &point.gradient, 0.0);
            }
            self.complete(0.0)?;
        }
        Ok(())
    }

    fn evaluate_by_model(&mut self, error: f64) -> Result<(), Error> {
        let Workspace { point, models, .. } = self.workspace;
        models.current().contract_vector(
            &point.x,
            &mut point.gradient,
            &mut self.contractor.scratch(),
        );
        self.complete(error)
    }

    /// Makes a new model at the point, a unit vector, and evaluates the point by it.
    async fn evaluate_by_single_matrix(&mut self) -> Result<(), Error> {
        let (objective, Workspace { point, models, .. }) = (self.objective, &mut *self.workspace);
        let (dim, model) = (point.x.len(), models.renew());
        model.matrix.reserve(dim)?;
        self.contractor.contract_single_matrix(&mut point.x, &mut model.matrix).await;
        self.counts.contractions += 1;
        model.note_matrix(objective.order, &point.x)?;
        model.matrix.multiply(1.0, &point.x, &mut point.gradient, &mut self.contractor.scratch());
        model.set_anchor(&point.x, &point.gradient, SINGLE_ROUNDING);
        self.complete(SINGLE_ROUNDING)?;
        if self.needs_hessian && objective.problem.has_general_b() {
            let Workspace { point, models, .. } = self.workspace;
            let matrix = &mut models.current_mut().b_matrix;
            resize(matrix, dim * dim)?;
            objective.problem.b_tensor().contract_matrix(
                &point.x,
                matrix,
                &mut self.contractor.scratch(),
            );
        }
        Ok(())
    }

    /// Evaluates the point by A itself, with K if the point forms that.
    async fn evaluate_exactly(&mut self) -> Result<(), Error> {
        let is_dense = self.point().form == HessianForm::Dense;
        self.contract(if is_dense { Request::Matrix } else { Request::Vector }).await;
        self.complete(0.0)
    }

    /// Finishes an evaluation whose contraction has this relative error.
    fn complete(&mut self, error: f64) -> Result<(), Error> {
        let point = &mut self.workspace.point;
        self.objective.complete(point, &mut self.contractor.scratch())?;
        point.error = error;
        Ok(())
    }

    /// Makes sure that the point's value and residual are those of A itself.
    pub(super) async fn confirm(&mut self) -> Result<(), Error> {
        if self.point().error > 0.0 { self.evaluate_exactly().await } else { Ok(()) }
    }

    pub(super) fn note_progress(&mut self) {
        let is_converged = self.is_within_tolerance();
        if let Some(progress) = &mut self.mixed {
            progress.note(&self.workspace.point, is_converged);
        }
    }

    /// Goes over to double precision if the run has stopped making progress, and says whether it did.
    pub(super) async fn leave_mixed_precision_if_stuck(&mut self) -> Result<bool, Error> {
        if self.mixed.take_if(|progress| progress.patience == 0).is_none() {
            return Ok(false);
        }
        self.workspace.models.clear();
        if self.needs_hessian {
            // Too few runs come this way to fill a batch of matrices.
            self.contractor = self.contractor.direct();
            self.make_room_for_hessian()?;
        }
        self.evaluate_exactly().await?;
        Ok(true)
    }

    /// The step along the direction that `search` chooses on the curve x(α). The model gives the curve
    /// if it can, and a step that leaves its reach is sought again on the tensor's.
    pub async fn search_curve(
        &mut self,
        d: Products,
        mut search: impl FnMut(&mut Curve) -> Result<Option<f64>, Error>,
    ) -> Result<Option<f64>, Error> {
        if self.workspace.models.current().exists() {
            self.trace_curve(d, None).await?;
            let longest = MODEL_REACH * self.point().length / d.square.sqrt();
            if let Some(alpha) =
                search(&mut self.workspace.curve)?.filter(|&alpha| alpha <= longest)
            {
                return Ok(Some(alpha));
            }
        }
        let request = if self.mixed.is_some() { Request::SingleLine } else { Request::Line };
        self.trace_curve(d, Some(request)).await?;
        search(&mut self.workspace.curve)
    }
}
