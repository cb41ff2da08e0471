//! Shows that a matrix is positive definite, by a shifted Cholesky factorization.

use std::ops::ControlFlow;

use faer::{Mat, Side};
use symtensor::SymmetricTensor;

use crate::certificate::{Rejection, require};
use crate::entries::Entries;
use crate::interval::Interval;
use crate::products::Products;
use crate::question::Question;

/// The largest matrix that is factored. Its copies then take about a gigabyte.
pub const LARGEST_MATRIX: usize = 5000;

/// The share of its diagonal by which a matrix of this size must be definite, for the proof to succeed.
/// It covers a row of residuals, each with the error of a dot product.
pub fn cholesky_margin(dim: usize) -> f64 {
    ((dim + 4) as f64).powi(2) * f64::EPSILON
}

/// Whether every symmetric matrix within these enclosures is positive definite. `entry(i, j)` is asked
/// for j ≤ i.
///
/// The matrix is scaled to a unit diagonal, and factored as L Lᵀ with that diagonal lowered. L is not
/// trusted: the remainder is enclosed, and must be diagonally dominant.
pub(crate) fn is_definite(dim: usize, entry: impl Fn(usize, usize) -> Interval) -> bool {
    let units: Vec<f64> = (0..dim).map(|i| entry(i, i).low.sqrt().recip()).collect();
    if dim > LARGEST_MATRIX || !units.iter().all(|unit| unit.is_normal()) {
        return false;
    }
    let scaled = |i: usize, j: usize| entry(i, j) * units[i].into() * units[j].into();
    let (mut lowered, mut widths) = (Mat::zeros(dim, dim), vec![0.0; dim]);
    for (i, j) in lower_triangle(dim) {
        let entry = scaled(i, j);
        lowered[(i, j)] = entry.middle();
        [i, j].into_iter().for_each(|row| widths[row] += entry.high - entry.low);
    }
    (0..dim).for_each(|i| lowered[(i, i)] -= cholesky_margin(dim) + widths[i]);
    let Ok(factors) = lowered.llt(Side::Lower) else { return false };
    let rows: Vec<Vec<f64>> =
        (0..dim).map(|i| (0..=i).map(|j| factors.L()[(i, j)]).collect()).collect();
    if !rows.iter().flatten().all(|x| x.is_finite()) {
        return false;
    }
    let (products, mut slack) =
        (Products::new(rows.iter().map(Vec::as_slice)), vec![Interval::ZERO; dim]);
    for (i, j) in lower_triangle(dim) {
        let remainder = scaled(i, j) - products.get(i, j);
        if i == j {
            slack[i] += remainder;
        } else {
            [i, j].into_iter().for_each(|row| slack[row] += (-remainder.magnitude()).into());
        }
    }
    slack.iter().all(|slack| slack.low > 0.0)
}

fn lower_triangle(dim: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..dim).flat_map(|i| (0..=i).map(move |j| (i, j)))
}

/// The listed entries of a tensor of order 2.
pub(crate) struct Matrix {
    lower: Vec<f64>,
    entries: Entries,
}

impl Matrix {
    pub fn new(tensor: &dyn SymmetricTensor, entries: Entries) -> Result<Self, Rejection> {
        require(tensor.order() == 2, "this proof needs a matrix")?;
        require(tensor.dim() <= LARGEST_MATRIX, "the matrix is too large")?;
        let mut lower = vec![0.0; Self::place(tensor.dim(), 0)];
        let is_listed = tensor.visit_entries(&mut |index, entry| {
            lower[Self::place(index[1], index[0])] = entry;
            ControlFlow::Continue(())
        });
        is_listed.then_some(Self { lower, entries }).ok_or(Rejection::MatrixFree)
    }

    fn place(i: usize, j: usize) -> usize {
        i * (i + 1) / 2 + j
    }

    /// The entry (i, j), for j ≤ i.
    pub fn get(&self, i: usize, j: usize) -> Interval {
        self.entries.enclose(self.lower[Self::place(i, j)])
    }
}

/// Whether B is a matrix that is certainly positive definite.
pub fn is_definite_matrix(b: &dyn SymmetricTensor) -> bool {
    Matrix::new(b, Entries::Rounded)
        .is_ok_and(|matrix| is_definite(b.dim(), |i, j| matrix.get(i, j)))
}

/// Whether height · B - (±A) is positive definite, for two matrices.
pub(crate) fn holds(question: Question<'_>, height: f64) -> Result<bool, Rejection> {
    let (a, b) =
        (Matrix::new(question.a, question.entries)?, Matrix::new(question.b, question.entries)?);
    let sign = Interval::from(question.end.sign());
    Ok(is_definite(question.a.dim(), |i, j| b.get(i, j) * height.into() - sign * a.get(i, j)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_second_difference_is_definite_only_above_its_least_eigenvalue() {
        let least = 4.0 * (std::f64::consts::FRAC_PI_2 / 101.0).sin().powi(2);
        for (shift, expected) in [(least - 1e-10, true), (least + 1e-15, false), (3.0, false)] {
            let entry = |i: usize, j: usize| [2.0 - shift, -1.0, 0.0][(i - j).min(2)].into();
            assert_eq!(is_definite(100, entry), expected, "{shift}");
        }
    }
}
