//! What all the starts of a solve share.

use std::sync::atomic::AtomicBool;

use symtensor::{Scratch, SinglePrecision};

use crate::observer::Observer;
use crate::options::{Method, Options};
use crate::problem::definition::Problem;
use crate::problem::iterate::HessianForm;
use crate::problem::metric::Metric;
use crate::problem::objective::Objective;

/// The most starts that share a pass over the tensor.
pub(crate) const LANES: usize = 8;
/// The most starts that share a pass over the tensor's copy in single precision.
pub(crate) const SINGLE_LANES: usize = 16;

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
    /// A in single precision, if the runs begin with that.
    pub single: Option<&'a dyn SinglePrecision>,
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
        let fills_lanes = method == Method::Hybrid && options.start_count() >= SINGLE_LANES;
        let is_batched = problem.forms_matrix() && problem.a.hints().batches_vectors;
        Self {
            single: if fills_lanes && is_batched { problem.single_precision() } else { None },
            objective,
            options,
            method,
            observer,
            shift,
            informed: Vec::new(),
            stopped: AtomicBool::new(false),
        }
    }

    /// How a run's first iterate gives K: as a matrix only if the method needs K at once.
    pub fn first_form(&self) -> HessianForm {
        let second_order = matches!(self.method, Method::TrustRegion | Method::Geap);
        if second_order && self.objective.problem.forms_matrix() {
            HessianForm::Dense
        } else {
            HessianForm::MatrixFree
        }
    }

    /// The most starts that can share one pass over the tensor in this solve.
    pub fn widest_request(&self) -> usize {
        if self.single.is_some() { SINGLE_LANES } else { LANES }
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
