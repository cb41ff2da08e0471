//! The seeded families. They use only the raw ChaCha8 stream and correctly rounded arithmetic in a
//! fixed order, which is what keeps them the same everywhere.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use symtensor::{CpTensor, Error, PackedTensor, check_shape, multiplicity, unique_len};

/// Each family draws from its own stream, so that A and B from one seed are independent.
#[derive(Clone, Copy)]
pub(crate) enum Stream {
    Uniform = 4,
    Sum = 6,
    PositiveDefinite = 7,
    Dominant = 8,
    Orthogonal = 9,
    #[cfg(feature = "proptest")]
    Strategy = 10,
}

/// Random numbers from a seed and a [`Stream`].
pub(crate) struct Source(ChaCha8Rng);

impl Source {
    pub fn new(seed: u64, stream: Stream) -> Self {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        key[8] = stream as u8;
        Self(ChaCha8Rng::from_seed(key))
    }

    /// Uniform on [-1, 1).
    pub fn uniform(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 * f64::EPSILON - 1.0
    }

    /// Uniform on `0..=most`, to within 2⁻⁶⁴.
    #[cfg(feature = "proptest")]
    pub fn up_to(&mut self, most: usize) -> usize {
        ((u128::from(self.0.next_u64()) * (most as u128 + 1)) >> 64) as usize
    }

    pub fn vector(&mut self, len: usize) -> Vec<f64> {
        (0..len).map(|_| self.uniform()).collect()
    }
}

/// xᵀy summed from left to right, since a SIMD sum would round differently on each processor.
fn ordered_dot(x: &[f64], y: &[f64]) -> f64 {
    x.iter().zip(y).map(|(x, y)| x * y).sum()
}

/// Example 4: a full tensor uniform on [-1, 1], averaged over permutations.
///
/// An entry of multiplicity w is the mean of w draws, with variance 1/(3w). Past w = 24 that mean is
/// nearly normal, so only 24 numbers are drawn, and their sum is scaled to the same variance.
///
/// # Errors
/// If the shape is past a limit.
pub fn random_uniform(order: usize, dim: usize, seed: u64) -> Result<PackedTensor, Error> {
    let mut source = Source::new(seed, Stream::Uniform);
    PackedTensor::from_fn(order, dim, |index| {
        let permutations = multiplicity(index);
        let draws = permutations.min(24.0);
        (0..draws as usize).map(|_| source.uniform()).sum::<f64>() / (draws * permutations).sqrt()
    })
}

/// Example 7: the n² entries of D = 0.1 I + C Cᵀ, with C of size n × (n-1) uniform on [-1, 1].
///
/// # Errors
/// If the dimension is past a limit.
pub fn random_positive_definite(dim: usize, seed: u64) -> Result<Vec<f64>, Error> {
    let mut source = Source::new(seed, Stream::PositiveDefinite);
    positive_definite_from(dim, || source.uniform())
}

/// [`random_positive_definite`], with the entries of C from `draw`, row by row.
pub(crate) fn positive_definite_from(
    dim: usize,
    mut draw: impl FnMut() -> f64,
) -> Result<Vec<f64>, Error> {
    let mut matrix = PackedTensor::zeros(2, dim)?.to_dense()?;
    let rows: Vec<Vec<f64>> = (0..dim).map(|_| (1..dim).map(|_| draw()).collect()).collect();
    for (at, entry) in matrix.iter_mut().enumerate() {
        let (i, j) = (at / dim, at % dim);
        *entry = ordered_dot(&rows[i], &rows[j]) + if i == j { 0.1 } else { 0.0 };
    }
    Ok(matrix)
}

/// Example 8: B = s I + C, positive definite for even order.
///
/// Each unique entry of C off the diagonal is uniform on [-1, 1], and s is 1.01 times the largest
/// row sum of |C| (or 1 for n = 1, where C is zero).
///
/// # Errors
/// If the shape is past a limit.
pub fn diagonally_dominant(order: usize, dim: usize, seed: u64) -> Result<PackedTensor, Error> {
    let mut source = Source::new(seed, Stream::Dominant);
    diagonally_dominant_from(order, dim, || source.uniform())
}

/// [`diagonally_dominant`], with the entries of C from `draw`, in lexicographic order.
pub(crate) fn diagonally_dominant_from(
    order: usize,
    dim: usize,
    mut draw: impl FnMut() -> f64,
) -> Result<PackedTensor, Error> {
    unique_len(order, dim)?;
    let mut row_sums = vec![0.0; dim];
    let mut tensor = PackedTensor::from_fn(order, dim, |index| {
        if index[0] == index[order - 1] {
            return 0.0;
        }
        let value = draw();
        let share = value.abs() * multiplicity(index) / order as f64;
        index.iter().for_each(|&i| row_sums[i] += share);
        value
    })?;
    let largest_sum = row_sums.into_iter().fold(0.0, f64::max);
    let diagonal = if largest_sum == 0.0 { 1.0 } else { 1.01 * largest_sum };
    (0..dim).try_for_each(|i| tensor.set(&vec![i; order], diagonal))?;
    Ok(tensor)
}

/// Σ r (uᵣᵀx)ᵐ for r from 1 to n, with random orthonormal factors uᵣ.
///
/// For m ≥ 3 each (r, uᵣ) is a Z-eigenpair and a local maximum, and the largest Z-eigenvalue is n.
///
/// # Errors
/// If the shape is past a limit.
pub fn orthogonally_decomposable(order: usize, dim: usize, seed: u64) -> Result<CpTensor, Error> {
    check_shape(order, dim)?;
    let mut source = Source::new(seed, Stream::Orthogonal);
    let mut factors = PackedTensor::zeros(2, dim)?.to_dense()?;
    for r in 0..dim {
        let mut factor = source.vector(dim);
        // Gram-Schmidt runs twice, since one pass leaves the factors short of orthogonal.
        for earlier in factors[..r * dim].chunks(dim).cycle().take(2 * r) {
            let overlap = ordered_dot(earlier, &factor);
            factor.iter_mut().zip(earlier).for_each(|(u, e)| *u -= overlap * e);
        }
        let length = ordered_dot(&factor, &factor).sqrt();
        factors[r * dim..].iter_mut().zip(factor).for_each(|(to, u)| *to = u / length);
    }
    CpTensor::new(order, dim, (1..=dim).map(|r| r as f64).collect(), factors)
}
