//! The default method on a Tucker tensor, in the few directions that the tensor depends on.

use symtensor::{SymmetricTensor, TuckerTensor, low_rank};

use crate::error::Error;
use crate::observer::{Control, Observer, Step};
use crate::options::{Method, Options, Residual, Starts};
use crate::problem::definition::Problem;
use crate::solution::{Eigenpair, Run, Solution, Status};
use crate::warning::Warning;

/// The directions are used only if there are at least this many times as many variables.
const WORTHWHILE: usize = 8;

/// The tensor's directions, and one more on which it does not depend. That one stands for all the
/// others, so from order 3 on each eigenpair keeps its type.
pub(super) struct Reduction(TuckerTensor);

impl Reduction {
    /// `None` unless the default method takes random starts on a Z-problem with few directions.
    pub fn new(problem: &Problem<'_>, options: &Options) -> Option<Self> {
        let rank = problem.a.tucker()?.core().dim();
        let applies = options.method == Method::Auto
            && !matches!(options.starts, Starts::Given(_))
            && problem.is_z()
            && problem.a.order() > 2
            && WORTHWHILE * rank <= problem.dim();
        applies.then(|| low_rank(problem.a_tensor(), rank)?.with_null_direction().map(Self))?
    }

    pub fn problem(&self) -> Result<Problem<'_>, Error> {
        Problem::z(self.0.core())
    }

    /// An observer of the small problem that shows `observer` the vectors of the whole one.
    pub fn observer<'a>(&'a self, observer: &'a dyn Observer) -> impl Observer + 'a {
        Lifting { basis: &self.0, observer }
    }

    /// The whole problem's solution, with each eigenpair evaluated anew. It is `None` if rounding in the
    /// core has stalled a run, or keeps a pair from the tolerance. A solve that was stopped must not
    /// begin again, so it only loses such pairs.
    pub fn lift(
        &self,
        whole: &Problem<'_>,
        options: &Options,
        mut solution: Solution,
    ) -> Result<Option<Solution>, Error> {
        let small = self.problem()?;
        for pair in &mut solution.eigenpairs {
            // The whole problem's typical gradient is far smaller, so near λ = 0 it asks for more digits.
            // They are cheapest to gain before the vector is lifted.
            let size = pair.value.abs();
            let wanted = options.tolerance * size.max(whole.a_size) / size.max(small.a_size);
            if options.residual == Residual::Relative && pair.residual > wanted {
                polish(&small, &options.clone().tolerance(wanted.max(f64::EPSILON)), pair)?;
            }
            let point = whole.at(&self.0.combination(&pair.vector)?)?;
            (pair.value, pair.residual) = (point.value() + 0.0, point.residual(options.residual));
            pair.vector = point.iterate.x;
            if pair.residual > options.tolerance {
                polish(whole, options, pair)?;
            }
            if self.0.order().is_multiple_of(2) {
                beig_linalg::orient(&mut pair.vector);
            }
        }
        let found = solution.eigenpairs.len();
        solution.eigenpairs.retain(|pair| pair.residual <= options.tolerance);
        let is_sound = solution.eigenpairs.len() == found
            && solution.runs.iter().all(|run| run.status != Status::Stalled);
        if !is_sound
            && !solution.warnings.iter().any(|warning| matches!(warning, Warning::Stopped { .. }))
        {
            return Ok(None);
        }
        solution.unfinished = solution.unfinished.map(|z| self.0.combination(&z)).transpose()?;
        Ok(Some(solution))
    }
}

/// Runs on from the pair's vector, and takes the end if it converges. The pair keeps its type.
fn polish(problem: &Problem<'_>, options: &Options, pair: &mut Eigenpair) -> Result<(), Error> {
    let options = options.clone().classify(false).start_vectors([pair.vector.clone()]);
    if let Some(end) = problem.solve(&options)?.eigenpairs.into_iter().next() {
        (pair.value, pair.vector, pair.residual) = (end.value, end.vector, end.residual);
    }
    Ok(())
}

struct Lifting<'a> {
    basis: &'a TuckerTensor,
    observer: &'a dyn Observer,
}

impl Observer for Lifting<'_> {
    fn step(&self, step: &Step<'_>) -> Control {
        self.observer.step(&Step { basis: Some(self.basis), ..*step })
    }

    fn finished(&self, run: &Run) {
        self.observer.finished(run);
    }
}
