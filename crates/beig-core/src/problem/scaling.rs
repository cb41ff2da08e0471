//! Learns the size of A, and the size and shape of B, from a few contractions.

use beig_linalg::{axpy, fill_uniform, norm, scale, zeros};
use symtensor::{PackedTensor, Scratch, SymmetricTensor, Symmetry};

use super::metric::Metric;
use crate::error::Error;

/// How many random unit vectors measure a tensor's size.
const PROBES: u64 = 4;

/// Writes the probe of this number: a fixed random vector of length 1 in the metric.
fn write_probe(number: u64, metric: &Metric, x: &mut [f64], scratch: &mut Scratch) {
    fill_uniform(u64::MAX, number, x);
    scale(norm(x).recip(), x);
    metric.unwhiten(x, scratch);
}

/// Returns a value of B x^m' unchanged if it is positive and finite, and otherwise an error.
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
