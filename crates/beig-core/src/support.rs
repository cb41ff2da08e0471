//! What the crates of this workspace that build on this one share. Not part of the public interface.

use symtensor::SymmetricTensor;

pub use crate::multistart::sampling::Sampling;
use crate::problem::definition::Problem;
pub use crate::problem::definition::bytes_for_one_run;
pub use crate::problem::metric::Metric;

/// A and B, and the metric whose ellipsoid has the shape of B x^m' = 1.
pub fn parts<'p>(
    problem: &'p Problem<'_>,
) -> (&'p dyn SymmetricTensor, &'p dyn SymmetricTensor, &'p Metric) {
    (problem.a, problem.constraint(), &problem.metric)
}

/// A for many rough gradients: in single precision, where that is faster.
pub fn rough<'p>(problem: &'p Problem<'_>) -> &'p dyn SymmetricTensor {
    problem.single_precision().map_or(problem.a, |single| single)
}
