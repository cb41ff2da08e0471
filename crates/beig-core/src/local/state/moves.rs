//! Moves a run's point, and evaluates the objective there or along a curve from there.

use std::mem::swap;

use beig_linalg::{axpby, axpy, inverse_power_of_two, power, scale};

use super::{RunState, Workspace};
use crate::error::Error;
use crate::local::contractor::Request;
use crate::local::curve::Products;
use crate::tolerance::{SINGLE_ROUNDING, VALUE_ROUNDING};

/// A Newton step forms products of up to four gradients. They neither overflow nor underflow while
/// the gradient's size lies between this and its reciprocal.
const SAFE_SIZE: f64 = 1e30;
/// From this length on, vectors leave the first caches, and a pass over them is worth saving.
const LONG_VECTOR: usize = 4096;

impl RunState<'_> {
    /// Readies the point for a method's next iteration. Returns whether that changed its units or its
    /// precision, in which case the method must forget what it has learnt from earlier points.
    pub async fn recalibrate(&mut self) -> Result<bool, Error> {
        Ok(self.leave_mixed_precision_if_stuck().await? | self.rescale())
    }

    /// Rescales A to size 1 at this point if its size has left the safe range, and says whether it
    /// did. At a high order, A xᵐ can grow so much during a run that its square would overflow.
    fn rescale(&mut self) -> bool {
        let size = self.point().gradient_scale;
        if (SAFE_SIZE.recip()..SAFE_SIZE).contains(&size) {
            return false;
        }
        let factor = inverse_power_of_two(size);
        self.objective.a_factor *= factor;
        self.workspace.point.rescale(factor);
        true
    }

    /// Contracts A at the point, into its gradient or, for a matrix, its Hessian.
    pub(super) async fn contract(&mut self, request: Request) {
        let Workspace { point, direction, .. } = self.workspace;
        let out = if request == Request::Matrix { &mut point.hessian } else { &mut point.gradient };
        self.contractor.contract(request, &mut point.x, direction, out).await;
        self.counts.contractions += 1;
    }

    /// Changes x by `update(x, gradient, direction)`, and evaluates it. The old point is lost.
    pub async fn move_by(
        &mut self,
        update: impl FnOnce(&mut [f64], &[f64], &[f64]),
    ) -> Result<(), Error> {
        let Workspace { point, direction, .. } = self.workspace;
        update(&mut point.x, &point.gradient, direction);
        self.evaluate().await
    }

    /// Moves to x(α) on the curve that was traced last, and keeps the old F as the first work vector.
    ///
    /// With long vectors on the sphere, passes over them are the whole cost of a step. The curve then
    /// gives ‖x + αd‖ and λ, and one pass forms F with the products FᵀF, FᵀF' and Fᵀd, which are returned.
    pub async fn move_keeping_gradient(&mut self, alpha: f64) -> Result<Option<[f64; 3]>, Error> {
        let (objective, Workspace { point, spare, direction, curve, .. }) =
            (self.objective, &mut *self.workspace);
        swap(&mut point.gradient, &mut spare.iterate_mut().x);
        if !objective.problem.is_z() || point.x.len() < LONG_VECTOR || self.mixed.is_some() {
            return self.move_by(|x, _, d| axpy(alpha, d, x)).await.map(|()| None);
        }
        let (form, square) = curve.polynomials_at(alpha);
        // The curve takes x for a unit vector. Its true length keeps rounding from adding up.
        let shrink = (square + (point.length * point.length - 1.0)).sqrt().recip();
        axpby(alpha * shrink, direction, shrink, &mut point.x);
        self.contract(Request::Vector).await;
        let Workspace { point, spare, direction, .. } = self.workspace;
        let value = form * power(shrink, objective.order);
        objective.complete_predicted(
            point,
            value,
            [&spare.iterate().x, direction],
            &mut self.contractor.scratch(),
        )
    }

    /// Moves to x + αd, keeping the old point.
    pub async fn try_step(&mut self, alpha: f64) -> Result<(), Error> {
        let Workspace { point, spare, direction, models, .. } = self.workspace;
        let next = spare.iterate_mut();
        next.x.copy_from_slice(&point.x);
        axpy(alpha, direction, &mut next.x);
        swap(point, next);
        models.begin_trial();
        self.evaluate().await
    }

    /// Undoes [`try_step`](Self::try_step).
    pub fn take_back(&mut self) {
        swap(&mut self.workspace.point, self.workspace.spare.iterate_mut());
        self.workspace.models.take_back();
        self.recent_residuals[0] = self.point().residual;
        self.note_progress();
        self.count_backtracks(1);
    }

    /// Sets up the curve x(α) along the direction: by this request or, without one, by the model.
    pub(super) async fn trace_curve(
        &mut self,
        products: Products,
        request: Option<Request>,
    ) -> Result<(), Error> {
        let (objective, Workspace { point, direction, curve, models, .. }) =
            (&self.objective, &mut *self.workspace);
        // The polynomials' coefficients grow like the powers of ‖d‖, up to the order. If those could
        // overflow or underflow, as they soon do in `f32`, d is scaled by a power of two meanwhile.
        let length = products.square.sqrt();
        let highest = length.powi(objective.order.max(objective.b_order) as i32);
        let is_safe =
            self.mixed.is_none() && (SAFE_SIZE.recip()..SAFE_SIZE).contains(&highest.sqrt().sqrt());
        let unit = if is_safe { 1.0 } else { inverse_power_of_two(length) };
        if !is_safe {
            scale(unit, direction);
        }
        let rounding = if self.mixed.is_some() { SINGLE_ROUNDING } else { VALUE_ROUNDING };
        let numerator = curve.numerator(objective, rounding)?;
        if let Some(request) = request {
            self.contractor.contract(request, &mut point.x, direction, numerator).await;
            self.counts.contractions += 1;
        } else {
            models.current().contract_line(
                &point.x,
                direction,
                numerator,
                &mut self.contractor.scratch(),
            );
        }
        curve.complete(
            objective,
            point,
            direction,
            unit,
            products,
            &mut self.contractor.scratch(),
        )?;
        if !is_safe {
            scale(unit.recip(), direction);
        }
        Ok(())
    }
}
