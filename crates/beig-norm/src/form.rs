//! What the reduction needs of an array, however it is stored.

use beig_global::Obstacle;
use num_complex::Complex64;

/// One vector for each axis.
pub(crate) type Vectors = [Vec<Complex64>];

/// Axes of one side, among which the array is symmetric. By Banach's theorem, the norm is attained
/// with the same vector on all of them.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Group {
    pub axes: Vec<usize>,
    pub side: usize,
}

#[derive(Debug, Clone)]
pub(crate) struct Symmetry {
    pub groups: Vec<Group>,
    /// A bound on the Frobenius distance between the array and the exactly symmetric one that has
    /// its [`entry`](Form::entry) at one ordering of each group's indices.
    pub remainder: f64,
}

/// An array of at least two axes, scaled so that its largest entry is near 1.
pub(crate) trait Form: Sync {
    fn order(&self) -> usize;

    fn entry(&self, index: &[usize]) -> Complex64;

    fn symmetry(&self) -> Symmetry;

    /// Shows `visit` the coordinates of the array and of the vectors' outer product, side by side, in an
    /// orthonormal basis. The vectors of a group are equal, but for a sign.
    fn visit_with_product(&self, vectors: &Vectors, visit: &mut dyn FnMut(Complex64, Complex64));

    /// The least spectral norm among the unfoldings that so many multiplications allow, rounded up; or
    /// why there is none.
    fn unfolding_bound(&self, multiplications: f64) -> Result<f64, Obstacle>;
}

/// A bound on the relative error of this many roundings in a row. `EPSILON` is twice the unit roundoff,
/// which covers the terms of second order.
pub(crate) fn roundings(count: usize) -> f64 {
    count as f64 * f64::EPSILON
}

/// The entries of the vectors' outer product, in C order.
pub(crate) fn outer(vectors: &Vectors) -> Vec<Complex64> {
    vectors.iter().fold(vec![Complex64::ONE], |product, vector| {
        product.iter().flat_map(|left| vector.iter().map(move |right| left * right)).collect()
    })
}
