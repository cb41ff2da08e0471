//! Watching and stopping a solve.

use std::fmt;

use symtensor::{SymmetricTensor, TuckerTensor};

use crate::solution::Run;

/// An observer's answer to a [`Step`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Control {
    /// Go on.
    #[default]
    Continue,
    /// Stop this start.
    StopRun,
    /// Stop every start, and return the eigenpairs found so far.
    StopAll,
}

/// Watches a solve. Starts run side by side, so calls come from several threads and interleave.
///
/// A closure `|step: &Step<'_>| -> Control` is an observer.
pub trait Observer: Sync {
    /// Called at every iterate of every start, the first and the last included.
    fn step(&self, step: &Step<'_>) -> Control {
        let _ = step;
        Control::Continue
    }

    /// Called when a start has ended.
    fn finished(&self, run: &Run) {
        let _ = run;
    }
}

impl<F: Fn(&Step<'_>) -> Control + Sync> Observer for F {
    fn step(&self, step: &Step<'_>) -> Control {
        self(step)
    }
}

pub(crate) struct Unobserved;

impl Observer for Unobserved {}

/// One iterate of one start, in the units of A and B. The vectors are copied only on request.
pub struct Step<'a> {
    pub(crate) start: usize,
    pub(crate) iteration: usize,
    pub(crate) residual: f64,
    pub(crate) value: f64,
    /// The vectors are in the solver's scaled units. `x_unit` and `gradient_unit` convert them.
    pub(crate) x: &'a [f64],
    pub(crate) gradient: &'a [f64],
    pub(crate) direction: Option<&'a [f64]>,
    pub(crate) x_unit: f64,
    pub(crate) gradient_unit: f64,
    /// If the run is in few directions, the factors that take its vectors to the user's.
    pub(crate) basis: Option<&'a TuckerTensor>,
}

impl Step<'_> {
    /// The start's number.
    pub fn start(&self) -> usize {
        self.start
    }

    /// The number of iterations so far.
    pub fn iteration(&self) -> usize {
        self.iteration
    }

    /// λ = A xᵐ.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// The [residual](crate::Residual).
    pub fn residual(&self) -> f64 {
        self.residual
    }

    /// The iterate x, with B x^m' = 1.
    pub fn vector(&self) -> Vec<f64> {
        self.lifted(self.x.iter().map(|x| x * self.x_unit + 0.0).collect())
    }

    /// F(x) of the tensor being minimised, which is -A when looking for the largest eigenvalue.
    pub fn gradient(&self) -> Vec<f64> {
        self.in_gradient_units(self.gradient)
    }

    /// The direction d that FCG will search along from here, or -F in the Newton steps that refine
    /// a [small eigenvalue](crate::Residual::Relative); `None` for the other methods.
    pub fn direction(&self) -> Option<Vec<f64>> {
        self.direction.map(|direction| self.in_gradient_units(direction))
    }

    fn in_gradient_units(&self, vector: &[f64]) -> Vec<f64> {
        self.lifted(vector.iter().map(|component| component * self.gradient_unit).collect())
    }

    fn lifted(&self, vector: Vec<f64>) -> Vec<f64> {
        let Some(basis) = self.basis else { return vector };
        let mut lifted = vec![0.0; basis.dim()];
        for (&weight, column) in vector.iter().zip(basis.factors().chunks_exact(basis.dim())) {
            beig_linalg::axpy(weight, column, &mut lifted);
        }
        lifted
    }
}

impl fmt::Debug for Step<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Step")
            .field("start", &self.start)
            .field("iteration", &self.iteration)
            .field("value", &self.value())
            .field("residual", &self.residual)
            .finish_non_exhaustive()
    }
}
