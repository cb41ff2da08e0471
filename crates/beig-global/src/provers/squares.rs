//! Bounds from a sum of squares.

use beig_check::Form;

use super::prover::{Cost, EARLY_SHARE, LATE_SHARE, Prover};
use crate::error::Error;
use crate::progress::Stage;
use crate::search::candidate::Candidate;
use crate::sos::plan::{self, Allowance};
use crate::sos::relaxation::{Aim, Relaxation};
use crate::work::Work;

/// The search before the first attempt takes this many seconds times N³, for Gram matrices of size
/// N. That is about a fifth of what the proof then takes.
const SEARCH_BEFORE_PROOF: f64 = 8e-10;
/// The same where no gap can close. That is a few times what the loose bound takes.
const SEARCH_BEFORE_LOOSE_BOUND: f64 = 4e-10;
/// The share of a time budget by which a loose bound ends.
const LOOSE_SHARE: f64 = 0.4;
/// An attempt is repeated this often at most, when it has led to a better eigenpair.
const MOST_RETRIES: usize = 3;

/// The attempt that proves most tensors. On one that is too large, it gives a loose bound.
pub(super) struct First;

/// The same attempt, if the full search has found a better eigenpair since.
pub(super) struct Again;

/// For an extreme that is flat, or taken at many points, or not a sum of squares until the
/// polynomial is multiplied by this power of ‖u‖².
pub(super) struct Thorough {
    pub multiplier: usize,
}

impl Prover for First {
    fn cost(&self, work: &Work<'_>) -> Cost {
        let seconds = if can_close(work) { SEARCH_BEFORE_PROOF } else { SEARCH_BEFORE_LOOSE_BOUND };
        Cost::Moderate { search_seconds: seconds * plan::size(work.problem, form(work), 0).powi(3) }
    }

    fn applies(&self, work: &Work<'_>) -> bool {
        work.has_entries()
    }

    fn attempt(&self, work: &mut Work<'_>) -> Result<(), Error> {
        let share = if can_close(work) { EARLY_SHARE } else { LOOSE_SHARE };
        look_for_squares(work, 0, Aim::Strict, share)?;
        work.height_at_first_squares = work.search.best.height;
        Ok(())
    }
}

impl Prover for Again {
    fn cost(&self, _: &Work<'_>) -> Cost {
        Cost::High
    }

    fn applies(&self, work: &Work<'_>) -> bool {
        can_close(work) && work.search.has_risen_from(work.height_at_first_squares)
    }

    fn attempt(&self, work: &mut Work<'_>) -> Result<(), Error> {
        look_for_squares(work, 0, Aim::Strict, EARLY_SHARE)
    }
}

impl Prover for Thorough {
    fn cost(&self, _: &Work<'_>) -> Cost {
        Cost::High
    }

    fn applies(&self, work: &Work<'_>) -> bool {
        can_close(work) && (self.multiplier == 0 || !work.is_proved())
    }

    fn attempt(&self, work: &mut Work<'_>) -> Result<(), Error> {
        if self.multiplier > 0 {
            look_for_squares(work, self.multiplier, Aim::Strict, LATE_SHARE)?;
        }
        look_for_squares(work, self.multiplier, Aim::Degenerate, LATE_SHARE)
    }
}

fn form(work: &Work<'_>) -> Form {
    plan::form(work.problem.orders(), work.relative_height())
}

fn allowance(work: &Work<'_>, multiplier: usize, share: f64) -> Option<Allowance> {
    let deadline = work.clock.until(share, Stage::Proof);
    plan::allowance(work.problem, form(work), multiplier, Some(deadline))
}

fn can_close(work: &Work<'_>) -> bool {
    let decide =
        || work.has_entries() && allowance(work, 0, EARLY_SHARE).is_some_and(Allowance::can_close);
    *work.squares_can_close.get_or_init(decide)
}

/// One attempt, which ends by this share of the budget. It is repeated if it points to a better
/// eigenpair.
fn look_for_squares(
    work: &mut Work<'_>,
    multiplier: usize,
    aim: Aim,
    share: f64,
) -> Result<(), Error> {
    let deadline = work.clock.until(share, Stage::Proof);
    let takes_loose_bound = (multiplier, aim) == (0, Aim::Strict);
    for _ in 0..=MOST_RETRIES {
        let Some(allowance) = allowance(work, multiplier, share) else { break };
        if work.is_finished() || !(allowance.can_close() || takes_loose_bound) {
            break;
        }
        let (Candidate { height, vector, .. }, largest) =
            (&work.search.best, work.search.largest());
        let claim = plan::claim(work.problem, form(work), multiplier, vector, largest);
        let relaxation = Relaxation::new(work.a, work.b, work.end, claim, allowance, deadline);
        let Some(relaxation) = relaxation else { break };
        work.tried_tight_bound |= allowance.can_close();
        // The interior-point method does not use the eigenpair, so a better one would not help it.
        let is_final = aim == Aim::Degenerate && allowance.interior_point;
        let attempt = match is_final {
            true => relaxation.optimize(deadline),
            false => relaxation.split(*height, vector, aim, allowance.iterations, deadline),
        };
        work.offer(relaxation.certify(&attempt));
        let Some(x) = attempt.suggestion else { break };
        if !work.search.try_start(x)? || is_final {
            break;
        }
    }
    Ok(())
}
