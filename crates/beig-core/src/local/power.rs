//! The shifted power methods of Kolda and Mayo: GEAP, and SS-HOPM with its fixed shift.
//!
//! Their step, written for a minimum and for x on B x^m' = 1, is x ← (α - λ) x - r² F(x), where
//! r = ‖x‖₂ and α ≥ 0 is the size of the shift.

use symtensor::support::{axpby, axpy, dot, norm, scale};

use super::refine::resolve_small_value;
use super::state::{Vectors, Walker};
use crate::error::Error;
use crate::linalg::lanczos::Lanczos;
use crate::options::Method;
use crate::problem::objective::Iterate;
use crate::solution::Status;

/// GEAP's margin of convexity, τ.
const MARGIN: f64 = 1e-6;

pub(crate) async fn shifted_power(walker: &mut Walker<'_>) -> Result<Status, Error> {
    loop {
        match walker.check() {
            Some(Status::Converged) => return resolve_small_value(walker).await,
            Some(status) => return Ok(status),
            None => {}
        }
        let shift = match walker.job.method {
            Method::Geap => adaptive_shift(walker),
            _ => walker.job.shift,
        };
        let Iterate { x, gradient, value, .. } = &mut walker.vectors.point;
        axpby(-dot(x, x), gradient, shift - *value, x);
        scale(norm(x).recip(), x);
        walker.evaluate().await?;
        walker.run.iterations += 1;
    }
}

/// max(0, (τ - λmin(-H)) / m), where H is the Hessian at x / r of A xᵐ for Z-eigenpairs, and
/// otherwise of (A xᵐ / B xᵐ) ‖x‖ᵐ.
fn adaptive_shift(walker: &mut Walker<'_>) -> f64 {
    let (objective, scratch) = (walker.objective, &mut walker.scratch());
    let Vectors { point, spare, .. } = &mut *walker.vectors;
    let (m, square) = (objective.order as f64, dot(&point.x, &point.x));
    let negated_hessian_over_m = |v: &[f64], out: &mut [f64]| {
        walker.run.contractions += objective.curvature_product(point, v, out, scratch);
        if objective.problem.is_z() {
            return axpby(-point.value, v, -1.0, out);
        }
        objective.add_hessian_correction(point, v, out);
        axpby(-point.value, v, -square, out);
        let (on_x, on_gradient) = (dot(&point.x, v), dot(&point.gradient, v));
        axpy(-m * on_x, &point.gradient, out);
        axpy(-m * on_gradient - (m - 2.0) * point.value * on_x / square, &point.x, out);
    };
    let mut lanczos = Lanczos::new(negated_hessian_over_m, None, spare);
    let lowest = lanczos.run(|lowest, state| lowest.error <= 1e-4 * state.size);
    (MARGIN / m - (lowest.value - lowest.error)).max(0.0)
}
