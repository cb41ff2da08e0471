//! Proves a form in few variables by Bernstein subdivision, at any order and with any definite B.

use beig_check::{Certificate, Evidence, Form, Outcome};

use super::prover::{Cost, LATE_SHARE, Prover};
use crate::error::Error;
use crate::progress::Stage;
use crate::sos::plan;
use crate::sos::variables::{Variables, from_variables};
use crate::subdivision::subdivision;
use crate::work::Work;

/// Up to this many variables and from this order on, subdivision is faster than a sum of squares.
const FIRST_UP_TO: usize = 4;
const FIRST_FROM_ORDER: usize = 9;
/// The bound is tried at these shares of the gap that counts as a proof.
const GAP_SHARES: [f64; 2] = [1e-3, 0.3];
/// A subdivision is repeated this often at most, when it has met a better eigenpair.
const MOST_RETRIES: usize = 8;
/// The search before it takes this many seconds, since a subdivision finds what the search has missed.
const SEARCH_SECONDS: f64 = 0.02;
/// The share of a time budget by which it gives way, where a sum of squares can follow.
const FIRST_SHARE: f64 = 0.3;

#[derive(PartialEq)]
pub(super) enum Bernstein {
    /// Before any sum of squares.
    First,
    /// For what the first sums of squares have left open.
    Late,
}

impl Prover for Bernstein {
    fn cost(&self, work: &Work<'_>) -> Cost {
        if self.applies(work) {
            Cost::Moderate { search_seconds: SEARCH_SECONDS }
        } else {
            Cost::Slight
        }
    }

    fn applies(&self, work: &Work<'_>) -> bool {
        let (dim, orders) = (work.a.dim(), work.problem.orders());
        let comes_first = dim <= FIRST_UP_TO && orders.0.max(orders.1) >= FIRST_FROM_ORDER;
        comes_first == (*self == Self::First)
            && !work.is_proved()
            && work.has_entries()
            && subdivision(dim, orders, None).is_some()
    }

    fn attempt(&self, work: &mut Work<'_>) -> Result<(), Error> {
        let has_successor = *self == Self::First && plan::may_close(work.problem);
        let deadline =
            work.clock.until(if has_successor { FIRST_SHARE } else { LATE_SHARE }, Stage::Proof);
        let (mut shares, mut retries) = (GAP_SHARES.iter().peekable(), 0..MOST_RETRIES);
        while let (Some(share), Some(found)) = (shares.peek(), work.found()) {
            let (search, dim) = (work.search(), work.a.dim());
            let variables = search.units().cloned().map_or(Variables::Whitened, Variables::Units);
            let claim = variables.claim(
                work.problem,
                Form::Direct,
                0,
                &search.best.vector,
                search.largest(),
            );
            let Some(settings) = subdivision(dim, work.problem.orders(), claim.transform.clone())
            else {
                break;
            };
            let height = found.value.enclosure.high + *share * found.allowed_gap();
            match settings.run(work.a, work.b, work.end, height, &|| deadline.has_passed()) {
                // `run` is the checker's own, so the certificate needs no second check.
                Ok(Outcome::Holds) => {
                    work.offer(Some(Certificate::new(
                        work.end,
                        work.end.sign() * height,
                        Evidence::Bernstein(settings),
                    )));
                    break;
                }
                Ok(Outcome::Reached(u))
                    if retries.next().is_some()
                        && work.try_start(&from_variables(&claim, &u, dim))? => {}
                Ok(Outcome::Undecided) if has_successor => break,
                _ => _ = shares.next(),
            }
        }
        Ok(())
    }
}
