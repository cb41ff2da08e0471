//! A and B.

use std::fmt;
use std::sync::OnceLock;

use beig_linalg::norm;
use symtensor::{
    DiagonalTensor, QuadraticPower, Scratch, SinglePrecision, SymmetricTensor, check_shape,
};

use super::held::Held;
use super::kind::KindName;
use super::metric::Metric;
use super::scaling::{self, check_positive};
use crate::error::{Error, check_vector, require_memory};
use crate::options::Method;

/// Past this condition number, the rounding of its entries could have made a singular D definite.
const SINGULAR: f64 = 1.0 / (128.0 * f64::EPSILON);
/// The n × n matrices that are held at once while a D is factored and inverted.
const DENSE_COPIES: usize = 8;

/// The diagonal of a matrix that has no other entries, if it is positive. Such a D needs no factors.
fn positive_diagonal(d: &[f64], dim: usize) -> Option<Vec<f64>> {
    // Each run is one diagonal entry, and the entries that follow it up to the next.
    let is_fit =
        |run: &[f64]| run[0] > 0.0 && run[0].is_finite() && run[1..].iter().all(|&x| x == 0.0);
    (dim.checked_mul(dim) == Some(d.len()) && d.chunks(dim + 1).all(is_fit))
        .then(|| d.iter().step_by(dim + 1).copied().collect())
}

pub(crate) fn bytes_for_one_run(a: &dyn SymmetricTensor) -> usize {
    const VECTORS: usize = 12;
    (VECTORS * size_of::<f64>()).saturating_mul(a.dim()).saturating_add(a.hints().scratch_bytes)
}

/// Where a problem keeps B. A `Box` would cost each item of a stack an allocation.
pub(crate) enum Storage<'a> {
    Quadratic(QuadraticPower),
    Diagonal(DiagonalTensor),
    Given(Held<'a>),
}

/// The eigenproblem A x^(m-1) = λ B x^(m'-1) with B x^m' = 1.
///
/// Its solutions are the critical points of f(x) = A xᵐ / m on the surface B x^m' = 1. The orders
/// m and m' may differ, and m may be odd. Building a problem contracts A and B a few times to learn
/// their sizes, so that no result depends on the units.
///
/// Most constructors borrow the tensors. [`owned`](Self::owned) and [`owned_b`](Self::owned_b) take them.
pub struct Problem<'a> {
    pub(crate) a: Held<'a>,
    b: Storage<'a>,
    kind: KindName,
    pub(crate) metric: Metric,
    /// The typical ‖A u^(m-1)‖ at a unit vector u, or 1 for the zero tensor.
    pub(crate) a_size: f64,
    /// The same, with both lengths measured in the metric.
    pub(crate) whitened_a_size: f64,
    /// The typical B u^m'.
    pub(crate) b_size: f64,
    /// Made by the first solve that can use it.
    single: OnceLock<Option<Box<dyn SinglePrecision>>>,
}

impl<'a> Problem<'a> {
    /// Z-eigenpairs: A x^(m-1) = λ x with xᵀx = 1.
    ///
    /// # Errors
    /// If A has an invalid shape or its contraction is not finite, as for every constructor.
    pub fn z(a: &'a dyn SymmetricTensor) -> Result<Self, Error> {
        Self::isotropic(a, KindName::Z, Storage::Quadratic(QuadraticPower::identity(2, a.dim())?))
    }

    /// H-eigenpairs: A x^(m-1) = λ x^\[m-1\] with Σ xᵢᵐ = 1.
    ///
    /// # Errors
    /// If m is odd. For a nonnegative tensor of odd order, see [`perron`](crate::perron).
    pub fn h(a: &'a dyn SymmetricTensor) -> Result<Self, Error> {
        if a.order() % 2 == 1 {
            return Err(Error::OddOrderForH(a.order()));
        }
        let b = DiagonalTensor::identity(a.order(), a.dim())?;
        Self::isotropic(a, KindName::H, Storage::Diagonal(b))
    }

    /// D-eigenpairs: A x^(m-1) = λ D x with xᵀDx = 1, from the n² entries of D.
    ///
    /// # Errors
    /// If D has the wrong size, or is not finite, symmetric and positive definite.
    pub fn d(a: &'a dyn SymmetricTensor, d: &[f64]) -> Result<Self, Error> {
        let dim = d.len().isqrt();
        if dim * dim == d.len() && dim != a.dim() {
            return Err(Error::DimMismatch { a: a.dim(), b: dim });
        }
        if let Some(entries) = positive_diagonal(d, a.dim()) {
            let mean = entries.iter().map(|entry| entry / dim as f64).sum();
            let metric = Metric::diagonal(&entries, mean);
            let b = Storage::Diagonal(DiagonalTensor::new(2, entries)?);
            return Self::isotropic(a, KindName::D, b)?.with_metric(metric, mean);
        }
        require_memory("a dense D of this size, with its factors,", DENSE_COPIES * size_of_val(d))?;
        let quadratic = QuadraticPower::new(2, a.dim(), d)?;
        let b_size = d.iter().step_by(dim + 1).map(|entry| entry / dim as f64).sum();
        let metric = Metric::new(&quadratic);
        let condition = metric.scaled_condition(d, b_size);
        if condition > SINGULAR {
            return Err(Error::SingularD { condition });
        }
        Self::isotropic(a, KindName::D, Storage::Quadratic(quadratic))?.with_metric(metric, b_size)
    }

    /// The problem with the Euclidean metric, and a B whose size is taken to be 1.
    pub(crate) fn isotropic(
        a: &'a dyn SymmetricTensor,
        kind: KindName,
        b: Storage<'a>,
    ) -> Result<Self, Error> {
        check_shape(a.order(), a.dim())?;
        require_memory("a solve with this tensor", bytes_for_one_run(a))?;
        let metric = Metric::default();
        let a_size = scaling::typical_gradient(a, &metric)?;
        Ok(Self {
            a: Held::Borrowed(a),
            b,
            kind,
            metric,
            a_size,
            whitened_a_size: a_size,
            b_size: 1.0,
            single: OnceLock::new(),
        })
    }

    pub(crate) fn with_metric(self, metric: Metric, b_size: f64) -> Result<Self, Error> {
        let whitened_a_size = if metric.is_identity() {
            self.a_size
        } else {
            scaling::typical_gradient(&*self.a, &metric)?
        };
        Ok(Self { metric, b_size, whitened_a_size, ..self })
    }

    /// The same problem, holding `a` and `b` in place of the equal tensors that it has borrowed.
    pub(crate) fn holding(self, a: Held<'static>, b: Option<Held<'static>>) -> Problem<'static> {
        let Self { kind, metric, a_size, whitened_a_size, b_size, single, .. } = self;
        let b = match (self.b, b) {
            (Storage::Quadratic(b), _) => Storage::Quadratic(b),
            (Storage::Diagonal(b), _) => Storage::Diagonal(b),
            (Storage::Given(_), Some(b)) => Storage::Given(b),
            (Storage::Given(_), None) => unreachable!("only a general B is borrowed"),
        };
        Problem { a, b, kind, metric, a_size, whitened_a_size, b_size, single }
    }

    /// The dimension n.
    pub fn dim(&self) -> usize {
        self.a.dim()
    }

    /// The orders m of A and m' of B.
    pub fn orders(&self) -> (usize, usize) {
        (self.a.order(), self.b_tensor().order())
    }

    /// The tensor A.
    pub fn a_tensor(&self) -> &dyn SymmetricTensor {
        &*self.a
    }

    /// A in single precision where that is faster, and otherwise A itself. It suits a search that
    /// needs many gradients to about six digits, at vectors of length near 1.
    pub fn approximate_a(&self) -> &dyn SymmetricTensor {
        self.single_precision().map_or(self.a_tensor(), |single| single)
    }

    /// The tensor B, as the solvers contract it.
    pub fn b_tensor(&self) -> &dyn SymmetricTensor {
        match &self.b {
            Storage::Quadratic(b) => b,
            Storage::Diagonal(b) => b,
            Storage::Given(b) => &**b,
        }
    }

    /// The kind of eigenpair. A general B of order 2 counts as a D, up to dimension 1024.
    pub fn kind(&self) -> KindName {
        self.kind
    }

    /// The inner product in which the surface B x^m' = 1 is nearly a sphere.
    pub fn metric(&self) -> &Metric {
        &self.metric
    }

    /// About the memory that one start takes, where no matrix is formed.
    pub fn bytes_per_start(&self) -> usize {
        bytes_for_one_run(&*self.a)
    }

    /// The B-norm ‖y‖_B = (B y^m')^(1/m').
    ///
    /// # Errors
    /// If `y` has the wrong length or is not finite, or B is not positive there.
    pub fn b_norm(&self, y: &[f64]) -> Result<f64, Error> {
        check_vector(0, self.dim(), y)?;
        let length = norm(y);
        if length == 0.0 {
            return Ok(0.0);
        }
        let (b, unit) = (self.b_tensor(), y.iter().map(|y| y / length).collect::<Vec<_>>());
        let value = check_positive(b.contract_scalar(&unit, &mut Scratch::new()))?;
        Ok(length * value.powf((b.order() as f64).recip()))
    }

    /// A in single precision, if it has such a copy. A stretched B would magnify its errors.
    pub(crate) fn single_precision(&self) -> Option<&dyn SinglePrecision> {
        let copy = || if self.metric.is_stretched() { None } else { self.a.single_precision() };
        self.single.get_or_init(copy).as_deref()
    }

    pub(crate) fn has_general_b(&self) -> bool {
        self.kind == KindName::B
    }

    pub(crate) fn is_z(&self) -> bool {
        self.kind == KindName::Z
    }

    /// Whether the second-order methods should form the Hessian, or only multiply by it.
    pub(crate) fn forms_matrix(&self) -> bool {
        const LARGEST_HESSIAN: usize = 2048;
        self.a.hints().forms_matrix && self.dim() <= LARGEST_HESSIAN
    }

    /// The method that will run.
    pub(crate) fn resolve(&self, method: Method) -> Result<Method, Error> {
        let (a, b) = self.orders();
        match method {
            // The fastest, or level with it, on every form, kind and size in `bench methods`.
            Method::Auto => Ok(Method::Hybrid),
            Method::Geap if !self.is_z() && a != b => Err(Error::GeapOrders { a, b }),
            Method::Sshopm if !self.is_z() => Err(Error::SshopmNeedsZ),
            _ => Ok(method),
        }
    }
}

impl fmt::Debug for Problem<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Problem")
            .field("orders", &self.orders())
            .field("dim", &self.dim())
            .finish_non_exhaustive()
    }
}
