//! A stack problem that holds its own data: a stack of A, paired with its B.

use symtensor::{PackedTensor, TensorStack};

use super::problem::StackProblem;
use super::solution::StackSolution;
use crate::error::Error;
use crate::observer::Control;
use crate::options::Options;
use crate::problem::kind::KindName;

/// The D or B of a [`PairedStack`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum StackB<S> {
    /// No data, as for Z- and H-eigenpairs.
    None,
    /// One matrix or tensor for all items.
    Shared(PackedTensor),
    /// One for each item.
    Each(S),
}

/// A [`StackProblem`] that fetches its entries from a [`TensorStack`], such as the `Stack` that
/// `symtensor-io` reads from a file.
#[derive(Debug, Clone)]
pub struct PairedStack<S> {
    problem: StackProblem,
    a: S,
    each_b: Option<S>,
}

impl<S: TensorStack> PairedStack<S> {
    /// The Z-eigenproblems of the items of `a`.
    ///
    /// # Errors
    /// As [`StackProblem::new`].
    pub fn new(a: S) -> Result<Self, Error> {
        Ok(Self { problem: StackProblem::new(a.count(), a.order(), a.dim())?, a, each_b: None })
    }

    /// Chooses the kind of eigenpair, and gives its D or B.
    ///
    /// # Errors
    /// If `b` does not suit `kind`, or differs from the stack in its dimension or number of items.
    pub fn with_b(self, kind: KindName, b: StackB<S>) -> Result<Self, Error> {
        let (problem, each_b) = match b {
            StackB::None => (self.problem.kind(kind.with_b(None)?)?, None),
            StackB::Shared(b) => (self.problem.kind(kind.with_b(Some(b))?)?, None),
            StackB::Each(b) => (self.problem.each_b(kind, b.count(), b.order(), b.dim())?, Some(b)),
        };
        Ok(Self { problem, each_b, ..self })
    }

    /// As [`StackProblem::maxima`].
    #[must_use]
    pub fn maxima(self, most: usize) -> Self {
        Self { problem: self.problem.maxima(most), ..self }
    }

    /// As [`StackProblem::solve_observed`].
    ///
    /// # Errors
    /// As [`StackProblem::solve`].
    pub fn solve_observed(
        &self,
        options: &Options,
        observer: &(dyn Fn(usize) -> Control + Sync),
    ) -> Result<StackSolution<S::Error>, Error> {
        let fill = |index, a: &mut [f64], b: &mut [f64]| {
            self.a.write_item(index, a)?;
            self.each_b.as_ref().map_or(Ok(()), |each_b| each_b.write_item(index, b))
        };
        self.problem.solve_observed(options, fill, observer)
    }
}
