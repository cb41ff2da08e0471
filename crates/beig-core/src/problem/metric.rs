//! The inner product in which the surface B x^m' = 1 is nearly a sphere.

use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::{MatMut, MatRef, Par};
use symtensor::support::{dot, matvec, norm};
use symtensor::{QuadraticPower, Scratch};

use crate::tolerance::USEFUL_STRETCH;

/// A matrix M = L Lᵀ, with mean diagonal 1, whose ellipsoid has the shape of B x^m' = 1.
///
/// In the variables Lᵀx that surface is nearly a sphere, so M preconditions the methods and gives lengths
/// that do not depend on how B is stretched.
#[derive(Debug, Clone, Default)]
pub struct Metric(Option<Factors>);

pub(crate) static IDENTITY: Metric = Metric(None);

/// Each row-major.
#[derive(Debug, Clone)]
struct Factors {
    upper: Vec<f64>,
    inverse_lower: Vec<f64>,
    inverse_upper: Vec<f64>,
}

impl Metric {
    pub(crate) fn new(quadratic: &QuadraticPower) -> Self {
        let Some(factor) = quadratic.cholesky_factor() else { return Self(None) };
        let dim = factor.len().isqrt();
        let size = norm(factor) / (dim as f64).sqrt();
        let lower: Vec<f64> = factor.iter().map(|entry| entry / size).collect();
        let mut inverse_lower = vec![0.0; dim * dim];
        invert_lower_triangular(
            MatMut::from_row_major_slice_mut(&mut inverse_lower, dim, dim),
            MatRef::from_row_major_slice(&lower, dim, dim),
            Par::Seq,
        );
        let transpose = |m: &[f64]| (0..dim * dim).map(|at| m[at % dim * dim + at / dim]).collect();
        let (upper, inverse_upper) = (transpose(&lower), transpose(&inverse_lower));
        Self(Some(Factors { upper, inverse_lower, inverse_upper }))
    }

    /// Whether the whitened variables are the problem's own.
    pub fn is_identity(&self) -> bool {
        self.0.is_none()
    }

    /// The mean eigenvalue of M⁻¹: 1 for the identity, and more the more it is stretched.
    pub fn stretch(&self) -> f64 {
        let Some(Factors { inverse_lower, .. }) = &self.0 else { return 1.0 };
        dot(inverse_lower, inverse_lower) / inverse_lower.len().isqrt() as f64
    }

    /// Whether the whitened variables differ enough from the problem's own to matter.
    pub fn is_stretched(&self) -> bool {
        self.stretch() > USEFUL_STRETCH
    }

    /// √(xᵀMx), the length of a step.
    pub fn norm(&self, x: &[f64], scratch: &mut Scratch) -> f64 {
        norm_after(self.0.as_ref().map(|factors| &factors.upper[..]), x, scratch)
    }

    /// √(gᵀM⁻¹g), the length of a gradient.
    pub fn dual_norm(&self, g: &[f64], scratch: &mut Scratch) -> f64 {
        norm_after(self.0.as_ref().map(|factors| &factors.inverse_lower[..]), g, scratch)
    }

    /// M⁻¹g: `g` itself for the identity, and otherwise written to `room`.
    pub fn solve<'a>(&self, g: &'a [f64], room: &'a mut [f64], scratch: &mut Scratch) -> &'a [f64] {
        let Some(factors) = &self.0 else { return g };
        scratch.with(g.len(), |whitened, _| {
            matvec(&factors.inverse_lower, g, whitened);
            matvec(&factors.inverse_upper, whitened, room);
        });
        room
    }

    /// g ← L⁻¹g, for a gradient in the whitened variables.
    pub fn whiten_gradient(&self, g: &mut [f64], scratch: &mut Scratch) {
        multiply(self.0.as_ref().map(|factors| &factors.inverse_lower[..]), g, scratch);
    }

    /// x ← L⁻ᵀx, from the whitened variables to the problem's own.
    pub fn unwhiten(&self, x: &mut [f64], scratch: &mut Scratch) {
        multiply(self.0.as_ref().map(|factors| &factors.inverse_upper[..]), x, scratch);
    }
}

fn multiply(matrix: Option<&[f64]>, x: &mut [f64], scratch: &mut Scratch) {
    let Some(matrix) = matrix else { return };
    scratch.with(x.len(), |copy, _| {
        copy.copy_from_slice(x);
        matvec(matrix, copy, x);
    });
}

fn norm_after(matrix: Option<&[f64]>, x: &[f64], scratch: &mut Scratch) -> f64 {
    let Some(matrix) = matrix else { return norm(x) };
    scratch.with(x.len(), |product, _| {
        matvec(matrix, x, product);
        norm(product)
    })
}
