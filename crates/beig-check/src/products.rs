//! Dot products in floating point, each with a bound on its error.

use symtensor::arithmetic::dot;

use crate::interval::Interval;

/// Added to the length of each row. It covers what underflow can take from that length, and from the
/// dot products of the rows.
const UNDERFLOW: f64 = 1e-140;

/// Rows of finite numbers, which count as padded with zeros.
pub(crate) struct Products<'a> {
    rows: Vec<&'a [f64]>,
    lengths: Vec<f64>,
}

impl<'a> Products<'a> {
    pub fn new(rows: impl Iterator<Item = &'a [f64]>) -> Self {
        let used = |row: &[f64]| row.iter().rposition(|&x| x != 0.0).map_or(0, |last| last + 1);
        let rows: Vec<&[f64]> = rows.map(|row| &row[..used(row)]).collect();
        let lengths = rows.iter().map(|row| dot(row, row).sqrt() + UNDERFLOW).collect();
        Self { rows, lengths }
    }

    /// In any order of summation, a dot product of k terms errs by less than k ε ‖p‖ ‖q‖.
    pub fn get(&self, i: usize, j: usize) -> Interval {
        let Self { rows, lengths } = self;
        let terms = rows[i].len().min(rows[j].len());
        // The error is below half of this. The other half covers the rounding of the bound itself.
        let error = terms as f64 * f64::EPSILON * lengths[i] * lengths[j];
        Interval::around(dot(&rows[i][..terms], &rows[j][..terms]), error)
    }
}
