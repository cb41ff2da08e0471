//! How a run begins, from its first point, and how it ends, as an endpoint.

use beig_linalg::{copy, fill_uniform, normalize, resize, scale};

use super::precision::Progress;
use super::{Counts, RunState, Workspace};
use crate::error::Error;
use crate::local::contractor::Contractor;
use crate::local::endpoint::Endpoint;
use crate::local::job::Job;
use crate::options::Starts;
use crate::problem::iterate::Iterate;
use crate::solution::{PairType, Run, Status};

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
        let Workspace { point, spare, direction, preconditioned, models, .. } = workspace;
        models.clear();
        point.reserve(dim, job.first_form())?;
        spare.reserve_like(point)?;
        resize(direction, dim)?;
        for vector in preconditioned {
            resize(vector, if metric.is_identity() { 0 } else { dim })?;
        }
        if let Starts::Given(vectors) = &options.starts {
            point.x.copy_from_slice(&vectors[start]);
        } else if let Some(informed) = job.informed.get(start) {
            informed.write(metric, &mut point.x, &mut contractor.scratch());
        } else {
            fill_uniform(options.seed, start as u64, &mut point.x);
            metric.unwhiten(&mut point.x, &mut contractor.scratch());
        }
        normalize(&mut point.x);
        let (iterations, counts, stop_requested, pair_type) = Default::default();
        let mut state = Self {
            job,
            objective: *objective,
            mixed: job.single.map(|_| Progress::NONE_YET),
            recent_residuals: [f64::INFINITY; 2],
            needs_hessian: job.is_second_order(),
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
    pub async fn finish(mut self, status: Status) -> Result<Endpoint, Error> {
        self.confirm().await?;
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
}
