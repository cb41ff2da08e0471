//! The search as a sequence of numbered tasks.
//!
//! They run in generations of fixed sizes. A task sees only its number and the best point before its
//! generation, and results are merged in order, so the threads do not change the outcome.

use std::ops::Range;

use beig_core::{Method, Problem, Sampling, Which};
use beig_linalg::{dot, has_room, norm};
use rayon::prelude::*;
use symtensor::Scratch;

use super::candidate::{Candidate, best_of, polish};
use super::cost::{COSTLY_GRADIENT, gradient_seconds};
use super::momentum::{Exploration, gradient_count};
use super::rescaled::Rescaled;
use super::unfolding;
use crate::error::Error;
use crate::options::{Options, sign};
use crate::progress::{Clock, Deadline, Stage};
use crate::units::Units;

/// The default amount of work, in seconds on one core.
const DEFAULT_SECONDS: f64 = 10.0;
const LARGEST_GENERATION: usize = 128;
/// Above this dimension the runs of one exploration no longer fit in a cache, and short runs rank badly.
const LARGEST_EXPLORED_DIM: usize = 4096;
/// Up to this dimension, sampling the sphere finds peaks that are too narrow for the runs.
const LARGEST_SAMPLED_DIM: usize = 6;
/// A gradient cheaper than this many seconds makes a full local solve nearly free.
const CHEAP: f64 = 1e-6;
/// Above this dimension, a product with a dense matrix is no longer from the cache.
const LARGE_MATRIX: usize = 500;
/// One task in this many is a plain local solve, which assumes less of the form than momentum does.
const LOCAL_PERIOD: usize = 16;
/// The same for an operator whose solves cost several times its short runs.
const RARE_LOCAL_PERIOD: usize = 64;
/// On a large sphere or ellipsoid a run passes many saddles, and its early height says little of its
/// last. There, whole solves reach the best value sooner than short runs, from this dimension on.
const SMALLEST_SOLVED_DIM: usize = 40;
/// The starts of such a solve. They fill the lanes of two workers.
const SOLVED_STARTS: usize = 64;
/// About what one of those starts costs.
const GRADIENTS_PER_START: f64 = 55.0;
/// One task in this many still has short runs, which a form with narrow basins may need.
const EXPLORED_PERIOD: usize = 4;
/// A start that is still going after this many iterations goes on only if it is the best.
const LOCAL_ITERATIONS: usize = 200;
/// A run is polished if it ends within this share of the best height; short runs err by less.
const PROMISING: f64 = 0.005;
/// A run that ends at this cosine from the best vector would only find it again.
const SAME_BASIN: f64 = 0.98;
/// A polish may overrun the time budget, up to this multiple of it, so that the result has converged.
const LAST_POLISH: f64 = 1.08;

/// How the tasks are shared between whole solves and short runs.
#[derive(Clone, Copy, PartialEq)]
enum Mix {
    /// Most tasks are whole solves.
    Solves,
    /// The first task is a solve, and most others are short runs.
    SolveThenRuns,
    /// For a costly operator that batches only its gradients. A solve then takes several times as long as
    /// a task of short runs, so those come first.
    Runs,
}

pub(crate) struct Search<'a> {
    problem: &'a Problem<'a>,
    options: &'a Options,
    clock: &'a Clock<'a>,
    gradient_seconds: f64,
    mix: Mix,
    /// The number of tasks done.
    done: usize,
    /// The units of the tasks, if not the problem's own. The candidates are never in them.
    units: Option<Units>,
    pub best: Candidate,
    /// The best point toward the other end.
    pub opposite: Candidate,
}

impl<'a> Search<'a> {
    pub fn new(
        problem: &'a Problem<'a>,
        options: &'a Options,
        clock: &'a Clock<'a>,
    ) -> Result<Self, Error> {
        let best = Candidate::at(problem, options.which, &vec![1.0; problem.dim()])?;
        let opposite = Candidate { height: -best.height, ..best.clone() };
        let (a, (order, b_order)) = (problem.a_tensor(), problem.orders());
        let (gradient_seconds, hints) = (gradient_seconds(a), a.hints());
        let solve_seconds = gradient_seconds * GRADIENTS_PER_START * SOLVED_STARTS as f64;
        let prefers_solves = order > 2
            && b_order == 2
            && problem.dim() >= SMALLEST_SOLVED_DIM
            && hints.batches_matrices
            && 2.0 * solve_seconds <= clock.budget().unwrap_or(DEFAULT_SECONDS);
        let mix = if prefers_solves {
            Mix::Solves
        } else if hints.multiplications > 0 && hints.batches_vectors && !hints.batches_matrices {
            Mix::Runs
        } else {
            Mix::SolveThenRuns
        };
        Ok(Self {
            problem,
            options,
            clock,
            gradient_seconds,
            mix,
            done: 0,
            units: None,
            best,
            opposite,
        })
    }

    /// The largest known |λ|. Every value of the form lies between the two extremes.
    pub fn largest(&self) -> f64 {
        self.best.height.abs().max(self.opposite.height.abs())
    }

    /// The size of height to which rounding errors are proportional, in the present units.
    fn scale(&self) -> f64 {
        self.units.as_ref().map_or(self.largest(), |units| units.level)
    }

    pub fn units(&self) -> Option<&Units> {
        self.units.as_ref()
    }

    /// Starts the tasks again in other units. The best vector is polished anew, since in the old
    /// units it may only have seemed to converge.
    pub fn change_units(&mut self, units: Option<Units>) -> Result<(), Error> {
        (self.units, self.done) = (units, 0);
        if let Some(polished) = self.polish(&self.best.vector)? {
            self.best = polished;
        }
        Ok(())
    }

    /// Runs `work` on the problem in the present units, with `x` in them. The candidates that it
    /// finds are returned in the problem's own.
    fn in_units(
        &self,
        x: &[f64],
        work: impl Fn(&Problem<'_>, &[f64]) -> Result<Vec<Candidate>, Error>,
    ) -> Result<Vec<Candidate>, Error> {
        let Some(units) = &self.units else { return work(self.problem, x) };
        let tensors = [self.problem.a_tensor(), self.problem.b_tensor()];
        let [a, b] = tensors.map(|tensor| Rescaled { tensor, units });
        let rescaled = Problem::unpreconditioned(&a, &b).map_err(Error::from);
        match rescaled.and_then(|problem| work(&problem, &units.enter(x))) {
            // Near the ends of the range of f64, the units can take the contractions out of it.
            Err(Error::Problem(beig_core::Error::NotFinite(_))) => work(self.problem, x),
            found => Ok(found?
                .into_iter()
                .map(|one| Candidate { vector: units.leave(&one.vector), ..one })
                .collect()),
        }
    }

    fn polish(&self, x: &[f64]) -> Result<Option<Candidate>, Error> {
        let deadline = self.clock.until(LAST_POLISH, Stage::Search);
        let mut found = self.in_units(x, |problem, u| {
            Ok(Vec::from_iter(polish(problem, self.options.which, vec![u.to_vec()], deadline)?))
        })?;
        Ok(found.pop())
    }

    /// The number of tasks that take about this long on one core, or fewer if the form can have only
    /// few local maxima.
    pub fn tasks_in(&self, seconds: f64) -> usize {
        let (dim, (order, b_order)) = (self.problem.dim() as f64, self.problem.orders());
        // The number of local maxima grows like (m - 1)^(n/2), and a matrix has one.
        let basins = ((order.max(b_order) - 1) as f64).powf(dim / 2.0);
        let useful = (basins / 8.0).min(dim * dim / 2.0);
        let solved = if self.mix == Mix::Solves { 1.0 - 1.0 / EXPLORED_PERIOD as f64 } else { 0.0 };
        let gradients = solved * GRADIENTS_PER_START * SOLVED_STARTS as f64
            + (1.0 - solved) * gradient_count() as f64;
        (seconds / (self.gradient_seconds * gradients)).min(useful).max(2.0) as usize
    }

    pub fn default_tasks(&self) -> usize {
        self.tasks_in(self.clock.effort() * DEFAULT_SECONDS)
    }

    /// The tasks that the default work allows, judged by what those so far have taken. Where the Hessian
    /// is not formed, the Newton steps of a task can take many times the gradients that were planned.
    fn affordable_tasks(&self) -> usize {
        /// A product with the Hessian costs about this many gradients.
        const PRODUCT: f64 = 2.0;
        if self.done == 0
            || self.clock.budget().is_some()
            || self.problem.a_tensor().hints().forms_matrix
        {
            return usize::MAX;
        }
        let spent = PRODUCT * self.clock.contractions() as f64 * self.gradient_seconds;
        (self.done as f64 * self.clock.effort() * DEFAULT_SECONDS / spent) as usize
    }

    /// A few steps toward the other end, to learn the size of the eigenvalues.
    pub fn look_opposite(&mut self, deadline: Deadline<'_>) -> Result<(), Error> {
        let which =
            if self.options.which == Which::Largest { Which::Smallest } else { Which::Largest };
        let local = self.local_options(0).tolerance(1e-3);
        // A large matrix is proved from one start, which takes less than eight short ones would.
        let is_large_matrix = self.problem.orders() == (2, 2) && self.problem.dim() > LARGE_MATRIX;
        let local = match self.gradient_seconds {
            ..CHEAP => local.starts(8).max_iterations(30),
            ..COSTLY_GRADIENT if !is_large_matrix && self.mix != Mix::Runs => {
                local.starts(8).max_iterations(4)
            }
            // The default method would first reduce a Tucker tensor, which takes longer than two steps.
            _ => local.method(Method::Hybrid).starts(1).max_iterations(2).classify(false),
        };
        if let Some(found) = best_of(self.problem, which, local, deadline)? {
            self.opposite.keep_better(found, 0.0);
        }
        Ok(())
    }

    /// Polishes a vector, and keeps the result if it is the best.
    pub fn try_start(&mut self, x: &[f64]) -> Result<(), Error> {
        let found = self.polish(x)?;
        self.offer(found);
        Ok(())
    }

    /// Keeps the vector if it is the best eigenvector, and returns whether it is an eigenvector at all.
    pub fn try_eigenvector(&mut self, x: &[f64]) -> bool {
        let found = Candidate::at(self.problem, self.options.which, x).ok();
        let found = found.filter(|found| found.residual <= beig_core::Options::DEFAULT_TOLERANCE);
        let is_eigenvector = found.is_some();
        self.offer(found.map(|found| Candidate { converged: true, ..found }));
        is_eigenvector
    }

    /// Whether the best is higher than this by more than rounding explains.
    pub fn has_risen_from(&self, height: f64) -> bool {
        const RISE: f64 = 1e-10;
        self.best.height - height > RISE * self.scale()
    }

    fn offer(&mut self, found: impl IntoIterator<Item = Candidate>) {
        for found in found {
            let scale = self.scale();
            self.best.keep_better(found, scale);
        }
    }

    /// Runs the next generation and returns true, unless `total` tasks are done or the deadline has
    /// passed.
    pub fn advance(&mut self, total: usize, deadline: Deadline<'_>) -> Result<bool, Error> {
        let total = total.min(self.affordable_tasks());
        if self.done >= total || deadline.has_passed() {
            return Ok(false);
        }
        let tasks = self.done..total.min(self.done + self.done.clamp(2, LARGEST_GENERATION));
        self.done = tasks.end;
        let found = self.in_units(&self.best.vector, |problem, best| {
            self.run_generation(problem, best, tasks.clone(), deadline)
        })?;
        self.offer(found);
        Ok(true)
    }

    fn run_generation(
        &self,
        problem: &Problem<'_>,
        best: &[f64],
        tasks: Range<usize>,
        deadline: Deadline<'_>,
    ) -> Result<Vec<Candidate>, Error> {
        let (first, planned, ended) =
            (tasks.start, self.default_tasks(), std::sync::atomic::AtomicUsize::new(1));
        let run = |task| {
            let found = if deadline.has_passed() {
                Ok(None)
            } else {
                self.run_task(problem, best, task, deadline)
            };
            let done = first + ended.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
            self.clock.record_search(done as f64 / planned as f64);
            found
        };
        // Each task is a solve that may use every thread. If memory does not allow that many starts at
        // once, the tasks run one after another.
        let (bytes, threads) = (self.problem.bytes_per_start(), rayon::current_num_threads());
        let results: Vec<_> = match has_room(bytes.saturating_mul(threads * threads)) {
            true => tasks.into_par_iter().with_max_len(1).map(run).collect(),
            false => tasks.map(run).collect(),
        };
        results.into_iter().filter_map(Result::transpose).collect()
    }

    fn local_options(&self, task: usize) -> beig_core::Options {
        let seed = self.options.seed.wrapping_add((task as u64) << 32);
        beig_core::Options::new().which(self.options.which).seed(seed)
    }

    /// `problem` and the `best` vector are in the present units.
    fn run_task(
        &self,
        problem: &Problem<'_>,
        best: &[f64],
        task: usize,
        deadline: Deadline<'_>,
    ) -> Result<Option<Candidate>, Error> {
        let (which, dim) = (self.options.which, problem.dim());
        let (local, last) =
            (self.local_options(task), self.clock.until(LAST_POLISH, Stage::Search));
        let order = problem.orders().0.max(problem.orders().1);
        let is_solved = match self.mix {
            Mix::Solves => task % EXPLORED_PERIOD != EXPLORED_PERIOD - 1,
            Mix::Runs => task % RARE_LOCAL_PERIOD == RARE_LOCAL_PERIOD - 1,
            Mix::SolveThenRuns => task.is_multiple_of(LOCAL_PERIOD),
        };
        let starts = if is_solved || dim > LARGEST_EXPLORED_DIM || order == 2 {
            let method = if task == 0 { Method::Auto } else { Method::Hybrid };
            let few = if self.gradient_seconds < CHEAP { 32 } else { 8 };
            let count = if self.mix == Mix::Solves { SOLVED_STARTS } else { few };
            let local = local.method(method).starts(count).max_iterations(LOCAL_ITERATIONS);
            match best_of(problem, which, local, if task == 0 { last } else { deadline })? {
                Some(found) if !found.converged && found.height > self.best.height => {
                    vec![found.vector]
                }
                found => return Ok(found),
            }
        } else if task == 1 && dim <= LARGEST_SAMPLED_DIM {
            let samples = (8.0 * (order as f64).powi(dim as i32 - 1))
                .min(gradient_count() as f64 * 8.0) as usize;
            Sampling::new(samples, 16, 1.0 / order as f64).best(
                problem,
                &local,
                &mut Scratch::new(),
            )
        } else if task == LOCAL_PERIOD - 1
            && dim <= unfolding::LARGEST_DIM
            && problem.a_tensor().hints().forms_matrix
        {
            unfolding::starts(problem, sign(which), deadline)
        } else {
            let exploration = Exploration { problem, sign: sign(which) };
            let ends = exploration.explore(self.options.seed, task, deadline).into_iter();
            ends.filter(|(height, x)| self.is_promising(*height, x, best))
                .take(1)
                .map(|(_, x)| x)
                .collect()
        };
        polish(problem, which, starts, last)
    }

    fn is_promising(&self, height: f64, x: &[f64], best: &[f64]) -> bool {
        let cosine = dot(x, best).abs() / (norm(x) * norm(best));
        height > self.best.height
            || height > self.best.height - PROMISING * self.scale() && cosine < SAME_BASIN
    }
}
