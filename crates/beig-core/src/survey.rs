//! Learns the size of A, and the size and shape of B, from a few contractions.

use symtensor::support::{axpy, dot, fill_uniform, norm, power, scale};
use symtensor::{PackedTensor, QuadraticPower, Scratch, SymmetricTensor, Symmetry};

use crate::error::zeros;
use crate::metric::Metric;
use crate::run::{Worker, solve_here};
use crate::{Error, Options, Problem, Which};

/// How many random unit vectors measure a tensor's size.
const PROBES: u64 = 4;

/// A unit vector in the metric.
fn write_probe(number: u64, metric: &Metric, x: &mut [f64], scratch: &mut Scratch) {
    fill_uniform(u64::MAX, number, x);
    scale(norm(x).recip(), x);
    metric.unwhiten(x, scratch);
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

/// The typical length of A u^(m-1) at a unit vector u, both in the metric; 1 for the zero tensor.
pub(crate) fn typical_gradient(a: &dyn SymmetricTensor, metric: &Metric) -> Result<f64, Error> {
    let together = if a.hints().batches_vectors { PROBES as usize } else { 1 };
    let (mut probes, mut images) = (zeros(together * a.dim())?, zeros(together * a.dim())?);
    let (mut sizes, scratch) = (Vec::new(), &mut Scratch::new());
    while sizes.len() < PROBES as usize {
        for (number, probe) in (sizes.len() as u64..).zip(probes.chunks_mut(a.dim())) {
            write_probe(number, metric, probe, scratch);
        }
        let mut outs: Vec<&mut [f64]> = images.chunks_mut(a.dim()).collect();
        a.contract_vector_batch(&probes.chunks(a.dim()).collect::<Vec<_>>(), &mut outs, scratch);
        sizes.extend(outs.iter().map(|image| metric.dual_norm(image, scratch)));
    }
    match norm(&sizes) / (PROBES as f64).sqrt() {
        0.0 => Ok(1.0),
        size if size.is_normal() => Ok(size),
        _ => Err(Error::NotFinite("A")),
    }
}

/// The typical B u^m' at a unit vector u in the metric.
pub(crate) fn typical_form(b: &dyn SymmetricTensor, metric: &Metric) -> Result<f64, Error> {
    let (mut x, scratch) = (zeros(b.dim())?, &mut Scratch::new());
    let share = |number| {
        write_probe(number, metric, &mut x, scratch);
        Ok(check_positive(b.contract_scalar(&x, scratch))? / PROBES as f64)
    };
    (0..PROBES).map(share).sum()
}

/// The mean of B u^(m'-2) over unit vectors in the metric, symmetrised. For B = (xᵀDx)^(m'/2) it is
/// a multiple of D to within a factor m' - 1.
pub(crate) fn mean_matrix(b: &dyn SymmetricTensor, metric: &Metric) -> Result<Vec<f64>, Error> {
    let dim = b.dim();
    let probes = if b.order() == 2 { 1 } else { 4 * PROBES };
    let (mut x, mut matrix, mut mean) = (zeros(dim)?, zeros(dim * dim)?, zeros(dim * dim)?);
    let scratch = &mut Scratch::new();
    for number in 0..probes {
        write_probe(number, metric, &mut x, scratch);
        b.contract_matrix(&x, &mut matrix, scratch);
        axpy((probes as f64).recip(), &matrix, &mut mean);
    }
    let symmetric = PackedTensor::from_dense(2, dim, &mean, Symmetry::Symmetrize);
    Ok(symmetric.map_err(|_| Error::NotFinite("B"))?.to_dense()?)
}

/// The metric of a general B, after a search for a vector at which it is not positive.
pub(crate) fn shape(b: &dyn SymmetricTensor) -> Result<Metric, Error> {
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
    Ok(if metric.stretch() > 2.0 { metric } else { Metric::default() })
}

fn search_for_a_zero(b: &dyn SymmetricTensor, diagonal: &[f64]) -> Result<(), Error> {
    let options = Options::new().which(Which::Smallest).starts(8).max_iterations(100);
    let lowest = solve_here(&Problem::z(b)?, &options, &mut Worker::new(None, false))?;
    lowest.runs.iter().try_for_each(|run| check_positive(run.value).map(drop))?;
    let Some(pair) = lowest.best() else { return Ok(()) };
    // A value that is all rounding error means a B that is only semidefinite.
    let powers: Vec<f64> = pair.vector.iter().map(|&x| power(x, b.order())).collect();
    if pair.value <= 32.0 * f64::EPSILON * dot(diagonal, &powers) {
        return Err(Error::NotPositiveDefinite { value: pair.value });
    }
    Ok(())
}
