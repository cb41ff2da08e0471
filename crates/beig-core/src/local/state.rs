//! One start's state, and the steps that all methods share.

use std::cell::RefMut;
use std::mem::swap;
use std::sync::atomic::Ordering;

use symtensor::Scratch;
use symtensor::support::{axpy, fill_uniform};

use super::contractor::{Port, Request};
use super::curve::Curve;
use super::job::Job;
use crate::classify::{Inspector, Verdict};
use crate::error::Error;
use crate::linalg::buffer::{fit, tame};
use crate::observer::{Control, Step};
use crate::options::{Method, Starts};
use crate::problem::objective::{Iterate, Objective};
use crate::solution::{PairType, Run, Status};

/// A lane's memory, reused from start to start: seven vectors, and two matrices where K is formed.
#[derive(Default)]
pub(crate) struct Vectors {
    pub point: Iterate,
    /// A trial point, or three vectors for the method's own use.
    pub spare: Iterate,
    pub direction: Vec<f64>,
    /// Room for preconditioned vectors; empty for the identity metric.
    pub preconditioned: [Vec<f64>; 2],
    pub curve: Curve,
    inspector: Inspector,
}

/// The end of a run, in the objective's units.
pub(crate) struct End {
    pub run: Run,
    pub x: Vec<f64>,
    pub pair_type: PairType,
    pub value: f64,
    pub value_scale: f64,
    /// Always the relative one.
    pub residual: f64,
}

impl End {
    /// How far the value may be from its eigenvalue.
    pub fn value_error(&self) -> f64 {
        10.0 * (self.residual + 1e-13) * self.value_scale
    }
}

pub(crate) struct Walker<'a> {
    pub job: &'a Job<'a>,
    pub objective: &'a Objective<'a>,
    pub vectors: &'a mut Vectors,
    pub run: Run,
    /// The type of the current point, if the method has found it.
    pub pair_type: Option<PairType>,
    port: Port<'a>,
}

impl<'a> Walker<'a> {
    pub(super) fn new(
        job: &'a Job<'a>,
        port: Port<'a>,
        vectors: &'a mut Vectors,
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
        Self { job, objective: &job.objective, vectors, run, pair_type: None, port }
    }

    pub(super) async fn begin(&mut self) -> Result<(), Error> {
        let Job { options, objective, .. } = self.job;
        let (dim, metric) = (objective.problem.dim(), &objective.problem.metric);
        let Vectors { point, spare, direction, preconditioned, .. } = &mut *self.vectors;
        point.fit(dim, self.job.forms_matrix())?;
        spare.fit(dim, self.job.forms_matrix())?;
        fit(direction, dim)?;
        for vector in preconditioned {
            fit(vector, if metric.is_identity() { 0 } else { dim })?;
        }
        if let Starts::Given(vectors) = &options.starts {
            point.x.copy_from_slice(&vectors[self.run.start]);
        } else {
            fill_uniform(options.seed, self.run.start as u64, &mut point.x);
            metric.unwhiten(&mut point.x, &mut self.port.scratch.borrow_mut());
        }
        tame(&mut point.x);
        self.evaluate().await?;
        // For n = 1 no curve leads from x to -x, which is the better point if m is odd.
        if dim == 1 && objective.order % 2 == 1 && self.vectors.point.value > 0.0 {
            self.vectors.point.x[0] *= -1.0;
            self.evaluate().await?;
        }
        Ok(())
    }

    pub(super) fn end(&mut self, status: Status) -> Result<End, Error> {
        let pair_type = match (status, self.pair_type) {
            (Status::Converged, Some(known)) => known,
            (Status::Converged, None) => self.inspect()?.pair_type,
            _ => PairType::Unknown,
        };
        let point = &self.vectors.point;
        let value = self.objective.user_value(point.value);
        if !value.is_finite() {
            return Err(Error::NotFinite("A"));
        }
        let run = Run { status, value, residual: self.residual(), ..self.run };
        tracing::debug!(?status, value, run.residual, run.iterations, "ended");
        self.job.observer.finished(&run);
        let Iterate { value, value_scale, residual, .. } = *point;
        Ok(End { run, x: point.x.clone(), pair_type, value, value_scale, residual })
    }

    pub fn scratch(&self) -> RefMut<'a, Scratch> {
        self.port.scratch.borrow_mut()
    }

    pub fn residual(&self) -> f64 {
        self.objective.residual(&self.vectors.point, self.job.options.residual)
    }

    /// Normalises `point.x` and evaluates the objective there.
    pub async fn evaluate(&mut self) -> Result<(), Error> {
        let Vectors { point, direction, .. } = &mut *self.vectors;
        let (request, out) = match point.curvature.is_empty() {
            true => (Request::Vector, &mut point.gradient),
            false => (Request::Matrix, &mut point.curvature),
        };
        self.port.contract(request, &mut point.x, direction, out).await;
        self.run.contractions += 1;
        self.objective.complete(point, &mut self.port.scratch.borrow_mut())
    }

    /// Moves to x + αd, keeping the old point in `spare`.
    pub async fn try_step(&mut self, alpha: f64) -> Result<(), Error> {
        let Vectors { point, spare, direction, .. } = &mut *self.vectors;
        spare.x.copy_from_slice(&point.x);
        axpy(alpha, direction, &mut spare.x);
        swap(point, spare);
        self.evaluate().await
    }

    /// Undoes [`try_step`](Self::try_step).
    pub fn take_back(&mut self) {
        swap(&mut self.vectors.point, &mut self.vectors.spare);
        self.run.backtracks += 1;
    }

    /// From here on, every iterate comes with its matrix K, if the problem is one that forms it.
    pub async fn start_forming_matrix(&mut self) -> Result<(), Error> {
        let (problem, Vectors { point, spare, direction, .. }) =
            (self.objective.problem, &mut *self.vectors);
        if !problem.forms_matrix() || !point.curvature.is_empty() {
            return Ok(());
        }
        if !self.job.batches_both_phases() {
            // The other lanes need not wait for contractions that they cannot share.
            self.port = self.port.direct();
        }
        spare.fit(problem.dim(), true)?;
        fit(&mut point.curvature, spare.curvature.len())?;
        self.port.contract(Request::Matrix, &mut point.x, direction, &mut point.curvature).await;
        self.run.contractions += 1;
        self.objective.complete_curvature(point, &mut self.port.scratch.borrow_mut());
        Ok(())
    }

    /// Sets up `curve` for x(α) along `direction`.
    pub async fn trace_curve(&mut self) -> Result<(), Error> {
        let Vectors { point, direction, curve, .. } = &mut *self.vectors;
        let numerator = curve.numerator(self.objective)?;
        self.port.contract(Request::Line, &mut point.x, direction, numerator).await;
        self.run.contractions += 1;
        curve.complete(self.objective, point, direction, &mut self.port.scratch.borrow_mut())
    }

    /// Classifies the current point, and leaves a way off it, if there may be one, in `direction`.
    pub fn inspect(&mut self) -> Result<Verdict, Error> {
        let scratch = &mut self.scratch();
        let Vectors { point, spare, direction, inspector, .. } = &mut *self.vectors;
        let verdict = inspector.inspect(self.objective, point, spare, direction, scratch)?;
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
            objective: self.objective,
            point: &self.vectors.point,
            direction: (*method == Method::Fcg).then_some(&self.vectors.direction),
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
