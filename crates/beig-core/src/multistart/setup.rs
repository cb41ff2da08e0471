//! Sets up a problem with a general B, which takes a solve to test that B is positive definite.

use std::sync::Arc;

use beig_linalg::{power, zeros};
use symtensor::{QuadraticPower, Scratch, SymmetricTensor, check_shape};

use super::solve::solve_here;
use super::worker::Worker;
use crate::error::Error;
use crate::options::{Options, Which};
use crate::problem::definition::{Problem, Storage};
use crate::problem::held::Held;
use crate::problem::kind::{Constraint, Kind, KindName};
use crate::problem::metric::Metric;
use crate::problem::scaling::{check_positive, mean_matrix, typical_form};

/// The shape of B is measured up to this dimension, since that takes dense n × n matrices.
const LARGEST_DENSE_DIM: usize = 1024;
/// B is contracted along every axis up to this dimension, where that costs about as much as a solve.
const MOST_AXES: usize = 1 << 14;
/// B counts as only semidefinite if its least value is below this share of Σ bᵢ…ᵢ xᵢ^m' at that
/// vector, since rounding alone could give so much.
const SEMIDEFINITE: f64 = 32.0 * f64::EPSILON;

impl<'a> Problem<'a> {
    /// B-eigenpairs for any positive definite B of even order.
    ///
    /// Positive definiteness cannot be proven cheaply. B's diagonal is checked, a short search looks
    /// for a vector that disproves it, and B is watched during each run. Up to n = 1024 its shape
    /// is also measured, to precondition the methods. Past n = 16,384 the diagonal is checked only
    /// if B gives its [`diagonal_entries`](SymmetricTensor::diagonal_entries).
    ///
    /// # Errors
    /// If the dimensions differ, m' is odd, or B is found not to be positive definite.
    pub fn b(a: &'a dyn SymmetricTensor, b: &'a dyn SymmetricTensor) -> Result<Self, Error> {
        check_shape_of_b(a, b)?;
        let is_small = b.dim() <= LARGEST_DENSE_DIM;
        if is_small && b.order() == 2 {
            return Self::d(a, &mean_matrix(b, &Metric::default())?);
        }
        let diagonal = positive_diagonal(b)?;
        search_for_a_zero(b, diagonal.as_deref().unwrap_or_default())?;
        let metric = match diagonal {
            Some(diagonal) if is_small => shape(b, &diagonal)?,
            _ => Metric::default(),
        };
        let b_size = typical_form(b, &metric)?;
        Self::isotropic(a, KindName::B, Storage::Given(Held::Borrowed(b)))?
            .with_metric(metric, b_size)
    }

    /// B-eigenpairs for a B that is known to be positive definite, with steps and residuals measured
    /// in the variables as they are given.
    ///
    /// [`b`](Self::b) works in variables that even out B, which suits the eigenvalues of the largest
    /// size. One that is far smaller is found best in variables that even out A at that end.
    ///
    /// # Errors
    /// If the dimensions differ, m' is odd, or B is not positive at a vector that is tried.
    pub fn unpreconditioned(
        a: &'a dyn SymmetricTensor,
        b: &'a dyn SymmetricTensor,
    ) -> Result<Self, Error> {
        check_shape_of_b(a, b)?;
        let b_size = typical_form(b, &Metric::default())?;
        Self::isotropic(a, KindName::B, Storage::Given(Held::Borrowed(b)))?
            .with_metric(Metric::default(), b_size)
    }

    /// The problem of a [`Kind`].
    ///
    /// # Errors
    /// As [`z`](Self::z), [`h`](Self::h), [`d`](Self::d) and [`b`](Self::b).
    pub fn new(a: &'a dyn SymmetricTensor, kind: &'a Kind) -> Result<Self, Error> {
        Self::with_constraint(a, kind.into())
    }

    /// The problem of a [`Constraint`].
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn with_constraint(a: &'a dyn SymmetricTensor, b: Constraint<'a>) -> Result<Self, Error> {
        match b {
            Constraint::Z => Self::z(a),
            Constraint::H => Self::h(a),
            Constraint::D(d) => Self::d(a, d),
            Constraint::B(b) => Self::b(a, b),
        }
    }
}

impl Problem<'static> {
    /// A problem that owns its tensors, and so can be kept in a struct or sent to a thread. To share a
    /// tensor among problems, pass an `Arc` of it.
    ///
    /// ```
    /// use beig_core::{Kind, Options, PackedTensor, Problem};
    ///
    /// let a = PackedTensor::from_unique(4, 2, [1.0, 0.0, 0.0, 0.0, 2.0])?;
    /// let problem: Problem<'static> = Problem::owned(a, Kind::Z)?;
    /// let solution = std::thread::spawn(move || problem.solve(&Options::new())).join().unwrap()?;
    /// assert!((solution.eigenpairs[0].value - 2.0).abs() < 1e-12);
    /// # Ok::<(), beig_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn owned(a: impl SymmetricTensor + Send + 'static, kind: Kind) -> Result<Self, Error> {
        if let Kind::B(b) = kind {
            return Self::owned_b(a, b);
        }
        let a = Held::Owned(Arc::new(a));
        Ok(Problem::new(&*a, &kind)?.holding(a.clone(), None))
    }

    /// As [`owned`](Self::owned), for a B in any storage form.
    ///
    /// # Errors
    /// As [`b`](Self::b).
    pub fn owned_b(
        a: impl SymmetricTensor + Send + 'static,
        b: impl SymmetricTensor + Send + 'static,
    ) -> Result<Self, Error> {
        let (a, b) = (Held::Owned(Arc::new(a)), Held::Owned(Arc::new(b)));
        Ok(Problem::b(&*a, &*b)?.holding(a.clone(), Some(b.clone())))
    }
}

fn check_shape_of_b(a: &dyn SymmetricTensor, b: &dyn SymmetricTensor) -> Result<(), Error> {
    if a.dim() != b.dim() {
        return Err(Error::DimMismatch { a: a.dim(), b: b.dim() });
    }
    if b.order() % 2 == 1 {
        return Err(Error::OddOrderOfB(b.order()));
    }
    Ok(check_shape(b.order(), b.dim())?)
}

/// The diagonal of B, checked to be positive, if it can be had at a fair price.
fn positive_diagonal(b: &dyn SymmetricTensor) -> Result<Option<Vec<f64>>, Error> {
    if let Some(diagonal) = b.diagonal_entries() {
        return diagonal.into_iter().map(check_positive).collect::<Result<_, _>>().map(Some);
    }
    if b.dim() > MOST_AXES {
        return Ok(None);
    }
    let (mut axis, scratch) = (zeros(b.dim())?, &mut Scratch::new());
    let along = |i: usize| {
        axis[i] = 1.0;
        let value = b.contract_scalar(&axis, scratch);
        axis[i] = 0.0;
        check_positive(value)
    };
    (0..b.dim()).map(along).collect::<Result<_, _>>().map(Some)
}

/// The metric of a general B. The diagonal gives each variable's unit, and the mean matrix then
/// the rest of the shape.
fn shape(b: &dyn SymmetricTensor, diagonal: &[f64]) -> Result<Metric, Error> {
    let (dim, order) = (b.dim(), b.order());
    let mut units = zeros(dim * dim)?;
    for (unit, entry) in units.iter_mut().step_by(dim + 1).zip(diagonal) {
        *unit = entry.powf(2.0 / order as f64);
    }
    let by_units = Metric::new(&QuadraticPower::new(2, dim, &units)?);
    let metric = QuadraticPower::new(2, dim, &mean_matrix(b, &by_units)?)
        .map_or(by_units, |mean| Metric::new(&mean));
    Ok(if metric.is_stretched() { metric } else { Metric::default() })
}

fn search_for_a_zero(b: &dyn SymmetricTensor, diagonal: &[f64]) -> Result<(), Error> {
    let options = Options::new().which(Which::Smallest).starts(8).max_iterations(100);
    let lowest = solve_here(&Problem::z(b)?, &options, &mut Worker::direct(Scratch::new()))?;
    lowest.runs.iter().try_for_each(|run| check_positive(run.value).map(drop))?;
    let Some(pair) = lowest.best() else { return Ok(()) };
    let terms = diagonal.iter().zip(&pair.vector).map(|(entry, &x)| entry * power(x, b.order()));
    if pair.value <= SEMIDEFINITE * terms.sum::<f64>() {
        return Err(Error::NotPositiveDefinite { value: pair.value });
    }
    Ok(())
}
