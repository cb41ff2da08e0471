//! The ends of a symmetric operator's spectrum, in three vectors of memory.

use crate::memory::WorkVectors;
use crate::random::fill_uniform;
use crate::sweep::sweep;
use crate::vector::{axpy, norm, project, scale};

/// The tridiagonal matrix lives on the stack, and its size bounds the cost of a run.
const MOST_STEPS: usize = 200;
/// From this dimension on, a step costs far more than a look at the Ritz values after each one.
const COSTLY_DIM: usize = 20_000;
/// Before this many steps, a small error may only mean that the start has little of an eigenvector.
const FEWEST_STEPS: usize = 3;
/// A new direction this short, beside the matrix, is mostly rounding error.
const BREAKDOWN: f64 = 1e-10;

/// A Ritz value, and a bound on its distance from an eigenvalue.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct Ritz {
    /// An eigenvalue of the tridiagonal matrix.
    pub value: f64,
    /// The norm of its residual in the operator.
    pub error: f64,
}

/// The Lanczos recurrence from a fixed random vector, without reorthogonalisation: that only
/// repeats Ritz values, and does no harm to the extreme ones.
#[derive(Debug)]
pub struct Lanczos<'a, Op> {
    operator: Op,
    normal: Option<&'a [f64]>,
    /// `None` for the fixed random vector.
    start: Option<&'a [f64]>,
    previous: &'a mut [f64],
    current: &'a mut [f64],
    next: &'a mut [f64],
    diagonal: [f64; MOST_STEPS],
    below: [f64; MOST_STEPS],
    steps: usize,
    size: f64,
}

impl<'a, Op: FnMut(&[f64], &mut [f64])> Lanczos<'a, Op> {
    /// Prepares for `operator`, which writes its product with the first argument to the second. With
    /// a `normal`, the operator is restricted to the vectors orthogonal to it.
    pub fn new(operator: Op, normal: Option<&'a [f64]>, work: WorkVectors<'a>) -> Self {
        let [previous, current, next] = work;
        let mut lanczos = Self {
            operator,
            normal,
            start: None,
            previous,
            current,
            next,
            diagonal: [0.0; MOST_STEPS],
            below: [0.0; MOST_STEPS],
            steps: 0,
            size: 0.0,
        };
        lanczos.restart();
        lanczos
    }

    /// Starts from this vector in place of the random one.
    #[must_use]
    pub fn starting_at(mut self, start: &'a [f64]) -> Self {
        self.start = Some(start);
        self.restart();
        self
    }

    fn restart(&mut self) {
        self.steps = 0;
        match self.start {
            Some(start) => self.current.copy_from_slice(start),
            None => fill_uniform(u64::MAX - 1, 0, self.current),
        }
        project(self.normal, self.current);
        scale(norm(self.current).recip(), self.current);
    }

    /// Returns false once the Krylov space stops growing.
    fn step(&mut self) -> bool {
        (self.operator)(self.current, self.next);
        let before = self.steps.checked_sub(1).map_or(0.0, |last| self.below[last]);
        let Self { previous, current, next, normal, .. } = self;
        if before == 0.0 {
            previous.fill(0.0);
        }
        let [diagonal] = sweep([previous, current], [next], move |[previous, current], [next]| {
            *next -= before * previous;
            [current * *next]
        });
        let [square] = match *normal {
            None => subtract(diagonal, current, next),
            Some(normal) => {
                let [on_normal, normal_square] =
                    sweep([current, normal], [next], move |[current, normal], [next]| {
                        *next -= diagonal * current;
                        [normal * *next, normal * normal]
                    });
                subtract(on_normal / normal_square, normal, next)
            }
        };
        let below = if square.is_normal() { square.sqrt() } else { norm(next) };
        (self.diagonal[self.steps], self.below[self.steps]) = (diagonal, below);
        self.steps += 1;
        self.size = self.size.max(diagonal.abs() + before + below);
        // A start from the caller may be within `BREAKDOWN` of an eigenvector. The caller still wants
        // it improved, so only rounding ends the first step.
        let is_first = self.start.is_some() && self.steps == 1;
        let grew = below > if is_first { f64::EPSILON } else { BREAKDOWN } * self.size;
        if grew {
            scale(below.recip(), self.next);
            std::mem::swap(&mut self.previous, &mut self.current);
            std::mem::swap(&mut self.current, &mut self.next);
        }
        grew
    }

    /// Takes steps until `enough` accepts the lowest Ritz value, or 200 are done,
    /// and returns the lowest Ritz value.
    pub fn run(&mut self, enough: impl Fn(Ritz, &Self) -> bool) -> Ritz {
        loop {
            let ended = !self.step() || self.steps == MOST_STEPS;
            let is_due = self.steps.is_multiple_of(10)
                || self.steps == self.current.len()
                || self.steps >= FEWEST_STEPS && self.current.len() >= COSTLY_DIM;
            if ended || is_due {
                let lowest = self.extreme(1.0).0;
                if ended || enough(lowest, self) {
                    return lowest;
                }
            }
        }
    }

    /// A bound on the norm of the tridiagonal matrix.
    pub fn size(&self) -> f64 {
        self.size
    }

    /// The number of products with the operator so far.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// The highest Ritz value, after a [`run`](Self::run).
    pub fn highest(&self) -> Ritz {
        let negated = self.extreme(-1.0).0;
        Ritz { value: -negated.value, ..negated }
    }

    /// Writes the lowest Ritz vector, by running the recurrence again.
    pub fn lowest_vector(&mut self, out: &mut [f64]) {
        let (weights, steps) = (self.extreme(1.0).1, self.steps);
        self.restart();
        out.fill(0.0);
        for (k, &weight) in weights[..steps].iter().enumerate() {
            if k > 0 {
                self.step();
            }
            axpy(weight, self.current, out);
        }
    }

    /// The lowest eigenpair of `sign` times the tridiagonal matrix: bisection for a shift just
    /// below the eigenvalue, then inverse iteration with that positive definite matrix.
    fn extreme(&self, sign: f64) -> (Ritz, [f64; MOST_STEPS]) {
        let (steps, mut vector) = (self.steps, [0.0; MOST_STEPS]);
        vector[0] = 1.0;
        if !(self.size > 0.0 && self.size.is_finite()) {
            return (Ritz { value: self.size, error: self.size }, vector);
        }
        let unit = sign / self.size;
        let mut pivots = [0.0; MOST_STEPS];
        let mut factor = |shift: f64| {
            let mut carry = 0.0;
            (0..steps).all(|k| {
                pivots[k] = unit * self.diagonal[k] - shift - carry;
                carry = (unit * self.below[k]).powi(2) / pivots[k];
                pivots[k] > 0.0
            })
        };
        let (mut low, mut high) = (-1.5, 1.5);
        for _ in 0..30 {
            let middle = 0.5 * (low + high);
            *(if factor(middle) { &mut low } else { &mut high }) = middle;
        }
        let shift = low - (high - low);
        factor(shift);
        let mut growth = 1.0;
        for _ in 0..3 {
            for k in 1..steps {
                vector[k] -= unit * self.below[k - 1] / pivots[k - 1] * vector[k - 1];
            }
            vector[steps - 1] /= pivots[steps - 1];
            for k in (0..steps - 1).rev() {
                vector[k] = (vector[k] - unit * self.below[k] * vector[k + 1]) / pivots[k];
            }
            growth = norm(&vector[..steps]);
            scale(growth.recip(), &mut vector[..steps]);
        }
        let value = (shift + growth.recip()) * self.size;
        (Ritz { value, error: (self.below[steps - 1] * vector[steps - 1]).abs() }, vector)
    }
}

/// Subtracts a multiple of `v`, and returns the square of what is left.
fn subtract(factor: f64, v: &[f64], from: &mut [f64]) -> [f64; 1] {
    sweep([v], [from], move |[v], [from]| {
        *from -= factor * v;
        [*from * *from]
    })
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::vector::dot;

    const DIM: usize = 40;

    /// The second difference, whose eigenvalues are 2 - 2 cos(kπ / (n + 1)).
    fn second_difference(v: &[f64], out: &mut [f64]) {
        let at = |i: usize| v.get(i).copied().unwrap_or(0.0);
        (0..v.len()).for_each(|i| out[i] = 2.0 * v[i] - at(i.wrapping_sub(1)) - at(i + 1));
    }

    fn eigenpair(k: usize) -> (f64, Vec<f64>) {
        let angle = k as f64 * PI / (DIM + 1) as f64;
        (2.0 - 2.0 * angle.cos(), (1..=DIM).map(|i| (i as f64 * angle).sin()).collect())
    }

    #[test]
    fn finds_both_ends_with_and_without_a_normal() {
        let first = eigenpair(1).1;
        for (normal, k) in [(None, 1), (Some(&first[..]), 2)] {
            let ([a, b, c], mut vector) = (&mut [[0.0; DIM]; 3], [0.0; DIM]);
            let mut lanczos = Lanczos::new(second_difference, normal, [a, b, c]);
            let (lowest, (value, exact)) = (lanczos.run(|ritz, _| ritz.error < 1e-9), eigenpair(k));
            assert!((lowest.value - value).abs() < 1e-9);
            assert!((lanczos.highest().value - eigenpair(DIM).0).abs() < 1e-9);
            lanczos.lowest_vector(&mut vector);
            assert!(dot(&vector, &exact).abs() > (1.0 - 1e-9) * norm(&vector) * norm(&exact));
        }
    }

    #[test]
    fn an_early_value_is_within_its_error_of_an_eigenvalue() {
        let [a, b, c] = &mut [[0.0; DIM]; 3];
        let Ritz { value, error } =
            Lanczos::new(second_difference, None, [a, b, c]).run(|_, _| true);
        assert!(value > eigenpair(1).0 && error < 0.2);
        assert!((1..=DIM).any(|k| (eigenpair(k).0 - value).abs() <= error));
    }
}
