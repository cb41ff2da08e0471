//! One run's state, and the steps that all methods share.

use std::cell::RefMut;
use std::mem::swap;
use std::sync::atomic::Ordering;

use beig_linalg::{
    WorkVectors, axpy, copy, fill_uniform, inverse_power_of_two, normalize, resize, scale,
};
use symtensor::Scratch;

use super::contractor::{Contractor, Request};
use super::curve::{Curve, Products};
use super::endpoint::Endpoint;
use super::job::Job;
use crate::classify::Verdict;
use crate::error::Error;
use crate::observer::{Control, Step};
use crate::options::{Method, Options, Starts};
use crate::problem::iterate::{HessianForm, Iterate, Spare};
use crate::problem::metric::Metric;
use crate::problem::objective::Objective;
use crate::solution::{PairType, Run, Status};

/// A Newton step forms products of up to four gradients. They neither overflow nor underflow while
/// the gradient's size lies between this and its reciprocal.
const SAFE_SIZE: f64 = 1e30;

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
    /// Evaluates the first point of start number `start`.
    pub async fn begin(
        job: &'a Job<'a>,
        contractor: Contractor<'a>,
        workspace: &'a mut Workspace,
        start: usize,
    ) -> Result<Self, Error> {
        let Job { options, objective, .. } = job;
        let (dim, metric) = (objective.problem.dim(), &objective.problem.metric);
        let Workspace { point, spare, direction, preconditioned, .. } = workspace;
        point.reserve(dim, job.first_form())?;
        spare.reserve_like(point)?;
        resize(direction, dim)?;
        for vector in preconditioned {
            resize(vector, if metric.is_identity() { 0 } else { dim })?;
        }
        if let Starts::Given(vectors) = &options.starts {
            point.x.copy_from_slice(&vectors[start]);
        } else if let Some(informed) = job.informed.get(start) {
            informed.write(metric, &mut point.x, &mut contractor.shared.scratch.borrow_mut());
        } else {
            fill_uniform(options.seed, start as u64, &mut point.x);
            metric.unwhiten(&mut point.x, &mut contractor.shared.scratch.borrow_mut());
        }
        normalize(&mut point.x);
        let (iterations, counts, stop_requested, pair_type) = Default::default();
        let mut state = Self {
            job,
            objective: *objective,
            precision: if job.single.and(contractor.slot).is_some() {
                Precision::Single
            } else {
                Precision::Double
            },
            workspace,
            contractor,
            start,
            iterations,
            counts,
            stop_requested,
            pair_type,
        };
        state.evaluate().await?;
        // For odd m, f(-x) = -f(x), so one sign of x is the better. An informed start is only a
        // line, so it takes that sign. So does a start for n = 1, where no curve leads from x to -x.
        let may_negate = dim == 1 || start < job.informed.len();
        if may_negate && objective.order % 2 == 1 && state.point().value > 0.0 {
            state.move_by(|x, _, _| scale(-1.0, x)).await?;
        }
        Ok(state)
    }

    /// Ends the run at the current point, which is classified if the run has converged.
    pub fn finish(mut self, status: Status) -> Result<Endpoint, Error> {
        let pair_type = match (status, self.pair_type) {
            (Status::Converged, Some(known)) => known,
            (Status::Converged, None) => self.classify()?.pair_type,
            _ => PairType::Unknown,
        };
        let value = self.objective().user_value(self.point().value);
        if !value.is_finite() {
            return Err(Error::NotFinite("A"));
        }
        let Self { start, iterations, counts: Counts { backtracks, contractions }, .. } = self;
        let residual = self.residual();
        let run = Run { start, status, value, residual, iterations, backtracks, contractions };
        tracing::debug!(?status, value, run.residual, run.iterations, "ended");
        self.job.observer.finished(&run);
        let Iterate { ref x, value, value_scale, residual, .. } = *self.point();
        // Runs are compared in the job's units, so any rescaling during this one is undone.
        let unit = self.job.objective.a_factor / self.objective.a_factor;
        let (value, value_scale) = (unit * value, unit * value_scale);
        Ok(Endpoint { run, x: copy(x)?, pair_type, value, value_scale, residual })
    }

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

    /// Rescales A to size 1 at this point if its size has left the safe range, and says whether it
    /// did. At a high order, A xᵐ can grow so much during a run that its square would overflow.
    pub fn rescale(&mut self) -> bool {
        let size = self.point().gradient_scale;
        if (SAFE_SIZE.recip()..SAFE_SIZE).contains(&size) {
            return false;
        }
        let factor = inverse_power_of_two(size);
        self.objective.a_factor *= factor;
        self.workspace.point.rescale(factor);
        true
    }

    /// Normalises x and evaluates the objective there.
    async fn evaluate(&mut self) -> Result<(), Error> {
        let Workspace { point, direction, .. } = self.workspace;
        contract(self.contractor, self.precision, point, direction).await;
        self.counts.contractions += 1;
        self.objective.complete(point, &mut self.contractor.shared.scratch.borrow_mut())
    }

    /// Changes x by `update(x, gradient, direction)`, and evaluates it. The old point is lost.
    pub async fn move_by(
        &mut self,
        update: impl FnOnce(&mut [f64], &[f64], &[f64]),
    ) -> Result<(), Error> {
        let Workspace { point, direction, .. } = self.workspace;
        update(&mut point.x, &point.gradient, direction);
        self.evaluate().await
    }

    /// Keeps F as the first work vector, by swapping the two buffers. The point then has no valid
    /// gradient, so the caller must move next.
    pub fn keep_gradient_as_work(&mut self) {
        swap(&mut self.workspace.point.gradient, &mut self.workspace.spare.iterate_mut().x);
    }

    /// Moves to x + αd, keeping the old point.
    pub async fn try_step(&mut self, alpha: f64) -> Result<(), Error> {
        let Workspace { point, spare, direction, .. } = self.workspace;
        let next = spare.iterate_mut();
        next.x.copy_from_slice(&point.x);
        axpy(alpha, direction, &mut next.x);
        swap(point, next);
        self.evaluate().await
    }

    /// Undoes [`try_step`](Self::try_step).
    pub fn take_back(&mut self) {
        swap(&mut self.workspace.point, self.workspace.spare.iterate_mut());
        self.counts.backtracks += 1;
    }

    /// Forms the matrix K at this point and at every later one, unless the problem is matrix-free.
    pub async fn start_forming_matrix(&mut self) -> Result<(), Error> {
        let (objective, Workspace { point, spare, direction, .. }) =
            (&self.objective, &mut *self.workspace);
        if !objective.problem.forms_matrix() || point.form == HessianForm::Dense {
            return Ok(());
        }
        if self.precision == Precision::Double && !self.job.batches_both_phases() {
            // This run's matrices will not be batched, so it leaves the batch of the other lanes.
            self.contractor = self.contractor.direct();
        }
        let form = match self.precision {
            Precision::Single => HessianForm::Single,
            Precision::Double => HessianForm::Dense,
        };
        point.reserve(point.x.len(), form)?;
        spare.reserve_like(point)?;
        contract(self.contractor, self.precision, point, direction).await;
        self.counts.contractions += 1;
        objective.complete_hessian(point, &mut self.contractor.shared.scratch.borrow_mut())
    }

    /// From here on, gradients are computed in double precision, and K is no longer updated.
    pub fn freeze_hessian(&mut self) {
        (self.precision, self.workspace.point.form) = (Precision::Double, HessianForm::Frozen);
    }

    /// Evaluates this point and every later one in double precision, with K. Too few runs need
    /// this to fill a batch, so the run contracts A by itself from here on.
    pub async fn leave_single_precision(&mut self) -> Result<(), Error> {
        (self.precision, self.contractor) = (Precision::Double, self.contractor.direct());
        let Workspace { point, spare, .. } = self.workspace;
        point.reserve(point.x.len(), HessianForm::Dense)?;
        spare.reserve_like(point)?;
        self.evaluate().await
    }

    /// Evaluates the point afresh in double precision, without K.
    pub async fn evaluate_gradient_exactly(&mut self) -> Result<(), Error> {
        (self.precision, self.workspace.point.form) = (Precision::Double, HessianForm::MatrixFree);
        self.evaluate().await
    }

    /// The type of the current point, if the frozen K shows a strict minimum in spite of its error.
    /// `drift` is the distance that x has moved since K was formed, relative to the length of x.
    pub fn classify_by_frozen_hessian(&mut self, drift: f64) -> Result<Option<PairType>, Error> {
        let (Workspace { point, direction, .. }, shared) =
            (&mut *self.workspace, self.contractor.shared);
        let classifier = &mut shared.classifier.borrow_mut();
        classifier.minimum_despite_drift(
            &self.objective,
            point,
            drift,
            direction,
            &mut shared.scratch.borrow_mut(),
        )
    }

    /// Sets up the curve x(α) along the direction.
    pub async fn trace_curve(&mut self, products: Products) -> Result<(), Error> {
        let (objective, Workspace { point, direction, curve, .. }) =
            (&self.objective, &mut *self.workspace);
        // The polynomials' coefficients grow like the powers of ‖d‖, up to the order. If those could
        // overflow or underflow, d is scaled by a power of two for the contraction.
        let length = products.square.sqrt();
        let highest = length.powi(objective.order.max(objective.b_order) as i32);
        let is_safe = (SAFE_SIZE.recip()..SAFE_SIZE).contains(&highest.sqrt().sqrt());
        let unit = if is_safe { 1.0 } else { inverse_power_of_two(length) };
        if !is_safe {
            scale(unit, direction);
        }
        let numerator = curve.numerator(objective)?;
        self.contractor.contract(Request::Line, &mut point.x, direction, numerator).await;
        self.counts.contractions += 1;
        curve.complete(
            objective,
            point,
            direction,
            unit,
            products,
            &mut self.contractor.shared.scratch.borrow_mut(),
        )?;
        if !is_safe {
            scale(unit.recip(), direction);
        }
        Ok(())
    }

    /// Classifies the current point. If f may still fall from it, the direction is set to the most
    /// promising way down.
    pub fn classify(&mut self) -> Result<Verdict, Error> {
        let scratch = &mut self.contractor.shared.scratch.borrow_mut();
        let Workspace { point, spare, direction, .. } = self.workspace;
        let classifier = &mut self.contractor.shared.classifier.borrow_mut();
        let verdict = classifier.classify(&self.objective, point, spare, direction, scratch)?;
        self.counts.contractions += verdict.contractions;
        Ok(verdict)
    }

    /// Records that the run ends at the current point, whose type is known.
    pub fn settle(&mut self, pair_type: PairType) {
        self.pair_type = Some(pair_type);
    }

    /// Shows the current iterate to the observer, and returns its residual.
    pub fn report(&mut self) -> f64 {
        let residual = self.residual();
        let (objective, Job { observer, stopped, method, .. }) = (&self.objective, self.job);
        let step = Step {
            start: self.start,
            iteration: self.iterations,
            residual,
            value: objective.user_value(self.point().value),
            x: &self.point().x,
            gradient: &self.point().gradient,
            direction: (*method == Method::Fcg).then_some(self.direction()),
            x_unit: objective.x_unit,
            gradient_unit: objective.gradient_unit(),
        };
        tracing::trace!(
            iteration = step.iteration,
            value = step.value,
            residual = step.residual,
            "step"
        );
        let control = observer.step(&step);
        if control == Control::StopAll {
            stopped.store(true, Ordering::Relaxed);
        }
        self.stop_requested |= control != Control::Continue;
        residual
    }

    /// Why no further iteration may be taken, if that is so.
    pub fn limit_reached(&self) -> Option<Status> {
        if self.stop_requested || self.job.stopped.load(Ordering::Relaxed) {
            return Some(Status::Stopped);
        }
        (self.iterations >= self.options().max_iterations).then_some(Status::IterationLimit)
    }

    /// Reports the current iterate, and says why the run should end there, if it should.
    pub fn check(&mut self) -> Option<Status> {
        match self.report() <= self.options().tolerance {
            true => Some(Status::Converged),
            false => self.limit_reached(),
        }
    }
}

/// Contracts A at the point: to A x^(m-2) if the point forms K, and otherwise to A x^(m-1).
async fn contract(
    contractor: Contractor<'_>,
    precision: Precision,
    point: &mut Iterate,
    direction: &mut Vec<f64>,
) {
    let (request, out) = match (point.form, precision) {
        (HessianForm::Single, _) => {
            return contractor.contract_single_matrix(&mut point.x, &mut point.single.of_a).await;
        }
        (HessianForm::Dense, _) => (Request::Matrix, &mut point.hessian),
        (_, Precision::Single) => (Request::SingleVector, &mut point.gradient),
        (_, Precision::Double) => (Request::Vector, &mut point.gradient),
    };
    contractor.contract(request, &mut point.x, direction, out).await;
}
