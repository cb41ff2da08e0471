//! What all the starts of a solve share.

use std::sync::atomic::AtomicBool;

use symtensor::{Scratch, SinglePrecision, SymmetricTensor};

use super::contractor::Request;
use super::krylov::affordable_dim;
use crate::observer::Observer;
use crate::options::fcg::CurveSearch;
use crate::options::{Method, Options, Precision};
use crate::problem::definition::Problem;
use crate::problem::iterate::HessianForm;
use crate::problem::metric::Metric;
use crate::problem::objective::Objective;

/// With fewer starts than this, contractions are not batched.
pub(crate) const LANES: usize = 8;
/// The most starts that are gathered for one pass.
pub(crate) const WIDEST_PASS: usize = 16;
/// With fewer starts than this, a copy of the tensor in single precision does not repay its making.
const STARTS_FOR_SINGLE: usize = 16;

/// A start that is chosen from the problem, not at random. `Positive` and `Axis` store no vector,
/// which matters when the dimension is large.
pub(crate) enum InformedStart {
    /// All ones, in the whitened variables. A tensor whose entries have one sign has its extreme at a
    /// positive vector, and hardly any random start is positive.
    Positive,
    Axis(usize),
    Vector(Vec<f64>),
}

impl InformedStart {
    pub fn write(&self, metric: &Metric, x: &mut [f64], scratch: &mut Scratch) {
        match self {
            Self::Positive => {
                x.fill(1.0);
                metric.unwhiten(x, scratch);
            }
            Self::Axis(axis) => {
                x.iter_mut().enumerate().for_each(|(i, x)| *x = f64::from(i == *axis))
            }
            Self::Vector(vector) => x.copy_from_slice(vector),
        }
    }
}

/// What all the starts of a solve share.
pub(crate) struct Job<'a> {
    pub objective: Objective<'a>,
    pub options: &'a Options,
    pub method: Method,
    pub observer: &'a dyn Observer,
    /// The shift of SS-HOPM, in the units of A.
    pub shift: f64,
    /// These take the place of the first random starts.
    pub informed: Vec<InformedStart>,
    /// A in single precision, if the runs are in mixed precision.
    pub single: Option<&'a dyn SinglePrecision>,
    /// The dimension of the Krylov space in which a trust-region step is sought, or 0 for a truncated step.
    pub krylov_dim: usize,
    /// Set once an observer has stopped the whole solve.
    pub stopped: AtomicBool,
}

impl<'a> Job<'a> {
    pub fn new(
        problem: &'a Problem<'a>,
        options: &'a Options,
        observer: &'a dyn Observer,
        method: Method,
        shift: f64,
    ) -> Self {
        let objective = Objective::scaled(problem, options.which);
        // The exact search compares values along a whole line, where a local model knows nothing.
        let is_exact = method == Method::Fcg && options.fcg.search == CurveSearch::Exact;
        let may_mix = options.precision == Precision::Mixed
            && !is_exact
            && options.start_count() >= STARTS_FOR_SINGLE;
        let is_batched = problem.forms_matrix() && problem.a.hints().batches_vectors;
        Self {
            single: if may_mix && is_batched { problem.single_precision() } else { None },
            objective,
            options,
            method,
            observer,
            shift,
            krylov_dim: affordable_dim(problem),
            informed: Vec::new(),
            stopped: AtomicBool::new(false),
        }
    }

    /// Whether the method needs K at every iterate, the first included.
    pub fn is_second_order(&self) -> bool {
        matches!(self.method, Method::TrustRegion | Method::Geap)
    }

    /// How a run's first iterate gives K: as a matrix only if the method needs K at once, and no
    /// model keeps it.
    pub fn first_form(&self) -> HessianForm {
        if self.is_second_order() && self.objective.problem.forms_matrix() && self.single.is_none()
        {
            HessianForm::Dense
        } else {
            HessianForm::MatrixFree
        }
    }

    /// The tensor that answers this sort of request.
    pub fn tensor_for(&self, request: Request) -> &'a dyn SymmetricTensor {
        self.single
            .filter(|_| request.is_single())
            .map_or(self.objective.problem.a_tensor(), |single| single)
    }

    /// How many requests of this sort fill one pass over the tensor.
    pub fn width(&self, request: Request) -> usize {
        match self.tensor_for(request).hints().batch_width {
            0 => LANES,
            width => width.min(WIDEST_PASS),
        }
    }

    /// Whether the hybrid method batches the matrices of its Newton phase, as well as the gradients
    /// of its first phase. With few starts, too few runs are in the Newton phase at once.
    pub fn batches_both_phases(&self) -> bool {
        let problem = self.objective.problem;
        self.method == Method::Hybrid
            && self.options.start_count() >= 4 * LANES
            && problem.forms_matrix()
            && problem.a.hints().batches_matrices
    }
}
