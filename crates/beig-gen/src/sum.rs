//! The families whose entries are sums v\[i₁\] + … + v\[iₘ\], as matrix-free operators.

use beig_linalg::vectorized;
use symtensor::arithmetic::{add_binomial_power, dot, power};
use symtensor::{Error, PackedTensor, Scratch, SymmetricTensor, TuckerTensor, check_shape};

use crate::random::{Source, Stream};

/// The tensor with entries v\[i₁\] + … + v\[iₘ\], as a matrix-free operator.
///
/// Its form is m (vᵀx) (1ᵀx)^(m-1), so every contraction takes O(n) work.
#[derive(Debug, Clone, PartialEq)]
pub struct SumTensor {
    order: usize,
    /// The factors are v and the vector of ones.
    factored: TuckerTensor,
}

/// Example 5 as printed: vᵢ = arctan((-1)ⁱ i / n).
///
/// # Errors
/// If the shape is past a limit.
pub fn arctan(order: usize, dim: usize) -> Result<SumTensor, Error> {
    SumTensor::alternating(order, dim, |i| libm::atan(i / dim as f64))
}

/// The form of Example 5 that gives the paper's Table 3: vᵢ = arctan((-1)ⁱ / i).
///
/// # Errors
/// If the shape is past a limit.
pub fn arctan_reciprocal(order: usize, dim: usize) -> Result<SumTensor, Error> {
    SumTensor::alternating(order, dim, |i| libm::atan(1.0 / i))
}

/// vᵢ = (-1)ⁱ / i, from Cui, Dai and Nie (2014), Example 4.11.
///
/// For order 3 and dimension 5 its Z-eigenvalues are ±9.9779, ±4.2876 and 0.
///
/// # Errors
/// If the shape is past a limit.
pub fn alternating_harmonic(order: usize, dim: usize) -> Result<SumTensor, Error> {
    SumTensor::alternating(order, dim, |i| 1.0 / i)
}

/// Example 6: v is uniform on [-1, 1].
///
/// # Errors
/// If the shape is past a limit.
pub fn random_sum(order: usize, dim: usize, seed: u64) -> Result<SumTensor, Error> {
    check_shape(order, dim)?;
    SumTensor::new(order, Source::new(seed, Stream::Sum).vector(dim))
}

impl SumTensor {
    /// The tensor with vᵢ = (-1)ⁱ `size(i)`, for i from 1.
    fn alternating(order: usize, dim: usize, size: impl Fn(f64) -> f64) -> Result<Self, Error> {
        check_shape(order, dim)?;
        let terms = (1..=dim).map(|i| if i % 2 == 0 { size(i as f64) } else { -size(i as f64) });
        Self::new(order, terms.collect())
    }

    fn new(order: usize, mut factors: Vec<f64>) -> Result<Self, Error> {
        let dim = factors.len();
        factors.resize(2 * dim, 1.0);
        let core =
            PackedTensor::from_fn(order, 2, |index| f64::from(index[0] == 0 && index[1] == 1))?;
        Ok(Self { order, factored: TuckerTensor::new(core, dim, factors)? })
    }

    /// The same tensor with its two factors, v and the vector of ones.
    pub fn into_tucker(self) -> TuckerTensor {
        self.factored
    }

    /// The vector v.
    pub fn terms(&self) -> &[f64] {
        &self.factored.factors()[..self.factored.dim()]
    }

    /// The same tensor in packed form.
    ///
    /// # Errors
    /// If that does not fit in memory.
    pub fn to_packed(&self) -> Result<PackedTensor, Error> {
        PackedTensor::from_fn(self.order, self.dim(), |index| {
            index.iter().map(|&i| self.terms()[i]).sum()
        })
    }

    /// vᵀx and 1ᵀx for each x, in one pass over v.
    fn project<const N: usize>(&self, xs: [&[f64]; N]) -> [(f64, f64); N] {
        /// Each sum is split into this many independent partial sums, so that the compiler can vectorize it.
        const PARTIAL_SUMS: usize = 128;
        let (blocked_len, mut sums) =
            (self.terms().len() / PARTIAL_SUMS * PARTIAL_SUMS, [(0.0, 0.0); N]);
        if blocked_len > 0 {
            sums = vectorized(
                blocked_len,
                #[inline(always)]
                || {
                    let mut partial = [[[0.0; PARTIAL_SUMS]; 2]; N];
                    for (block, v) in self.terms().as_chunks::<PARTIAL_SUMS>().0.iter().enumerate()
                    {
                        let xs = xs.map(|x| &x[block * PARTIAL_SUMS..][..PARTIAL_SUMS]);
                        for i in 0..PARTIAL_SUMS {
                            for k in 0..N {
                                partial[k][0][i] += v[i] * xs[k][i];
                                partial[k][1][i] += xs[k][i];
                            }
                        }
                    }
                    partial.map(|[on_v, sum]| (on_v.iter().sum(), sum.iter().sum()))
                },
            );
        }
        for ((on_v, sum), x) in sums.iter_mut().zip(xs) {
            *on_v += dot(&self.terms()[blocked_len..], &x[blocked_len..]);
            *sum += x[blocked_len..].iter().sum::<f64>();
        }
        sums
    }

    /// out ← a v + b 1.
    fn combine(&self, a: f64, b: f64, out: &mut [f64]) {
        vectorized(
            out.len(),
            #[inline(always)]
            move || out.iter_mut().zip(self.terms()).for_each(|(out, v)| *out = a * v + b),
        );
    }
}

impl SymmetricTensor for SumTensor {
    fn order(&self) -> usize {
        self.order
    }

    fn dim(&self) -> usize {
        self.terms().len()
    }

    fn contract_vector(&self, x: &[f64], out: &mut [f64], _: &mut Scratch) {
        let ([(on_v, sum)], m) = (self.project([x]), self.order);
        self.combine(power(sum, m - 1), (m - 1) as f64 * on_v * power(sum, m - 2), out);
    }

    fn contract_product(&self, x: &[f64], w: &[f64], out: &mut [f64], _: &mut Scratch) {
        let ([(x_on_v, x_sum), (w_on_v, w_sum)], m) = (self.project([x, w]), self.order);
        let outer = power(x_sum, m - 2);
        let inner = (m - 2) as f64 * x_on_v * power(x_sum, m.saturating_sub(3));
        self.combine(outer * w_sum, outer * w_on_v + inner * w_sum, out);
    }

    fn tucker(&self) -> Option<&TuckerTensor> {
        Some(&self.factored)
    }

    fn contract_line(&self, x: &[f64], d: &[f64], out: &mut [f64], _: &mut Scratch) {
        let ([(x_on_v, x_sum), (d_on_v, d_sum)], m) = (self.project([x, d]), self.order);
        out.fill(0.0);
        add_binomial_power(m as f64 * x_on_v, x_sum, d_sum, &mut out[..m]);
        add_binomial_power(m as f64 * d_on_v, x_sum, d_sum, &mut out[1..]);
    }
}
