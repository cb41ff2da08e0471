//! GEAP, the adaptive shifted power method of Kolda and Mayo (2014), with which the paper compares
//! FCG. Each step takes the least shift that makes the objective locally convex.

use beig_linalg::{Lanczos, axpby, axpy, dot};

use super::power::shifted_power;
use super::state::{Lent, RunState};
use crate::error::Error;
use crate::solution::Status;

/// GEAP's margin of convexity, τ.
const MARGIN: f64 = 1e-6;
/// The relative accuracy to which Lanczos steps find the lowest eigenvalue. Their error is added to
/// the shift, and an error this small does not change the number of iterations.
const SHIFT_ACCURACY: f64 = 1e-4;

pub(crate) async fn geap(state: &mut RunState<'_>) -> Result<Status, Error> {
    // The shift is found anew after each pass over A. Between passes x stays near a local model's
    // anchor, where the shift hardly changes.
    let (mut shift, mut found_after) = (0.0, 0);
    shifted_power(state, |state| {
        if state.contractions() > found_after {
            shift = adaptive_shift(state);
            found_after = state.contractions();
        }
        shift
    })
    .await
}

/// The shift max(0, (τ - λmin(-G)) / m). G is the Hessian, at x / ‖x‖₂, of Kolda and Mayo's
/// objective: A xᵐ for Z-eigenpairs, and otherwise (A xᵐ / B xᵐ) ‖x‖ᵐ.
fn adaptive_shift(state: &mut RunState<'_>) -> f64 {
    let objective = state.objective();
    let Lent { point, hessian, work, counts, mut scratch, .. } = state.lend();
    let (m, square) = (objective.order as f64, dot(&point.x, &point.x));
    let negated_hessian_over_m = |v: &[f64], out: &mut [f64]| {
        counts.contractions += hessian.product(v, out, &mut scratch);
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
