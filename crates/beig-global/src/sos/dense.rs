//! Dense symmetric matrices, of which only the lower triangle is read.

use std::ops::ControlFlow;

use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::{Accum, Mat, MatRef, Par, Side};
use symtensor::SymmetricTensor;

pub(crate) type Matrix = Mat<f64>;

/// The eigenvalues in ascending order, and the eigenvectors as columns.
pub(crate) fn eigen(matrix: &Matrix) -> Option<(Vec<f64>, Matrix)> {
    let eigen = matrix.self_adjoint_eigen(Side::Lower).ok()?;
    Some((eigen.S().column_vector().iter().copied().collect(), eigen.U().to_owned()))
}

/// The lower Cholesky factor, if the matrix is positive definite.
pub(crate) fn cholesky(matrix: &Matrix) -> Option<Matrix> {
    Some(matrix.llt(Side::Lower).ok()?.L().to_owned())
}

/// The inverse, if the matrix is positive definite.
pub(crate) fn inverse(matrix: &Matrix) -> Option<Matrix> {
    let mut half = Matrix::identity(matrix.nrows(), matrix.nrows());
    solve_lower(&cholesky(matrix)?, &mut half);
    Some(product(half.transpose(), half.as_ref()))
}

/// right ← L⁻¹ right.
pub(crate) fn solve_lower(lower: &Matrix, right: &mut Matrix) {
    solve_lower_triangular_in_place(lower.as_ref(), right.as_mut(), Par::Seq);
}

/// L⁻ᵀ v.
pub(crate) fn solve_transposed(lower: &Matrix, v: &[f64]) -> Vec<f64> {
    let mut column = Matrix::from_fn(v.len(), 1, |i, _| v[i]);
    solve_upper_triangular_in_place(lower.transpose(), column.as_mut(), Par::Seq);
    column.col_as_slice(0).to_vec()
}

/// L⁻¹ M L⁻ᵀ. All of M is read.
pub(crate) fn whiten(matrix: &Matrix, lower: &Matrix) -> Matrix {
    let mut half = matrix.clone();
    solve_lower(lower, &mut half);
    half = half.transpose().to_owned();
    solve_lower(lower, &mut half);
    half
}

/// The least t at which M - t L Lᵀ is singular. All of M is read.
pub(crate) fn lowest_relative(matrix: &Matrix, lower: &Matrix) -> Option<f64> {
    lowest(&whiten(matrix, lower))
}

/// The listed entries of a tensor of order 2.
pub(crate) fn of_tensor(tensor: &dyn SymmetricTensor) -> Matrix {
    let mut matrix = Matrix::zeros(tensor.dim(), tensor.dim());
    tensor.visit_entries(&mut |index, entry| {
        (matrix[(index[0], index[1])], matrix[(index[1], index[0])]) = (entry, entry);
        ControlFlow::Continue(())
    });
    matrix
}

/// The least eigenvalue.
pub(crate) fn lowest(matrix: &Matrix) -> Option<f64> {
    matrix.self_adjoint_eigenvalues(Side::Lower).ok()?.first().copied().filter(|t| t.is_finite())
}

/// sum ← sum + factor · left · right.
pub(crate) fn add_product(
    sum: &mut Matrix,
    factor: f64,
    left: MatRef<'_, f64>,
    right: MatRef<'_, f64>,
) {
    matmul(sum.as_mut(), Accum::Add, left, right, factor, Par::Seq);
}

pub(crate) fn product(left: MatRef<'_, f64>, right: MatRef<'_, f64>) -> Matrix {
    let mut product = Mat::zeros(left.nrows(), right.ncols());
    add_product(&mut product, 1.0, left, right);
    product
}

/// sum ← sum + factor · other.
pub(crate) fn add_scaled(sum: &mut Matrix, factor: f64, other: &Matrix) {
    for j in 0..sum.ncols() {
        beig_linalg::axpy(factor, other.col_as_slice(j), sum.col_as_slice_mut(j));
    }
}

pub(crate) fn sum(first: &Matrix, factor: f64, second: &Matrix) -> Matrix {
    let mut sum = first.clone();
    add_scaled(&mut sum, factor, second);
    sum
}

pub(crate) fn shift(matrix: &mut Matrix, by: f64) {
    (0..matrix.ncols()).for_each(|i| matrix[(i, i)] += by);
}

/// The mean size of the diagonal, which for a semidefinite matrix is the mean eigenvalue.
pub(crate) fn mean_diagonal(matrix: &Matrix) -> f64 {
    (0..matrix.ncols()).map(|i| matrix[(i, i)].abs()).sum::<f64>() / matrix.ncols() as f64
}
