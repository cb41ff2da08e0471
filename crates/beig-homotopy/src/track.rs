//! Follows one path from s = 1 to s = 0, with a Runge-Kutta predictor and a Newton corrector.

use num_complex::Complex64 as C;

use crate::endpoint::{Endpoint, examine};
use crate::linear::{ZERO, length};
use crate::system::{Evaluator, Projective};

/// A path that stalls below this s is taken to be nearing a singular solution.
const END_ZONE: f64 = 1e-5;
/// Below this s, the start system's terms in the homotopy are lost in rounding.
const ARRIVED: f64 = 1e-16;
/// A path has stalled if its step is below this fraction of s, and so changes only its last digits.
const STALL: f64 = 1e-12;
/// The same fraction below [`END_ZONE`], where a singular solution would shrink the steps for ever.
const STALL_IN_END_ZONE: f64 = 1e-4;
/// A step is accepted if the predictor's error is within this many times the tolerance, since step
/// control only estimates that error.
const ALLOWED_OVERSHOOT: f64 = 10.0;
/// A correction this small is accepted at once, because the next would be only rounding error.
const NEGLIGIBLE_CORRECTION: f64 = 1e-10;
/// The corrector stops once a correction is this fraction of the largest accepted error. What is
/// left is too small to affect the next prediction.
const CORRECTED: f64 = 1e-3;
/// Each correction must be at most this fraction of the last, as it is in quadratic convergence.
const CONTRACTION: f64 = 0.1;
/// The chart changes when a coordinate's squared modulus exceeds this. It is above 1, so that a
/// path does not switch back and forth between two charts.
const CHART_EDGE: f64 = 1.5;

/// The predictor's error that step control aims for.
#[derive(Debug, Clone, Copy)]
pub(crate) struct StepTolerance(f64);

impl StepTolerance {
    /// Most paths need only the first; the doubtful ones are followed again with the next.
    pub const LEVELS: [Self; 3] = [Self(1e-3), Self(1e-5), Self(1e-8)];
}

pub(crate) fn track(
    evaluator: &mut Evaluator<'_>,
    path: usize,
    StepTolerance(tolerance): StepTolerance,
) -> Endpoint {
    const MOST_STEPS: usize = 20_000;
    let mut point = evaluator.homotopy.start_point(path);
    let (mut trial, mut mean) = (point.clone(), vec![ZERO; point.x.len()]);
    let mut velocity = evaluator.solve(&point, 1.0)[1].clone();
    let (mut s, mut step) = (1.0, 0.3 * tolerance.powf(0.2));
    for _ in 0..MOST_STEPS {
        step = f64::min(step, s);
        predict(evaluator, &point, &velocity, s, step, &mut trial, &mut mean);
        match correct(evaluator, &mut trial, s - step, ALLOWED_OVERSHOOT * tolerance) {
            Some(error) => {
                point.set(&trial);
                s -= step;
                step *= (0.9 * (tolerance / error).powf(0.2)).clamp(0.5, 2.5);
                // Within a chart, the corrector's last solve has already given the velocity.
                if needs_new_chart(&point) {
                    evaluator.homotopy.normalise(&mut point);
                    evaluator.solve(&point, s);
                }
                velocity.copy_from_slice(&evaluator.system.solutions[1]);
            }
            None => step *= 0.5,
        }
        if s < ARRIVED || step < s * if s < END_ZONE { STALL_IN_END_ZONE } else { STALL } {
            break;
        }
    }
    if s < END_ZONE { examine(evaluator, point) } else { Endpoint::Lost }
}

fn needs_new_chart(point: &Projective) -> bool {
    point.x.iter().chain(&point.mu).any(|component| component.norm_sqr() > CHART_EDGE)
}

/// One step of the classical fourth-order method, into `trial`.
fn predict(
    evaluator: &mut Evaluator<'_>,
    point: &Projective,
    velocity: &[C],
    s: f64,
    step: f64,
    trial: &mut Projective,
    mean: &mut [C],
) {
    mean.copy_from_slice(velocity);
    let mut slope = velocity;
    for (fraction, weight) in [(0.5, 2.0), (0.5, 2.0), (1.0, 1.0)] {
        trial.set(point);
        trial.shift(fraction * step, slope);
        slope = &evaluator.solve(trial, s - fraction * step)[1];
        mean.iter_mut().zip(slope).for_each(|(mean, slope)| *mean += slope * weight);
    }
    trial.set(point);
    trial.shift(step / 6.0, mean);
}

/// Returns the size of the first correction, if that is small and Newton's method then converges
/// fast: the signs that the prediction was near its own path, and not another.
fn correct(
    evaluator: &mut Evaluator<'_>,
    point: &mut Projective,
    s: f64,
    largest: f64,
) -> Option<f64> {
    let (mut first, mut allowed) = (None, largest);
    for _ in 0..3 {
        let [correction, _] = evaluator.solve(point, s);
        let size = length(correction);
        if size > allowed {
            return None;
        }
        point.shift(1.0, correction);
        if size <= NEGLIGIBLE_CORRECTION || first.is_some() && size <= CORRECTED * largest {
            return first.or(Some(size));
        }
        (first, allowed) = (first.or(Some(size)), CONTRACTION * size);
    }
    None
}
