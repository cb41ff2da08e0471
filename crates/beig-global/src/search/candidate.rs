//! The best point so far, and the local solves that give one.

use beig_core::{Control, Observer, Options, Problem, Residual, Run, Status, Step, Which};

use crate::error::Error;
use crate::options::sign;
use crate::progress::Deadline;

/// A point that has not converged displaces an eigenpair only if it is higher by this share of the
/// scale of the heights, which rounding does not explain.
const CLEARLY: f64 = 1e-11;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Candidate {
    pub height: f64,
    /// With B x^m' = 1.
    pub vector: Vec<f64>,
    pub residual: f64,
    pub converged: bool,
}

impl Candidate {
    pub fn at(problem: &Problem<'_>, which: Which, x: &[f64]) -> Result<Self, Error> {
        let point = problem.at(x)?;
        let (height, vector) = (sign(which) * point.value(), point.vector().to_vec());
        Ok(Self { height, vector, residual: point.residual(Residual::Relative), converged: false })
    }

    /// Takes the higher of the two. `scale` is the size that rounding errors are proportional to.
    pub fn keep_better(&mut self, other: Self, scale: f64) {
        let preference = f64::from(self.converged) - f64::from(other.converged);
        let to_beat = self.height + preference * CLEARLY * scale.max(other.height.abs());
        if other.height > to_beat || other.height == to_beat && preference < 0.0 {
            *self = other;
        }
    }
}

struct Watch<'a>(Deadline<'a>);

impl Observer for Watch<'_> {
    fn step(&self, step: &Step<'_>) -> Control {
        // Reading the clock at every iterate would be felt on a tiny tensor.
        if step.iteration().is_multiple_of(2) { self.0.control() } else { Control::Continue }
    }

    fn finished(&self, run: &Run) {
        self.0.record_contractions(run.contractions);
        if run.status == Status::Converged {
            self.0.record_value(run.value);
        }
    }
}

/// The best end of a local solve, converged or not.
pub(crate) fn best_of(
    problem: &Problem<'_>,
    which: Which,
    options: Options,
    deadline: Deadline<'_>,
) -> Result<Option<Candidate>, Error> {
    let solution = problem.solve_observed(&options.which(which), &Watch(deadline))?;
    if let Some(x) = &solution.unfinished {
        return Candidate::at(problem, which, x).map(Some);
    }
    Ok(solution.eigenpairs.into_iter().next().map(|pair| Candidate {
        height: sign(which) * pair.value,
        vector: pair.vector,
        residual: pair.residual,
        converged: true,
    }))
}

/// Runs Newton's method from those of the vectors that are usable.
pub(crate) fn polish(
    problem: &Problem<'_>,
    which: Which,
    mut starts: Vec<Vec<f64>>,
    deadline: Deadline<'_>,
) -> Result<Option<Candidate>, Error> {
    starts.retain(|x| x.iter().all(|x| x.is_finite()) && x.iter().any(|&x| x != 0.0));
    if starts.is_empty() {
        return Ok(None);
    }
    best_of(problem, which, Options::new().start_vectors(starts), deadline)
}
