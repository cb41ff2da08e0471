//! One run's state. The steps that all methods share are in the submodules.

mod hessian;
mod lifecycle;
mod moves;
mod stopping;

use std::cell::RefMut;

use beig_linalg::WorkVectors;
use symtensor::Scratch;

use super::contractor::Contractor;
use super::curve::Curve;
use super::job::Job;
use crate::options::Options;
use crate::problem::iterate::{Iterate, Spare};
use crate::problem::metric::Metric;
use crate::problem::objective::Objective;
use crate::solution::PairType;

/// A lane's memory, reused from start to start: seven vectors, and two matrices where K is formed.
#[derive(Default)]
pub(crate) struct Workspace {
    point: Iterate,
    spare: Spare,
    direction: Vec<f64>,
    /// Buffers for products with M⁻¹. They are empty for the identity metric.
    preconditioned: [Vec<f64>; 2],
    curve: Curve,
}

/// The precision in which a run contracts A.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Precision {
    /// Faster, but a run must evaluate its point in double precision before it ends.
    Single,
    Double,
}

/// The work that a run has done.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Counts {
    pub backtracks: usize,
    pub contractions: usize,
}

/// What a method may use while it chooses its next step. The point cannot be changed through it.
pub(crate) struct Lent<'s> {
    pub point: &'s Iterate,
    pub direction: &'s mut [f64],
    /// These keep their contents until the next [`RunState::try_step`].
    pub work: WorkVectors<'s>,
    /// Buffers for products with M⁻¹.
    pub preconditioned: [&'s mut [f64]; 2],
    pub curve: &'s mut Curve,
    pub counts: &'s mut Counts,
    pub scratch: RefMut<'s, Scratch>,
}

/// One run: its current point and direction, its counts, and its access to A.
pub(crate) struct RunState<'a> {
    job: &'a Job<'a>,
    /// A copy of the job's objective, whose scale [`rescale`](Self::rescale) may change.
    objective: Objective<'a>,
    workspace: &'a mut Workspace,
    contractor: Contractor<'a>,
    start: usize,
    iterations: usize,
    counts: Counts,
    stop_requested: bool,
    precision: Precision,
    /// The type of the current point, once it has been classified.
    pair_type: Option<PairType>,
}

impl<'a> RunState<'a> {
    pub fn job(&self) -> &'a Job<'a> {
        self.job
    }

    pub fn objective(&self) -> Objective<'a> {
        self.objective
    }

    pub fn options(&self) -> &'a Options {
        self.job.options
    }

    pub fn metric(&self) -> &'a Metric {
        &self.objective.problem.metric
    }

    pub fn point(&self) -> &Iterate {
        &self.workspace.point
    }

    /// The point from which the last [`try_step`](Self::try_step) moved.
    pub fn previous_point(&self) -> &Iterate {
        self.workspace.spare.iterate()
    }

    pub fn direction(&self) -> &[f64] {
        &self.workspace.direction
    }

    /// The length of a vector in the problem's metric.
    pub fn length(&self, v: &[f64]) -> f64 {
        self.metric().norm(v, &mut self.contractor.shared.scratch.borrow_mut())
    }

    /// The residual by the user's measure.
    pub fn residual(&self) -> f64 {
        self.objective().residual(self.point(), self.options().residual)
    }

    pub fn precision(&self) -> Precision {
        self.precision
    }

    pub fn iterations(&self) -> usize {
        self.iterations
    }

    pub fn count_iteration(&mut self) {
        self.iterations += 1;
    }

    /// Lends the run's buffers to a method. They include the scratch that all lanes share, so the
    /// method must drop them before its next `await`.
    pub fn lend(&mut self) -> Lent<'_> {
        let Workspace { point, spare, direction, preconditioned, curve, .. } = self.workspace;
        Lent {
            point,
            direction,
            work: spare.work_vectors(),
            preconditioned: preconditioned.each_mut().map(Vec::as_mut_slice),
            curve,
            counts: &mut self.counts,
            scratch: self.contractor.shared.scratch.borrow_mut(),
        }
    }
}
