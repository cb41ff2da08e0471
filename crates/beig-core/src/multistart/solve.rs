//! Arranges many starts over threads and lanes. A method itself sees only one start.

use std::ops::Range;
use std::sync::atomic::Ordering;

use beig_linalg::has_room;
use rayon::prelude::*;

use super::informed::informed_starts;
use super::layout::Layout;
use super::merge::Merger;
use super::queue::Queue;
use super::reduced::Reduction;
use super::worker::Worker;
use crate::error::Error;
use crate::local::endpoint::Endpoint;
use crate::local::job::Job;
use crate::observer::{Observer, Unobserved};
use crate::options::{Method, Options, Precision, Which};
use crate::problem::definition::{Problem, bytes_for_one_run};
use crate::solution::Solution;
use crate::threads::{Trace, on_threads};

/// The tolerance of the solve that estimates max |λ| for SS-HOPM's shift. A few digits are enough.
const SHIFT_TOLERANCE: f64 = 1e-4;

impl Problem<'_> {
    /// Runs a local method from many starts, and merges the results into distinct eigenpairs.
    ///
    /// A start that does not converge is not an error: [`Solution::runs`] says how each ended.
    ///
    /// # Errors
    /// If an option or a start is invalid, the method does not apply, B turns out not to be
    /// positive definite, or a contraction is not finite.
    pub fn solve(&self, options: &Options) -> Result<Solution, Error> {
        self.solve_observed(options, &Unobserved)
    }

    /// [`solve`](Self::solve), with an observer that sees every iterate and can stop the run.
    ///
    /// # Errors
    /// As [`solve`](Self::solve).
    pub fn solve_observed(
        &self,
        options: &Options,
        observer: &dyn Observer,
    ) -> Result<Solution, Error> {
        options.validate()?;
        options.validate_starts(self.dim())?;
        on_threads(options.threads, || {
            if let Some(reduction) = Reduction::new(self, options) {
                let found = solve(&reduction.problem()?, options, &reduction.observer(observer))?;
                if let Some(solution) = reduction.lift(self, options, found)? {
                    return Ok(solution);
                }
            }
            solve(self, options, observer)
        })?
    }
}

/// Chooses the method, its shift and its informed starts.
pub(super) fn prepare<'a>(
    problem: &'a Problem<'a>,
    options: &'a Options,
    observer: &'a dyn Observer,
) -> Result<Job<'a>, Error> {
    let method = problem.resolve(options.method)?;
    let shift = match (method, options.shift) {
        (Method::Sshopm, None) => safe_shift(problem)?,
        (_, shift) => shift.unwrap_or(0.0),
    };
    let informed = informed_starts(problem, options);
    Ok(Job { informed, ..Job::new(problem, options, observer, method, shift) })
}

/// The default shift of SS-HOPM, (m-1) max |λ|. That bounds the spectral radius of (m-1) A x^(m-2)
/// on the sphere, which ensures convergence.
fn safe_shift(problem: &Problem<'_>) -> Result<f64, Error> {
    let mut largest: f64 = 0.0;
    for which in [Which::Largest, Which::Smallest] {
        let options = Options::new().which(which).starts(16).tolerance(SHIFT_TOLERANCE);
        let runs = problem.solve(&options)?.runs;
        largest = runs.iter().fold(largest, |most, run| most.max(run.value.abs()));
    }
    Ok((problem.a.order() - 1) as f64 * largest)
}

/// Runs all the starts on the calling thread.
pub(crate) fn solve_here(
    problem: &Problem<'_>,
    options: &Options,
    worker: &mut Worker,
) -> Result<Solution, Error> {
    // This worker makes no batches, and without them single precision gains nothing.
    let options = &options.clone().precision(Precision::Double);
    let job = prepare(problem, options, &Unobserved)?;
    let mut merger = Merger::new(job.objective, options);
    let take = &mut |end| merger.add(end);
    let queue = Queue::new(0..options.start_count(), usize::MAX, take);
    worker.drain(&job, &queue);
    queue.finish()?;
    Ok(merger.finish(job.method, options))
}

fn solve(
    problem: &Problem<'_>,
    options: &Options,
    observer: &dyn Observer,
) -> Result<Solution, Error> {
    let job = prepare(problem, options, observer)?;
    let (starts, method, dim) = (options.start_count(), job.method, problem.dim());
    let _span =
        tracing::info_span!("solve", %method, order = problem.a.order(), dim, starts).entered();
    let mut merger = Merger::new(job.objective, options);
    run_range(&job, 0..starts, |end| merger.add(end))?;
    let solution = merger.finish(method, options);
    tracing::info!(
        converged = solution.converged_starts(),
        eigenpairs = solution.eigenpairs.len(),
        "solved"
    );
    Ok(solution)
}

/// Runs this range of the starts on all threads, and passes their endpoints to `take` in order.
///
/// The choice of kernels depends only on the problem and on the number of starts in the whole solve.
/// So no result depends on the threads, or on how the starts are divided into ranges.
pub(super) fn run_range(
    job: &Job<'_>,
    range: Range<usize>,
    mut take: impl FnMut(Endpoint) + Send,
) -> Result<(), Error> {
    /// The endpoints that wait for an earlier run may hold about this many more numbers: 2 MB.
    const NUMBERS_IN_WAITING: usize = 1 << 18;
    let problem = job.objective.problem;
    // Fewer threads give the same result in less memory.
    let fits =
        |&threads: &usize| has_room(bytes_for_one_run(problem.a_tensor()).saturating_mul(threads));
    let threads = (1..=rayon::current_num_threads()).rev().find(fits).unwrap_or(1);
    let layout = Layout::new(job, range.len().max(1), threads);
    let in_flight = layout.workers * layout.lanes;
    let window = 2 * in_flight + (NUMBERS_IN_WAITING / problem.dim()).min(4096);
    let mut workers: Vec<Worker> = (0..layout.workers).map(|_| layout.worker()).collect();

    let (trace, queue) = (Trace::current(), Queue::new(range, window, &mut take));
    while queue.open() && !job.stopped.load(Ordering::Relaxed) {
        workers.par_iter_mut().for_each(|worker| trace.resume(|| worker.drain(job, &queue)));
    }
    queue.finish()
}
