//! A positive vector whose ratios bound the largest eigenvalue tightly, however graded the entries are.

use symtensor::SymmetricTensor;

use super::logarithmic::LogIterate;
use super::terms::Terms;
use crate::observer::Control;

/// The entries off the diagonal are taken as larger by this fraction. A row whose diagonal cancels
/// them then stays below the bound, although its rounding error may be far larger than the bound.
const SLACK: f64 = 2e-11;
/// No component is much below this fraction of the largest.
const FLOOR: f64 = 1e-200;

/// The result of [`bounding_vector`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct BoundingVector {
    /// An estimate of the largest eigenvalue.
    pub value: f64,
    /// A positive vector whose greatest ratio (A x^(m-1))ᵢ / (bᵢ xᵢ^(m-1)) is close to `value`.
    pub positive: Vec<f64>,
    /// The eigenvector, with sum 1. Its smallest components may have underflowed to zero.
    pub eigenvector: Vec<f64>,
}

/// Solves A x^(m-1) = λ diag(b) x^\[m-1\] in logarithms, for the largest λ and a vector that bounds it.
///
/// The diagonal of A may have any signs and sizes, and the eigenvector may fall below the range of
/// `f64`. A step costs as much as hundreds of those of [`perron`](crate::perron), and `observer` is
/// asked before each.
///
/// Returns `None` if the iteration was stopped or did not converge; if `b` is not n positive numbers;
/// or if A is not connected, is negative off its diagonal, or lists no entries or many millions.
pub fn bounding_vector(
    a: &dyn SymmetricTensor,
    b: &[f64],
    observer: &dyn Fn() -> Control,
) -> Option<BoundingVector> {
    if b.len() != a.dim() || !b.iter().all(|&weight| weight > 0.0 && weight.is_finite()) {
        return None;
    }
    let terms = Terms::of_tensor(a)?;
    let start = Vec::from_iter(b.iter().map(|weight| weight.powf(-1.0 / a.order() as f64)));
    let mut point = LogIterate::new(&terms, b, (1.0 + SLACK).recip(), &start);
    let solve = |point: &mut LogIterate<'_>| {
        point.solve(SLACK / 4.0, |_| observer() == Control::Continue).then(|| point.vector())
    };
    let eigenvector = solve(&mut point)?;
    let value = point.value() * (1.0 + SLACK);
    if eigenvector.iter().all(|&x| x >= FLOOR) {
        return Some(BoundingVector { value, positive: eigenvector.clone(), eigenvector });
    }
    // The floor comes last. From a flat start, each step would free only a few components from it.
    point.set_floor(FLOOR);
    Some(BoundingVector { value, positive: solve(&mut point)?, eigenvector })
}
