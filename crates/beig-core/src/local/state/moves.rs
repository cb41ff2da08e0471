//! Moves a run's point, and evaluates the objective there or along a curve from there.

use std::mem::swap;

use beig_linalg::{axpy, inverse_power_of_two, scale};

use super::{Precision, RunState, Workspace};
use crate::error::Error;
use crate::local::contractor::{Contractor, Request};
use crate::local::curve::Products;
use crate::problem::iterate::{HessianForm, Iterate};

/// A Newton step forms products of up to four gradients. They neither overflow nor underflow while
/// the gradient's size lies between this and its reciprocal.
const SAFE_SIZE: f64 = 1e30;

impl RunState<'_> {
    /// Rescales A to size 1 at this point if its size has left the safe range, and says whether it
    /// did. At a high order, A xᵐ can grow so much during a run that its square would overflow.
    pub fn rescale(&mut self) -> bool {
        let size = self.point().gradient_scale;
        if (SAFE_SIZE.recip()..SAFE_SIZE).contains(&size) {
            return false;
        }
        let factor = inverse_power_of_two(size);
        self.objective.a_factor *= factor;
        self.workspace.point.rescale(factor);
        true
    }

    /// Normalises x and evaluates the objective there.
    pub(super) async fn evaluate(&mut self) -> Result<(), Error> {
        let Workspace { point, direction, .. } = self.workspace;
        contract(self.contractor, self.precision, point, direction).await;
        self.counts.contractions += 1;
        self.objective.complete(point, &mut self.contractor.shared.scratch.borrow_mut())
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

    /// Keeps F as the first work vector, by swapping the two buffers. The point then has no valid
    /// gradient, so the caller must move next.
    pub fn keep_gradient_as_work(&mut self) {
        swap(&mut self.workspace.point.gradient, &mut self.workspace.spare.iterate_mut().x);
    }

    /// Moves to x + αd, keeping the old point.
    pub async fn try_step(&mut self, alpha: f64) -> Result<(), Error> {
        let Workspace { point, spare, direction, .. } = self.workspace;
        let next = spare.iterate_mut();
        next.x.copy_from_slice(&point.x);
        axpy(alpha, direction, &mut next.x);
        swap(point, next);
        self.evaluate().await
    }

    /// Undoes [`try_step`](Self::try_step).
    pub fn take_back(&mut self) {
        swap(&mut self.workspace.point, self.workspace.spare.iterate_mut());
        self.counts.backtracks += 1;
    }

    /// Sets up the curve x(α) along the direction.
    pub async fn trace_curve(&mut self, products: Products) -> Result<(), Error> {
        let (objective, Workspace { point, direction, curve, .. }) =
            (&self.objective, &mut *self.workspace);
        // The polynomials' coefficients grow like the powers of ‖d‖, up to the order. If those could
        // overflow or underflow, d is scaled by a power of two for the contraction.
        let length = products.square.sqrt();
        let highest = length.powi(objective.order.max(objective.b_order) as i32);
        let is_safe = (SAFE_SIZE.recip()..SAFE_SIZE).contains(&highest.sqrt().sqrt());
        let unit = if is_safe { 1.0 } else { inverse_power_of_two(length) };
        if !is_safe {
            scale(unit, direction);
        }
        let numerator = curve.numerator(objective)?;
        self.contractor.contract(Request::Line, &mut point.x, direction, numerator).await;
        self.counts.contractions += 1;
        curve.complete(
            objective,
            point,
            direction,
            unit,
            products,
            &mut self.contractor.shared.scratch.borrow_mut(),
        )?;
        if !is_safe {
            scale(unit.recip(), direction);
        }
        Ok(())
    }
}

/// Contracts A at the point: to A x^(m-2) if the point forms K, and otherwise to A x^(m-1).
pub(super) async fn contract(
    contractor: Contractor<'_>,
    precision: Precision,
    point: &mut Iterate,
    direction: &mut Vec<f64>,
) {
    let (request, out) = match (point.form, precision) {
        (HessianForm::Single, _) => {
            return contractor.contract_single_matrix(&mut point.x, &mut point.single.of_a).await;
        }
        (HessianForm::Dense, _) => (Request::Matrix, &mut point.hessian),
        (_, Precision::Single) => (Request::SingleVector, &mut point.gradient),
        (_, Precision::Double) => (Request::Vector, &mut point.gradient),
    };
    contractor.contract(request, &mut point.x, direction, out).await;
}
