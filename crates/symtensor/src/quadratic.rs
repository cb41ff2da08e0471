//! Powers of a positive definite quadratic form.

use beig_linalg::{assign, axpy, dot, matvec, power, scale};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{LltError, cholesky_in_place, cholesky_in_place_scratch};
use faer::{MatMut, Par};

use crate::index::check_shape;
use crate::{EntryVisitor, Error, PackedTensor, Scratch, SymmetricTensor, Symmetry};

/// A squared pivot under this share of its diagonal entry is all rounding error: D is singular.
const SINGULAR_PIVOT: f64 = 4.0 * f64::EPSILON;

/// The tensor of even order m whose form is (xᵀDx)^(m/2), for a positive definite D.
///
/// As B it gives D-eigenpairs, or Z-eigenpairs when D is the identity.
#[derive(Debug, Clone, PartialEq)]
pub struct QuadraticPower {
    order: usize,
    dim: usize,
    /// `None` stands for the identity.
    matrix: Option<Factored>,
}

/// D = L Lᵀ, each row-major. Products go through L, which loses only half as many digits as D
/// itself when D is badly conditioned.
#[derive(Debug, Clone, PartialEq)]
struct Factored {
    full: Vec<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
}

impl QuadraticPower {
    /// The form (xᵀDx)^(order/2), from the `dim`² entries of D.
    ///
    /// # Errors
    /// If the order is odd, or D is not finite, symmetric up to rounding and positive definite.
    pub fn new(order: usize, dim: usize, matrix: &[f64]) -> Result<Self, Error> {
        let identity = Self::identity(order, dim)?;
        let full = PackedTensor::from_dense(2, dim, matrix, Symmetry::Check)?.to_dense()?;
        let mut lower = full.clone();
        let mut upper = full.clone();
        // A column-major L is a row-major Lᵀ.
        let factor = MatMut::from_column_major_slice_mut(&mut upper, dim, dim);
        let need = cholesky_in_place_scratch::<f64>(dim, Par::Seq, Default::default());
        let mut memory = MemBuffer::new(need);
        let stack = MemStack::new(&mut memory);
        cholesky_in_place(factor, Default::default(), Par::Seq, stack, Default::default())
            .map_err(|LltError::NonPositivePivot { index }| Error::NotPositiveDefinite {
                size: index + 1,
            })?;
        for i in 0..dim {
            let pivot = upper[i * dim + i];
            if pivot * pivot <= SINGULAR_PIVOT * full[i * dim + i] {
                return Err(Error::NotPositiveDefinite { size: i + 1 });
            }
            upper[i * dim..][..i].fill(0.0);
            for j in 0..dim {
                lower[j * dim + i] = upper[i * dim + j];
            }
        }
        Ok(Self { matrix: Some(Factored { full, lower, upper }), ..identity })
    }

    /// The form (xᵀx)^(order/2), which stores nothing.
    ///
    /// # Errors
    /// If the order is odd or the shape is past a limit.
    pub fn identity(order: usize, dim: usize) -> Result<Self, Error> {
        check_shape(order, dim)?;
        if order % 2 == 1 {
            return Err(Error::OddOrder(order));
        }
        Ok(Self { order, dim, matrix: None })
    }

    /// The lower triangular L with D = L Lᵀ, row by row, or `None` for [`identity`](Self::identity).
    pub fn cholesky_factor(&self) -> Option<&[f64]> {
        self.matrix.as_ref().map(|matrix| matrix.lower.as_slice())
    }

    /// Writes D x and returns xᵀDx.
    fn apply(&self, x: &[f64], out: &mut [f64], scratch: &mut Scratch) -> f64 {
        let Some(matrix) = &self.matrix else {
            out.copy_from_slice(x);
            return dot(x, x);
        };
        scratch.with(self.dim, |whitened, _| {
            matvec(&matrix.upper, x, whitened);
            matvec(&matrix.lower, whitened, out);
            dot(whitened, whitened)
        })
    }

    /// The numbers p and q in A x^(m-2) = p D + q (Dx)(Dx)ᵀ, for m ≥ 4. `square` is xᵀDx.
    fn matrix_weights(&self, square: f64) -> (f64, f64) {
        let common = power(square, self.order / 2 - 2) / (self.order - 1) as f64;
        (common * square, common * (self.order - 2) as f64)
    }
}

impl SymmetricTensor for QuadraticPower {
    fn order(&self) -> usize {
        self.order
    }

    fn dim(&self) -> usize {
        self.dim
    }

    fn contract_vector(&self, x: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        if self.order == 2 && self.matrix.is_none() {
            return out.copy_from_slice(x);
        }
        let square = self.apply(x, out, scratch);
        scale(power(square, self.order / 2 - 1), out);
    }

    fn contract_product(&self, x: &[f64], v: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        if self.order == 2 {
            return self.contract_vector(v, out, scratch);
        }
        self.apply(v, out, scratch);
        scratch.with(self.dim, |dx, scratch| {
            let (p, q) = self.matrix_weights(self.apply(x, dx, scratch));
            scale(p, out);
            axpy(q * dot(dx, v), dx, out);
        });
    }

    fn contract_matrix(&self, x: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        let write_multiple = |p: f64, out: &mut [f64]| match &self.matrix {
            Some(matrix) => assign(p, &matrix.full, out),
            None => {
                out.fill(0.0);
                out.iter_mut().step_by(self.dim + 1).for_each(|entry| *entry = p);
            }
        };
        if self.order == 2 {
            return write_multiple(1.0, out);
        }
        scratch.with(self.dim, |dx, scratch| {
            let (p, q) = self.matrix_weights(self.apply(x, dx, scratch));
            write_multiple(p, out);
            for (row, &dx_i) in out.chunks_exact_mut(self.dim).zip(&*dx) {
                axpy(q * dx_i, dx, row);
            }
        });
    }

    fn contract_line(&self, x: &[f64], d: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        let square = |x: &[f64], d: &[f64]| [dot(x, x), 2.0 * dot(x, d), dot(d, d)];
        let quadratic = match &self.matrix {
            None => square(x, d),
            Some(matrix) => scratch.with(2 * self.dim, |memory, _| {
                let (white_x, white_d) = memory.split_at_mut(self.dim);
                matvec(&matrix.upper, x, white_x);
                matvec(&matrix.upper, d, white_d);
                square(white_x, white_d)
            }),
        };
        out.fill(0.0);
        out[0] = 1.0;
        for factors in 1..=self.order / 2 {
            for k in (0..=2 * factors).rev() {
                out[k] = (0..=k.min(2)).map(|j| quadratic[j] * out[k - j]).sum();
            }
        }
    }

    fn visit_entries(&self, visit: &mut EntryVisitor<'_>) -> bool {
        // The entries of a higher power are not stored, and computing them would round.
        if self.order != 2 {
            return false;
        }
        let _ = match &self.matrix {
            None => (0..self.dim).try_for_each(|i| visit(&[i, i], 1.0)),
            Some(Factored { full, .. }) => (0..self.dim)
                .flat_map(|j| (0..=j).map(move |i| ([i, j], full[j * self.dim + i])))
                .filter(|&(_, entry)| entry != 0.0)
                .try_for_each(|(index, entry)| visit(&index, entry)),
        };
        true
    }

    fn diagonal_entries(&self) -> Option<Vec<f64>> {
        let entry =
            |i: usize| self.matrix.as_ref().map_or(1.0, |matrix| matrix.full[i * self.dim + i]);
        Some((0..self.dim).map(|i| power(entry(i), self.order / 2)).collect())
    }
}
