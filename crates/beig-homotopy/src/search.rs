//! Tracks all the paths, and tracks the doubtful ones again.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use beig_core::{Control, Kind, PackedTensor, Problem, SymmetricTensor, Update, Which};
use rayon::prelude::*;

use crate::assemble::{Findings, assemble, leave_frame};
use crate::endpoint::{Endpoint, examine, first_equals};
use crate::ends::{distinct_ends, include};
use crate::form::simplify;
use crate::real::{real_guesses, refine_real};
use crate::spectrum::End;
use crate::system::{Evaluator, Homotopy, Target};
use crate::track::{StepTolerance, track};
use crate::{Error, Incomplete, Options, Spectrum};

/// An unlucky start system sends at most about one path in this many to a singular endpoint. If
/// more paths end there, the problem itself has singular solutions.
const PATHS_PER_STRAY: usize = 10;

/// How far a search has come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The number of paths followed, and of singular endpoints examined, so far.
    pub done: usize,
    /// The number planned, which grows when paths are followed again.
    pub planned: usize,
}

impl From<Progress> for Update {
    fn from(Progress { done, planned }: Progress) -> Self {
        let mut update = Self::from(done);
        update.fraction = Some((done as f64 / planned.max(1) as f64).min(1.0));
        update
    }
}

/// Finds all isolated eigenpairs of `a`.
///
/// # Errors
/// If the problem is invalid, or past the limits of [`Options::path_count`].
pub fn all_eigenpairs(a: &PackedTensor, kind: &Kind, options: &Options) -> Result<Spectrum, Error> {
    all_eigenpairs_observed(a, kind, options, &|_| Control::Continue)
}

/// [`all_eigenpairs`], calling `observer` after each path and while it seeks an extreme that
/// the list does not settle, from any thread. An answer other than [`Control::Continue`]
/// ends the search with the eigenpairs found so far.
///
/// # Errors
/// As [`all_eigenpairs`].
pub fn all_eigenpairs_observed(
    a: &PackedTensor,
    kind: &Kind,
    options: &Options,
    observer: &(dyn Fn(Progress) -> Control + Sync),
) -> Result<Spectrum, Error> {
    let paths = options.path_count(a, kind)?;
    beig_core::on_threads(options.threads, || {
        Problem::new(a, kind)?;
        let (done, planned, stopped) = Default::default();
        let search = Search { paths, observer, done, planned, stopped };
        let given = Target::new(a.clone(), simplify(kind).into_owned())?;
        let (target, mut spectrum) = search.run_in_best_frame(given, options.seed)?;
        search.seek_ends(a, kind, &target, &mut spectrum)?;
        if let Some(frame) = &target.frame {
            leave_frame(&mut spectrum, frame, a.order());
        }
        Ok(spectrum)
    })?
}

struct Search<'a> {
    paths: usize,
    observer: &'a (dyn Fn(Progress) -> Control + Sync),
    done: AtomicUsize,
    planned: AtomicUsize,
    stopped: AtomicBool,
}

impl Search<'_> {
    /// Tries one choice of variables after another, until the spectrum is complete.
    fn run_in_best_frame(&self, given: Target, seed: u64) -> Result<(Target, Spectrum), Error> {
        let is_over = |best: &Spectrum| best.is_complete() || self.stopped.load(Relaxed);
        let merit = |of: &Spectrum| (of.is_complete(), of.found, of.eigenpairs.len());
        let mut best = self.run(&given, seed)?;
        let alternatives = if is_over(&best) { Vec::new() } else { given.alternatives()? };
        let mut best_target = given;
        for target in alternatives {
            let other = self.run(&target, seed)?;
            if merit(&other) > merit(&best) {
                (best_target, best) = (target, other);
            }
            if is_over(&best) {
                break;
            }
        }
        Ok((best_target, best))
    }

    fn run(&self, target: &Target, seed: u64) -> Result<Spectrum, Error> {
        let problem = &target.problem()?;
        let homotopy = Homotopy::new(target, seed);
        let mut endpoints = self.follow_all(&homotopy);
        let is_singular = |end: &Endpoint| matches!(end, Endpoint::Singular(_));
        let singular = endpoints.iter().filter(|end| is_singular(end)).count();
        // Another start system avoids whatever went wrong, unless the problem itself is the cause.
        if self.needs_more_solutions(&endpoints) && PATHS_PER_STRAY * singular <= self.paths {
            endpoints.extend(self.follow_all(&Homotopy::new(target, seed ^ 0x5555_5555_5555)));
        }
        let mut real_singular = Vec::new();
        if self.needs_more_solutions(&endpoints) {
            let regular: Vec<_>;
            (real_singular, regular) = self
                .find_real_solutions(&homotopy, problem, &endpoints)?
                .into_iter()
                .partition(is_singular);
            endpoints.extend(regular);
        }
        let stopped = self.stopped.load(Relaxed);
        assemble(
            problem,
            &homotopy,
            Findings { endpoints, real_singular, paths: self.paths, stopped, seed },
        )
    }

    /// Does one piece of planned work and tells the observer, unless the search has been stopped.
    fn unless_stopped<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        let result = (!self.stopped.load(Relaxed)).then(work)?;
        self.report(self.done.fetch_add(1, Relaxed) + 1);
        Some(result)
    }

    fn report(&self, done: usize) -> Control {
        let control = (self.observer)(Progress { done, planned: self.planned.load(Relaxed) });
        self.stopped.fetch_or(control != Control::Continue, Relaxed);
        control
    }

    /// Seeks each extreme that the list does not settle. It works on the problem as it is given, so
    /// that a proof holds for the user's numbers.
    fn seek_ends(
        &self,
        a: &PackedTensor,
        kind: &Kind,
        target: &Target,
        spectrum: &mut Spectrum,
    ) -> Result<(), Error> {
        let observer = |_| self.report(self.done.load(Relaxed));
        for &which in distinct_ends(a.order()) {
            if self.stopped.load(Relaxed) || *spectrum.settled.end(which) != End::Unknown {
                continue;
            }
            let options = beig_global::Options::new().which(which).seed(spectrum.seed);
            // That search can fail on a badly scaled problem. The spectrum is then returned without
            // it.
            if let Ok(extreme) = beig_global::extreme_observed(a, kind, &options, &observer) {
                include(spectrum, target, &extreme)?;
            }
        }
        if self.stopped.load(Relaxed) && !spectrum.is_complete() {
            spectrum.incomplete = Some(Incomplete::Stopped);
        }
        Ok(())
    }

    fn needs_more_solutions(&self, endpoints: &[Endpoint]) -> bool {
        let distinct = first_equals(endpoints)
            .into_iter()
            .enumerate()
            .filter(|&(at, first)| first == Some(at));
        !self.stopped.load(Relaxed) && distinct.count() < self.paths
    }

    /// One endpoint for each path. A path that is lost, ends at a singular point or shares its
    /// endpoint with another is followed again with shorter steps.
    fn follow_all(&self, homotopy: &Homotopy<'_>) -> Vec<Endpoint> {
        let mut endpoints = vec![Endpoint::Lost; self.paths];
        for (level, tolerance) in StepTolerance::LEVELS.into_iter().enumerate() {
            let firsts = first_equals(&endpoints);
            let mut sharers = vec![0; self.paths];
            firsts.iter().flatten().for_each(|&first| sharers[first] += 1);
            let doubtful: Vec<usize> = (0..self.paths)
                .filter(|&path| match &endpoints[path] {
                    // A singular endpoint is trusted once the path has been followed twice.
                    Endpoint::Singular(_) => level < 2,
                    _ => firsts[path].is_none_or(|first| sharers[first] > 1),
                })
                .collect();
            self.planned.fetch_add(doubtful.len(), Relaxed);
            let follow = |evaluator: &mut Evaluator<'_>, &path: &usize| {
                self.unless_stopped(|| (path, track(evaluator, path, tolerance)))
            };
            let ends: Vec<_> = doubtful
                .par_iter()
                .with_max_len(16)
                .map_init(|| Evaluator::new(homotopy), follow)
                .collect();
            for (path, end) in
                ends.into_iter().flatten().filter(|(_, end)| !matches!(end, Endpoint::Lost))
            {
                endpoints[path] = end;
            }
        }
        endpoints
    }

    /// Real solutions near the singular endpoints, and at the local extrema.
    fn find_real_solutions(
        &self,
        homotopy: &Homotopy<'_>,
        problem: &Problem<'_>,
        endpoints: &[Endpoint],
    ) -> Result<Vec<Endpoint>, Error> {
        let mut guesses = Vec::new();
        for which in [Which::Largest, Which::Smallest] {
            let extrema = problem.solve(&beig_core::Options::new().which(which))?.eigenpairs;
            guesses.extend(extrema.into_iter().map(|pair| pair.vector));
        }
        for end in endpoints {
            if let Endpoint::Singular(point) = end {
                guesses.extend(real_guesses(point));
            }
        }
        self.planned.fetch_add(guesses.len(), Relaxed);
        let refined = guesses.into_par_iter().map_init(
            || Evaluator::new(homotopy),
            |evaluator, guess| {
                self.unless_stopped(|| {
                    refine_real(evaluator, guess).map(|point| examine(evaluator, point))
                })?
            },
        );
        Ok(refined.flatten().collect())
    }
}
