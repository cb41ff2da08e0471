//! What the search and the provers have reached so far.

use std::cell::OnceCell;

use beig_check::{
    Certificate, End, Evidence, Value, diagonal_weights, height_at, is_definite_matrix, is_stored,
};
use beig_core::{Constraint, Problem};
use symtensor::SymmetricTensor;

use crate::comparison::Comparison;
use crate::error::Error;
use crate::exact_zero;
use crate::obstacle::Obstacle;
use crate::options::{Options, end};
use crate::progress::{Clock, Deadline};
use crate::result::Extreme;
use crate::rule::Found;
use crate::search::candidate::Candidate;
use crate::search::tasks::Search;
use crate::sos::definite::prove_definite;
use crate::subdivision::subdivision;
use crate::units::Axes;
use crate::verdict::{Outcome, conclude, has_nonpositive_value};

/// A height below this share of the largest |λ| may need units of its own.
const SMALL: f64 = 1e-2;
/// A height below this share of the largest |λ| may be an exact zero.
const NEARLY_ZERO: f64 = 1e-6;
/// Units resolve heights down to this share of the sizes of the terms. Where those cancel further,
/// the rest is rounding in any units.
const RESOLVED_SHARE: f64 = 1e-2;
/// The lowest level of units, as a share of the largest |λ|. It keeps their powers in range.
const LOWEST_LEVEL: f64 = 1e-150;
/// An interval wider than this share of a variable's terms may hide an extreme that they cause.
const HIDING_SHARE: f64 = 1e-4;
/// Units are kept while the level that the best height needs is within this factor of theirs.
const SAME_LEVEL: f64 = 10.0;
/// Each change of units gains eight digits or more. This limit ends a cycle among tied extremes.
const MOST_CHANGES_OF_UNITS: usize = 24;

/// Finds and proves the extreme of a smaller problem.
pub(crate) type Solver =
    fn(&dyn SymmetricTensor, Constraint<'_>, &Options, &Clock<'_>) -> Result<Extreme, Error>;

pub(crate) struct Work<'a> {
    pub problem: &'a Problem<'a>,
    pub a: &'a dyn SymmetricTensor,
    /// B with the entries that the caller gave.
    pub b: &'a dyn SymmetricTensor,
    pub end: End,
    pub options: &'a Options,
    pub solver: Solver,
    pub clock: &'a Clock<'a>,
    search: Search<'a>,
    axes: Option<Axes<'a>>,
    changes_of_units: usize,
    /// The checker's view of the best vector. It takes a slow pass over the entries, so it is
    /// computed only when it is needed.
    value: OnceCell<Option<Value>>,
    /// A vector at which the form is exactly zero.
    zero: Option<Candidate>,
    /// The best small height so far that is not mostly rounding error.
    certain: Option<Candidate>,
    /// The tightest certificate that the checker has accepted.
    certificate: Option<Certificate>,
    /// What kept the attempts so far from a proof.
    obstacle: Option<Obstacle>,
    /// Whether a prover has done all that can be done.
    is_settled: bool,
    /// Whether a sum of squares can afford the iterations to be tight. It is decided once.
    pub squares_can_close: OnceCell<bool>,
    /// The best height after the first attempt at a sum of squares.
    pub height_at_first_squares: f64,
    /// What a Perron vector would bound, if B allows one.
    pub comparison: Option<Comparison<'a>>,
}

impl<'a> Work<'a> {
    pub fn new(
        problem: &'a Problem<'a>,
        b: &'a dyn SymmetricTensor,
        options: &'a Options,
        clock: &'a Clock<'a>,
        solver: Solver,
    ) -> Result<Self, Error> {
        let (a, end) = (problem.a_tensor(), end(options.which));
        Ok(Self {
            problem,
            a,
            b,
            end,
            options,
            solver,
            is_settled: false,
            clock,
            search: Search::new(problem, options, clock)?,
            axes: Axes::new(problem),
            changes_of_units: 0,
            value: OnceCell::new(),
            zero: None,
            certain: None,
            certificate: None,
            obstacle: None,
            squares_can_close: OnceCell::new(),
            height_at_first_squares: f64::NEG_INFINITY,
            comparison: Comparison::new(a, b, end),
        })
    }

    pub fn search(&self) -> &Search<'a> {
        &self.search
    }

    /// A few steps toward the other end, to learn the size of the eigenvalues.
    pub fn look_opposite(&mut self, deadline: Deadline<'_>) -> Result<(), Error> {
        self.search.look_opposite(deadline)
    }

    /// Searches until this many tasks are done in the present units, or until the deadline.
    pub fn run_search(&mut self, tasks: usize, deadline: Deadline<'_>) -> Result<(), Error> {
        loop {
            let before = self.search.best.clone();
            if self.is_sufficient() || !self.search.advance(tasks, deadline)? {
                return Ok(());
            }
            if self.search.best != before {
                self.review_best()?;
            }
        }
    }

    /// Polishes a vector, and says whether it led higher than rounding explains.
    pub fn try_start(&mut self, x: &[f64]) -> Result<bool, Error> {
        let before = self.search.best.height;
        self.search.try_start(x)?;
        self.review_best()?;
        Ok(self.search.has_risen_from(before))
    }

    /// Takes a vector that should be an eigenvector already, and polishes it only if it is not.
    pub fn try_eigenvector(&mut self, x: &[f64]) -> Result<(), Error> {
        if !self.search.try_eigenvector(x) {
            self.search.try_start(x)?;
        }
        self.review_best()
    }

    /// After a new best vector: replaces it by an exact zero if it is near one, and moves the search
    /// to the units that its height needs.
    fn review_best(&mut self) -> Result<(), Error> {
        loop {
            self.value.take();
            self.round_to_zero();
            self.prefer_certain_height()?;
            let (needed, present) =
                (self.small_level(), self.search.units().map(|units| units.level));
            let is_near = |(one, other): (f64, f64)| one.max(other) <= SAME_LEVEL * one.min(other);
            if needed.zip(present).is_some_and(is_near)
                || self.changes_of_units == MOST_CHANGES_OF_UNITS
            {
                return Ok(());
            }
            let units = needed.zip(self.axes.as_ref()).and_then(|(level, axes)| axes.units(level));
            if units.is_none() && present.is_none() {
                return Ok(());
            }
            self.changes_of_units += 1;
            self.search.change_units(units)?;
        }
    }

    fn round_to_zero(&mut self) {
        if self.search.best.height.abs() > NEARLY_ZERO * self.largest() {
            return;
        }
        let Some(value) = self.value().filter(|value| value.enclosure.low <= 0.0) else { return };
        if !self.zero.as_ref().is_some_and(|zero| zero.converged) {
            let x = &self.search.best.vector;
            let new = exact_zero::find(self.problem, self.options.which, x, value.term_sizes);
            self.zero = new.or(self.zero.take());
        }
        if let Some(zero) = self.zero.as_ref().filter(|zero| zero.converged) {
            self.search.best = zero.clone();
            self.value.take();
        }
    }

    /// Where large terms cancel, the height of the best vector is mostly rounding error, and may only
    /// seem to beat a small height that is certain. That one then takes its place.
    fn prefer_certain_height(&mut self) -> Result<(), Error> {
        let is_small = self.search.best.height.abs() < SMALL * self.largest();
        let Some(found) = is_small.then(|| self.found()).flatten() else { return Ok(()) };
        if self.certain.is_none()
            && let Some(axis) = self.axes.as_ref().and_then(|axes| axes.highest(self.end))
        {
            self.certain = Some(Candidate::at(self.problem, self.options.which, &axis)?);
        }
        match self.certain.clone().filter(|certain| found.yields_to(certain.height)) {
            Some(certain) => (self.search.best, self.value) = (certain, OnceCell::new()),
            None if found.is_certain() => self.certain = Some(self.search.best.clone()),
            None => {}
        }
        Ok(())
    }

    /// The largest known |λ|.
    pub fn largest(&self) -> f64 {
        self.search.largest().max(self.axes.as_ref().map_or(0.0, Axes::largest))
    }

    /// The size of height that the search and the proof must resolve, if it is small beside the
    /// largest.
    fn small_level(&self) -> Option<f64> {
        let (size, largest) = (self.search.best.height.abs(), self.largest());
        if size >= SMALL * largest {
            return None;
        }
        let resolved =
            |found: Found| (RESOLVED_SHARE * found.value.term_sizes).max(found.zero_scale);
        let level = size.max(self.found().map_or(0.0, resolved)).max(LOWEST_LEVEL * largest);
        (level < SMALL * largest).then_some(level)
    }

    fn value(&self) -> Option<Value> {
        *self.value.get_or_init(|| height_at(self.a, self.b, self.end, &self.search.best.vector))
    }

    /// The best height as the checker sees it, unless it cannot evaluate A and B there.
    pub fn found(&self) -> Option<Found> {
        let is_zero = self.zero.as_ref().is_some_and(|zero| zero.vector == self.search.best.vector);
        let smallest_terms = || self.axes.as_ref()?.smallest().map(|size| size.min(self.largest()));
        let zero_scale = is_zero.then(smallest_terms).flatten().unwrap_or(0.0);
        Some(Found { value: self.value()?, zero_scale })
    }

    /// Keeps a checked certificate, if it is tighter than the last.
    pub fn offer(&mut self, certificate: Option<Certificate>) {
        let known = self.certificate.as_ref().map_or(f64::INFINITY, Certificate::height);
        if let Some(new) = certificate.filter(|new| new.height() < known) {
            self.certificate = Some(new);
        }
    }

    /// Offers the first of these bounds on the heights that the checker accepts with this evidence, and
    /// says whether there was one.
    pub fn offer_first_that_holds(
        &mut self,
        evidence: &Evidence,
        heights: impl IntoIterator<Item = f64>,
    ) -> bool {
        let claim =
            |height: f64| Certificate::new(self.end, self.end.sign() * height, evidence.clone());
        let wanted = heights.into_iter().take_while(|_| !self.clock.is_stopped());
        let accepted =
            wanted.map(claim).find(|certificate| certificate.check(self.a, self.b).is_ok());
        let holds = accepted.is_some();
        self.offer(accepted);
        holds
    }

    /// Leaves out the later provers, which would not improve on what the structure has given.
    pub fn settle(&mut self) {
        self.is_settled = true;
    }

    /// Records what an attempt is to be blamed on, should no proof come.
    pub fn blame(&mut self, obstacle: Obstacle) {
        self.obstacle = Some(self.obstacle.map_or(obstacle, |known| known.or(obstacle)));
    }

    pub fn obstacle(&self) -> Option<Obstacle> {
        self.obstacle
    }

    /// The best height and the bound on it, if there is one.
    fn interval(&self) -> Option<(Found, f64)> {
        let bound = self.certificate.as_ref()?.height();
        Some((self.found()?, bound))
    }

    pub fn is_proved(&self) -> bool {
        self.interval().is_some_and(|(found, bound)| found.is_proved_by(bound))
    }

    fn is_sufficient(&self) -> bool {
        let Candidate { height, converged, .. } = self.search.best;
        converged && self.options.sufficient.is_some_and(|value| height >= self.end.sign() * value)
    }

    /// Whether more work is pointless.
    pub fn is_finished(&self) -> bool {
        let is_closed = |(found, bound): (Found, f64)| found.gap(bound) <= found.wanted_gap();
        self.clock.is_stopped()
            || self.is_sufficient()
            || self.is_settled && self.search.best.converged
            || self.search.best.converged && self.interval().is_some_and(is_closed)
    }

    pub fn has_entries(&self) -> bool {
        is_stored(self.a) && is_stored(self.b)
    }

    /// Adds what the checker needs to see that B is positive definite, and says whether it can see that.
    fn with_proof_for_b(
        &self,
        certificate: Certificate,
        deadline: Deadline<'_>,
    ) -> (Certificate, bool) {
        let b = self.b;
        if diagonal_weights(b, b.order()).is_some() || is_definite_matrix(b) {
            return (certificate, true);
        }
        if let Some(squares) = prove_definite(self.problem, b, deadline) {
            return (certificate.with_b_proof(squares), true);
        }
        match subdivision(b.dim(), (b.order(), b.order()), None)
            .filter(|boxes| !deadline.has_passed() && boxes.check_definite(b).is_ok())
        {
            Some(boxes) => (certificate.with_b_subdivision(boxes), true),
            None => (certificate, false),
        }
    }

    /// The answer. `kind` is what the caller asked for, and goes into the certificate.
    pub fn finish(mut self, kind: beig_check::Kind, deadline: Deadline<'_>) -> Extreme {
        let obstacle = match self.obstacle {
            _ if self.clock.is_stopped() => Obstacle::Stopped,
            _ if self.is_sufficient() => Obstacle::Sufficient,
            _ if !self.has_entries() => Obstacle::MatrixFree,
            met => met.unwrap_or(Obstacle::Rounding),
        };
        let interval = self.interval();
        let found = interval.map(|(found, _)| found);
        let certificate = self
            .certificate
            .take()
            .map(|certificate| certificate.for_problem(kind, self.a, self.b));
        let (certificate, b_definite) =
            match certificate.map(|certificate| self.with_proof_for_b(certificate, deadline)) {
                Some((certificate, b_definite)) => (Some(certificate), b_definite),
                None => (None, false),
            };
        let largest = self.largest();
        let hides_terms = interval.is_some_and(|(found, bound)| {
            let smallest_terms = || self.axes.as_ref()?.smallest();
            found.is_proved_only_by_cancelling(bound)
                && smallest_terms().is_some_and(|size| found.gap(bound) > HIDING_SHARE * size)
        });
        let Search { best, opposite, .. } = self.search;
        let lowest = if self.end == End::Smallest { &best } else { &opposite };
        let is_not_positive = self.zero.is_some()
            || has_nonpositive_value(self.a, &lowest.vector, -lowest.height / largest);
        conclude(
            self.options.which,
            Outcome {
                best,
                found,
                certificate,
                obstacle,
                b_definite,
                hides_terms,
                is_not_positive,
            },
        )
    }
}
