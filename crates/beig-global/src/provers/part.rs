//! Solves the smaller problems to which a structured one is reduced.

use beig_check::{Bounded, Certificate, Evidence, Monomials};
use beig_core::Constraint;
use rayon::prelude::*;
use symtensor::{SparseTensor, SymmetricTensor};

use super::prover::LATE_SHARE;
use crate::error::Error;
use crate::obstacle::Obstacle;
use crate::options::{Options, sign};
use crate::progress::{Clock, Deadline, Stage};
use crate::search::cost::search_limit;
use crate::work::{Solver, Work};

/// Up to this many rows of a Gram matrix, a sum of squares takes milliseconds, and no structure is sought.
const SMALL_GRAM_MATRIX: f64 = 60.0;
/// A part is packed if that takes no more than this many times its number of entries.
const PACKING_RATIO: f64 = 20.0;
/// A part gets at least this many seconds of a budget, which a small one needs for its proof.
const LEAST_SECONDS: f64 = 0.05;

/// Whether the problem is large enough for its structure to matter.
pub(super) fn is_large(work: &Work<'_>) -> bool {
    Monomials::estimate(work.a.dim(), work.a.order().div_ceil(2)) > SMALL_GRAM_MATRIX
}

/// Whether a budget, if there is one, has room for a step of this many seconds that cannot be cut short.
pub(super) fn affords(work: &Work<'_>, seconds: f64) -> bool {
    work.clock.until(LATE_SHARE, Stage::Proof).seconds_left().is_none_or(|left| seconds < left)
}

/// What was found for a part.
pub(super) struct Solved {
    pub height: f64,
    pub vector: Vec<f64>,
    pub proof: Option<Bounded>,
    pub obstacle: Option<Obstacle>,
}

/// What a part needs of the whole problem's work. Unlike that, it can be shared among threads.
#[derive(Clone, Copy)]
pub(super) struct Parts<'a> {
    solver: Solver,
    options: &'a Options,
    deadline: Deadline<'a>,
    effort: f64,
}

impl<'a> Parts<'a> {
    pub fn new(work: &Work<'a>) -> Self {
        let (deadline, effort) = (work.clock.until(LATE_SHARE, Stage::Proof), work.clock.effort());
        Self { solver: work.solver, options: work.options, deadline, effort }
    }

    /// Solves one part, with this share of the work and this many seconds of the budget, if there is one.
    fn solve_within(
        self,
        a: &dyn SymmetricTensor,
        b: Constraint<'_>,
        share: f64,
        seconds: Option<f64>,
    ) -> Result<Solved, Error> {
        let (observer, sign) = (|_| self.deadline.interruption(), sign(self.options.which));
        let clock = Clock::new(&observer, seconds.map(|seconds| seconds.max(LEAST_SECONDS)), sign);
        let found = (self.solver)(
            a,
            b,
            &Options { sufficient: None, ..self.options.clone() },
            &clock.with_effort(share * self.effort).with_search_limit(search_limit(a)),
        )?;
        let proof = found.certificate.map(|certificate| certificate.0.into_part());
        Ok(Solved {
            height: sign * found.value,
            vector: found.vector,
            proof,
            obstacle: found.obstacle,
        })
    }

    pub fn solve(self, a: &dyn SymmetricTensor, b: Constraint<'_>) -> Result<Solved, Error> {
        self.solve_within(a, b, 1.0, self.deadline.seconds_left())
    }

    /// Solves the parts side by side. They share the work in proportion to their entries. It is `None`
    /// if the time ran out, or the work was stopped, before all had begun.
    pub fn solve_all(
        self,
        tensors: &[SparseTensor],
        b: Constraint<'_>,
    ) -> Result<Option<Vec<Solved>>, Error> {
        let total: usize = tensors.iter().map(|tensor| tensor.entries().len()).sum();
        let (left, threads) = (self.deadline.seconds_left(), rayon::current_num_threads() as f64);
        let solve = |tensor: &SparseTensor| {
            if self.deadline.has_passed() {
                return Ok(None);
            }
            let entries = tensor.entries().len() as f64;
            let share = entries / total as f64;
            let seconds = left.map(|left| left * (share * threads).min(1.0));
            match Monomials::estimate(tensor.dim(), tensor.order()) <= PACKING_RATIO * entries {
                true => self.solve_within(&tensor.to_packed()?, b, share, seconds),
                false => self.solve_within(tensor, b, share, seconds),
            }
            .map(Some)
        };
        tensors.par_iter().map(solve).collect()
    }
}

/// Offers the bound that the checker derives from this evidence, and says whether it derived one.
pub(super) fn offer_derived(work: &mut Work<'_>, evidence: Option<Evidence>) -> bool {
    let derived =
        evidence.and_then(|evidence| Certificate::derive(work.end, evidence, work.a, work.b).ok());
    let is_derived = derived.is_some();
    work.offer(derived);
    is_derived
}
