//! Gram matrices: symmetric Q with zᵀQz equal to a given polynomial.
//!
//! z holds the monomials of half the degree, each times the root of its multiplicity, so that
//! ‖z(u)‖² = ‖u‖^K. The cells of Q that give one monomial then have squared weights that sum to its
//! multiplicity, and projecting on a polynomial is a weighted average.

use beig_check::{Claim, Monomials, Squares};
use beig_linalg::{axpby, axpy, dot, norm, scale};
use symtensor::multiplicity;

use super::dense::Matrix;

/// The operator that `project_on_face` inverts has the eigenvalue 0, and the rest above 1/2. A
/// direction of less curvature than this lies in its null space.
const SINGULAR: f64 = 0.1;
/// The factor by which ‖Q z‖ is reduced. The bound loses only the square of what is left.
const FACE_ACCURACY: f64 = 1e-8;

pub(crate) struct GramSpace {
    pub basis: Vec<Vec<usize>>,
    pub weights: Vec<f64>,
    /// The number of the monomial of each cell, column by column.
    cells: Vec<u32>,
    multiplicities: Vec<f64>,
}

impl GramSpace {
    pub fn new(monomials: &Monomials, degree: usize) -> Self {
        let basis = monomials.list(degree / 2);
        let (size, mut multiplicities) = (basis.len(), Vec::new());
        let mut cells = vec![0; size * size];
        for j in 0..size {
            for i in j..size {
                let number = monomials.product(&basis[i], &basis[j]) as u32;
                (cells[j * size + i], cells[i * size + j]) = (number, number);
            }
        }
        monomials.for_each(degree, |_, monomial| multiplicities.push(multiplicity(monomial)));
        let weights = basis.iter().map(|monomial| multiplicity(monomial).sqrt()).collect();
        Self { basis, weights, cells, multiplicities }
    }

    pub fn size(&self) -> usize {
        self.basis.len()
    }

    pub fn coefficient_count(&self) -> usize {
        self.multiplicities.len()
    }

    pub fn column(&self, j: usize) -> impl Iterator<Item = (usize, f64)> {
        let cells = self.cells[j * self.size()..][..self.size()].iter().zip(&self.weights);
        let weight = self.weights[j];
        cells.map(move |(&cell, &other)| (cell as usize, weight * other))
    }

    /// z(u) for u of length 1.
    pub fn vector(&self, u: &[f64]) -> Vec<f64> {
        let length = norm(u);
        let entry = |(monomial, &weight): (&Vec<usize>, &f64)| {
            monomial.iter().fold(weight, |z, &i| z * u[i] / length)
        };
        self.basis.iter().zip(&self.weights).map(entry).collect()
    }

    /// A u whose z(u) is near a multiple of v. For the i where uᵢ^d is largest, the entries of v that
    /// stand for uᵢ^(d-1) uⱼ are a multiple of u.
    pub fn point(&self, monomials: &Monomials, v: &[f64]) -> Vec<f64> {
        let half = self.basis[0].len();
        let read = |i: usize, j: usize| {
            let at = monomials.product(&vec![i; half - 1], &[j]);
            v[at] / self.weights[at]
        };
        let variables = 0..monomials.variables();
        let pivot =
            variables.clone().max_by(|&i, &j| read(i, i).abs().total_cmp(&read(j, j).abs()));
        variables.map(|j| read(pivot.unwrap_or(0), j)).collect()
    }

    /// The multiple of the polynomial g that is nearest to f, as their symmetric tensors are measured.
    pub fn share(&self, f: &[f64], g: &[f64]) -> f64 {
        let entries: Vec<f64> = g.iter().zip(&self.multiplicities).map(|(g, m)| g / m).collect();
        dot(f, &entries) / dot(g, &entries)
    }

    /// The coefficients of zᵀQz.
    pub fn coefficients(&self, q: &Matrix) -> Vec<f64> {
        let mut sums = vec![0.0; self.coefficient_count()];
        for j in 0..self.size() {
            for ((cell, weight), entry) in self.column(j).zip(q.col_as_slice(j)) {
                sums[cell] += weight * entry;
            }
        }
        sums
    }

    /// Adds the adjoint of [`coefficients`](Self::coefficients): the moment matrix of `moments`.
    pub fn add_moments(&self, moments: &[f64], q: &mut Matrix) {
        for j in 0..self.size() {
            for ((cell, weight), entry) in self.column(j).zip(q.col_as_slice_mut(j)) {
                *entry += weight * moments[cell];
            }
        }
    }

    /// The evidence of a positive definite Gram matrix of the claim's polynomial less the margin.
    pub fn squares(&self, claim: Claim, margin: f64, gram: &Matrix) -> Option<Squares> {
        let lower = super::dense::cholesky(gram)?;
        let row = |(i, weight): (usize, &f64)| {
            (0..lower.ncols()).map(|k| if k <= i { weight * lower[(i, k)] } else { 0.0 }).collect()
        };
        let factor = self.weights.iter().enumerate().map(row).collect();
        Some(Squares::new(claim, margin, self.basis.clone(), factor))
    }

    /// Moves Q to the nearest Gram matrix of the polynomial.
    pub fn project(&self, polynomial: &[f64], q: &mut Matrix) {
        let mut gaps = self.coefficients(q);
        for ((gap, wanted), count) in gaps.iter_mut().zip(polynomial).zip(&self.multiplicities) {
            *gap = (wanted - *gap) / count;
        }
        self.add_moments(&gaps, q);
    }

    /// The nearest Gram matrix of zero to v zᵀ + z vᵀ.
    fn null_gram(&self, v: &[f64], z: &[f64]) -> Matrix {
        let mut gram = Matrix::from_fn(z.len(), z.len(), |i, j| v[i] * z[j] + z[i] * v[j]);
        self.project(&vec![0.0; self.coefficient_count()], &mut gram);
        gram
    }

    /// Moves a Gram matrix to the nearest one with Q z = 0, as a semidefinite one has where its
    /// polynomial vanishes. Conjugate gradients need d - 1 steps, for a z of degree d.
    pub fn project_on_face(&self, z: &[f64], q: &mut Matrix) {
        let times_z = |matrix: &Matrix| -> Vec<f64> {
            (0..z.len()).map(|j| dot(matrix.col_as_slice(j), z)).collect()
        };
        let mut rest = times_z(q);
        let (mut direction, mut square) = (rest.clone(), dot(&rest, &rest));
        let target = FACE_ACCURACY * FACE_ACCURACY * square;
        for _ in 1..self.basis[0].len() {
            let change = self.null_gram(&direction, z);
            let image = times_z(&change);
            let curvature = dot(&direction, &image);
            if square <= target || curvature <= SINGULAR * dot(&direction, &direction) {
                return;
            }
            super::dense::add_scaled(q, -square / curvature, &change);
            axpy(-square / curvature, &image, &mut rest);
            let previous = std::mem::replace(&mut square, dot(&rest, &rest));
            axpby(1.0, &rest, square / previous, &mut direction);
        }
    }
}

/// level · G - F.
pub(crate) fn combination(level: f64, g: &[f64], f: &[f64]) -> Vec<f64> {
    let mut polynomial = g.to_vec();
    scale(level, &mut polynomial);
    axpy(-1.0, f, &mut polynomial);
    polynomial
}
