//! One run's state. The steps that all methods share are in the submodules.

mod hessian;
mod lifecycle;
mod moves;
mod precision;
mod stopping;

use std::cell::RefMut;

use beig_linalg::WorkVectors;
use symtensor::Scratch;

use self::precision::Progress;
use super::contractor::Contractor;
use super::curve::Curve;
use super::hessian::Hessian;
use super::job::Job;
use super::model::Models;
use crate::options::Options;
use crate::problem::iterate::{Iterate, Spare};
use crate::problem::metric::Metric;
use crate::problem::objective::Objective;
use crate::solution::PairType;

/// A lane's memory, reused from start to start: seven vectors, and two matrices or two local models
/// where K is formed.
#[derive(Default)]
pub(crate) struct Workspace {
    point: Iterate,
    spare: Spare,
    direction: Vec<f64>,
    /// Buffers for products with M⁻¹. They are empty for the identity metric.
    preconditioned: [Vec<f64>; 2],
    curve: Curve,
    models: Models,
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
    pub hessian: Hessian<'s>,
    pub direction: &'s mut [f64],
    /// These keep their contents until the next [`RunState::try_step`].
    pub work: WorkVectors<'s>,
    /// Buffers for products with M⁻¹.
    pub preconditioned: [&'s mut [f64]; 2],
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
    /// `None` if the run is in double precision.
    mixed: Option<Progress>,
    /// In mixed precision, the residuals at the last two points, the later one first.
    recent_residuals: [f64; 2],
    /// Whether the method uses K at each point.
    needs_hessian: bool,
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
        self.metric().norm(v, &mut self.contractor.scratch())
    }

    /// The residual by the user's measure.
    pub fn residual(&self) -> f64 {
        self.objective().residual(self.point(), self.options().residual)
    }

    pub fn is_within_tolerance(&self) -> bool {
        self.residual() <= self.options().tolerance
    }

    pub fn iterations(&self) -> usize {
        self.iterations
    }

    pub fn contractions(&self) -> usize {
        self.counts.contractions
    }

    pub fn count_iteration(&mut self) {
        self.iterations += 1;
    }

    pub fn count_backtracks(&mut self, count: usize) {
        self.counts.backtracks += count;
    }

    /// Lends the run's buffers to a method. They include the scratch that all lanes share, so the
    /// method must drop them before its next `await`.
    pub fn lend(&mut self) -> Lent<'_> {
        let Workspace { point, spare, direction, preconditioned, models, .. } = self.workspace;
        Lent {
            hessian: Hessian::new(&self.objective, point, models.current()),
            point,
            direction,
            work: spare.work_vectors(),
            preconditioned: preconditioned.each_mut().map(Vec::as_mut_slice),
            counts: &mut self.counts,
            scratch: self.contractor.scratch(),
        }
    }
}
