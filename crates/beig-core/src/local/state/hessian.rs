//! Changes how a run holds its Hessian K and in which precision, and classifies its point by K.

use super::moves::contract;
use super::{Precision, RunState, Workspace};
use crate::classify::Verdict;
use crate::error::Error;
use crate::problem::iterate::HessianForm;
use crate::solution::PairType;

impl RunState<'_> {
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

    /// Classifies the current point. If f may still fall from it, the direction is set to one
    /// along which to try.
    pub fn classify(&mut self) -> Result<Verdict, Error> {
        let scratch = &mut self.contractor.shared.scratch.borrow_mut();
        let Workspace { point, spare, direction, .. } = self.workspace;
        let classifier = &mut self.contractor.shared.classifier.borrow_mut();
        let verdict = classifier.classify(&self.objective, point, spare, direction, scratch)?;
        self.counts.contractions += verdict.contractions;
        Ok(verdict)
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

    /// Records that the run ends at the current point, whose type is known.
    pub fn settle(&mut self, pair_type: PairType) {
        self.pair_type = Some(pair_type);
    }
}
