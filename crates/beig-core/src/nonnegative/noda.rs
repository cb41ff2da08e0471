//! Newton's method for the Perron vector, with Noda's shift, and the spectral gap that limits the
//! accuracy of that vector.
//!
//! Let r be the vector of the ratios rᵢ = (A x^(m-1))ᵢ / xᵢ^(m-1), and σ the largest of them. Let
//! μ = x^[m], and K = diag(x/√μ) A x^(m-2) diag(x/√μ). Then K √μ = r √μ, component by component, so
//! σI - K is positive semidefinite. The step solves (σI - K) z = (r - λ) √μ for a z orthogonal to √μ,
//! and multiplies x^[m-1] by 1 + z/√μ. If the power iteration needs k steps, conjugate gradients
//! solve this system in about √k.

use beig_linalg::{CgLimits, Lanczos, matvec, max_abs, norm, solve_tangent, zeros};
use symtensor::{Scratch, SymmetricTensor};

use super::positive::PositiveIterate;
use crate::error::Error;

/// A x^(m-2) is formed as a matrix only up to this dimension, where it takes 32 MB.
const LARGEST_MATRIX: usize = 2048;
/// Conjugate gradients stop when their residual has fallen by this factor.
const CG_REDUCTION: f64 = 1e-7;
/// Where √μᵢ is below this fraction of ‖z‖, the error of the solve swamps zᵢ, so the change of that
/// component is damped towards zero. A later step has a shorter z, and can then correct it.
const UNRESOLVED: f64 = 1e-6;
/// A step multiplies each xᵢ^(m-1) by at least this, so that x stays positive.
const SMALLEST_FACTOR: f64 = 1e-4;

/// Is asked before each contraction of A, and returns false if the work must stop.
pub(super) type Meter<'a> = dyn FnMut() -> bool + 'a;

/// The matrix K / σ at one iterate.
pub(super) struct Linearisation<'a> {
    a: &'a dyn SymmetricTensor,
    point: &'a PositiveIterate,
    /// √μ.
    roots: Vec<f64>,
    /// x / √μ.
    scales: Vec<f64>,
    /// A x^(m-2), if [`matrix`] formed it.
    matrix: Option<Vec<f64>>,
}

/// Forms A x^(m-2), if the tensor hints that this is cheaper than a contraction for each product.
pub(super) fn matrix(
    a: &dyn SymmetricTensor,
    x: &[f64],
    scratch: &mut Scratch,
) -> Result<Option<Vec<f64>>, Error> {
    if !a.hints().forms_matrix || x.len() > LARGEST_MATRIX {
        return Ok(None);
    }
    let mut matrix = zeros(x.len() * x.len())?;
    a.contract_matrix(x, &mut matrix, scratch);
    Ok(Some(matrix))
}

impl<'a> Linearisation<'a> {
    pub fn new(
        a: &'a dyn SymmetricTensor,
        point: &'a PositiveIterate,
        scratch: &mut Scratch,
    ) -> Result<Self, Error> {
        let roots: Vec<f64> =
            point.x.iter().zip(&point.powers).map(|(x, power)| x.sqrt() * power.sqrt()).collect();
        let scales = point.x.iter().zip(&roots).map(|(x, root)| x / root).collect();
        Ok(Self { a, point, roots, scales, matrix: matrix(a, &point.x, scratch)? })
    }

    /// z ↦ (I - K/σ) z. Once `meter` returns false, the result is NaN, which ends both conjugate
    /// gradients and Lanczos.
    fn operator(
        &self,
        meter: &mut Meter<'_>,
        scratch: &mut Scratch,
    ) -> impl FnMut(&[f64], &mut [f64]) {
        move |z, out| {
            scratch.with(z.len(), |v, scratch| {
                v.iter_mut().zip(z).zip(&self.scales).for_each(|((v, z), scale)| *v = z * scale);
                match &self.matrix {
                    Some(matrix) => matvec(matrix, v, out),
                    None if meter() => self.a.contract_product(&self.point.x, v, out, scratch),
                    None => out.fill(f64::NAN),
                }
            });
            let inverse = self.point.upper.recip();
            out.iter_mut()
                .zip(z)
                .zip(&self.scales)
                .for_each(|((out, z), scale)| *out = z - *out * scale * inverse);
        }
    }

    /// The Newton step, as the relative change of each xᵢ^(m-1).
    ///
    /// A ratio whose relative distance from λ is at most `negligible` is treated as equal to λ.
    /// Otherwise the rounding error in the ratios of large components would swamp the corrections
    /// that small components still need.
    pub fn step(
        &self,
        negligible: f64,
        meter: &mut Meter<'_>,
        scratch: &mut Scratch,
    ) -> Result<Vec<f64>, Error> {
        let (point, dim) = (self.point, self.roots.len());
        let [mut rhs, mut p, mut image, mut z] =
            [zeros(dim)?, zeros(dim)?, zeros(dim)?, zeros(dim)?];
        for (i, rhs) in rhs.iter_mut().enumerate().filter(|&(i, _)| !point.has_vanished(i)) {
            let excess = (point.ratios[i] - point.value) / point.upper;
            *rhs = if excess.abs() > negligible { excess * self.roots[i] } else { 0.0 };
        }
        let size = max_abs(&rhs).max(f64::MIN_POSITIVE);
        rhs.iter_mut().for_each(|rhs| *rhs /= size);
        // In exact arithmetic `dim` steps would do, but rounding can make it a few times as many.
        let limits = CgLimits {
            steps: 3 * dim + 100,
            reduction: CG_REDUCTION,
            longest: f64::EPSILON.recip(),
        };
        solve_tangent(
            self.operator(meter, scratch),
            &self.roots,
            limits,
            [&mut rhs, &mut p, &mut image],
            &mut z,
        );
        let unresolved = UNRESOLVED * norm(&z) * size;
        for (z, &root) in z.iter_mut().zip(&self.roots) {
            *z =
                (*z * size / root / (1.0 + (unresolved / root).powi(2))).max(SMALLEST_FACTOR - 1.0);
        }
        Ok(z)
    }

    /// Estimates the spectral gap: the distance from λ to the next eigenvalue of K, relative to λ.
    /// The error of the vector is about the error of the ratios divided by this gap.
    pub fn gap(&self, meter: &mut Meter<'_>, scratch: &mut Scratch) -> Result<f64, Error> {
        /// The gap only scales an estimate of an error, so this relative accuracy is enough.
        const GAP_ACCURACY: f64 = 0.3;
        let dim = self.roots.len();
        let [mut first, mut second, mut third] = [zeros(dim)?, zeros(dim)?, zeros(dim)?];
        let mut lanczos = Lanczos::new(
            self.operator(meter, scratch),
            Some(&self.roots),
            [&mut first, &mut second, &mut third],
        );
        let lowest = lanczos.run(|ritz, _| ritz.error <= GAP_ACCURACY * ritz.value);
        Ok((lowest.value - self.point.width()).max(f64::EPSILON))
    }
}
