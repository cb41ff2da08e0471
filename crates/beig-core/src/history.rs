//! The values and residuals along each run.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use crate::observer::{Control, Observer, Step, Unobserved};
use crate::solution::Run;

/// One run's figures at each iterate, from its start to its end.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct History {
    /// The start's number.
    pub start: usize,
    /// λ = A xᵐ at each iterate.
    pub value: Vec<f64>,
    /// The [residual](crate::Residual) at each iterate.
    pub residual: Vec<f64>,
}

/// An observer that keeps the [`History`] of each run. Under mixed [`Precision`](crate::Precision),
/// all but the last entry may be approximate.
///
/// ```
/// use beig_core::{Options, PackedTensor, Problem, Recorder};
///
/// let a = PackedTensor::from_unique(4, 2, [1.0, 0.0, 0.0, 0.0, 2.0])?;
/// let recorder = Recorder::new();
/// Problem::z(&a)?.solve_observed(&Options::new().start_vectors([[1.0, 1.0]]), &recorder)?;
/// let history = &recorder.into_histories()[0];
/// assert!((history.value[0] - 0.75).abs() < 1e-12 && history.residual.last() < Some(&1e-8));
/// # Ok::<(), beig_core::Error>(())
/// ```
pub struct Recorder<'a> {
    next: &'a dyn Observer,
    starts: Range<usize>,
    histories: Mutex<BTreeMap<usize, History>>,
}

impl<'a> Recorder<'a> {
    /// A recorder of every run.
    pub fn new() -> Self {
        Self::before(&Unobserved)
    }

    /// A recorder that passes each call on to another observer, which decides whether to stop.
    pub fn before(next: &'a dyn Observer) -> Self {
        Self { next, starts: 0..usize::MAX, histories: Mutex::default() }
    }

    /// Keeps only the runs of these starts.
    #[must_use]
    pub fn starts(self, starts: Range<usize>) -> Self {
        Self { starts, ..self }
    }

    /// The histories, in the order of the starts.
    pub fn into_histories(self) -> Vec<History> {
        self.histories.into_inner().unwrap_or_else(PoisonError::into_inner).into_values().collect()
    }

    fn record(&self, start: usize, iteration: usize, value: f64, residual: f64) {
        if !self.starts.contains(&start) {
            return;
        }
        let mut histories = self.histories.lock().unwrap_or_else(PoisonError::into_inner);
        let history =
            histories.entry(start).or_insert_with(|| History { start, ..History::default() });
        // An iterate may be shown again with better figures, and a solve may begin anew.
        for (figures, figure) in [(&mut history.value, value), (&mut history.residual, residual)] {
            figures.truncate(iteration);
            figures.push(figure);
        }
    }
}

impl Default for Recorder<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl std::fmt::Debug for Recorder<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Recorder").field("starts", &self.starts).finish_non_exhaustive()
    }
}

impl Observer for Recorder<'_> {
    fn step(&self, step: &Step<'_>) -> Control {
        self.record(step.start(), step.iteration(), step.value(), step.residual());
        self.next.step(step)
    }

    fn finished(&self, run: &Run) {
        self.record(run.start, run.iterations, run.value, run.residual);
        self.next.finished(run);
    }
}
