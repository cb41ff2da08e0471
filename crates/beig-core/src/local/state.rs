//! One start's state, and the steps that all methods share.

use std::cell::RefMut;
use std::mem::swap;
use std::sync::atomic::Ordering;

use symtensor::Scratch;
use symtensor::support::{axpy, fill_uniform};

use super::contractor::{Contractor, Request};
use super::curve::Curve;
use super::job::Job;
use crate::classify::{Classifier, Verdict};
use crate::error::Error;
use crate::linalg::buffer::{normalize, resize};
use crate::observer::{Control, Step};
use crate::options::{Method, Starts};
use crate::problem::iterate::{HessianForm, Iterate, Spare};
use crate::problem::objective::Objective;
use crate::solution::{PairType, Run, Status};

/// A lane's memory, reused from start to start: seven vectors, and two matrices where K is formed.
#[derive(Default)]
pub(crate) struct Workspace {
    pub point: Iterate,
    pub spare: Spare,
    pub direction: Vec<f64>,
    /// Room for preconditioned vectors; empty for the identity metric.
    pub preconditioned: [Vec<f64>; 2],
    pub curve: Curve,
    classifier: Classifier,
}

/// The end of a run, in the objective's units.
pub(crate) struct Endpoint {
    pub run: Run,
    pub x: Vec<f64>,
    pub pair_type: PairType,
    pub value: f64,
    pub value_scale: f64,
    /// Always the relative one.
    pub residual: f64,
}

impl Endpoint {
    /// How far the value may be from its eigenvalue.
    pub fn value_error(&self) -> f64 {
        10.0 * (self.residual + 1e-13) * self.value_scale
    }
}

pub(crate) struct RunState<'a> {
    pub job: &'a Job<'a>,
    pub objective: &'a Objective<'a>,
    pub workspace: &'a mut Workspace,
    pub run: Run,
    /// The type of the current point, if the method has found it.
    pub pair_type: Option<PairType>,
    contractor: Contractor<'a>,
}

impl<'a> RunState<'a> {
    pub(super) fn new(
        job: &'a Job<'a>,
        contractor: Contractor<'a>,
        workspace: &'a mut Workspace,
        start: usize,
    ) -> Self {
        let run = Run {
            start,
            status: Status::Stopped,
            value: f64::NAN,
            residual: f64::NAN,
            iterations: 0,
            backtracks: 0,
            contractions: 0,
        };
        Self { job, objective: &job.objective, workspace, run, pair_type: None, contractor }
    }

    pub(super) async fn begin(&mut self) -> Result<(), Error> {
        let Job { options, objective, .. } = self.job;
        let (dim, metric) = (objective.problem.dim(), &objective.problem.metric);
        let Workspace { point, spare, direction, preconditioned, .. } = &mut *self.workspace;
        point.reserve(dim, self.job.first_form())?;
        spare.reserve_like(point)?;
        resize(direction, dim)?;
        for vector in preconditioned {
            resize(vector, if metric.is_identity() { 0 } else { dim })?;
        }
        if let Starts::Given(vectors) = &options.starts {
            point.x.copy_from_slice(&vectors[self.run.start]);
        } else {
            fill_uniform(options.seed, self.run.start as u64, &mut point.x);
            metric.unwhiten(&mut point.x, &mut self.contractor.scratch.borrow_mut());
        }
        normalize(&mut point.x);
        self.evaluate().await?;
        // For n = 1 no curve leads from x to -x, which is the better point if m is odd.
        if dim == 1 && objective.order % 2 == 1 && self.workspace.point.value > 0.0 {
            self.workspace.point.x[0] *= -1.0;
            self.evaluate().await?;
        }
        Ok(())
    }

    pub(super) fn end(&mut self, status: Status) -> Result<Endpoint, Error> {
        let pair_type = match (status, self.pair_type) {
            (Status::Converged, Some(known)) => known,
            (Status::Converged, None) => self.classify()?.pair_type,
            _ => PairType::Unknown,
        };
        let point = &self.workspace.point;
        let value = self.objective.user_value(point.value);
        if !value.is_finite() {
            return Err(Error::NotFinite("A"));
        }
        let run = Run { status, value, residual: self.residual(), ..self.run };
        tracing::debug!(?status, value, run.residual, run.iterations, "ended");
        self.job.observer.finished(&run);
        let Iterate { value, value_scale, residual, .. } = *point;
        Ok(Endpoint { run, x: point.x.clone(), pair_type, value, value_scale, residual })
    }

    pub fn scratch(&self) -> RefMut<'a, Scratch> {
        self.contractor.scratch.borrow_mut()
    }

    pub fn residual(&self) -> f64 {
        self.objective.residual(&self.workspace.point, self.job.options.residual)
    }

    /// Normalises `point.x` and evaluates the objective there.
    pub async fn evaluate(&mut self) -> Result<(), Error> {
        let Workspace { point, direction, .. } = &mut *self.workspace;
        let (request, out) = match point.form {
            HessianForm::MatrixFree => (Request::Vector, &mut point.gradient),
            HessianForm::Dense => (Request::Matrix, &mut point.hessian),
        };
        self.contractor.contract(request, &mut point.x, direction, out).await;
        self.run.contractions += 1;
        self.objective.complete(point, &mut self.contractor.scratch.borrow_mut())
    }

    /// Moves to x + αd, keeping the old point in `spare`.
    pub async fn try_step(&mut self, alpha: f64) -> Result<(), Error> {
        let Workspace { point, spare, direction, .. } = &mut *self.workspace;
        let spare = spare.iterate_mut();
        spare.x.copy_from_slice(&point.x);
        axpy(alpha, direction, &mut spare.x);
        swap(point, spare);
        self.evaluate().await
    }

    /// Undoes [`try_step`](Self::try_step).
    pub fn take_back(&mut self) {
        swap(&mut self.workspace.point, self.workspace.spare.iterate_mut());
        self.run.backtracks += 1;
    }

    /// From here on, every iterate comes with its matrix K, if the problem is one that forms it.
    pub async fn start_forming_matrix(&mut self) -> Result<(), Error> {
        let (problem, Workspace { point, spare, direction, .. }) =
            (self.objective.problem, &mut *self.workspace);
        if !problem.forms_matrix() || point.form == HessianForm::Dense {
            return Ok(());
        }
        if !self.job.batches_both_phases() {
            // The other lanes need not wait for contractions that they cannot share.
            self.contractor = self.contractor.direct();
        }
        point.reserve(problem.dim(), HessianForm::Dense)?;
        spare.reserve_like(point)?;
        self.contractor
            .contract(Request::Matrix, &mut point.x, direction, &mut point.hessian)
            .await;
        self.run.contractions += 1;
        self.objective.complete_hessian(point, &mut self.contractor.scratch.borrow_mut());
        Ok(())
    }

    /// Sets up `curve` for x(α) along `direction`.
    pub async fn trace_curve(&mut self) -> Result<(), Error> {
        let Workspace { point, direction, curve, .. } = &mut *self.workspace;
        let numerator = curve.numerator(self.objective)?;
        self.contractor.contract(Request::Line, &mut point.x, direction, numerator).await;
        self.run.contractions += 1;
        curve.complete(self.objective, point, direction, &mut self.contractor.scratch.borrow_mut())
    }

    /// Classifies the current point, and leaves a way off it, if there may be one, in `direction`.
    pub fn classify(&mut self) -> Result<Verdict, Error> {
        let scratch = &mut self.scratch();
        let Workspace { point, spare, direction, classifier, .. } = &mut *self.workspace;
        let verdict = classifier.classify(self.objective, point, spare, direction, scratch)?;
        self.run.contractions += verdict.contractions;
        Ok(verdict)
    }

    /// Reports the current iterate, and says why the run should end there, if it should.
    pub fn check(&self) -> Option<Status> {
        let Job { options, observer, stopped, method, .. } = self.job;
        let step = Step {
            start: self.run.start,
            iteration: self.run.iterations,
            residual: self.residual(),
            value: self.objective.user_value(self.workspace.point.value),
            x: &self.workspace.point.x,
            gradient: &self.workspace.point.gradient,
            x_unit: self.objective.length,
            gradient_unit: self.objective.gradient_unit(),
            direction: (*method == Method::Fcg).then_some(&self.workspace.direction),
        };
        tracing::trace!(
            iteration = step.iteration,
            value = step.value(),
            residual = step.residual,
            "step"
        );
        let control = observer.step(&step);
        if control == Control::StopAll {
            stopped.store(true, Ordering::Relaxed);
        }
        if step.residual <= options.tolerance {
            Some(Status::Converged)
        } else if control != Control::Continue || stopped.load(Ordering::Relaxed) {
            Some(Status::Stopped)
        } else {
            (step.iteration >= options.max_iterations).then_some(Status::IterationLimit)
        }
    }
}
