//! The inner product in which the surface B x^m' = 1 is nearly a sphere.

use beig_linalg::{dot, matvec, norm};
use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::{MatMut, MatRef, Par};
use symtensor::{QuadraticPower, Scratch};

use crate::tolerance::USEFUL_STRETCH;

/// A matrix M = L Lᵀ, with mean diagonal 1, whose ellipsoid has the shape of B x^m' = 1.
///
/// In the *whitened variables* Lᵀx that surface is nearly a sphere. So M preconditions the methods,
/// and gives lengths that do not depend on how B is stretched. The default is the identity.
///
/// The methods may panic if a vector has not the problem's dimension.
#[derive(Debug, Clone, Default)]
pub struct Metric(Option<Factors>);

pub(crate) static IDENTITY: Metric = Metric(None);

#[derive(Debug, Clone)]
struct Factors {
    upper: Factor,
    inverse_lower: Factor,
    inverse_upper: Factor,
    stretch: f64,
}

#[derive(Debug, Clone)]
enum Factor {
    /// Row-major.
    Dense(Vec<f64>),
    Diagonal(Vec<f64>),
}

impl Factor {
    fn apply(&self, x: &[f64], out: &mut [f64]) {
        match self {
            Self::Dense(matrix) => matvec(matrix, x, out),
            Self::Diagonal(entries) => {
                out.iter_mut().zip(x).zip(entries).for_each(|((out, x), entry)| *out = entry * x)
            }
        }
    }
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
        let stretch = dot(&inverse_lower, &inverse_lower) / dim as f64;
        let [upper, inverse_lower, inverse_upper] =
            [upper, inverse_lower, inverse_upper].map(Factor::Dense);
        Self(Some(Factors { upper, inverse_lower, inverse_upper, stretch }))
    }

    /// The metric of a diagonal matrix with these positive entries, whose mean is `mean`.
    pub(crate) fn diagonal(entries: &[f64], mean: f64) -> Self {
        let roots: Vec<f64> = entries.iter().map(|entry| (entry / mean).sqrt()).collect();
        let inverses: Vec<f64> = roots.iter().map(|root| root.recip()).collect();
        let stretch = dot(&inverses, &inverses) / entries.len() as f64;
        let [upper, inverse_lower, inverse_upper] =
            [roots, inverses.clone(), inverses].map(Factor::Diagonal);
        Self(Some(Factors { upper, inverse_lower, inverse_upper, stretch }))
    }

    /// Whether the whitened variables are the problem's own.
    pub fn is_identity(&self) -> bool {
        self.0.is_none()
    }

    /// The mean eigenvalue of M⁻¹: 1 for the identity, and more the more it is stretched.
    pub(crate) fn stretch(&self) -> f64 {
        self.0.as_ref().map_or(1.0, |factors| factors.stretch)
    }

    /// Whether the whitened variables differ enough from the problem's own to matter.
    pub(crate) fn is_stretched(&self) -> bool {
        self.stretch() > USEFUL_STRETCH
    }

    /// About the condition number of D, whose mean diagonal is `mean`, once its diagonal is scaled to 1.
    pub(crate) fn scaled_condition(&self, d: &[f64], mean: f64) -> f64 {
        let Some(Factors { inverse_upper: Factor::Dense(rows), .. }) = &self.0 else { return 1.0 };
        let dim = d.len().isqrt();
        let of_row = |(row, entry): (&[f64], &f64)| dot(row, row) * entry / mean;
        rows.chunks(dim).zip(d.iter().step_by(dim + 1)).map(of_row).fold(1.0, f64::max)
    }

    /// √(xᵀMx), the length of a step.
    pub fn norm(&self, x: &[f64], scratch: &mut Scratch) -> f64 {
        norm_after(self.0.as_ref().map(|factors| &factors.upper), x, scratch)
    }

    /// √(gᵀM⁻¹g), the length of a gradient.
    pub(crate) fn dual_norm(&self, g: &[f64], scratch: &mut Scratch) -> f64 {
        norm_after(self.0.as_ref().map(|factors| &factors.inverse_lower), g, scratch)
    }

    /// M⁻¹g: `g` itself for the identity, and otherwise written to `buffer`.
    pub(crate) fn solve<'a>(
        &self,
        g: &'a [f64],
        buffer: &'a mut [f64],
        scratch: &mut Scratch,
    ) -> &'a [f64] {
        let Some(factors) = &self.0 else { return g };
        scratch.with(g.len(), |whitened, _| {
            factors.inverse_lower.apply(g, whitened);
            factors.inverse_upper.apply(whitened, buffer);
        });
        buffer
    }

    /// g ← L⁻¹g, for a gradient in the whitened variables.
    pub fn whiten_gradient(&self, g: &mut [f64], scratch: &mut Scratch) {
        multiply(self.0.as_ref().map(|factors| &factors.inverse_lower), g, scratch);
    }

    /// x ← L⁻ᵀx, from the whitened variables to the problem's own.
    pub fn unwhiten(&self, x: &mut [f64], scratch: &mut Scratch) {
        multiply(self.0.as_ref().map(|factors| &factors.inverse_upper), x, scratch);
    }
}

fn multiply(matrix: Option<&Factor>, x: &mut [f64], scratch: &mut Scratch) {
    let Some(matrix) = matrix else { return };
    scratch.with(x.len(), |copy, _| {
        copy.copy_from_slice(x);
        matrix.apply(copy, x);
    });
}

fn norm_after(matrix: Option<&Factor>, x: &[f64], scratch: &mut Scratch) -> f64 {
    let Some(matrix) = matrix else { return norm(x) };
    scratch.with(x.len(), |product, _| {
        matrix.apply(x, product);
        norm(product)
    })
}
