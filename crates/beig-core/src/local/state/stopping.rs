//! Shows each iterate to the observer, and decides when a run must stop.

use std::sync::atomic::Ordering;

use super::RunState;
use crate::local::job::Job;
use crate::observer::{Control, Step};
use crate::options::Method;
use crate::solution::Status;

impl RunState<'_> {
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
            basis: None,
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
