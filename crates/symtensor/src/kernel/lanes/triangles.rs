//! The result of the matrix kernel, interleaved by lane, and its conversion to ordinary matrices.

use super::real::Real;
use crate::index::Counts;

/// For each lane a lower triangle T, in the kernels' order of the variables, with
/// A x^(m-2) = (T + Tᵀ) / (m (m - 1)).
pub(crate) struct Triangles<'a, T> {
    pub(super) counts: &'a Counts,
    pub width: usize,
    pub(super) numbers: &'a [T],
}

impl<'a, T: Real> Triangles<'a, T> {
    /// The registers of a row, up to the diagonal.
    pub fn row(&self, row: usize) -> &'a [T] {
        &self.numbers[self.counts.get(2, row) * self.width..][..(row + 1) * self.width]
    }

    /// The factor that turns T + Tᵀ into A x^(m-2), if the coefficients had been divided by `unit`.
    pub fn factor(&self, unit: f64) -> f64 {
        unit / (self.counts.order * (self.counts.order - 1)) as f64
    }

    /// Writes each lane's matrix, with the variables in the caller's order.
    pub fn unfold(&self, unit: f64, outs: &mut [&mut [f64]]) {
        let (dim, factor) = (self.counts.dim, self.factor(unit));
        for i in 0..dim {
            let stored = self.row(dim - 1 - i);
            for (lane, out) in outs.iter_mut().take(self.width).enumerate() {
                let row = &mut out[i * dim..][i..dim];
                for (out, register) in row.iter_mut().zip(stored.rchunks_exact(self.width)) {
                    *out = register[lane].into() * factor;
                }
            }
        }
        for out in outs {
            crate::kernel::matrix::add_transpose(dim, out);
        }
    }
}
