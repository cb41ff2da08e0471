//! CP storage: a weighted sum of rank-one terms.

use beig_linalg::{assign, matvec, power};
use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};

use crate::arithmetic::add_binomial_power;
use crate::error::{check_finite, check_len};
use crate::index::check_shape;
use crate::{Error, Hints, PackedTensor, Scratch, SymmetricTensor};

/// Factors are taken this many at a time, so that the second product finds them in the cache.
const BLOCK: usize = 128;

/// A weighted sum of rank-one terms, whose form is Σ wᵣ (uᵣᵀx)ᵐ.
///
/// Contractions cost O(rank · n), whatever the order.
#[derive(Debug, Clone, PartialEq)]
pub struct CpTensor {
    order: usize,
    dim: usize,
    weights: Vec<f64>,
    factors: Vec<f64>,
}

impl CpTensor {
    /// The tensor with these weights, and one factor of `dim` numbers after another.
    ///
    /// # Errors
    /// If the shape is past a limit, the lengths disagree or a number is not finite.
    pub fn new(
        order: usize,
        dim: usize,
        weights: Vec<f64>,
        factors: Vec<f64>,
    ) -> Result<Self, Error> {
        check_shape(order, dim)?;
        check_len("length of the factors", weights.len().saturating_mul(dim), factors.len())?;
        check_finite("weight", &weights)?;
        if let Some(at) = factors.iter().position(|value| !value.is_finite()) {
            let (index, value) = (vec![at / dim, at % dim], factors[at]);
            return Err(Error::NotFinite { what: "factor component", index, value });
        }
        Ok(Self { order, dim, weights, factors })
    }

    /// The raw moment tensor of a data matrix with one sample of `dim` numbers in each row: its
    /// form is the mean of (sampleᵀx)ᵐ. Centre the data first for central moments.
    ///
    /// # Errors
    /// As [`new`](Self::new), and if there is no sample.
    pub fn moments(order: usize, dim: usize, samples: Vec<f64>) -> Result<Self, Error> {
        check_shape(order, dim)?;
        let count = samples.len().div_ceil(dim).max(1);
        check_len("length of the samples", count * dim, samples.len())?;
        Self::new(order, dim, vec![(count as f64).recip(); count], samples)
    }

    /// The weights wᵣ.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The factors uᵣ, one after another.
    pub fn factors(&self) -> &[f64] {
        &self.factors
    }

    /// The same tensor in packed form.
    ///
    /// # Errors
    /// If that does not fit in memory, or an entry overflows.
    pub fn to_packed(&self) -> Result<PackedTensor, Error> {
        PackedTensor::from_fn(self.order, self.dim, |index| {
            let terms = self.weights.iter().zip(self.factors.chunks_exact(self.dim));
            terms.map(|(&w, factor)| index.iter().fold(w, |term, &i| term * factor[i])).sum()
        })
    }

    /// Zeroes `out`, and calls `add(weights, factors, out, work)` to add each block of factors to
    /// it.
    fn sum_blocks(
        &self,
        work_len: usize,
        out: &mut [f64],
        scratch: &mut Scratch,
        add: impl Fn(&[f64], &[f64], &mut [f64], &mut [f64]) + Sync,
    ) {
        let parts = scratch.part_count(self.factors.len(), out.len());
        let share = self.weights.len().div_ceil(BLOCK).div_ceil(parts);
        scratch.sum_parts(parts, work_len, out, |part, out, work| {
            out.fill(0.0);
            let blocks = self.weights.chunks(BLOCK).zip(self.factors.chunks(BLOCK * self.dim));
            for (weights, factors) in blocks.skip(part * share).take(share) {
                add(weights, factors, out, work);
            }
        });
    }

    /// out ← out + Σ uᵣ (row r of `right`).
    fn add_product(&self, factors: &[f64], right: &[f64], out: &mut [f64]) {
        let (rank, columns) = (factors.len() / self.dim, out.len() / self.dim);
        matmul(
            MatMut::from_column_major_slice_mut(out, self.dim, columns),
            Accum::Add,
            MatRef::from_column_major_slice(factors, self.dim, rank),
            MatRef::from_row_major_slice(right, rank, columns),
            1.0,
            Par::Seq,
        );
    }
}

/// The products of `factors` with two vectors, computed once if they are the same vector.
fn project<'a>(factors: &[f64], x: &[f64], v: &[f64], work: &'a mut [f64]) -> [&'a mut [f64]; 2] {
    let rank = factors.len() / x.len();
    let (on_x, on_v) = work[..2 * rank].split_at_mut(rank);
    matvec(factors, x, on_x);
    if std::ptr::eq(x, v) {
        on_v.copy_from_slice(on_x);
    } else {
        matvec(factors, v, on_v);
    }
    [on_x, on_v]
}

impl SymmetricTensor for CpTensor {
    fn order(&self) -> usize {
        self.order
    }

    fn dim(&self) -> usize {
        self.dim
    }

    fn contract_vector(&self, x: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        self.contract_product(x, x, out, scratch);
    }

    fn contract_product(&self, x: &[f64], v: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        self.sum_blocks(2 * BLOCK, out, scratch, |weights, factors, out, work| {
            let [on_x, on_v] = project(factors, x, v, work);
            for ((on_v, &on_x), weight) in on_v.iter_mut().zip(&*on_x).zip(weights) {
                *on_v *= weight * power(on_x, self.order - 2);
            }
            self.add_product(factors, on_v, out);
        });
    }

    fn contract_matrix(&self, x: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        self.sum_blocks((1 + self.dim) * BLOCK, out, scratch, |weights, factors, out, work| {
            let (on_x, scaled) = work.split_at_mut(BLOCK);
            matvec(factors, x, &mut on_x[..weights.len()]);
            let rows = scaled.chunks_exact_mut(self.dim).zip(factors.chunks_exact(self.dim));
            for (r, (scaled, factor)) in rows.enumerate() {
                assign(weights[r] * power(on_x[r], self.order - 2), factor, scaled);
            }
            self.add_product(factors, &scaled[..factors.len()], out);
        });
    }

    fn contract_line(&self, x: &[f64], d: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        self.sum_blocks(2 * BLOCK, out, scratch, |weights, factors, out, work| {
            let [on_x, on_d] = project(factors, x, d, work);
            for (r, &weight) in weights.iter().enumerate() {
                add_binomial_power(weight, on_x[r], on_d[r], out);
            }
        });
    }

    fn hints(&self) -> Hints {
        // Forming the matrix takes the operations of n/3 products, but runs at the higher speed of
        // a matrix multiplication.
        Hints::default().forms_matrix(self.dim <= 64 && self.dim <= self.weights.len())
    }

    fn diagonal_entries(&self) -> Option<Vec<f64>> {
        let mut diagonal = vec![0.0; self.dim];
        for (weight, factor) in self.weights.iter().zip(self.factors.chunks_exact(self.dim)) {
            diagonal
                .iter_mut()
                .zip(factor)
                .for_each(|(sum, &u)| *sum += weight * power(u, self.order));
        }
        Some(diagonal)
    }

    fn rank_one_terms(&self) -> Option<(&[f64], &[f64])> {
        Some((&self.weights, &self.factors))
    }
}
