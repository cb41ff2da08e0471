//! Frames: changes of variables x = Ty, which keep the eigenvalues and may scale a problem better.
//!
//! B is *stretched* if the surface B x^m' = 1 is much longer along some axes than along others, and
//! its *stretch* is the ratio of the longest axis to the shortest.

use std::ops::{Add, Mul};

use faer::linalg::solvers::Solve;
use faer::{Col, Mat, Side};
use symtensor::{Error, PackedTensor, SymmetricTensor};

use crate::substitute::substitute;

/// A frame whose axes differ in length by less than this factor is too like the given variables to
/// be worth another search.
const EVEN_AXES: f64 = 2.0;
/// Each round of whitening reduces B's stretch by a fixed factor, so this many remove any stretch
/// that double precision can represent.
const MOST_ROUNDS: usize = 200;
/// Whitening stops when the eigenvalues of B's second moments are within this factor of each other.
/// B's stretch is then well below [`EVEN_AXES`].
const EVEN_MOMENTS: f64 = 1.05;

/// The matrix T.
pub(crate) struct Frame(Mat<f64>);

impl Frame {
    /// The frames to try if the given variables fail. Which of them is well scaled depends on A:
    ///
    /// - units that even out B's diagonal, if the variables differ only in their units;
    /// - the whitened variables, in which B x^m' = 1 is nearly a sphere, if A is stretched like B;
    /// - the principal axes of B, if A is not stretched. There each equation has terms of one
    ///   size, so that rounding does not swamp the small ones.
    pub fn candidates(b: &PackedTensor) -> Vec<Self> {
        let Some(units) = even_units(b) else { return Vec::new() };
        let diagonal = |i, j| if i == j { units[i] } else { 0.0 };
        let even = Self(Mat::from_fn(b.dim(), b.dim(), diagonal));
        let rotated = even.whitened(b).and_then(|white| {
            let rest = Mat::from_fn(b.dim(), b.dim(), |i, j| white.0[(i, j)] / units[i]);
            if spread(&rest.singular_values().ok()?) <= EVEN_AXES {
                return None;
            }
            let axes = Self(white.0.svd().ok()?.U().to_owned());
            Some([white, axes])
        });
        let uneven = spread(&units) > EVEN_AXES;
        uneven.then_some(even).into_iter().chain(rotated.into_iter().flatten()).collect()
    }

    /// A frame in which B's second moments are those of a sphere, by iteration from this one.
    fn whitened(&self, b: &PackedTensor) -> Option<Self> {
        let (mut frame, dim) = (Self(self.0.clone()), b.dim());
        for _ in 0..MOST_ROUNDS {
            let moments = second_moments(&frame.tensor(b).ok()?)?;
            let eigen = moments.self_adjoint_eigen(Side::Lower).ok()?;
            let sizes: Vec<f64> = eigen.S().column_vector().iter().copied().collect();
            if !sizes.iter().all(|&size| size > 0.0) {
                return None;
            }
            if spread(&sizes) <= EVEN_MOMENTS {
                break;
            }
            let length = |j: usize| sizes[j].powf(-1.0 / b.order() as f64);
            frame.0 = &frame.0 * Mat::from_fn(dim, dim, |i, j| eigen.U()[(i, j)] * length(j));
        }
        Some(frame)
    }

    /// The tensor of the same form in this frame's variables.
    pub fn tensor(&self, tensor: &PackedTensor) -> Result<PackedTensor, Error> {
        let columns: Vec<f64> =
            self.0.col_iter().flat_map(|column| column.iter().copied()).collect();
        substitute(tensor, &columns)
    }

    /// Ty, a real or complex vector in the given variables.
    pub fn leave<T: Copy + Default + Add<Output = T> + Mul<f64, Output = T>>(
        &self,
        y: &[T],
    ) -> Vec<T> {
        let rows = self.0.row_iter();
        rows.map(|row| y.iter().zip(row.iter()).fold(T::default(), |sum, (&y, &t)| sum + y * t))
            .collect()
    }

    /// T⁻¹x, a vector in this frame's variables.
    pub fn enter(&self, x: &[f64]) -> Vec<f64> {
        self.0.partial_piv_lu().solve(Col::from_fn(x.len(), |i| x[i])).iter().copied().collect()
    }
}

/// The units in which B's diagonal is 1, if it is positive.
pub(crate) fn even_units(b: &PackedTensor) -> Option<Vec<f64>> {
    let unit = |entry: f64| (entry > 0.0).then(|| entry.powf(-1.0 / b.order() as f64));
    (0..b.dim()).map(|i| unit(b.get(&vec![i; b.order()]).ok()?)).collect()
}

/// The largest of some positive numbers over the least.
fn spread(sizes: &[f64]) -> f64 {
    sizes.iter().copied().fold(0.0, f64::max) / sizes.iter().copied().fold(f64::INFINITY, f64::min)
}

/// B itself if it is a matrix, and otherwise the mean of (B u^m') u uᵀ over normally distributed u.
/// Unlike the mean of B u^(m'-2), that is positive definite whenever B is.
fn second_moments(b: &PackedTensor) -> Option<Mat<f64>> {
    let dim = b.dim();
    if b.order() == 2 {
        let dense = b.to_dense().ok()?;
        return Some(Mat::from_fn(dim, dim, |i, j| dense[i * dim + j]));
    }
    let normal_moment = |power: usize| match power % 2 {
        0 => (1..power).step_by(2).map(|odd| odd as f64).product(),
        _ => 0.0,
    };
    let mut moments = Mat::zeros(dim, dim);
    for entry in b.entries() {
        for (i, j) in (0..dim).flat_map(|i| (0..dim).map(move |j| (i, j))) {
            let power = |k| entry.index.iter().chain(&[i, j]).filter(|&&other| other == k).count();
            let mean: f64 = (0..dim).map(power).map(normal_moment).product();
            moments[(i, j)] += entry.value * entry.multiplicity * mean;
        }
    }
    Some(moments)
}
