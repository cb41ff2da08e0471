//! Arranges many starts over threads and lanes. A method itself sees only one [`Walker`].

mod batch;
mod walker;

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use rayon::prelude::*;

pub(crate) use batch::Worker;
pub(crate) use walker::{Vectors, Walker};

use crate::merge::Merger;
use crate::objective::Objective;
use crate::observer::Unobserved;
use crate::{Error, Method, Observer, Options, Problem, Solution, Which};

/// The most starts that share a pass over the tensor.
const LANES: usize = 8;

/// What all the starts of a solve share.
pub(crate) struct Job<'a> {
    pub objective: Objective<'a>,
    pub options: &'a Options,
    pub method: Method,
    pub observer: &'a dyn Observer,
    /// The shift of SS-HOPM, in the objective's units.
    pub shift: f64,
    pub stopped: AtomicBool,
}

impl<'a> Job<'a> {
    pub fn new(
        problem: &'a Problem<'a>,
        options: &'a Options,
        observer: &'a dyn Observer,
    ) -> Result<Self, Error> {
        let method = problem.resolve(options.method)?;
        let shift = match (method, options.shift) {
            (Method::Sshopm, None) => safe_shift(problem)?,
            (_, shift) => shift.unwrap_or(0.0),
        };
        let objective = Objective::scaled(problem, options.which);
        let shift = shift * objective.a_factor.abs();
        Ok(Self { objective, options, method, observer, shift, stopped: AtomicBool::new(false) })
    }

    /// Whether the iterates come with their matrix K from the first on.
    pub fn forms_matrix(&self) -> bool {
        matches!(self.method, Method::TrustRegion | Method::Geap)
            && self.objective.problem.forms_matrix()
    }

    /// Whether starts that have turned from gradients to matrices go on sharing passes. With few
    /// starts, too few would be in the same phase at once.
    fn batches_both_phases(&self) -> bool {
        let problem = self.objective.problem;
        self.method == Method::Hybrid
            && self.options.start_count() >= 4 * LANES
            && problem.forms_matrix()
            && problem.a.hints().batches_matrices
    }
}

/// (m-1) max |λ| bounds the spectral radius of (m-1) A x^(m-2) on the sphere.
fn safe_shift(problem: &Problem<'_>) -> Result<f64, Error> {
    let mut largest: f64 = 0.0;
    for which in [Which::Largest, Which::Smallest] {
        let runs = problem.solve(&Options::new().which(which).starts(16).tolerance(1e-4))?.runs;
        largest = runs.iter().fold(largest, |most, run| most.max(run.value.abs()));
    }
    Ok((problem.a.order() - 1) as f64 * largest)
}

/// Hands out the numbers of the starts.
pub(crate) struct Queue {
    next: AtomicUsize,
    end: usize,
}

impl Queue {
    pub fn new(starts: std::ops::Range<usize>) -> Self {
        Self { next: AtomicUsize::new(starts.start), end: starts.end }
    }

    fn take(&self) -> Option<usize> {
        Some(self.next.fetch_add(1, Ordering::Relaxed)).filter(|&start| start < self.end)
    }
}

/// Runs `work` in a pool of at most `threads` threads, under the caller's tracing subscriber.
#[doc(hidden)]
pub fn on_threads<R: Send>(
    threads: Option<usize>,
    work: impl FnOnce() -> R + Send,
) -> Result<R, Error> {
    const MOST_THREADS: usize = 256;
    let Some(threads) = threads else { return Ok(work()) };
    crate::error::require(threads > 0, "the number of threads", "at least 1")?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.min(MOST_THREADS)).build();
    let pool = pool.map_err(|error| Error::Threads(error.to_string()))?;
    let trace = Trace::current();
    Ok(pool.install(|| trace.resume(work)))
}

/// The subscriber and span of a thread, to carry to another.
struct Trace(tracing::Dispatch, tracing::Span);

impl Trace {
    fn current() -> Self {
        Self(tracing::dispatcher::get_default(Clone::clone), tracing::Span::current())
    }

    fn resume<R>(&self, work: impl FnOnce() -> R) -> R {
        if self.0.is::<tracing::subscriber::NoSubscriber>() {
            return work();
        }
        tracing::dispatcher::with_default(&self.0, || self.1.in_scope(work))
    }
}

/// Runs all the starts on the calling thread.
pub(crate) fn solve_here(
    problem: &Problem<'_>,
    options: &Options,
    worker: &mut Worker,
) -> Result<Solution, Error> {
    let job = Job::new(problem, options, &Unobserved)?;
    let mut merger = Merger::new(job.objective);
    for (_, end) in worker.drain(&job, &Queue::new(0..options.start_count())) {
        merger.add(end?);
    }
    Ok(merger.finish(job.method, options.seed))
}

/// The starts run in rounds, and each round's ends are merged in order. That bounds the memory,
/// and makes the result independent of the threads. For the same reason, the choice of kernels
/// depends only on the problem and the number of starts.
pub(crate) fn solve(
    problem: &Problem<'_>,
    options: &Options,
    observer: &dyn Observer,
) -> Result<Solution, Error> {
    const NUMBERS_IN_A_ROUND: usize = 1 << 18;
    let job = Job::new(problem, options, observer)?;
    let (starts, method, dim) = (options.start_count(), job.method, problem.dim());
    let _span =
        tracing::info_span!("solve", %method, order = problem.a.order(), dim, starts).entered();

    let (many, hints) = (starts >= LANES, problem.a.hints());
    let batched =
        many && if job.forms_matrix() { hints.batches_matrices } else { hints.batches_vectors };
    let threads = rayon::current_num_threads().min(starts);
    // With twice the lanes, one of the two phases can always fill a pass.
    let most_lanes = if job.batches_both_phases() { 2 * LANES } else { LANES };
    let lanes = if batched { most_lanes.min(starts.div_ceil(threads)) } else { 1 };
    let round = (NUMBERS_IN_A_ROUND / dim).clamp(threads * lanes, 4096.max(threads * lanes));
    let mut workers: Vec<Worker> =
        (0..threads).map(|_| Worker::new(batched.then_some(lanes), !many)).collect();

    let (mut merger, trace) = (Merger::new(job.objective), Trace::current());
    for first in (0..starts).step_by(round) {
        let queue = Queue::new(first..starts.min(first + round));
        let work = |worker: &mut Worker| trace.resume(|| worker.drain(&job, &queue));
        let mut ends: Vec<_> = workers.par_iter_mut().flat_map_iter(work).collect();
        ends.sort_unstable_by_key(|(start, _)| *start);
        for (_, end) in ends {
            merger.add(end?);
        }
        if job.stopped.load(Ordering::Relaxed) {
            break;
        }
    }
    drop(workers);
    let solution = merger.finish(method, options.seed);
    tracing::info!(
        converged = solution.converged_starts(),
        eigenpairs = solution.eigenpairs.len(),
        "solved"
    );
    Ok(solution)
}
