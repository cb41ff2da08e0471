//! One Newton step in a trust region. It lies in the tangent space, is measured in the problem's
//! metric relative to the length of x, and returns to the surface by normalising.

use beig_linalg::{assign, axpby, axpy, dot};
use symtensor::Scratch;

use super::krylov::{CAPACITY, KrylovSpace};
use super::state::{Lent, RunState};
use crate::error::Error;
use crate::problem::metric::Metric;
use crate::tolerance::VALUE_ROUNDING;

/// Radii are relative to the length of x. The radii and factors in this file took the fewest passes
/// over random tensors, though that count is not sensitive to them.
pub(super) const FIRST_RADIUS: f64 = 0.4;
const LARGEST_RADIUS: f64 = 1.0;
/// The inner iteration reduces its residual at least by this factor.
const FORCING: f64 = 0.01;
/// The factor is this much larger at a point that was not evaluated exactly. A pass is then cheap, and
/// products with K are a larger share of the cost.
const INEXACT_SLACK: f64 = 4.0;
/// The inner iteration goes on for at least this many steps past the boundary, if it goes on at all.
const STEPS_PAST_BOUNDARY: usize = 4;
/// The inner iteration aims no lower than this share of the tolerance, to keep the last step cheap.
const OVERSHOOT: f64 = 0.2;
/// The ratio of actual to predicted decrease from which a step is kept: nearly any decrease.
const ACCEPTED: f64 = 1e-3;
/// Below this ratio, the next radius is [`SHRINK`] times the length of the step.
const POOR: f64 = 0.25;
const SHRINK: f64 = 0.5;
/// From this ratio on, the radius may grow to [`GROW`] times the length of the step.
const GOOD: f64 = 0.75;
const GROW: f64 = 1.5;
/// If the predicted decrease is below this share of a typical λ, rounding in a badly scaled A can
/// make the ratio meaningless.
const RELIABLE_GAIN: f64 = 1e-8;

/// Conjugate gradients divide by the curvature. Below this share of its typical size, rounding would
/// spoil their Krylov space.
const FLAT: f64 = 1e-6;

/// Tries one step, and returns the next radius. `needed` is the factor by which the residual must
/// still fall, and `value_scale` is the size to which the rounding error of λ is proportional.
pub(super) async fn step(
    state: &mut RunState<'_>,
    radius: f64,
    needed: f64,
    value_scale: f64,
) -> Result<f64, Error> {
    let ModelStep { length, gain } = solve_model(state, radius, needed);
    state.try_step(1.0).await?;
    let (old, new) = (state.previous_point(), state.point());
    let rounding = VALUE_ROUNDING + old.error.max(new.error);
    let (decrease, noise) =
        ((old.value - new.value) / state.objective().order as f64, rounding * value_scale);
    // If the decreases are as small as rounding error, the step is judged by the residual instead.
    let agreement =
        if gain < RELIABLE_GAIN * value_scale + noise && new.residual < 0.5 * old.residual {
            1.0
        } else if gain <= noise && new.residual >= old.residual {
            0.0
        } else {
            (decrease + noise) / (gain + noise)
        };
    if agreement < ACCEPTED {
        state.take_back();
    }
    Ok(match agreement {
        ..POOR => SHRINK * length,
        GOOD.. => (GROW * length).clamp(radius, LARGEST_RADIUS),
        _ => radius,
    })
}

/// The step that minimises the quadratic model of f.
struct ModelStep {
    /// The step's length, relative to that of x.
    length: f64,
    /// The decrease that the model predicts.
    gain: f64,
}

/// Minimises Fᵀs + ½ sᵀKs over tangent steps within the radius, and leaves s in `direction`.
///
/// Conjugate gradients give the step if it lies inside. Otherwise it is the best on the boundary of
/// their [Krylov space](super::krylov) or, where that would cost too much, the point at which they
/// meet the boundary, as in the method of Steihaug and Toint.
fn solve_model(state: &mut RunState<'_>, radius: f64, needed: f64) -> ModelStep {
    let (metric, krylov_dim) = (state.metric(), state.job().krylov_dim);
    let slack = if state.point().error > 0.0 { INEXACT_SLACK } else { 1.0 };
    let forcing = slack * state.point().residual.min(FORCING);
    let Lent {
        point,
        hessian,
        direction: s,
        work: [p, curved, r],
        preconditioned: [buffer, normal_buffer],
        counts,
        mut scratch,
    } = state.lend();
    let tangent = Tangent::new(metric, point.normal(), normal_buffer, &mut scratch);
    let x_length = metric.norm(&point.x, &mut scratch);
    let bound = (radius * x_length).powi(2);
    let room = if krylov_dim > 0 { KrylovSpace::room(s.len()) } else { 0 };
    scratch.with(room, |basis, scratch| {
        let space = &mut KrylovSpace::new(basis);
        r.copy_from_slice(&point.gradient);
        let (z, mut rz) = tangent.precondition(r, buffer, scratch);
        space.begin_step(z, rz);
        assign(-1.0, z, p);
        s.fill(0.0);
        let target = rz * forcing.max(OVERSHOOT * needed).powi(2);
        // The products sᵀMs, sᵀMp and pᵀMp follow from recurrences.
        let (mut ss, mut sp, mut pp, mut gain) = (0.0, 0.0, rz, 0.0);
        let (mut most_steps, mut is_inside) = (2 * s.len() + 10, true);
        while rz > target && space.steps() < most_steps {
            counts.contractions += hessian.product(p, curved, scratch);
            let curvature = dot(p, curved);
            let alpha = rz / curvature;
            if is_inside {
                let to_boundary = ((sp * sp + pp * (bound - ss)).sqrt() - sp) / pp;
                is_inside = curvature * to_boundary > rz;
                let length = if is_inside { alpha } else { to_boundary };
                axpy(length, p, s);
                gain += length * (rz - 0.5 * length * curvature);
                ss += length * (2.0 * sp + length * pp);
                if !is_inside {
                    most_steps = krylov_dim.max(space.steps() + STEPS_PAST_BOUNDARY).min(CAPACITY);
                }
            }
            if !is_inside
                && (krylov_dim == 0 || curvature.abs() <= FLAT * point.gradient_scale * rz)
            {
                return ModelStep { length: ss.sqrt() / x_length, gain };
            }
            axpy(alpha, curved, r);
            let (z, next) = tangent.precondition(r, buffer, scratch);
            let beta = next / rz;
            axpby(-1.0, z, beta, p);
            space.end_step(alpha, beta);
            space.begin_step(z, next);
            (sp, pp, rz) = (beta * (sp + alpha * pp), next + beta * beta * pp, next);
        }
        let mut length = ss.sqrt();
        if !is_inside && space.is_whole() {
            (length, gain) = space.minimize(bound.sqrt(), s);
        }
        ModelStep { length: length / x_length, gain }
    })
}

/// The preconditioner M⁻¹, restricted to the tangent space.
struct Tangent<'a> {
    metric: &'a Metric,
    normal: &'a [f64],
    /// M⁻¹ times the normal.
    solved: &'a [f64],
    /// The inner product of `normal` and `solved`.
    square: f64,
}

impl<'a> Tangent<'a> {
    fn new(
        metric: &'a Metric,
        normal: &'a [f64],
        buffer: &'a mut [f64],
        scratch: &mut Scratch,
    ) -> Self {
        let solved = metric.solve(normal, buffer, scratch);
        Self { metric, normal, solved, square: dot(normal, solved) }
    }

    /// Removes the normal part of r, and returns z = M⁻¹r with rᵀz.
    fn precondition<'z>(
        &self,
        r: &'z mut [f64],
        buffer: &'z mut [f64],
        scratch: &mut Scratch,
    ) -> (&'z [f64], f64) {
        axpy(-dot(self.solved, r) / self.square, self.normal, r);
        let z = self.metric.solve(r, buffer, scratch);
        (z, dot(r, z))
    }
}
