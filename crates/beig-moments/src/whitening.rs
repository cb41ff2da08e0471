//! The combinations of the columns that are uncorrelated and have variance 1.
//!
//! They come from a QR factorisation of the centred table. The covariance matrix would square its
//! condition number.

use faer::linalg::triangular_solve::solve_upper_triangular_in_place;
use faer::{Mat, MatRef, Par};

use crate::centred::Centred;
use crate::error::{Error, list};

/// A column depends on those before it if they leave less than this share of its spread. Whitening would
/// then lose half the digits.
const DEPENDENT: f64 = 1e-8;
/// Below this share, what they leave may be only the rounding of printed numbers.
const NEARLY_DEPENDENT: f64 = 1e-3;
/// A column takes part in a dependence if it explains this many times what is left over, or half
/// as much as the column that explains most.
const TAKES_PART: f64 = 10.0;
/// A block has at least so many rows, and so many for each column, so that the triangle adds little to it.
const BLOCK_ROWS: usize = 512;
const BLOCK_ROWS_PER_COLUMN: usize = 4;

pub(crate) struct Whitening {
    /// Each column holds the weights of one combination of the centred, scaled columns.
    pub basis: Mat<f64>,
    /// The warning about the first column that nearly depends on others.
    pub warning: Option<String>,
}

/// The triangular factor of one matrix on top of another.
fn triangle(top: MatRef<'_, f64>, bottom: MatRef<'_, f64>) -> Mat<f64> {
    let mut both = Mat::zeros(top.nrows() + bottom.nrows(), top.ncols());
    both.as_mut().subrows_mut(0, top.nrows()).copy_from(top);
    both.as_mut().subrows_mut(top.nrows(), bottom.nrows()).copy_from(bottom);
    both.qr().thin_R().to_owned()
}

/// Whitens a table with more complete rows than columns.
pub(crate) fn whiten(centred: &Centred<'_>) -> Result<Whitening, Error> {
    let (width, name) = (centred.columns.len(), |column| centred.samples.quoted(column));
    let constant: Vec<_> =
        (0..width).filter(|&j| centred.columns[j].is_constant).map(name).collect();
    if !constant.is_empty() {
        return Err(Error::Constant(constant));
    }
    let height = BLOCK_ROWS.max(BLOCK_ROWS_PER_COLUMN * width);
    let pieces = centred.map_pieces(height, |piece| {
        let mut r = Mat::zeros(0, width);
        centred.blocks(piece, height, |block| r = triangle(r.as_ref(), block));
        r
    });
    let r =
        pieces.iter().fold(Mat::zeros(width, width), |r, next| triangle(r.as_ref(), next.as_ref()));

    let spread: Vec<f64> = r.col_iter().map(|column| column.norm_l2()).collect();
    let first_below = |share: f64| (0..width).find(|&j| r[(j, j)].abs() < share * spread[j]);
    let explaining = |j: usize| -> Vec<String> {
        let mut weights = r.get(..j, j..j + 1).to_owned();
        solve_upper_triangular_in_place(r.get(..j, ..j), weights.as_mut(), Par::Seq);
        let explained = |i: usize| weights[(i, 0)].abs() * spread[i];
        let most = (0..j).map(explained).fold(0.0, f64::max);
        let least = (TAKES_PART * r[(j, j)].abs().max(DEPENDENT * spread[j])).min(most / 2.0);
        (0..j).filter(|&i| explained(i) > least).map(name).collect()
    };
    if let Some(j) = first_below(DEPENDENT) {
        return Err(Error::Dependent { column: name(j), others: explaining(j) });
    }
    let warning = first_below(NEARLY_DEPENDENT).map(|j| {
        format!(
            "{} is a linear combination of {} but for {:.0e} of its spread, so the weights may pick out \
             only rounding errors; leave out one of these columns",
            name(j),
            list(&explaining(j)),
            r[(j, j)].abs() / spread[j]
        )
    });
    let mut basis = Mat::<f64>::identity(width, width) * (centred.count as f64).sqrt();
    solve_upper_triangular_in_place(r.as_ref(), basis.as_mut(), Par::Seq);
    Ok(Whitening { basis, warning })
}

/// A white basis of the combinations that are uncorrelated with `basis` · `direction`.
pub(crate) fn deflate(basis: MatRef<'_, f64>, direction: &[f64]) -> Mat<f64> {
    let q = MatRef::from_column_major_slice(direction, direction.len(), 1).qr().compute_Q();
    basis * q.get(.., 1..)
}
