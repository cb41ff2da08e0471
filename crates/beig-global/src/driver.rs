//! Takes search and proof in turn, cheapest first, until the two meet.

use beig_check::{Certificate, Evidence, Form, is_stored, is_zero};
use beig_core::{Constraint, Control, Problem};
use symtensor::SymmetricTensor;

use crate::error::Error;
use crate::odd_order::odd_order_h;
use crate::options::{Options, end, sign};
use crate::perron::Comparison;
use crate::progress::{Clock, Progress, Stage};
use crate::result::{Extreme, Obstacle};
use crate::search::candidate::Candidate;
use crate::search::tasks::Search;
use crate::sos::plan;
use crate::sos::relaxation::{Aim, Relaxation};
use crate::verdict::{conclude, has_negative_value};

/// A gap this small beside the largest |λ| is rounding, which no further work removes.
const ROUNDING_GAP: f64 = 1e-10;
/// The first search takes this many seconds times N³: about a fifth of what a proof then takes; or,
/// where no gap can close, a few times what a loose bound takes.
const FIRST_SEARCH: (f64, f64) = (8e-10, 4e-10);
/// A time budget of this length allows as much as the default does.
const AMPLE_SECONDS: f64 = 10.0;
const HIGHEST_MULTIPLIER: usize = 4;
/// An attempt is repeated this often at most, when it has led to a better eigenpair.
const MOST_RETRIES: usize = 3;
/// The shares of a time budget by which each step ends.
mod share {
    pub const PERRON: f64 = 0.6;
    pub const FIRST_SEARCH: f64 = 0.15;
    pub const FIRST_PROOF: f64 = 0.6;
    pub const SECOND_SEARCH: f64 = 0.3;
    pub const LAST_PROOF: f64 = 0.85;
    /// Cheap bounds that cannot be tight get only this much.
    pub const LOOSE_PROOF: f64 = 0.4;
    pub const LAST_SEARCH: f64 = 0.97;
}

/// Finds the largest or smallest eigenvalue of `a`, and proves it where it can.
///
/// `b` is a `&`[`Kind`](beig_core::Kind) or a [`Constraint`]. H-eigenvalues of odd order are found
/// for a tensor whose entries off the diagonal have the sign of the end that is asked for.
///
/// # Errors
/// If the problem or an option is invalid. Not finding a proof is no error: see [`Extreme::proved`].
pub fn extreme<'a>(
    a: &'a dyn SymmetricTensor,
    b: impl Into<Constraint<'a>>,
    options: &Options,
) -> Result<Extreme, Error> {
    extreme_observed(a, b, options, &|_| Control::Continue)
}

/// [`extreme`], calling `observer` often, from any thread. An answer other than
/// [`Control::Continue`] ends the work with the best so far.
///
/// # Errors
/// As [`extreme`].
pub fn extreme_observed<'a>(
    a: &'a dyn SymmetricTensor,
    b: impl Into<Constraint<'a>>,
    options: &Options,
    observer: &(dyn Fn(Progress) -> Control + Sync),
) -> Result<Extreme, Error> {
    if let Some(seconds) =
        options.seconds.filter(|seconds| !(*seconds > 0.0 && seconds.is_finite()))
    {
        return Err(Error::Seconds(seconds));
    }
    let (constraint, clock) =
        (b.into(), &Clock::new(observer, options.seconds, sign(options.which)));
    beig_core::on_threads(options.threads, || {
        if matches!(constraint, Constraint::H) && a.order() % 2 == 1 {
            return odd_order_h(a, &constraint.to_tensor(a.order(), a.dim())?, options, clock);
        }
        let problem = &Problem::with_constraint(a, constraint)?;
        // The problem may hold a rounded copy of a given tensor, and a proof is about the original.
        let b = if let Constraint::B(b) = constraint { b } else { problem.b_tensor() };
        let search = Search::new(problem, options, clock)?;
        let (certificate, obstacle) = (None, Obstacle::TooLarge);
        let mut driver = Driver { a, b, problem, options, clock, search, certificate, obstacle };
        driver.run()?;
        Ok(driver.finish())
    })?
}

struct Driver<'a> {
    a: &'a dyn SymmetricTensor,
    b: &'a dyn SymmetricTensor,
    problem: &'a Problem<'a>,
    options: &'a Options,
    clock: &'a Clock<'a>,
    search: Search<'a>,
    /// The best that the checker has accepted.
    certificate: Option<Certificate>,
    /// What to blame, if no proof comes.
    obstacle: Obstacle,
}

impl Driver<'_> {
    fn run(&mut self) -> Result<(), Error> {
        let (clock, end) = (self.clock, end(self.options.which));
        let searching = |share| clock.until(share, Stage::Search);
        self.search.look_opposite(searching(share::FIRST_SEARCH))?;
        if is_zero(self.a) {
            self.certificate = Some(Certificate::new(end, 0.0, Evidence::Zero));
            self.search.try_start(self.search.best.vector.clone())?;
        }
        let comparison = Comparison::new(self.a, self.b, end);
        if let Some(comparison) = comparison.as_ref().filter(|found| found.is_one_signed) {
            self.obstacle = Obstacle::GapRemains;
            self.perron(comparison, share::PERRON)?;
        }
        if self.is_finished() {
            return Ok(());
        }
        let size = plan::size(self.problem, self.form(), 0);
        let can_close =
            self.allowance(0, share::FIRST_PROOF).is_some_and(|allowance| allowance.iterations > 0);
        let (seconds, proof_share) = match can_close {
            true => (FIRST_SEARCH.0, share::FIRST_PROOF),
            false => (FIRST_SEARCH.1, share::LOOSE_PROOF),
        };
        let tasks = self.search.tasks_in(seconds * size.powi(3)).min(self.search.default_tasks());
        self.search.run(tasks, searching(share::FIRST_SEARCH))?;
        self.squares(0, Aim::Strict, proof_share)?;
        if !can_close {
            self.search.run(2, searching(share::LAST_SEARCH))?;
        }
        if self.is_finished() {
            return Ok(());
        }
        let before = self.search.best.height;
        self.search.run(self.search.default_tasks(), searching(share::SECOND_SEARCH))?;
        if can_close && self.search.has_risen_from(before) {
            self.squares(0, Aim::Strict, share::FIRST_PROOF)?;
        }
        if let Some(comparison) = comparison.as_ref().filter(|found| !found.is_one_signed) {
            // It would take a short budget from the search, for a bound that is rarely tight.
            if clock.budget().is_none_or(|seconds| seconds >= AMPLE_SECONDS || can_close)
                && !self.is_finished()
            {
                self.perron(comparison, share::LAST_PROOF)?;
            }
        }
        for multiplier in 0..=HIGHEST_MULTIPLIER {
            if !can_close || self.is_proved() && multiplier > 0 {
                break;
            }
            if multiplier > 0 {
                self.squares(multiplier, Aim::Strict, share::LAST_PROOF)?;
            }
            self.squares(multiplier, Aim::Degenerate, share::LAST_PROOF)?;
        }
        if clock.budget().is_some() && !(self.is_proved() && self.search.best.converged) {
            self.search.run(usize::MAX, searching(share::LAST_SEARCH))?;
        }
        Ok(())
    }

    fn bound_height(&self) -> Option<f64> {
        Some(sign(self.options.which) * self.certificate.as_ref()?.bound())
    }

    fn gap(&self) -> f64 {
        self.bound_height().map_or(f64::INFINITY, |bound| (bound - self.search.best.height).abs())
    }

    fn is_proved(&self) -> bool {
        self.gap() <= Extreme::PROVED_GAP * self.search.largest()
    }

    /// A value that is small beside the largest is worth more work than being proved takes.
    fn is_finished(&self) -> bool {
        let best = &self.search.best;
        let enough =
            (Extreme::PROVED_GAP * best.height.abs()).max(ROUNDING_GAP * self.search.largest());
        self.clock.is_stopped() || self.gap() <= enough && best.converged
    }

    fn offer(&mut self, certificate: Option<Certificate>) {
        let (sign, known) = (sign(self.options.which), self.bound_height());
        if let Some(new) =
            certificate.filter(|new| known.is_none_or(|known| sign * new.bound() < known))
        {
            self.certificate = Some(new);
        }
    }

    fn perron(&mut self, comparison: &Comparison<'_>, share: f64) -> Result<(), Error> {
        let Some(vectors) = comparison.vectors(self.clock.until(share, Stage::Proof))? else {
            return Ok(());
        };
        self.offer(comparison.certify(vectors.positive));
        self.search.try_start(vectors.leading)?;
        if !self.is_finished() {
            // Where the iteration was slow, Newton's method may have found a better vector.
            self.offer(
                comparison.certify(self.search.best.vector.iter().map(|x| x.abs()).collect()),
            );
        }
        Ok(())
    }

    fn form(&self) -> Form {
        plan::form(self.problem.orders(), self.search.best.height / self.search.largest())
    }

    fn allowance(&self, multiplier: usize, share: f64) -> Option<plan::Allowance> {
        let deadline = self.clock.until(share, Stage::Proof);
        plan::allowance(self.problem, self.form(), multiplier, Some(deadline))
            .filter(|_| is_stored(self.a) && is_stored(self.b))
    }

    /// One attempt at a sum of squares, repeated if it points to a better eigenpair.
    fn squares(&mut self, multiplier: usize, aim: Aim, share: f64) -> Result<(), Error> {
        let deadline = self.clock.until(share, Stage::Proof);
        for _ in 0..=MOST_RETRIES {
            let allowance = self.allowance(multiplier, share).filter(|_| !self.is_finished());
            let is_worthwhile = |allowance: &plan::Allowance| {
                allowance.iterations > 0 || (multiplier, aim) == (0, Aim::Strict)
            };
            let Some(allowance) = allowance.filter(is_worthwhile) else { return Ok(()) };
            let Candidate { height, vector, .. } = &self.search.best;
            let claim =
                plan::claim(self.problem, self.form(), multiplier, vector, self.search.largest());
            let Some(relaxation) = Relaxation::new(
                self.a,
                self.b,
                end(self.options.which),
                claim,
                allowance,
                deadline,
            ) else {
                return Ok(());
            };
            if allowance.iterations > 0 {
                self.obstacle = Obstacle::GapRemains;
            }
            let is_optimal = aim == Aim::Degenerate && allowance.interior_point;
            let attempt = match is_optimal {
                true => relaxation.optimize(deadline),
                false => relaxation.split(*height, vector, aim, allowance.iterations, deadline),
            };
            self.offer(relaxation.certify(&attempt));
            let Some(x) = attempt.suggestion else { return Ok(()) };
            if !self.search.try_start(x)? || is_optimal {
                return Ok(());
            }
        }
        Ok(())
    }

    fn obstacle(&self) -> Obstacle {
        let default = plan::allowance(self.problem, self.form(), 0, None);
        let would_try = default.is_some_and(|allowance| allowance.iterations > 0);
        match self.obstacle {
            _ if self.clock.is_stopped() => Obstacle::Stopped,
            _ if !(is_stored(self.a) && is_stored(self.b)) => Obstacle::MatrixFree,
            _ if would_try
                && self.clock.budget().is_some_and(|seconds| seconds < AMPLE_SECONDS) =>
            {
                Obstacle::OutOfTime
            }
            obstacle => obstacle,
        }
    }

    fn finish(self) -> Extreme {
        let obstacle = (!self.is_proved()).then(|| self.obstacle());
        let (sign, largest) = (sign(self.options.which), self.search.largest());
        let Search { best, opposite, .. } = self.search;
        let lowest = if sign < 0.0 { &best } else { &opposite };
        let is_negative = has_negative_value(self.a, &lowest.vector, -lowest.height / largest);
        conclude(self.options, best, self.certificate, obstacle, is_negative)
    }
}
