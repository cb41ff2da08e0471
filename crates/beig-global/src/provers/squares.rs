//! Bounds from a sum of squares.

use beig_check::Form;
use beig_core::KindName;

use super::prover::{Cost, EARLY_SHARE, LATE_SHARE, Prover};
use crate::error::Error;
use crate::obstacle::Obstacle;
use crate::progress::{Deadline, Stage};
use crate::sos::plan::{self, Allowance};
use crate::sos::relaxation::{Aim, Relaxation, Repair};
use crate::sos::variables::Variables;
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
        work.height_at_first_squares = work.search().best.height;
        Ok(())
    }
}

impl Prover for Again {
    fn cost(&self, _: &Work<'_>) -> Cost {
        Cost::High
    }

    fn applies(&self, work: &Work<'_>) -> bool {
        can_close(work) && work.search().has_risen_from(work.height_at_first_squares)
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
        // A multiplier closes a true gap, and only adds to rounding errors.
        let has_gap = || !work.is_proved() && work.obstacle() != Some(Obstacle::Rounding);
        can_close(work) && (self.multiplier == 0 || has_gap())
    }

    fn attempt(&self, work: &mut Work<'_>) -> Result<(), Error> {
        if self.multiplier > 0 {
            look_for_squares(work, self.multiplier, Aim::Strict, LATE_SHARE)?;
        }
        look_for_squares(work, self.multiplier, Aim::Degenerate, LATE_SHARE)
    }
}

fn form(work: &Work<'_>) -> Form {
    plan::form(work.problem.orders(), || {
        let height = work.search().best.height;
        // A bound of 0 proves a height that is negative by less than the gap allowed.
        work.found().map_or(height, |found| height + 0.5 * found.allowed_gap()) < 0.0
    })
}

fn can_close(work: &Work<'_>) -> bool {
    let deadline = work.clock.until(EARLY_SHARE, Stage::Proof);
    let allowance = || plan::allowance(work.problem, form(work), 0, Some(deadline));
    let decide = || work.has_entries() && allowance().is_ok_and(Allowance::can_close);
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
    for _ in 0..=MOST_RETRIES {
        if work.is_finished() {
            break;
        }
        let allowance = plan::allowance(work.problem, form(work), multiplier, Some(deadline));
        if !allowance.is_ok_and(Allowance::can_close) {
            let by_default = plan::allowance(work.problem, form(work), multiplier, None);
            work.blame(match by_default.map(Allowance::can_close) {
                Ok(true) => Obstacle::OutOfTime,
                Ok(false) => Obstacle::TooLarge,
                // A multiplier is an extra, so the limits that it meets are not the problem's.
                Err(_) if multiplier > 0 => Obstacle::TooLarge,
                Err(obstacle) => obstacle,
            });
        }
        let takes_loose_bound = (multiplier, aim) == (0, Aim::Strict);
        let allowance =
            allowance.ok().filter(|allowance| allowance.can_close() || takes_loose_bound);
        let Some(allowance) = allowance else { break };
        if !(Trial { multiplier, aim, allowance, deadline }).run(work)? {
            break;
        }
    }
    Ok(())
}

#[derive(Clone, Copy)]
struct Trial<'a> {
    multiplier: usize,
    aim: Aim,
    allowance: Allowance,
    deadline: Deadline<'a>,
}

/// How a trial ended in one choice of variables.
struct Ending {
    /// What is at fault if its bound proves nothing.
    obstacle: Obstacle,
    found_better: bool,
}

impl Trial<'_> {
    /// Tries the search's units, if it has any, and then the variables that even out B. Returns
    /// whether it found a better eigenpair, at which it is worth repeating.
    fn run(self, work: &mut Work<'_>) -> Result<bool, Error> {
        let mut first = None;
        let in_units = work.search().units().cloned().map(Variables::Units);
        for variables in in_units.into_iter().chain([Variables::Whitened]) {
            let Some(ending) = self.run_in(&variables, work)? else { continue };
            if ending.found_better {
                work.blame(Obstacle::GapRemains);
                return Ok(true);
            }
            first.get_or_insert(ending.obstacle);
            if work.is_proved() {
                break;
            }
        }
        if self.allowance.can_close() {
            work.blame(match first {
                _ if self.deadline.has_passed() => Obstacle::OutOfTime,
                Some(obstacle) => obstacle,
                None if work.problem.kind() == KindName::B => Obstacle::UnsuitableB,
                None if work.problem.kind() == KindName::H => Obstacle::OrderTooHigh,
                None => Obstacle::Rounding,
            });
        }
        Ok(false)
    }

    /// `None` if no positive definite Gram matrix was found to start from.
    fn run_in(self, variables: &Variables, work: &mut Work<'_>) -> Result<Option<Ending>, Error> {
        let Self { multiplier, aim, allowance, deadline } = self;
        let best = &work.search().best;
        let claim = variables.claim(
            work.problem,
            form(work),
            multiplier,
            &best.vector,
            work.search().largest(),
        );
        let repair = match variables {
            Variables::Whitened => Repair::WithG,
            Variables::Units(_) => Repair::FromAbove { height: best.height },
        };
        let relaxation =
            Relaxation::new(work.a, work.b, work.end, claim, repair, allowance, deadline);
        let Some(relaxation) = relaxation else { return Ok(None) };
        // Splitting reaches a degenerate extreme slowly, so there it aims only at a proof.
        let is_interior = relaxation.suits_interior_point(aim, allowance);
        let gap =
            work.found().map_or(f64::INFINITY, |found| match aim == Aim::Strict || is_interior {
                true => found.wanted_gap(),
                false => found.allowed_gap(),
            });
        let goal = relaxation.rise_for(best.height, gap);
        let attempt = match is_interior {
            true => relaxation.optimize(goal, deadline),
            false => relaxation.split(
                best.height,
                &best.vector,
                aim,
                goal,
                allowance.iterations,
                deadline,
            ),
        };
        let certificate = relaxation.certify(&attempt);
        let bound = certificate.as_ref().map(|certificate| certificate.height());
        work.offer(certificate);
        let has_risen = attempt.suggestion.map_or(Ok(false), |x| work.try_start(&x))?;
        let obstacle = match bound {
            Some(bound) if !relaxation.is_rounding(work.search().best.height, bound) => {
                Obstacle::GapRemains
            }
            _ => Obstacle::Rounding,
        };
        // The interior-point method does not use the eigenpair, so a better one would not help it.
        Ok(Some(Ending { obstacle, found_better: has_risen && !is_interior }))
    }
}
