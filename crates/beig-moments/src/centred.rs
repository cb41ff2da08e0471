//! The complete rows, less their mean, a block at a time. The table itself is never copied.

use beig_linalg::inverse_power_of_two;
use faer::MatRef;
use rayon::prelude::*;

use crate::samples::{Samples, complete};

/// The rows are cut into so many pieces, whatever the number of threads, so that sums do not depend on it.
const PIECES: usize = 8;
/// A column is constant if its values differ by at most this share of their size, as 0.1 + 0.2 and 0.3 do.
const CONSTANT: f64 = 4.0 * f64::EPSILON;

/// How one column is centred.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Centring {
    /// A power of two that brings the column near 1, so that no power of it overflows.
    pub scale: f64,
    /// The mean of the scaled column, as a sum. One float would lose the spread of a column far from 0.
    mean: [f64; 2],
    pub is_constant: bool,
}

impl Centring {
    /// The scaled value, less the mean.
    pub fn apply(&self, value: f64) -> f64 {
        value * self.scale - self.mean[0] - self.mean[1]
    }
}

pub(crate) struct Centred<'a> {
    pub samples: &'a Samples<'a>,
    pub columns: Vec<Centring>,
    /// The number of complete rows, which must not be 0.
    pub count: usize,
}

impl<'a> Centred<'a> {
    pub fn new(samples: &'a Samples<'a>) -> Self {
        let rows = || complete(samples.values, samples.columns());
        let (mut ranges, mut count) =
            (vec![[f64::INFINITY, f64::NEG_INFINITY]; samples.columns()], 0);
        for row in rows() {
            for ([low, high], &value) in ranges.iter_mut().zip(row) {
                (*low, *high) = (low.min(value), high.max(value));
            }
            count += 1;
        }
        let centring = |&[low, high]: &[f64; 2]| {
            let size = low.abs().max(high.abs());
            let scale = inverse_power_of_two(size.max(f64::MIN_POSITIVE));
            Centring { scale, mean: [0.0; 2], is_constant: high - low <= CONSTANT * size }
        };
        let mut columns: Vec<Centring> = ranges.iter().map(centring).collect();
        for term in 0..2 {
            let mut sums = vec![0.0; columns.len()];
            for row in rows() {
                for ((sum, column), &value) in sums.iter_mut().zip(&columns).zip(row) {
                    *sum += column.apply(value);
                }
            }
            columns
                .iter_mut()
                .zip(sums)
                .for_each(|(column, sum)| column.mean[term] = sum / count as f64);
        }
        Self { samples, columns, count }
    }

    /// Shows `visit` the centred rows of a piece of the table, in blocks of at most `height`.
    pub fn blocks(&self, piece: &[f64], height: usize, mut visit: impl FnMut(MatRef<'_, f64>)) {
        let (width, mut block) = (self.columns.len(), Vec::new());
        let mut rows = complete(piece, width).peekable();
        while rows.peek().is_some() {
            block.clear();
            for row in rows.by_ref().take(height) {
                block.extend(
                    self.columns.iter().zip(row).map(|(column, &value)| column.apply(value)),
                );
            }
            visit(MatRef::from_row_major_slice(&block, block.len() / width, width));
        }
    }

    /// What `work` makes of each piece of the table, in order. A piece has at least `height` rows, unless
    /// it is the last.
    pub fn map_pieces<T: Send>(
        &self,
        height: usize,
        work: impl Fn(&[f64]) -> T + Send + Sync,
    ) -> Vec<T> {
        let rows = self.samples.rows().div_ceil(PIECES).max(height);
        self.samples.values.par_chunks(rows * self.columns.len()).map(work).collect()
    }
}
