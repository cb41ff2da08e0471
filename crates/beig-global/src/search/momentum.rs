//! Short runs of the heavy-ball method from many random points, pruned as they go.
//!
//! Steps have a set length, whatever the gradient's, so no scale or curvature has to be known. Long
//! first steps and momentum carry a run past the low maxima, where a descent method would stop.
//! The constants were tuned on random quartics, where halving or doubling any costs little.

use beig_core::{KindName, Problem};
use beig_linalg::{axpby, axpy, dot, fill_uniform, norm, power, scale};
use symtensor::Scratch;

use crate::progress::Deadline;

/// The best `runs` go on for `steps` more steps.
struct Round {
    runs: usize,
    steps: usize,
}

/// The numbers of runs fill the widest SIMD registers.
const ROUNDS: [Round; 3] =
    [Round { runs: 64, steps: 13 }, Round { runs: 32, steps: 7 }, Round { runs: 16, steps: 14 }];
/// Over this many steps the length and the momentum fall from their first values to their last.
const ANNEALING: usize = 26;
/// The length of a step from a unit vector, at order 4.
const FIRST_STEP: f64 = 0.35;
const LAST_STEP: f64 = 0.05;
/// The share of its velocity that a run keeps from one step to the next.
const FIRST_MOMENTUM: f64 = 0.8;
const LAST_MOMENTUM: f64 = 0.5;
/// Each later step is shorter by this factor, so that the heights settle and can be ranked.
const SETTLING: f64 = 0.75;
/// For H-eigenpairs, each entry of the gradient is divided by B's curvature xᵢ^(m-2). This share of the
/// mean curvature is added first, so that a small xᵢ gets no huge step.
const CURVATURE_FLOOR: f64 = 0.8;

/// The number of gradients that [`explore`] takes.
pub(super) fn gradient_count() -> usize {
    ROUNDS.iter().map(|round| round.runs * round.steps).sum()
}

struct Run {
    /// A unit vector in the whitened variables, and the same in the problem's own.
    u: Vec<f64>,
    x: Vec<f64>,
    velocity: Vec<f64>,
    gradient: Vec<f64>,
    height: f64,
}

pub(super) struct Exploration<'a> {
    pub problem: &'a Problem<'a>,
    pub sign: f64,
}

impl Exploration<'_> {
    /// The heights and vectors at which the surviving runs end, highest first.
    pub fn explore(&self, seed: u64, task: usize, deadline: Deadline<'_>) -> Vec<(f64, Vec<f64>)> {
        let (dim, a, metric, scratch) = (
            self.problem.dim(),
            self.problem.approximate_a(),
            self.problem.metric(),
            &mut Scratch::new(),
        );
        let begin = |number: usize| {
            let mut u = vec![0.0; dim];
            fill_uniform(seed, (task as u64) << 32 | number as u64, &mut u);
            Run {
                x: u.clone(),
                u,
                velocity: vec![0.0; dim],
                gradient: vec![0.0; dim],
                height: f64::NEG_INFINITY,
            }
        };
        let mut runs: Vec<Run> = (0..ROUNDS[0].runs).map(begin).collect();
        let counts = ROUNDS.iter().flat_map(|round| std::iter::repeat_n(round.runs, round.steps));
        for (step, count) in counts.enumerate() {
            if count < runs.len() {
                runs.sort_by(|a, b| b.height.total_cmp(&a.height));
                runs.truncate(count);
            }
            if deadline.has_passed() {
                break;
            }
            let (length, momentum) = self.schedule(step);
            for run in &mut runs {
                self.advance(run, length, momentum);
                run.x.copy_from_slice(&run.u);
                metric.unwhiten(&mut run.x, scratch);
            }
            let (xs, mut gradients): (Vec<&[f64]>, Vec<&mut [f64]>) =
                runs.iter_mut().map(|run| (&run.x[..], &mut run.gradient[..])).unzip();
            a.contract_vector_batch(&xs, &mut gradients, scratch);
            runs.iter_mut().for_each(|run| self.complete(run, scratch));
        }
        runs.retain(|run| run.height.is_finite());
        runs.sort_by(|a, b| b.height.total_cmp(&a.height));
        runs.into_iter().map(|run| (run.height, run.x)).collect()
    }

    /// The length of this step, and its momentum.
    fn schedule(&self, step: usize) -> (f64, f64) {
        let progress = (step.min(ANNEALING) as f64 / ANNEALING as f64).powi(2);
        // A peak of a form of order m is about 1 / √m wide.
        let width = (4.0 / self.problem.orders().0 as f64).sqrt();
        let length = FIRST_STEP
            * (LAST_STEP / FIRST_STEP).powf(progress)
            * power(SETTLING, step.saturating_sub(ANNEALING));
        (width * length, FIRST_MOMENTUM + (LAST_MOMENTUM - FIRST_MOMENTUM) * progress)
    }

    fn advance(&self, Run { u, velocity, gradient, .. }: &mut Run, length: f64, momentum: f64) {
        let pull = length / norm(gradient);
        if pull.is_normal() {
            axpby(pull, gradient, momentum, velocity);
            axpy(-dot(u, velocity), u, velocity);
            axpy(1.0, velocity, u);
        }
        scale(norm(u).recip(), u);
    }

    /// Turns A x^(m-1) into the height, and the direction in which that rises.
    fn complete(&self, Run { x, gradient, height, .. }: &mut Run, scratch: &mut Scratch) {
        let ((order, b_order), b) = (self.problem.orders(), self.problem.b_tensor());
        scratch.with(x.len(), |normal, scratch| {
            b.contract_vector(x, normal, scratch);
            let (f, g) = (self.sign * dot(gradient, x), dot(normal, x));
            *height =
                if order == b_order { f / g } else { f / g.powf(order as f64 / b_order as f64) };
            axpby(-f / g, normal, self.sign, gradient);
            if self.problem.kind() == KindName::H {
                normal
                    .iter_mut()
                    .zip(&*x)
                    .for_each(|(curvature, &x)| *curvature = power(x, order - 2));
                let floor = CURVATURE_FLOOR * normal.iter().sum::<f64>() / x.len() as f64;
                gradient
                    .iter_mut()
                    .zip(&*normal)
                    .for_each(|(entry, curvature)| *entry /= curvature + floor);
            }
        });
        self.problem.metric().whiten_gradient(gradient, scratch);
        if !height.is_finite() {
            *height = f64::NEG_INFINITY;
        }
    }
}
