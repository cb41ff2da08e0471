//! The Perron pair: power steps, and Newton steps where those are slow.

use beig_linalg::{max_abs, scale};
use symtensor::{Scratch, SymmetricTensor, check_shape};

use super::logarithmic::LogIterate;
use super::noda::Linearisation;
use super::options::{DEFAULT_ITERATIONS, PerronOptions};
use super::positive::PositiveIterate;
use super::terms::Terms;
use crate::concern::{Concern, ConcernKind, Concerns};
use crate::error::Error;
use crate::monitor::Update;
use crate::observer::Control;
use crate::threads::on_threads;
use crate::tolerance::VALUE_ROUNDING;

/// The speed of the power iteration is measured over this many steps.
const WINDOW: usize = 4;
/// A Newton step is taken if the bracket keeps more than this fraction of its width over [`WINDOW`]
/// power steps. It costs as much as some tens of power steps, so it pays only when those are slow.
const SLOW_SHRINKAGE: f64 = 0.35;
/// The vector is refined until its estimated error is at most this multiple of the tolerance.
const VECTOR_TOLERANCE: f64 = 100.0;
/// The most Newton steps that refine the vector. Each shrinks the components of a weakly joined part
/// by about a constant factor, and this many bring them down to the level of rounding.
const MOST_REFINING_STEPS: usize = 40;
/// The relative rounding error of a ratio, for each of the m factors in a term of A x^(m-1).
const RATIO_ROUNDING: f64 = 8.0 * f64::EPSILON;
/// After this many contractions, Newton's method in logarithms is tried although nothing underflows.
const PATIENCE: usize = 50_000;

/// The largest H-eigenvalue of a nonnegative tensor, and its nonnegative eigenvector.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Perron {
    /// The estimate A xᵐ / Σ xᵢᵐ of the spectral radius.
    pub value: f64,
    /// A lower bound on the spectral radius, which holds whether or not the iteration converged.
    pub lower: f64,
    /// An upper bound, which also holds whether or not the iteration converged.
    pub upper: f64,
    /// The eigenvector, with sum 1. A component below the range of `f64` is zero.
    pub vector: Vec<f64>,
    /// An estimate of the error of its components, relative to the largest. A weak link can leave
    /// this large although the bounds agree, when `f64` does not determine the vector.
    pub vector_error: f64,
    /// The number of iterations.
    pub iterations: usize,
    /// Whether the bounds agree to the tolerance.
    pub converged: bool,
    /// The number of components that are known only to be small, since their (m-1)th powers underflow.
    /// A connected tensor that lists its entries has none, unless it is huge or the run was cut short.
    pub unresolved: usize,
}

impl Perron {
    /// What is not known of the small components. A program should show this to its user.
    pub fn warnings(&self) -> Vec<String> {
        beside_convergence(self)
    }
}

/// The messages of all concerns but a failure to converge, which `warnings` leaves to the field `converged`.
pub(super) fn beside_convergence(result: &impl Concerns) -> Vec<String> {
    let others = result.concerns().into_iter().filter(|one| one.kind != ConcernKind::NotConverged);
    others.map(|concern| concern.message).collect()
}

pub(super) fn unmet_bounds(iterations: usize) -> String {
    format!("the bounds did not meet in {iterations} iterations")
}

impl Concerns for Perron {
    fn concerns(&self) -> Vec<Concern> {
        let Self { unresolved, vector_error, .. } = *self;
        let dim = self.vector.len();
        let underflowed = self.vector.iter().filter(|x| !x.is_normal()).count();
        let floored = (unresolved > 0).then(|| {
            format!(
                "the smallest {unresolved} of the {dim} values are not known, and may be far too large: \
                 their powers underflow; the error is at most about {vector_error:.0e} of the largest value"
            )
        });
        let lost = (underflowed > 0).then(|| {
            format!(
                "the smallest {underflowed} of the {dim} values are below 2e-308, \
                 so they are given as 0 or with few digits, and their order is not known"
            )
        });
        let imprecise =
            floored.into_iter().chain(lost).map(|text| ConcernKind::Imprecise.saying(text));
        let apart = || ConcernKind::NotConverged.saying(unmet_bounds(self.iterations));
        imprecise.chain((!self.converged).then(apart)).collect()
    }
}

/// The H-spectral radius of a nonnegative tensor of any order, by the Ng-Qi-Zhou iteration.
///
/// Each step takes x ← (A x^(m-1) + s x^\[m-1\])^\[1/(m-1)\]. The least and greatest of
/// (A x^(m-1))ᵢ / xᵢ^(m-1) bracket the answer, and the shift s, a fifth of the current estimate,
/// keeps the iteration from cycling. Where that is slow, as on chains and weakly joined clusters,
/// Newton steps with Noda's shift take over. If some xᵢ^(m-1) underflows, the vector is found by
/// Newton's method in logarithms, which needs the entries; see [`Perron::warnings`].
///
/// **Requirements:** no negative entry, which the caller must ensure; and for a positive
/// eigenvector, a tensor that is connected (weakly irreducible).
///
/// **Reference:** Ng, Qi and Zhou, 2009.
///
/// # Errors
/// If an option is invalid, or a contraction is negative or not finite.
pub fn perron(a: &dyn SymmetricTensor, options: &PerronOptions) -> Result<Perron, Error> {
    perron_observed(a, options, &|_| Control::Continue)
}

/// The bounds on the spectral radius after some iterations.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Bracket {
    /// The number of iterations so far.
    pub iterations: usize,
    /// The lower bound.
    pub lower: f64,
    /// The upper bound.
    pub upper: f64,
}

impl From<Bracket> for Update {
    fn from(Bracket { iterations, lower, upper }: Bracket) -> Self {
        let residual = Some((upper - lower) / upper).filter(|width| width.is_finite());
        Self { value: Some(lower.midpoint(upper)), residual, ..iterations.into() }
    }
}

/// [`perron`], calling `observer` at every iterate. An answer other than [`Control::Continue`] ends
/// the iteration with the bounds so far.
///
/// # Errors
/// As [`perron`].
pub fn perron_observed(
    a: &dyn SymmetricTensor,
    options: &PerronOptions,
    observer: &(dyn Fn(Bracket) -> Control + Sync),
) -> Result<Perron, Error> {
    on_threads(options.threads, || iterate(a, &|| Terms::of_tensor(a), options, observer))?
}

/// `terms` lists the terms of `a`, and is called only if logarithms are needed.
pub(super) fn iterate<'a>(
    a: &dyn SymmetricTensor,
    terms: &dyn Fn() -> Option<Terms<'a>>,
    options: &PerronOptions,
    observer: &(dyn Fn(Bracket) -> Control + Sync),
) -> Result<Perron, Error> {
    options.validate()?;
    check_shape(a.order(), a.dim())?;
    let mut scratch = Scratch::parallel();
    let point = PositiveIterate::ones(a, &mut scratch)?;
    let budget = Budget {
        observer,
        limit: options.max_iterations.unwrap_or(DEFAULT_ITERATIONS),
        used: 0,
        is_spent: false,
    };
    let tolerance = options.tolerance;
    let mut iteration = Iteration { a, tolerance, point, budget, scratch, may_hand_over: true };
    let mut vector_error = iteration.run()?;
    if iteration.hands_over() {
        if let Some(result) = terms().and_then(|terms| iteration.in_logarithms(&terms)) {
            return Ok(result);
        }
        iteration.may_hand_over = false;
        vector_error = iteration.run()?;
    }
    let Iteration { point, budget, .. } = iteration;
    let unresolved = point.unresolved().count();
    let vector_error = point.unresolved().fold(vector_error, |error, i| error.max(point.x[i]));
    let (converged, PositiveIterate { mut x, value, lower, upper, .. }) =
        (point.width() <= options.tolerance, point);
    scale(x.iter().sum::<f64>().recip(), &mut x);
    let rounding = RATIO_ROUNDING * a.order() as f64;
    let (lower, upper) = (lower * (1.0 - rounding), upper * (1.0 + rounding));
    let iterations = budget.used;
    Ok(Perron { value, lower, upper, vector: x, vector_error, iterations, converged, unresolved })
}

/// Counts the contractions of A against their limit, and lets the observer stop the iteration.
struct Budget<'a> {
    observer: &'a (dyn Fn(Bracket) -> Control + Sync),
    limit: usize,
    used: usize,
    is_spent: bool,
}

impl Budget<'_> {
    /// Whether one more contraction is allowed. If so, it is counted.
    fn take_one(&mut self, &PositiveIterate { lower, upper, .. }: &PositiveIterate) -> bool {
        let control = (self.observer)(Bracket { iterations: self.used, lower, upper });
        self.is_spent |= control != Control::Continue || self.used >= self.limit;
        self.used += usize::from(!self.is_spent);
        !self.is_spent
    }
}

struct Iteration<'a> {
    a: &'a dyn SymmetricTensor,
    tolerance: f64,
    point: PositiveIterate,
    budget: Budget<'a>,
    scratch: Scratch,
    /// Whether Newton's method in logarithms is still untried.
    may_hand_over: bool,
}

impl Iteration<'_> {
    /// Finds the vector, unless it hands over first, and returns its estimated error.
    fn run(&mut self) -> Result<f64, Error> {
        self.close_bracket()?;
        if self.hands_over() { Ok(1.0) } else { self.refine_vector() }
    }

    fn hands_over(&self) -> bool {
        let is_slow = self.budget.used >= PATIENCE && self.is_open();
        self.may_hand_over && (is_slow || self.point.unresolved().next().is_some())
    }

    /// Goes on by Newton's method in logarithms. `None` if that does not solve the equations.
    /// Even where it does, the bracket may stay wider than the tolerance, and `converged` is false.
    fn in_logarithms(&mut self, terms: &Terms<'_>) -> Option<Perron> {
        let Self { point, budget, tolerance, .. } = self;
        let mut logs = LogIterate::new(terms, &vec![1.0; point.x.len()], 1.0, &point.x);
        let is_solved = logs.solve(*tolerance / 4.0, |_| budget.take_one(point));
        let (lower, upper) = (logs.lower(), logs.upper());
        is_solved.then(|| Perron {
            value: logs.value().max(lower).min(upper),
            lower,
            upper,
            vector: logs.vector(),
            vector_error: logs.relative_error(),
            iterations: budget.used,
            converged: upper - lower <= *tolerance * upper,
            unresolved: 0,
        })
    }

    /// Whether the bracket is still too wide, and there is budget left to narrow it.
    fn is_open(&self) -> bool {
        self.point.width() > self.tolerance && !self.budget.is_spent
    }

    /// Takes power steps, and a Newton step whenever they are slow.
    fn close_bracket(&mut self) -> Result<(), Error> {
        let mut window = 2 * WINDOW;
        while self.is_open() && !self.hands_over() {
            let mut earlier_width = 1.0;
            for left in (1..=window).rev() {
                earlier_width = if left == WINDOW { self.point.width() } else { earlier_width };
                if self.is_open() && self.budget.take_one(&self.point) {
                    self.point.power_step(self.a, &mut self.scratch)?;
                }
            }
            let is_slow = self.point.width() > SLOW_SHRINKAGE * earlier_width;
            if self.is_open() && is_slow && !self.hands_over() {
                // A Newton step that barely moves x, as at the limit of rounding, doubles the number
                // of power steps before the next one.
                let has_moved = self.newton_step(self.tolerance / 8.0)? > self.tolerance;
                window = if has_moved { WINDOW } else { 2 * window };
            }
        }
        Ok(())
    }

    /// Takes a Newton step with backtracking. Returns the largest relative change of a component, or 0
    /// if no step was taken. [`Linearisation::step`] explains `negligible`.
    fn newton_step(&mut self, negligible: f64) -> Result<f64, Error> {
        let Self { a, point, budget, scratch, .. } = self;
        let changes = Linearisation::new(*a, point, scratch)?.step(
            negligible,
            &mut || budget.take_one(point),
            scratch,
        )?;
        // The value is concave in x^[m], so a step that is short enough raises it.
        for step_length in [1.0, 0.3, 0.1, 0.01] {
            if !budget.take_one(point) {
                break;
            }
            let mut next = point.clone();
            next.multiply(*a, |i, _| 1.0 + step_length * changes[i], scratch)?;
            if next.value >= point.value * (1.0 - VALUE_ROUNDING) {
                *point = next;
                return Ok(step_length * max_abs(&changes) / (a.order() - 1) as f64);
            }
        }
        Ok(0.0)
    }

    /// Refines the vector by Newton steps, and returns an estimate of its remaining error.
    ///
    /// That error is about the width of the bracket divided by the spectral gap. A weak link between
    /// two parts makes the gap small, so the vector can be far off although the bracket is narrow.
    fn refine_vector(&mut self) -> Result<f64, Error> {
        if self.budget.is_spent {
            return Ok(1.0);
        }
        if self.point.upper == 0.0 || self.a.dim() == 1 {
            return Ok(0.0);
        }
        let (goal, degree) = (VECTOR_TOLERANCE * self.tolerance, (self.a.order() - 1) as f64);
        let gap = self.gap()? * degree;
        let (mut error, floor) = (self.point.width() / gap, RATIO_ROUNDING / gap);
        let (mut last_complete, first_width) = (self.point.clone(), self.point.width());
        for _ in 0..MOST_REFINING_STEPS {
            if error <= goal.max(floor) || self.budget.is_spent || self.hands_over() {
                break;
            }
            self.newton_step(0.0)?;
            self.close_bracket()?;
            if !self.budget.is_spent {
                let moved = self
                    .point
                    .x
                    .iter()
                    .zip(&last_complete.x)
                    .map(|(new, old)| (new - old).abs())
                    .fold(0.0, f64::max);
                // While weight is still moving between weakly joined parts, the steps do not get
                // shorter. One short step thus proves little, and lowers the estimate at most eightfold.
                error = (self.point.width() / gap).min(moved.max(error / 8.0));
                last_complete.clone_from(&self.point);
            }
        }
        self.point = last_complete;
        // The first estimate of the gap was no larger than the width of its bracket, and so was
        // unreliable. The bracket is narrower now, so the gap is estimated again.
        if gap <= degree * first_width && !self.budget.is_spent {
            let gap = self.gap()? * degree;
            return Ok((self.point.width().max(RATIO_ROUNDING) / gap).min(1.0));
        }
        Ok(error.max(floor).min(1.0))
    }

    fn gap(&mut self) -> Result<f64, Error> {
        let Self { a, point, budget, scratch, .. } = self;
        Linearisation::new(*a, point, scratch)?.gap(&mut || budget.take_one(point), scratch)
    }
}
