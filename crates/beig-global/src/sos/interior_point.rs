//! A primal-dual interior-point method for the least level at which level · G - F is a sum of
//! squares, with Mehrotra's predictor and the HKM direction.
//!
//! It holds a matrix with a row for each coefficient that symmetry leaves, so it suits small problems only. There it
//! needs some twenty iterations even where the extreme is degenerate, and splitting needs thousands.

use beig_linalg::{axpy, dot};

use super::blocks::{BlockSpace, Blocks};
use super::dense::{self, Matrix, product};
use super::gram::{GramSpace, combination};

/// How far a step goes toward the boundary of the cone.
const STEP_SHARE: f64 = 0.95;
/// Raising the diagonal of the Schur complement by this share lets a few more iterations through.
const REGULARISATION: f64 = 1e-14;

pub(crate) struct InteriorPoint<'a> {
    space: &'a BlockSpace,
    g: Vec<f64>,
    f: Vec<f64>,
    pub level: f64,
    /// A positive definite Gram matrix at that level.
    pub gram: Blocks,
    /// The dual variables, with Gᵀy = 1.
    moments: Vec<f64>,
}

struct Direction {
    level: f64,
    gram: Blocks,
    moments: Vec<f64>,
    moment_matrix: Blocks,
}

impl<'a> InteriorPoint<'a> {
    pub fn new(
        whole: &GramSpace,
        space: &'a BlockSpace,
        [g, f]: [&[f64]; 2],
        level: f64,
        gram: &Matrix,
    ) -> Self {
        let (g, f) = (space.restrict(g), space.restrict(f));
        let mut moments = vec![0.0; g.len()];
        for block in &space.blocks {
            for (place, cells) in &block.cells {
                let halves =
                    [cells[0].row, cells[0].column].map(|i| &whole.basis[block.rows[i]][..]);
                moments[*place] = normal_moment(halves.concat());
            }
        }
        beig_linalg::scale(dot(&g, &moments).recip(), &mut moments);
        Self { space, g, f, level, gram: space.split(gram), moments }
    }

    /// No sum of squares exists below this level.
    pub fn dual_level(&self) -> f64 {
        dot(&self.f, &self.moments) / dot(&self.g, &self.moments)
    }

    /// At the optimum, a mixture of z zᵀ over the extreme points.
    pub fn moment_matrix(&self) -> Blocks {
        self.space.moment_matrix(&self.moments)
    }

    /// The Cholesky factor of the map Δy ↦ coefficients(Q ΔX X⁻¹).
    fn schur_factor(&self, inverse: &Blocks) -> Option<Matrix> {
        let mut schur = Matrix::zeros(self.g.len(), self.g.len());
        for ((block, gram), inverse) in self.space.blocks.iter().zip(&self.gram).zip(inverse) {
            let size = block.rows.len();
            for (place, cells) in &block.cells {
                let left = Matrix::from_fn(size, cells.len(), |i, k| {
                    gram[(i, cells[k].row)] * cells[k].weight
                });
                let right =
                    Matrix::from_fn(size, cells.len(), |i, k| inverse[(i, cells[k].column)]);
                let image = product(left.as_ref(), right.transpose());
                block.add_coefficients(&image, schur.col_as_slice_mut(*place));
            }
        }
        (0..self.g.len()).for_each(|place| schur[(place, place)] *= 1.0 + REGULARISATION);
        dense::cholesky(&schur)
    }

    /// The Newton direction for Q + ΔQ + Q ΔX X⁻¹ = `target`.
    fn direction(&self, schur: &Matrix, inverse: &Blocks, target: &Blocks) -> Direction {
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
        let (g, f) = (&self.g, &self.f);
        let mut right = self.space.coefficients(target);
        axpy(-1.0, &combination(self.level, g, f), &mut right);
        let (mut moments, along_g) = (solve(right), solve(g.clone()));
        let level = (dot(g, &moments) + dot(g, &self.moments) - 1.0) / dot(g, &along_g);
        axpy(-level, &along_g, &mut moments);
        let moment_matrix = self.space.moment_matrix(&moments);
        let next_block = |b: usize| {
            let half = product(self.gram[b].as_ref(), moment_matrix[b].as_ref());
            let next = dense::sum(&target[b], -1.0, &product(half.as_ref(), inverse[b].as_ref()));
            Matrix::from_fn(next.nrows(), next.nrows(), |i, j| 0.5 * (next[(i, j)] + next[(j, i)]))
        };
        let mut gram: Blocks = (0..target.len()).map(next_block).collect();
        // The Schur complement loses digits near the end, and this keeps Q a Gram matrix.
        self.space.project(&combination(self.level + level, g, f), &mut gram);
        add_scaled(&mut gram, -1.0, &self.gram);
        Direction { level, gram, moments, moment_matrix }
    }

    /// `None` once rounding allows no further step.
    pub fn step(&mut self) -> Option<()> {
        let x = self.moment_matrix();
        let each = |blocks: &Blocks, map: fn(&Matrix) -> Option<Matrix>| -> Option<Blocks> {
            blocks.iter().map(map).collect()
        };
        let (gram_factor, x_factor) =
            (each(&self.gram, dense::cholesky)?, each(&x, dense::cholesky)?);
        let inverse = each(&x, dense::inverse)?;
        let schur = self.schur_factor(&inverse)?;
        let longest = |change: &Blocks, factor: &Blocks| {
            let mut lowest = change
                .iter()
                .zip(factor)
                .map(|(change, factor)| dense::lowest_relative(change, factor));
            Some(
                STEP_SHARE
                    / lowest.try_fold(STEP_SHARE, |most, lowest| Some(most.max(-lowest?)))?,
            )
        };
        let lengths = |direction: &Direction| {
            longest(&direction.gram, &gram_factor).zip(longest(&direction.moment_matrix, &x_factor))
        };

        let mut target = self.space.moment_matrix(&vec![0.0; self.g.len()]);
        let predictor = self.direction(&schur, &inverse, &target);
        let ((primal, dual), gap) = (lengths(&predictor)?, self.level - self.dual_level());
        let predicted = gap + primal * predictor.level - dual * dot(&self.f, &predictor.moments);
        let centring = (predicted / gap).clamp(0.0, 1.0).powi(2);
        add_scaled(&mut target, centring * gap / self.space.size() as f64, &inverse);
        for (b, target) in target.iter_mut().enumerate() {
            let second_order =
                product(predictor.gram[b].as_ref(), predictor.moment_matrix[b].as_ref());
            dense::add_product(target, -1.0, second_order.as_ref(), inverse[b].as_ref());
        }

        let corrector = self.direction(&schur, &inverse, &target);
        let (primal, dual) = lengths(&corrector)?;
        self.level += primal * corrector.level;
        add_scaled(&mut self.gram, primal, &corrector.gram);
        axpy(dual, &corrector.moments, &mut self.moments);
        Some(())
    }
}

fn add_scaled(sum: &mut Blocks, factor: f64, other: &Blocks) {
    sum.iter_mut().zip(other).for_each(|(sum, other)| dense::add_scaled(sum, factor, other));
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
