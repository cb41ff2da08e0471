//! Tells maxima, minima and saddles apart at nonsingular real solutions.

use beig_core::{PairType, Point};
use symtensor::QuadraticPower;

/// The type of a solution that is known to be nonsingular. Its Hessian needs no tolerance for zero
/// eigenvalues, so a test of definiteness decides.
pub(crate) fn nonsingular_type(point: &Point<'_>) -> Result<PairType, beig_core::Error> {
    let (x, hessian) = (point.vector(), point.hessian()?);
    let dim = x.len();
    if dim == 1 {
        return point.pair_type();
    }
    // H x = 0, so H has the same inertia on the tangent space as on any complement of x. The
    // complement used here leaves out the coordinate in which x is largest.
    let pivot = (0..dim).max_by(|&i, &j| x[i].abs().total_cmp(&x[j].abs())).unwrap_or(0);
    let others = || (0..dim).filter(move |&i| i != pivot);
    let is_definite = |sign: f64| {
        let entry = |i: usize, j: usize| sign * (hessian[i * dim + j] + hessian[j * dim + i]);
        let minor: Vec<f64> = others().flat_map(|i| others().map(move |j| entry(i, j))).collect();
        // This constructor succeeds only for a positive definite matrix.
        QuadraticPower::new(2, dim - 1, &minor).is_ok()
    };
    Ok(match (is_definite(1.0), is_definite(-1.0)) {
        (true, _) => PairType::Minimum,
        (_, true) => PairType::Maximum,
        _ => PairType::Saddle,
    })
}
