//! Bounds from a Perron vector, where B is diagonal and of the order of A.

use super::prover::{Cost, EARLY_SHARE, LATE_SHARE, Prover};
use crate::error::Error;
use crate::obstacle::Obstacle;
use crate::progress::{Deadline, Stage};
use crate::work::Work;

/// For entries of one sign off the diagonal. The bound is then the extreme itself.
pub(super) struct OneSigned;

/// For entries of both signs, where the bound is rarely tight.
pub(super) struct MixedSigns;

impl Prover for OneSigned {
    fn cost(&self, _: &Work<'_>) -> Cost {
        Cost::Slight
    }

    fn applies(&self, work: &Work<'_>) -> bool {
        work.comparison.as_ref().is_some_and(|found| found.is_one_signed)
    }

    fn attempt(&self, work: &mut Work<'_>) -> Result<(), Error> {
        bound(work, EARLY_SHARE)
    }
}

impl Prover for MixedSigns {
    fn cost(&self, _: &Work<'_>) -> Cost {
        Cost::High
    }

    fn applies(&self, work: &Work<'_>) -> bool {
        // On a large tensor, a short budget is better spent on the search.
        let has_time = !work.clock.is_short() || work.squares_can_close.get() == Some(&true);
        has_time && work.comparison.as_ref().is_some_and(|found| !found.is_one_signed)
    }

    fn attempt(&self, work: &mut Work<'_>) -> Result<(), Error> {
        bound(work, LATE_SHARE)
    }
}

/// What keeps the Perron vector of a one-signed tensor from a proof, if anything does.
pub(crate) fn obstacle(converged: bool, deadline: Deadline<'_>) -> Obstacle {
    match converged {
        true => Obstacle::Rounding,
        false if deadline.has_passed() => Obstacle::OutOfTime,
        false => Obstacle::SlowConvergence,
    }
}

/// Only one of the two provers applies to a tensor, so this uses the comparison up.
fn bound(work: &mut Work<'_>, share: f64) -> Result<(), Error> {
    let Some(comparison) = work.comparison.take() else { return Ok(()) };
    let deadline = work.clock.until(share, Stage::Proof);
    let Some(vectors) = comparison.vectors(deadline)? else { return Ok(()) };
    if comparison.is_one_signed {
        work.blame(obstacle(vectors.converged, deadline));
    }
    work.offer(comparison.certify(vectors.positive));
    work.try_start(&vectors.leading)?;
    if !work.is_finished() {
        // Where the iteration was slow, Newton's method may have found a better vector.
        work.offer(comparison.certify(work.search().best.vector.iter().map(|x| x.abs()).collect()));
    }
    Ok(())
}
