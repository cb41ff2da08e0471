//! The central moments of some combinations of the columns, as a symmetric tensor.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatRef, Par};
use symtensor::{CpTensor, PackedTensor, SymmetricTensor, unique_len};

use crate::centred::Centred;
use crate::error::Error;
use crate::options::Order;
use crate::samples::Samples;

/// A tensor of more unique entries stays implicit. Each entry costs a multiplication for every sample,
/// which is by then as much as a short search on the samples themselves.
const STORED_ENTRIES: usize = 200_000;
/// The products of pairs in a block of so many rows stay in a cache.
const BLOCK_ROWS: usize = 256;

/// A tensor whose form at w is a central moment of the samples' combination with the weights w.
#[derive(Debug, Clone, PartialEq)]
pub enum MomentTensor {
    /// Its unique entries.
    Packed(PackedTensor),
    /// One rank-one term for each sample. A table of many columns gets this.
    Implicit(CpTensor),
}

impl MomentTensor {
    /// The tensor as solvers see it.
    pub fn as_dyn(&self) -> &dyn SymmetricTensor {
        match self {
            Self::Packed(tensor) => tensor,
            Self::Implicit(tensor) => tensor,
        }
    }
}

/// The central moments of this order, in the columns' own units and with the divisor N.
///
/// # Errors
/// If there is no sample, a value is missing or infinite, or a moment overflows.
pub fn moment_tensor(samples: &Samples<'_>, order: Order) -> Result<MomentTensor, Error> {
    samples.refuse(|value| !value.is_finite())?;
    let columns = samples.columns();
    if samples.rows() == 0 {
        return Err(Error::TooFewRows { rows: 0, columns, gaps: Vec::new() });
    }
    let centred = Centred::new(samples);
    let unscaled = |block: MatRef<'_, f64>| {
        Mat::from_fn(block.nrows(), columns, |i, j| block[(i, j)] / centred.columns[j].scale)
    };
    of_combinations(&centred, columns, unscaled, order)
}

/// The tensor of the `dim` columns that `combine` makes of each centred block.
pub(crate) fn of_combinations(
    centred: &Centred<'_>,
    dim: usize,
    combine: impl Fn(MatRef<'_, f64>) -> Mat<f64> + Sync,
    order: Order,
) -> Result<MomentTensor, Error> {
    if !unique_len(order.number(), dim).is_ok_and(|len| len <= STORED_ENTRIES) {
        let mut terms = beig_linalg::zeros(centred.count * dim).map_err(beig_core::Error::from)?;
        let mut rest = terms.iter_mut();
        centred.blocks(centred.samples.values, BLOCK_ROWS, |block| {
            let combined = combine(block);
            let values = combined.row_iter().flat_map(|row| row.iter());
            values.zip(&mut rest).for_each(|(value, term)| *term = *value);
        });
        return Ok(MomentTensor::Implicit(CpTensor::moments(order.number(), dim, terms)?));
    }
    let pieces = centred.map_pieces(BLOCK_ROWS, |piece| {
        let mut sums = Sums::new(order, dim);
        centred.blocks(piece, BLOCK_ROWS, |block| sums.add(&combine(block)));
        sums
    });
    let mean = |index: &[usize]| {
        pieces.iter().map(|sums| sums.get(index)).sum::<f64>() / centred.count as f64
    };
    Ok(MomentTensor::Packed(PackedTensor::from_fn(order.number(), dim, mean)?))
}

/// The sums of zᵢ zⱼ t over samples z, where i ≤ j and the tail t is zₖ or zₖ zₗ with j ≤ k ≤ l. For one j
/// they are one matrix product, and no entry is computed twice.
struct Sums {
    order: Order,
    /// For each j, a row for each i and a column for each tail.
    by_second: Vec<Mat<f64>>,
    /// For the present block, a column for each tail in lexicographic order, and one for each zᵢ zⱼ.
    tails: Mat<f64>,
    heads: Mat<f64>,
}

impl Sums {
    fn new(order: Order, dim: usize) -> Self {
        let by_second = (0..dim).map(|j| Mat::zeros(j + 1, tails_in(order, dim - j))).collect();
        let [tails, heads] =
            [tails_in(order, dim), dim].map(|columns| Mat::zeros(BLOCK_ROWS, columns));
        Self { order, by_second, tails, heads }
    }

    fn add(&mut self, z: &Mat<f64>) {
        let (rows, dim) = z.shape();
        let multiply = |i: usize, j: usize, product: &mut [f64]| {
            let pairs = z.col_as_slice(i).iter().zip(z.col_as_slice(j));
            product.iter_mut().zip(pairs).for_each(|(product, (a, b))| *product = a * b);
        };
        let tails = match self.order {
            Order::Third => z.as_ref(),
            Order::Fourth => {
                for (at, (k, l)) in (0..dim).flat_map(|k| (k..dim).map(move |l| (k, l))).enumerate()
                {
                    multiply(k, l, self.tails.col_as_slice_mut(at));
                }
                self.tails.get(..rows, ..)
            }
        };
        for (j, sums) in self.by_second.iter_mut().enumerate() {
            (0..=j).for_each(|i| multiply(i, j, self.heads.col_as_slice_mut(i)));
            let (heads, tails) =
                (self.heads.get(..rows, ..j + 1), tails.get(.., tails.ncols() - sums.ncols()..));
            matmul(sums, Accum::Add, heads.transpose(), tails, 1.0, Par::Seq);
        }
    }

    fn get(&self, index: &[usize]) -> f64 {
        let (sums, [k, l]) = (&self.by_second[index[1]], [index[2], index[index.len() - 1]]);
        sums[(index[0], sums.ncols() - tails_in(self.order, self.by_second.len() - k) + l - k)]
    }
}

/// The number of tails in so many variables.
fn tails_in(order: Order, variables: usize) -> usize {
    if order == Order::Third { variables } else { variables * (variables + 1) / 2 }
}
