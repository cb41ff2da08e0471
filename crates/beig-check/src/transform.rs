//! Changes of variables x = T u, which leave a bound as it is.

use crate::certificate::{Rejection, require};

/// Confirms that these are the rows of an invertible upper triangular matrix of this size.
pub(crate) fn check_transform(rows: &[Vec<f64>], variables: usize) -> Result<(), Rejection> {
    let is_triangular = |(i, row): (usize, &Vec<f64>)| {
        row.len() == variables
            && row[i] != 0.0
            && row[..i].iter().all(|&x| x == 0.0)
            && row.iter().all(|x| x.is_finite())
    };
    let is_invertible = rows.len() == variables && rows.iter().enumerate().all(is_triangular);
    require(is_invertible, "the transform is not an invertible triangular matrix")
}
