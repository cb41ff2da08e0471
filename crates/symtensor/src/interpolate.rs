//! Derivatives from samples alone, for the default contractions.
//!
//! A tensor's form is a polynomial of known degree, so enough samples give its derivatives exactly,
//! and the samples can lie far enough apart that rounding is harmless.

use std::f64::consts::PI;

use beig_linalg::{assign, axpy, dot, norm};

use crate::Scratch;

/// Writes (A x^(m-2)) v, from a central difference of `vector`, which computes A x^(m-1). The
/// stencil is wide enough to be exact for a polynomial of degree m - 1.
pub(crate) fn product(
    order: usize,
    vector: impl Fn(&[f64], &mut [f64], &mut Scratch),
    x: &[f64],
    v: &[f64],
    out: &mut [f64],
    scratch: &mut Scratch,
) {
    if order == 2 {
        return vector(v, out, scratch);
    }
    out.fill(0.0);
    let (x_norm, v_norm) = (norm(x), norm(v));
    if x_norm == 0.0 || v_norm == 0.0 {
        return;
    }
    let pairs = order / 2;
    // A form of high order grows so fast that far samples would swamp the result with their
    // rounding errors, so they move in as the order rises.
    let spacing = x_norm / (v_norm * (2 * pairs * pairs.div_ceil(4)) as f64);
    scratch.with(2 * x.len(), |memory, scratch| {
        let (point, sample) = memory.split_at_mut(x.len());
        let mut ratio = -1.0;
        for j in 1..=pairs {
            ratio *= -((pairs + 1 - j) as f64) / (pairs + j) as f64;
            for step in [j as f64 * spacing, -(j as f64) * spacing] {
                point.copy_from_slice(x);
                axpy(step, v, point);
                vector(point, sample, scratch);
                axpy(ratio / (step * (order - 1) as f64), sample, out);
            }
        }
    });
}

/// The coefficients of A (x + αd)ᵐ from m + 1 values of `scalar`, A xᵐ.
///
/// The samples lie on the circle through x in the plane of x and d. Along the line itself they
/// would grow as ‖x + αd‖ᵐ, and at high order their rounding would bury the first coefficients.
pub(crate) fn line(
    scalar: impl Fn(&[f64], &mut Scratch) -> f64,
    x: &[f64],
    d: &[f64],
    out: &mut [f64],
    scratch: &mut Scratch,
) {
    let (order, x_norm) = (out.len() - 1, norm(x));
    out.fill(0.0);
    if x_norm == 0.0 {
        out[order] = scalar(d, scratch);
        return;
    }
    scratch.with(2 * x.len() + order + 1, |memory, scratch| {
        let (point, rest) = memory.split_at_mut(x.len());
        let (across, samples) = rest.split_at_mut(x.len());
        // d = along x + across, where across is orthogonal to x.
        assign(x_norm.recip(), x, point);
        let along = dot(point, d) / x_norm;
        across.copy_from_slice(d);
        axpy(-along, x, across);
        let slope = norm(across) / x_norm;
        samples[0] = scalar(x, scratch);
        if slope.is_normal() {
            for (i, sample) in samples.iter_mut().enumerate().skip(1) {
                let (sin, cos) = half_turn(i, order + 1);
                assign(cos, x, point);
                axpy(sin / slope, across, point);
                *sample = scalar(point, scratch);
            }
            add_tangent_polynomial(samples, out);
        }
        out[0] = samples[0];
        // With q the polynomial so far, the answer is Σ qₖ (slope α)ᵏ (1 + along α)^(m-k).
        let mut slope_power = 1.0;
        for k in 1..=order {
            slope_power *= slope;
            out[k] *= slope_power;
            for i in (1..=k).rev() {
                out[i] += along * out[i - 1];
            }
        }
    });
}

/// The sine and cosine of π `step` / `steps`.
pub(crate) fn half_turn(step: usize, steps: usize) -> (f64, f64) {
    (PI * (step % (2 * steps)) as f64 / steps as f64).sin_cos()
}

/// Adds the coefficients of f(1, t) to a zeroed `out`, for a form f of degree m in two variables.
/// `samples` are its values at m + 1 equally spaced angles θ of a half turn.
///
/// On the circle f is Σ aᵣ cos rθ + bᵣ sin rθ over r = m, m - 2, …, and the term of frequency r
/// is (1 + t²)^((m-r)/2) Re (aᵣ - i bᵣ)(1 + it)ʳ on the tangent. Horner's rule adds these up.
fn add_tangent_polynomial(samples: &[f64], out: &mut [f64]) {
    let (count, order) = (samples.len(), samples.len() - 1);
    for r in (order % 2..=order).step_by(2) {
        let (mut a, mut b) = (0.0, 0.0);
        for (i, sample) in samples.iter().enumerate() {
            let (sin, cos) = half_turn(r * i, count);
            (a, b) = (a + sample * cos, b + sample * sin);
        }
        for k in (2..=r).rev() {
            out[k] += out[k - 2];
        }
        let mut weight = if r == 0 { 1.0 } else { 2.0 } / count as f64;
        for k in 0..=r {
            out[k] += weight * [a, b, -a, -b][k % 4];
            weight *= (r - k) as f64 / (k + 1) as f64;
        }
    }
}
