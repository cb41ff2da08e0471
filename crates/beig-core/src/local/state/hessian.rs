//! Gives a run its Hessian K, and classifies its point by K.

use super::{RunState, Workspace};
use crate::classify::Verdict;
use crate::error::Error;
use crate::local::contractor::Request;
use crate::local::hessian::Hessian;
use crate::problem::iterate::HessianForm;
use crate::solution::PairType;
use crate::tolerance::SINGLE_ROUNDING;

impl RunState<'_> {
    /// Provides K at this point and at every later one: as a matrix, unless the problem is matrix-free.
    pub async fn require_hessian(&mut self) -> Result<(), Error> {
        if std::mem::replace(&mut self.needs_hessian, true)
            || !self.objective.problem.forms_matrix()
        {
            return Ok(());
        }
        if self.mixed.is_some() {
            self.workspace.models.clear();
            return self.evaluate().await;
        }
        if !self.job.batches_both_phases() {
            // This run's matrices will not be batched, so it leaves the batch of the other lanes.
            self.contractor = self.contractor.direct();
        }
        self.make_room_for_hessian()?;
        self.contract(Request::Matrix).await;
        self.objective.complete_hessian(&mut self.workspace.point, &mut self.contractor.scratch());
        Ok(())
    }

    pub(super) fn make_room_for_hessian(&mut self) -> Result<(), Error> {
        let Workspace { point, spare, .. } = self.workspace;
        point.reserve(point.x.len(), HessianForm::Dense)?;
        spare.reserve_like(point)
    }

    /// Classifies the current point. If f may still fall from it, the direction is set to one
    /// along which to try.
    pub fn classify(&mut self) -> Result<Verdict, Error> {
        if !self.options().classify {
            return Ok(Verdict {
                pair_type: PairType::Unknown,
                may_descend: false,
                contractions: 0,
            });
        }
        let (objective, scratch) = (&self.objective, &mut *self.contractor.scratch());
        let Workspace { point, spare, direction, models, .. } = self.workspace;
        let classifier = &mut self.contractor.shared.classifier.borrow_mut();
        if models.current().exists() {
            let hessian = Hessian::new(objective, point, models.current());
            let write = |out: &mut [f64], scratch: &mut _| hessian.write_from_model(out, scratch);
            let drift = SINGLE_ROUNDING + models.current().distance_to_matrix(&point.x);
            let clear = classifier
                .minimum_despite_drift(objective, point, write, drift, direction, scratch)?;
            if let Some(pair_type) = clear {
                return Ok(Verdict { pair_type, may_descend: false, contractions: 0 });
            }
        }
        let verdict = classifier.classify(objective, point, spare, direction, scratch)?;
        self.counts.contractions += verdict.contractions;
        Ok(verdict)
    }

    /// Records that the run ends at the current point, whose type is known.
    pub fn settle(&mut self, pair_type: PairType) {
        self.pair_type = Some(pair_type);
    }
}
