//! Douglas-Rachford splitting between the Gram matrices of a polynomial and the semidefinite cone.
//! An iteration costs one eigendecomposition, and holds a few matrices.

use super::dense::{self, Matrix};
use super::gram::GramSpace;

/// Over-relaxation; the iteration count is flat from 1.6 to 1.9.
const RELAXATION: f64 = 1.7;

pub(crate) struct Splitting<'a> {
    space: &'a GramSpace,
    polynomial: Vec<f64>,
    /// The monomials z at a zero of the polynomial. A semidefinite Gram matrix has Q z = 0 there.
    face: Option<Vec<f64>>,
    iterate: Matrix,
    /// The eigenvector of the least eigenvalue at the last step.
    pub most_negative: Vec<f64>,
}

impl<'a> Splitting<'a> {
    pub fn new(
        space: &'a GramSpace,
        polynomial: Vec<f64>,
        face: Option<Vec<f64>>,
        mut first: Matrix,
    ) -> Self {
        let splitting =
            Self { space, polynomial, face, iterate: Matrix::new(), most_negative: Vec::new() };
        splitting.project(&mut first);
        Self { iterate: first, ..splitting }
    }

    fn project(&self, q: &mut Matrix) {
        self.space.project(&self.polynomial, q);
        if let Some(z) = &self.face {
            self.space.project_on_face(z, q);
        }
    }

    /// Takes a step, and returns a Gram matrix. The step aims at eigenvalues of at least `margin`. So
    /// the matrix is positive definite, apart from z, after a few steps and not only in the limit.
    pub fn step(&mut self, margin: f64) -> Option<Matrix> {
        let size = self.space.size();
        let (values, vectors) = match &self.face {
            // z must keep its eigenvalue 0, so it is moved above the margin while the others are found.
            Some(z) => {
                let lift = margin + dense::mean_diagonal(&self.iterate);
                dense::eigen(&Matrix::from_fn(size, size, |i, j| {
                    self.iterate[(i, j)] + lift * z[i] * z[j]
                }))?
            }
            None => dense::eigen(&self.iterate)?,
        };
        self.most_negative = vectors.col_as_slice(0).to_vec();
        let low = values.partition_point(|&value| value < margin);
        let scaled =
            Matrix::from_fn(size, low, |i, k| vectors[(i, k)] * (margin - values[k]).sqrt());
        drop(vectors);
        let raise = dense::product(scaled.as_ref(), scaled.transpose());
        let mut on_cone = dense::sum(&self.iterate, 1.0, &raise);
        let mut reflected = dense::sum(&on_cone, 1.0, &raise);
        self.project(&mut reflected);
        dense::add_scaled(&mut self.iterate, RELAXATION, &reflected);
        dense::add_scaled(&mut self.iterate, -RELAXATION, &on_cone);
        self.project(&mut on_cone);
        Some(on_cone)
    }
}
