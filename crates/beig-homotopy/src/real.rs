//! Looks for real eigenvectors near singular endpoints.
//!
//! A path that runs into a continuum ends at some complex point of it, even where the continuum
//! has real points too.

use beig_linalg::{axpy, dot, norm, scale};
use num_complex::Complex64 as C;

use crate::linear::{Augmented, ZERO};
use crate::system::{Evaluator, Projective};

/// A guess with a smaller norm is dropped. An endpoint's largest component is 1, so such a short
/// combination of Re x and Im x is mostly error.
const SHORTEST_GUESS: f64 = 1e-3;
/// Damping by this fraction of ‖J‖², just above rounding, keeps the step finite on a continuum,
/// where J is singular.
const LEAST_DAMPING: f64 = 1e-15;
/// Convergence to a singular solution is only linear, so it takes many steps.
const MOST_STEPS: usize = 200;
/// The maps have components of about 1, so a smaller residual is all rounding error.
const NEGLIGIBLE_RESIDUAL: f64 = 1e-16;
/// The damping is a factor times the squared residual. If a factor this large gives no progress,
/// the residual is at a local minimum.
const LARGEST_DAMPING_FACTOR: f64 = 1e8;
/// A step is accepted only if it shrinks the residual by this factor, so that a stalled run ends.
const LEAST_PROGRESS: f64 = 0.999;
/// The largest residual of an accepted point. Points that are only near a singular solution have
/// small residuals too, so it is close to rounding error.
const LARGEST_RESIDUAL: f64 = 1e-13;

/// Real starting vectors from a complex x: Re x, Im x, their sum and their difference.
pub(crate) fn real_guesses(point: &Projective) -> impl Iterator<Item = Vec<f64>> + '_ {
    let mix =
        |(re, im): (f64, f64)| point.x.iter().map(|x| re * x.re + im * x.im).collect::<Vec<_>>();
    [(1.0, 0.0), (0.0, 1.0), (1.0, 1.0), (1.0, -1.0)]
        .into_iter()
        .map(mix)
        .filter(|x| norm(x) > SHORTEST_GUESS)
}

/// The residual a - λb at a unit vector, for the λ that makes it least, and its Jacobian.
struct Fit {
    x: Vec<f64>,
    lambda: f64,
    residual: Vec<f64>,
    jacobian: Vec<f64>,
}

impl Fit {
    fn new(evaluator: &mut Evaluator<'_>, mut x: Vec<f64>) -> Self {
        scale(norm(&x).recip(), &mut x);
        evaluator.evaluate_target(&complexify(&x));
        let real = |v: &[C]| v.iter().map(|v| v.re).collect::<Vec<_>>();
        let (mut residual, b) = (real(&evaluator.a.value), real(&evaluator.b.value));
        let lambda = dot(&residual, &b) / dot(&b, &b);
        axpy(-lambda, &b, &mut residual);
        let mut jacobian = real(&evaluator.a.jacobian);
        axpy(-lambda, &real(&evaluator.b.jacobian), &mut jacobian);
        // The matrix is symmetric, so its rows serve as columns. A change of λ cancels any
        // component along b, so that is projected out.
        for column in jacobian.chunks_mut(x.len()) {
            axpy(-dot(column, &b) / dot(&b, &b), &b, column);
        }
        Self { x, lambda, residual, jacobian }
    }

    /// The Levenberg-Marquardt step, held orthogonal to x.
    fn step(&self, damping: f64) -> Vec<f64> {
        let dim = self.x.len();
        let squared_norm = dot(&self.jacobian, &self.jacobian);
        let mut system = Augmented::new(dim);
        for (i, (row, column)) in system.rows().zip(self.jacobian.chunks(dim)).enumerate() {
            for (j, other) in self.jacobian.chunks(dim).enumerate() {
                row[j] = C::from(dot(column, other) + squared_norm * self.x[i] * self.x[j]);
            }
            row[i] += damping + LEAST_DAMPING * squared_norm;
            (row[dim], row[dim + 1]) = (C::from(-dot(column, &self.residual)), ZERO);
        }
        system.solve();
        self.x.iter().zip(&system.solutions[0]).map(|(x, step)| x + step.re).collect()
    }
}

fn complexify(x: &[f64]) -> Vec<C> {
    x.iter().map(C::from).collect()
}

/// Refines a real guess into an eigenvector by Levenberg-Marquardt steps, if there is one near.
pub(crate) fn refine_real(evaluator: &mut Evaluator<'_>, guess: Vec<f64>) -> Option<Projective> {
    let (mut fit, mut damping_factor) = (Fit::new(evaluator, guess), 1.0);
    for _ in 0..MOST_STEPS {
        let size = norm(&fit.residual);
        if size < NEGLIGIBLE_RESIDUAL || damping_factor > LARGEST_DAMPING_FACTOR {
            break;
        }
        let trial = Fit::new(evaluator, fit.step(damping_factor * size * size));
        if norm(&trial.residual) < LEAST_PROGRESS * size {
            (fit, damping_factor) = (trial, (0.25 * damping_factor).max(1.0));
        } else {
            damping_factor *= 10.0;
        }
    }
    let point = evaluator.homotopy.point(complexify(&fit.x), [1.0.into(), fit.lambda.into()]);
    (norm(&fit.residual) <= LARGEST_RESIDUAL * fit.lambda.abs().max(1.0)).then_some(point)
}
