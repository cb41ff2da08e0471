//! One observer that suits every solver.

use crate::observer::{Control, Observer, Step};

/// What a solver knows of its progress. A field is `None` where that solver has no such figure.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Update {
    /// The count so far: of a run's iterations, or of finished items, voxels or paths.
    pub done: Option<usize>,
    /// The share of the planned work that is done, from 0 to 1.
    pub fraction: Option<f64>,
    /// The present estimate of the eigenvalue.
    pub value: Option<f64>,
    /// The figure that must fall to the tolerance.
    pub residual: Option<f64>,
}

/// Stacks and scans report the number of items that are done.
impl From<usize> for Update {
    fn from(done: usize) -> Self {
        Self { done: Some(done), ..Self::default() }
    }
}

/// Z-centrality reports its residual.
impl From<f64> for Update {
    fn from(residual: f64) -> Self {
        Self { residual: Some(residual), ..Self::default() }
    }
}

/// Watches and stops any solver, in any of the crates, with one function of an [`Update`].
///
/// It is an [`Observer`] itself. The solvers that take a function get its [`callback`](Self::callback).
///
/// ```
/// use std::time::Instant;
///
/// use beig_core::{Control, Monitor, Options, PackedTensor, PerronOptions, Problem};
///
/// let began = Instant::now();
/// let monitor = Monitor::new(|_| match began.elapsed().as_secs() {
///     0..60 => Control::Continue,
///     _ => Control::StopAll,
/// });
/// let a = PackedTensor::from_fn(4, 3, |_| 1.0)?;
/// let local = Problem::h(&a)?.solve_observed(&Options::new(), &monitor)?;
/// let perron = beig_core::perron_observed(&a, &PerronOptions::new(), &monitor.callback())?;
/// assert!((local.eigenpairs[0].value - perron.value).abs() < 1e-9);
/// # Ok::<(), beig_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Monitor<F>(F);

impl<F: Fn(Update) -> Control + Sync> Monitor<F> {
    /// A monitor that calls `watch` often, from any thread.
    pub fn new(watch: F) -> Self {
        Self(watch)
    }

    /// The monitor as the function that `extreme_observed`, `perron_observed` and the others take.
    pub fn callback<T: Into<Update>>(&self) -> impl Fn(T) -> Control + Sync {
        |progress| (self.0)(progress.into())
    }
}

impl<F: Fn(Update) -> Control + Sync> Observer for Monitor<F> {
    fn step(&self, step: &Step<'_>) -> Control {
        let (value, residual) = (Some(step.value()), Some(step.residual()));
        (self.0)(Update { done: Some(step.iteration()), fraction: None, value, residual })
    }
}
