use std::fmt;

use symtensor::support::{axpy, check_shape, fill_uniform, max_abs, norm, scale};
use symtensor::{DiagonalTensor, PackedTensor, QuadraticPower, Scratch, SymmetricTensor, Symmetry};

use crate::error::{check_vector, zeros};
use crate::metric::Metric;
use crate::observer::Unobserved;
use crate::{Error, Method, Observer, Options, Point, Solution, Which, run};

/// A choice of B that owns its data, for when the choice is made at run time.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub enum Kind {
    /// Z-eigenpairs: B x² = xᵀx.
    #[default]
    Z,
    /// H-eigenpairs: B xᵐ = Σ xᵢᵐ, for even m.
    H,
    /// D-eigenpairs: B x² = xᵀDx, for the n² entries of a positive definite D.
    D(Vec<f64>),
    /// Any positive definite tensor of even order.
    B(PackedTensor),
}

enum Constraint<'a> {
    Sphere(QuadraticPower),
    Ellipsoid(QuadraticPower),
    Diagonal(DiagonalTensor),
    General(&'a dyn SymmetricTensor),
}

/// The eigenproblem A x^(m-1) = λ B x^(m'-1) with B x^m' = 1.
///
/// Its solutions are the critical points of f(x) = A xᵐ / m on the surface B x^m' = 1. The orders
/// m and m' may differ, and m may be odd. Building a problem contracts A and B a few times to learn
/// their sizes, so that no result depends on the units.
pub struct Problem<'a> {
    pub(crate) a: &'a dyn SymmetricTensor,
    b: Constraint<'a>,
    pub(crate) metric: Metric,
    /// The typical ‖A u^(m-1)‖ at a unit vector u, or 1 for the zero tensor.
    pub(crate) a_size: f64,
    /// The typical B u^m'.
    pub(crate) b_size: f64,
}

/// How many random unit vectors measure a tensor's size.
const PROBES: u64 = 4;

fn write_probe(number: u64, x: &mut [f64]) {
    fill_uniform(u64::MAX, number, x);
    scale(norm(x).recip(), x);
}

impl<'a> Problem<'a> {
    /// Z-eigenpairs: A x^(m-1) = λ x with xᵀx = 1.
    ///
    /// # Errors
    /// If A has an invalid shape or its contraction is not finite, as for every constructor.
    pub fn z(a: &'a dyn SymmetricTensor) -> Result<Self, Error> {
        Self::round(a, Constraint::Sphere(QuadraticPower::identity(2, a.dim())?))
    }

    /// H-eigenpairs: A x^(m-1) = λ x^\[m-1\] with Σ xᵢᵐ = 1.
    ///
    /// # Errors
    /// If m is odd. For a nonnegative tensor of odd order, see [`perron`](crate::perron).
    pub fn h(a: &'a dyn SymmetricTensor) -> Result<Self, Error> {
        if a.order() % 2 == 1 {
            return Err(Error::OddOrderForH(a.order()));
        }
        Self::round(a, Constraint::Diagonal(DiagonalTensor::identity(a.order(), a.dim())?))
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
        let quadratic = QuadraticPower::new(2, a.dim(), d)?;
        let b_size = d.iter().step_by(dim + 1).map(|entry| entry / dim as f64).sum();
        let metric = Metric::new(&quadratic);
        Ok(Self { metric, b_size, ..Self::round(a, Constraint::Ellipsoid(quadratic))? })
    }

    /// B-eigenpairs for any positive definite B of even order.
    ///
    /// Positive definiteness cannot be proven cheaply. A stored B is searched for a vector that
    /// disproves it, and any B is watched during each run.
    ///
    /// # Errors
    /// If the dimensions differ, m' is odd, or B is found not to be positive definite.
    pub fn b(a: &'a dyn SymmetricTensor, b: &'a dyn SymmetricTensor) -> Result<Self, Error> {
        const LARGEST_METRIC: usize = 1024;
        if a.dim() != b.dim() {
            return Err(Error::DimMismatch { a: a.dim(), b: b.dim() });
        }
        if b.order() % 2 == 1 {
            return Err(Error::OddOrderOfB(b.order()));
        }
        check_shape(b.order(), b.dim())?;
        let (mut x, scratch) = (zeros(b.dim())?, &mut Scratch::new());
        let mut b_size = 0.0;
        for number in 0..PROBES {
            write_probe(number, &mut x);
            b_size += check_positive(b.contract_scalar(&x, scratch))? / PROBES as f64;
        }
        let mut problem = Self { b_size, ..Self::round(a, Constraint::General(b))? };
        if b.dim() <= LARGEST_METRIC {
            if b.order() == 2 {
                return Self::d(a, &mean_matrix(b)?);
            }
            let shape = QuadraticPower::new(2, b.dim(), &mean_matrix(b)?);
            problem.metric =
                shape.iter().map(Metric::new).find(|m| m.stretch() > 2.0).unwrap_or_default();
        }
        if b.hints().forms_matrix {
            let search = Options::new().which(Which::Smallest).starts(8).max_iterations(100);
            let mut lowest = Problem::z(b)?;
            lowest.a_size = b_size;
            for run in lowest.solve(&search)?.runs {
                check_positive(run.value)?;
            }
        }
        Ok(problem)
    }

    /// The problem of a [`Kind`].
    ///
    /// # Errors
    /// As [`z`](Self::z), [`h`](Self::h), [`d`](Self::d) and [`b`](Self::b).
    pub fn new(a: &'a dyn SymmetricTensor, kind: &'a Kind) -> Result<Self, Error> {
        match kind {
            Kind::Z => Self::z(a),
            Kind::H => Self::h(a),
            Kind::D(d) => Self::d(a, d),
            Kind::B(b) => Self::b(a, b),
        }
    }

    fn round(a: &'a dyn SymmetricTensor, b: Constraint<'a>) -> Result<Self, Error> {
        check_shape(a.order(), a.dim())?;
        Ok(Self { a, b, metric: Metric::default(), a_size: typical_size(a)?, b_size: 1.0 })
    }

    /// The dimension n.
    pub fn dim(&self) -> usize {
        self.a.dim()
    }

    /// The orders m of A and m' of B.
    pub fn orders(&self) -> (usize, usize) {
        (self.a.order(), self.constraint().order())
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
        let (b, unit) = (self.constraint(), y.iter().map(|y| y / length).collect::<Vec<_>>());
        let value = check_positive(b.contract_scalar(&unit, &mut Scratch::new()))?;
        Ok(length * value.powf((b.order() as f64).recip()))
    }

    /// The feasible point y / ‖y‖_B, from which F(x), H(x) and x(α) can be had.
    ///
    /// # Errors
    /// As [`b_norm`](Self::b_norm), and if `y` is zero.
    pub fn at(&self, y: &[f64]) -> Result<Point<'_>, Error> {
        Point::new(self, y)
    }

    /// Runs a local method from many starts, and merges the ends into distinct eigenpairs.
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
        run::on_threads(options.threads, || run::solve(self, options, observer))?
    }

    pub(crate) fn constraint(&self) -> &dyn SymmetricTensor {
        match &self.b {
            Constraint::Sphere(b) | Constraint::Ellipsoid(b) => b,
            Constraint::Diagonal(b) => b,
            Constraint::General(b) => *b,
        }
    }

    pub(crate) fn is_z(&self) -> bool {
        matches!(self.b, Constraint::Sphere(_))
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

/// Passes on a value of B x^m' if it is positive.
pub(crate) fn check_positive(value: f64) -> Result<f64, Error> {
    if !value.is_finite() {
        Err(Error::NotFinite("B"))
    } else if value <= 0.0 {
        Err(Error::NotPositiveDefinite { value })
    } else {
        Ok(value)
    }
}

fn typical_size(a: &dyn SymmetricTensor) -> Result<f64, Error> {
    let together = if a.hints().batches_vectors { PROBES as usize } else { 1 };
    let (mut probes, mut images) = (zeros(together * a.dim())?, zeros(together * a.dim())?);
    let (mut sizes, scratch) = (Vec::new(), &mut Scratch::new());
    while sizes.len() < PROBES as usize {
        for (number, probe) in (sizes.len() as u64..).zip(probes.chunks_mut(a.dim())) {
            write_probe(number, probe);
        }
        let mut outs: Vec<&mut [f64]> = images.chunks_mut(a.dim()).collect();
        a.contract_vector_batch(&probes.chunks(a.dim()).collect::<Vec<_>>(), &mut outs, scratch);
        sizes.extend(outs.iter().map(|image| norm(image)));
    }
    match norm(&sizes) / (PROBES as f64).sqrt() {
        0.0 => Ok(1.0),
        size if size.is_normal() => Ok(size),
        _ => Err(Error::NotFinite("A")),
    }
}

/// The mean of B u^(m'-2) over the probes, symmetrised. For B = (xᵀDx)^(m'/2) it is a multiple of
/// D to within a factor m' - 1.
fn mean_matrix(b: &dyn SymmetricTensor) -> Result<Vec<f64>, Error> {
    let dim = b.dim();
    let probes = if b.order() == 2 { 1 } else { 4 * PROBES };
    let (mut x, mut matrix, mut mean) = (zeros(dim)?, zeros(dim * dim)?, zeros(dim * dim)?);
    let scratch = &mut Scratch::new();
    for number in 0..probes {
        write_probe(number, &mut x);
        b.contract_matrix(&x, &mut matrix, scratch);
        axpy((probes as f64).recip(), &matrix, &mut mean);
    }
    if !max_abs(&mean).is_finite() {
        return Err(Error::NotFinite("B"));
    }
    Ok(PackedTensor::from_dense(2, dim, &mean, Symmetry::Symmetrize)?.to_dense()?)
}
