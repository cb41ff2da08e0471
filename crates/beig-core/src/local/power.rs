//! The shifted power methods of Kolda and Mayo: GEAP, and SS-HOPM with its fixed shift.
//!
//! Their step, written for a minimum and for x on B x^m' = 1, is x ← (α - λ) x - r² F(x), where
//! r = ‖x‖₂ and α ≥ 0 is the size of the shift.

use beig_linalg::{Lanczos, axpby, axpy, dot, norm, scale};

use super::refine::refine;
use super::state::{Lent, RunState};
use crate::error::Error;
use crate::options::Method;
use crate::solution::Status;

/// GEAP's margin of convexity, τ.
const MARGIN: f64 = 1e-6;
/// Lanczos's error is added to the shift, and one this small does not change the iteration count.
const SHIFT_ACCURACY: f64 = 1e-4;

pub(crate) async fn shifted_power(state: &mut RunState<'_>) -> Result<Status, Error> {
    loop {
        state.rescale();
        match state.check() {
            Some(Status::Converged) => return refine(state).await,
            Some(status) => return Ok(status),
            None => {}
        }
        let shift = match state.job().method {
            Method::Geap => adaptive_shift(state),
            _ => state.job().shift * state.objective().a_factor.abs(),
        };
        let weight = shift - state.point().value;
        let update = |x: &mut [f64], gradient: &[f64], _: &[f64]| {
            axpby(-dot(x, x), gradient, weight, x);
            scale(norm(x).recip(), x);
        };
        state.move_by(update).await?;
        state.count_iteration();
    }
}

/// max(0, (τ - λmin(-H)) / m), where H is the Hessian at x / r of A xᵐ for Z-eigenpairs, and
/// otherwise of (A xᵐ / B xᵐ) ‖x‖ᵐ.
fn adaptive_shift(state: &mut RunState<'_>) -> f64 {
    let objective = state.objective();
    let Lent { point, work, counts, mut scratch, .. } = state.lend();
    let (m, square) = (objective.order as f64, dot(&point.x, &point.x));
    let negated_hessian_over_m = |v: &[f64], out: &mut [f64]| {
        counts.contractions += objective.tangent_hessian_product(point, v, out, &mut scratch);
        if objective.problem.is_z() {
            return axpby(-point.value, v, -1.0, out);
        }
        objective.add_hessian_correction(point, v, out);
        axpby(-point.value, v, -square, out);
        let (on_x, on_gradient) = (dot(&point.x, v), dot(&point.gradient, v));
        axpy(-m * on_x, &point.gradient, out);
        axpy(-m * on_gradient - (m - 2.0) * point.value * on_x / square, &point.x, out);
    };
    let mut lanczos = Lanczos::new(negated_hessian_over_m, None, work);
    let lowest = lanczos.run(|lowest, state| lowest.error <= SHIFT_ACCURACY * state.size());
    (MARGIN / m - (lowest.value - lowest.error)).max(0.0)
}
