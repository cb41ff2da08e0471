//! What the search and the provers have reached so far.

use std::cell::OnceCell;

use beig_check::{Certificate, End, is_stored};
use beig_core::Problem;
use symtensor::SymmetricTensor;

use crate::comparison::Comparison;
use crate::error::Error;
use crate::options::{Options, end};
use crate::progress::Clock;
use crate::result::{Extreme, Obstacle};
use crate::search::tasks::Search;
use crate::sos::plan;
use crate::verdict::{conclude, has_negative_value};

/// A gap this small beside the largest |λ| is rounding, which no further work removes.
const ROUNDING_GAP: f64 = 1e-10;

pub(crate) struct Work<'a> {
    pub problem: &'a Problem<'a>,
    pub a: &'a dyn SymmetricTensor,
    /// B with the entries that the caller gave.
    pub b: &'a dyn SymmetricTensor,
    pub end: End,
    options: &'a Options,
    pub clock: &'a Clock<'a>,
    pub search: Search<'a>,
    /// The tightest certificate that the checker has accepted.
    certificate: Option<Certificate>,
    /// Whether a proof was tried that can be tight. If none was, the tensor is too large.
    pub tried_tight_bound: bool,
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
    ) -> Result<Self, Error> {
        Ok(Self {
            problem,
            a: problem.a_tensor(),
            b,
            end: end(options.which),
            options,
            clock,
            search: Search::new(problem, options, clock)?,
            certificate: None,
            tried_tight_bound: false,
            squares_can_close: OnceCell::new(),
            height_at_first_squares: f64::NEG_INFINITY,
            comparison: Comparison::new(problem.a_tensor(), b, end(options.which)),
        })
    }

    /// Keeps a checked certificate, if it is tighter than the last.
    pub fn offer(&mut self, certificate: Option<Certificate>) {
        let known = self.certificate.as_ref().map_or(f64::INFINITY, Certificate::height);
        if let Some(new) = certificate.filter(|new| new.height() < known) {
            self.certificate = Some(new);
        }
    }

    fn gap(&self) -> f64 {
        let bound = self.certificate.as_ref().map_or(f64::INFINITY, Certificate::height);
        (bound - self.search.best.height).abs()
    }

    pub fn is_proved(&self) -> bool {
        self.gap() <= Extreme::PROVED_GAP * self.search.largest()
    }

    /// Whether more work is pointless. A value that is small beside the largest |λ| is proved by a
    /// gap that leaves few of its own digits, so the work goes on until it has those too.
    pub fn is_finished(&self) -> bool {
        let best = &self.search.best;
        let enough =
            (Extreme::PROVED_GAP * best.height.abs()).max(ROUNDING_GAP * self.search.largest());
        self.clock.is_stopped() || self.gap() <= enough && best.converged
    }

    pub fn has_entries(&self) -> bool {
        is_stored(self.a) && is_stored(self.b)
    }

    /// The best height, in units of the largest known |λ|.
    pub fn relative_height(&self) -> f64 {
        self.search.best.height / self.search.largest()
    }

    fn obstacle(&self) -> Obstacle {
        let form = plan::form(self.problem.orders(), self.relative_height());
        let default = plan::allowance(self.problem, form, 0, None);
        if self.clock.is_stopped() {
            Obstacle::Stopped
        } else if !self.has_entries() {
            Obstacle::MatrixFree
        } else if default.is_some_and(plan::Allowance::can_close) && self.clock.is_short() {
            Obstacle::OutOfTime
        } else if self.tried_tight_bound {
            Obstacle::GapRemains
        } else {
            Obstacle::TooLarge
        }
    }

    pub fn finish(self) -> Extreme {
        let obstacle = (!self.is_proved()).then(|| self.obstacle());
        let largest = self.search.largest();
        let Search { best, opposite, .. } = self.search;
        let lowest = if self.end == End::Smallest { &best } else { &opposite };
        let is_negative = has_negative_value(self.a, &lowest.vector, -lowest.height / largest);
        conclude(self.options, best, self.certificate, obstacle, is_negative)
    }
}
