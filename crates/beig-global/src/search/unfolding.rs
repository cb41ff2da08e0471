//! Starts from the leading singular vectors of A unfolded along one index. They lie near a term
//! that stands out of the noise, whose basin may be far too small for a random start.

use beig_core::Problem;
use faer::MatRef;
use symtensor::Scratch;

use crate::progress::Deadline;
use crate::sos::dense::{self, Matrix};

/// The Gram matrix takes n⁴ steps.
pub(super) const LARGEST_DIM: usize = 256;
const VECTORS: usize = 2;

/// Uses the slices A eₖ^(m-2), which for order 3 are the whole unfolding. For a higher order, their
/// sum is a partial trace, whose end eigenvectors serve too.
pub(super) fn starts(problem: &Problem<'_>, sign: f64, deadline: Deadline<'_>) -> Vec<Vec<f64>> {
    let (dim, a, metric) = (problem.dim(), problem.a_tensor(), problem.metric());
    let scratch = &mut Scratch::new();
    let (mut gram, mut trace) = (Matrix::zeros(dim, dim), Matrix::zeros(dim, dim));
    let mut slice = vec![0.0; dim * dim];
    for k in (0..dim).take_while(|_| !deadline.has_passed()) {
        let mut axis: Vec<f64> = (0..dim).map(|i| f64::from(i == k)).collect();
        metric.unwhiten(&mut axis, scratch);
        a.contract_matrix(&axis, &mut slice, scratch);
        let slice = MatRef::from_column_major_slice(&slice, dim, dim);
        dense::add_product(&mut gram, 1.0, slice, slice);
        dense::add_scaled(&mut trace, sign, &slice.to_owned());
    }
    let mut starts = Vec::new();
    for (_, vectors) in [gram, trace].iter().filter_map(dense::eigen) {
        for x in (0..dim).rev().take(VECTORS).map(|k| vectors.col_as_slice(k)) {
            let is_reversed = a.order() % 2 == 1 && sign * a.contract_scalar(x, scratch) < 0.0;
            starts.push(x.iter().map(|&x| if is_reversed { -x } else { x }).collect());
        }
    }
    starts
}
