//! The diagonal tensor.

use beig_linalg::power;

use crate::arithmetic::add_binomial_power;
use crate::error::check_finite;
use crate::index::check_shape;
use crate::tensor::EntryVisitor;
use crate::{Error, Scratch, SymmetricTensor};

/// The diagonal tensor, whose form is Σ wᵢ xᵢᵐ. As B with unit weights it gives H-eigenpairs.
#[derive(Debug, Clone, PartialEq)]
pub struct DiagonalTensor {
    order: usize,
    dim: usize,
    /// `None` stands for all ones.
    weights: Option<Vec<f64>>,
}

impl DiagonalTensor {
    /// The tensor with these diagonal entries.
    ///
    /// # Errors
    /// If the shape is past a limit or an entry is not finite.
    pub fn new(order: usize, diagonal: Vec<f64>) -> Result<Self, Error> {
        check_shape(order, diagonal.len())?;
        check_finite("diagonal entry", &diagonal)?;
        Ok(Self { order, dim: diagonal.len(), weights: Some(diagonal) })
    }

    /// The form Σ xᵢᵐ, which stores nothing.
    ///
    /// # Errors
    /// If the shape is past a limit.
    pub fn identity(order: usize, dim: usize) -> Result<Self, Error> {
        check_shape(order, dim)?;
        Ok(Self { order, dim, weights: None })
    }

    #[inline]
    fn weight(&self, i: usize) -> f64 {
        self.weights.as_ref().map_or(1.0, |weights| weights[i])
    }
}

impl SymmetricTensor for DiagonalTensor {
    fn order(&self) -> usize {
        self.order
    }

    fn dim(&self) -> usize {
        self.dim
    }

    fn contract_vector(&self, x: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        self.contract_product(x, x, out, scratch);
    }

    fn contract_product(&self, x: &[f64], v: &[f64], out: &mut [f64], _: &mut Scratch) {
        for i in 0..self.dim {
            out[i] = self.weight(i) * power(x[i], self.order - 2) * v[i];
        }
    }

    fn contract_matrix(&self, x: &[f64], out: &mut [f64], _: &mut Scratch) {
        out.fill(0.0);
        for i in 0..self.dim {
            out[i * self.dim + i] = self.weight(i) * power(x[i], self.order - 2);
        }
    }

    fn contract_line(&self, x: &[f64], d: &[f64], out: &mut [f64], _: &mut Scratch) {
        out.fill(0.0);
        for i in 0..self.dim {
            add_binomial_power(self.weight(i), x[i], d[i], out);
        }
    }

    fn diagonal_entries(&self) -> Option<Vec<f64>> {
        Some((0..self.dim).map(|i| self.weight(i)).collect())
    }

    fn visit_entries(&self, visit: &mut EntryVisitor<'_>) -> bool {
        let mut nonzero = (0..self.dim).filter(|&i| self.weight(i) != 0.0);
        let _ =
            nonzero.try_for_each(|i| visit(&[i; crate::MAX_ORDER][..self.order], self.weight(i)));
        true
    }
}
