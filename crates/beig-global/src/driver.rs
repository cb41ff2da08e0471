//! Takes search and proof in turn, cheapest first, until the two meet.

use beig_check::Kind;
use beig_core::{Constraint, Control, Problem};
use symtensor::SymmetricTensor;

use crate::budget::check_seconds;
use crate::error::Error;
use crate::odd_order::odd_order_h;
use crate::options::{Options, sign};
use crate::orthant::over_nonnegative;
use crate::progress::{Clock, Progress, Stage};
use crate::provers::{self, Cost};
use crate::result::Extreme;
use crate::search::cost::search_limit;
use crate::work::Work;

/// The shares of a time budget by which the short search, the full one and the last one end.
const SHORT_SEARCH_SHARE: f64 = 0.15;
const FULL_SEARCH_SHARE: f64 = 0.3;
const LAST_SEARCH_SHARE: f64 = 0.97;
/// The proof that B is positive definite comes last, and may overrun the budget up to this multiple.
const B_PROOF_SHARE: f64 = 1.2;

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
    check_seconds(options.seconds)?;
    let clock = Clock::new(observer, options.seconds, sign(options.which));
    let (constraint, clock) = (b.into(), &clock.with_search_limit(search_limit(a)));
    beig_core::on_threads(options.threads, || solve(a, constraint, options, clock))?
}

fn solve(
    a: &dyn SymmetricTensor,
    constraint: Constraint<'_>,
    options: &Options,
    clock: &Clock<'_>,
) -> Result<Extreme, Error> {
    if options.nonnegative {
        return over_nonnegative(a, constraint, options, clock, solve);
    }
    if matches!(constraint, Constraint::H) && a.order() % 2 == 1 {
        return odd_order_h(a, &constraint.to_tensor(a.order(), a.dim())?, options, clock);
    }
    let problem = &Problem::with_constraint(a, constraint)?;
    // The problem may hold a rounded copy of a given tensor, and a proof is about the original.
    let b = if let Constraint::B(b) = constraint { b } else { problem.b_tensor() };
    let mut work = Work::new(problem, b, options, clock, solve)?;
    search_and_prove(&mut work)?;
    let kind = match constraint {
        Constraint::Z => Kind::Z,
        Constraint::H => Kind::H,
        Constraint::D(_) => Kind::D,
        _ => Kind::B,
    };
    Ok(work.finish(kind, clock.until(B_PROOF_SHARE, Stage::Proof)))
}

fn search_and_prove(work: &mut Work<'_>) -> Result<(), Error> {
    let clock = work.clock;
    let searching = |share| clock.until(share, Stage::Search);
    work.look_opposite(searching(SHORT_SEARCH_SHARE))?;
    for prover in provers::cheapest_first() {
        if work.is_finished() {
            return Ok(());
        }
        // A proof fails unless the extreme has been found, so a costlier one waits for more search.
        let full = work.search().default_tasks();
        match prover.cost(work) {
            Cost::Slight => {}
            Cost::Moderate { search_seconds } => {
                let tasks = work.search().tasks_in(search_seconds).min(full);
                work.run_search(tasks, searching(SHORT_SEARCH_SHARE))?;
            }
            Cost::High => work.run_search(full, searching(FULL_SEARCH_SHARE))?,
        }
        if !work.is_finished() && prover.applies(work) {
            prover.attempt(work)?;
        }
    }
    if clock.budget().is_some() && !(work.is_proved() && work.search().best.converged) {
        work.run_search(usize::MAX, searching(LAST_SEARCH_SHARE))?;
    }
    Ok(())
}
