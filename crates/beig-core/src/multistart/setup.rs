//! Sets up a problem with a general B, which takes a solve to test that B is positive definite.

use symtensor::support::{check_shape, dot, power};
use symtensor::{QuadraticPower, Scratch, SymmetricTensor};

use super::solve::solve_here;
use super::worker::Worker;
use crate::error::Error;
use crate::linalg::buffer::zeros;
use crate::options::{Options, Which};
use crate::problem::definition::{Constraint, Problem};
use crate::problem::kind::Kind;
use crate::problem::metric::Metric;
use crate::problem::scaling::{check_positive, mean_matrix, typical_form};
use crate::tolerance::USEFUL_STRETCH;

/// Measuring the shape of B takes dense n × n matrices.
const LARGEST_EXAMINED_DIM: usize = 1024;
/// A least value this small beside the diagonal terms is all rounding error.
const SEMIDEFINITE: f64 = 32.0 * f64::EPSILON;

impl<'a> Problem<'a> {
    /// B-eigenpairs for any positive definite B of even order.
    ///
    /// Positive definiteness cannot be proven cheaply. B is watched during each run. Up to
    /// n = 1024 it is also searched, here, for a vector that disproves it, and its shape is
    /// measured to precondition the methods.
    ///
    /// # Errors
    /// If the dimensions differ, m' is odd, or B is found not to be positive definite.
    pub fn b(a: &'a dyn SymmetricTensor, b: &'a dyn SymmetricTensor) -> Result<Self, Error> {
        if a.dim() != b.dim() {
            return Err(Error::DimMismatch { a: a.dim(), b: b.dim() });
        }
        if b.order() % 2 == 1 {
            return Err(Error::OddOrderOfB(b.order()));
        }
        check_shape(b.order(), b.dim())?;
        let metric = match b.dim() {
            ..=LARGEST_EXAMINED_DIM if b.order() == 2 => {
                return Self::d(a, &mean_matrix(b, &Metric::default())?);
            }
            ..=LARGEST_EXAMINED_DIM => shape(b)?,
            _ => Metric::default(),
        };
        let b_size = typical_form(b, &metric)?;
        Self::isotropic(a, Constraint::General(b))?.with_metric(metric, b_size)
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
}

/// The metric of a general B, after a search for a vector at which it is not positive.
fn shape(b: &dyn SymmetricTensor) -> Result<Metric, Error> {
    let (dim, order) = (b.dim(), b.order());
    let (mut axis, mut diagonal, scratch) = (zeros(dim)?, zeros(dim)?, &mut Scratch::new());
    // The diagonal gives each variable's unit, and the mean matrix then the rest of the shape.
    let mut units = zeros(dim * dim)?;
    for i in 0..dim {
        axis[i] = 1.0;
        diagonal[i] = check_positive(b.contract_scalar(&axis, scratch))?;
        (axis[i], units[i * dim + i]) = (0.0, diagonal[i].powf(2.0 / order as f64));
    }
    search_for_a_zero(b, &diagonal)?;
    let by_units = Metric::new(&QuadraticPower::new(2, dim, &units)?);
    let metric = QuadraticPower::new(2, dim, &mean_matrix(b, &by_units)?)
        .map_or(by_units, |mean| Metric::new(&mean));
    Ok(if metric.stretch() > USEFUL_STRETCH { metric } else { Metric::default() })
}

fn search_for_a_zero(b: &dyn SymmetricTensor, diagonal: &[f64]) -> Result<(), Error> {
    let options = Options::new().which(Which::Smallest).starts(8).max_iterations(100);
    let lowest = solve_here(&Problem::z(b)?, &options, &mut Worker::new(None, false))?;
    lowest.runs.iter().try_for_each(|run| check_positive(run.value).map(drop))?;
    let Some(pair) = lowest.best() else { return Ok(()) };
    let powers: Vec<f64> = pair.vector.iter().map(|&x| power(x, b.order())).collect();
    if pair.value <= SEMIDEFINITE * dot(diagonal, &powers) {
        return Err(Error::NotPositiveDefinite { value: pair.value });
    }
    Ok(())
}
