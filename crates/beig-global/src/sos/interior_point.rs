//! A primal-dual interior-point method for the least level at which level · G - F is a sum of
//! squares, with Mehrotra's predictor and the HKM direction.
//!
//! It holds a matrix with a row for each coefficient, so it suits small problems only. There it
//! needs some twenty iterations even where the extreme is degenerate, and splitting needs thousands.

use beig_linalg::{axpy, dot};

use super::dense::{self, Matrix, product};
use super::gram::{GramSpace, combination};

/// How far a step goes toward the boundary of the cone.
const STEP_SHARE: f64 = 0.95;
/// Raising the diagonal of the Schur complement by this share lets a few more iterations through.
const REGULARISATION: f64 = 1e-14;

pub(crate) struct InteriorPoint<'a> {
    space: &'a GramSpace,
    g: &'a [f64],
    f: &'a [f64],
    /// The cells (i, j, weight) of each monomial.
    cells: Vec<Vec<(usize, usize, f64)>>,
    pub level: f64,
    /// A positive definite Gram matrix at that level.
    pub gram: Matrix,
    /// The dual variables, with Gᵀy = 1.
    moments: Vec<f64>,
}

struct Direction {
    level: f64,
    gram: Matrix,
    moments: Vec<f64>,
    moment_matrix: Matrix,
}

impl<'a> InteriorPoint<'a> {
    pub fn new(space: &'a GramSpace, g: &'a [f64], f: &'a [f64], level: f64, gram: Matrix) -> Self {
        let mut cells = vec![Vec::new(); g.len()];
        for j in 0..space.size() {
            space
                .column(j)
                .enumerate()
                .for_each(|(i, (cell, weight))| cells[cell].push((i, j, weight)));
        }
        let normal = |cells: &Vec<(usize, usize, f64)>| {
            normal_moment([&space.basis[cells[0].0][..], &space.basis[cells[0].1]].concat())
        };
        let mut moments: Vec<f64> = cells.iter().map(normal).collect();
        beig_linalg::scale(dot(g, &moments).recip(), &mut moments);
        Self { space, g, f, cells, level, gram, moments }
    }

    /// No sum of squares exists below this level.
    pub fn dual_level(&self) -> f64 {
        dot(self.f, &self.moments) / dot(self.g, &self.moments)
    }

    fn matrix_of(&self, moments: &[f64]) -> Matrix {
        let mut matrix = Matrix::zeros(self.space.size(), self.space.size());
        self.space.add_moments(moments, &mut matrix);
        matrix
    }

    /// At the optimum, a mixture of z zᵀ over the extreme points.
    pub fn moment_matrix(&self) -> Matrix {
        self.matrix_of(&self.moments)
    }

    /// The Cholesky factor of the map Δy ↦ coefficients(Q ΔX X⁻¹).
    fn schur_factor(&self, inverse: &Matrix) -> Option<Matrix> {
        let (size, count) = (self.space.size(), self.cells.len());
        let mut schur = Matrix::zeros(count, count);
        for (column, cells) in self.cells.iter().enumerate() {
            let left =
                Matrix::from_fn(size, cells.len(), |i, k| self.gram[(i, cells[k].0)] * cells[k].2);
            let right = Matrix::from_fn(size, cells.len(), |i, k| inverse[(i, cells[k].1)]);
            let image = product(left.as_ref(), right.transpose());
            schur.col_as_slice_mut(column).copy_from_slice(&self.space.coefficients(&image));
            schur[(column, column)] *= 1.0 + REGULARISATION;
        }
        dense::cholesky(&schur)
    }

    /// The Newton direction for Q + ΔQ + Q ΔX X⁻¹ = `target`.
    fn direction(&self, schur: &Matrix, inverse: &Matrix, target: &Matrix) -> Direction {
        let solve = |mut v: Vec<f64>| {
            for j in 0..v.len() {
                let (column, pivot) = (&schur.col_as_slice(j)[j + 1..], v[j] / schur[(j, j)]);
                v[j] = pivot;
                axpy(-pivot, column, &mut v[j + 1..]);
            }
            for j in (0..v.len()).rev() {
                v[j] = (v[j] - dot(&schur.col_as_slice(j)[j + 1..], &v[j + 1..])) / schur[(j, j)];
            }
            v
        };
        let mut right = self.space.coefficients(target);
        axpy(-1.0, &combination(self.level, self.g, self.f), &mut right);
        let (mut moments, along_g) = (solve(right), solve(self.g.to_vec()));
        let level =
            (dot(self.g, &moments) + dot(self.g, &self.moments) - 1.0) / dot(self.g, &along_g);
        axpy(-level, &along_g, &mut moments);
        let moment_matrix = self.matrix_of(&moments);
        let coupled =
            product(product(self.gram.as_ref(), moment_matrix.as_ref()).as_ref(), inverse.as_ref());
        let next = dense::sum(target, -1.0, &coupled);
        let mut next =
            Matrix::from_fn(next.nrows(), next.nrows(), |i, j| 0.5 * (next[(i, j)] + next[(j, i)]));
        // The Schur complement loses digits near the end, and this keeps Q a Gram matrix.
        self.space.project(&combination(self.level + level, self.g, self.f), &mut next);
        Direction { level, gram: dense::sum(&next, -1.0, &self.gram), moments, moment_matrix }
    }

    /// `None` once rounding allows no further step.
    pub fn step(&mut self) -> Option<()> {
        let (size, x) = (self.space.size(), self.moment_matrix());
        let (gram_factor, x_factor) = (dense::cholesky(&self.gram)?, dense::cholesky(&x)?);
        let mut half = Matrix::identity(size, size);
        dense::solve_lower(&x_factor, &mut half);
        let inverse = product(half.transpose(), half.as_ref());
        let schur = self.schur_factor(&inverse)?;
        let lengths = |direction: &Direction| {
            let longest = |change, factor| {
                Some(STEP_SHARE / (-dense::lowest_relative(change, factor)?).max(STEP_SHARE))
            };
            longest(&direction.gram, &gram_factor).zip(longest(&direction.moment_matrix, &x_factor))
        };

        let mut target = Matrix::zeros(size, size);
        let predictor = self.direction(&schur, &inverse, &target);
        let ((primal, dual), gap) = (lengths(&predictor)?, self.level - self.dual_level());
        let predicted = gap + primal * predictor.level - dual * dot(self.f, &predictor.moments);
        let centring = (predicted / gap).clamp(0.0, 1.0).powi(2);
        dense::add_scaled(&mut target, centring * gap / size as f64, &inverse);
        let second_order = product(predictor.gram.as_ref(), predictor.moment_matrix.as_ref());
        dense::add_product(&mut target, -1.0, second_order.as_ref(), inverse.as_ref());

        let corrector = self.direction(&schur, &inverse, &target);
        let (primal, dual) = lengths(&corrector)?;
        self.level += primal * corrector.level;
        dense::add_scaled(&mut self.gram, primal, &corrector.gram);
        axpy(dual, &corrector.moments, &mut self.moments);
        Some(())
    }
}

/// The mean of a monomial under the standard normal distribution.
fn normal_moment(mut monomial: Vec<usize>) -> f64 {
    monomial.sort_unstable();
    let of_power = |run: &[usize]| match run.len() % 2 {
        0 => (1..run.len()).step_by(2).map(|k| k as f64).product(),
        _ => 0.0,
    };
    monomial.chunk_by(|a, b| a == b).map(of_power).product()
}
