//! Newton's method for the Perron vector, with Noda's shift, and the gap that limits its accuracy.
//!
//! Let μ = x^[m], and K = diag(x/√μ) A x^(m-2) diag(x/√μ), which takes √μ to the ratios times √μ.
//! With σ the upper bound, σI - K is positive semidefinite, and the step multiplies x^[m-1] by
//! 1 + z/√μ, where (σI - K) z = (ratios - λ) √μ on the vectors orthogonal to √μ. Conjugate
//! gradients solve that in about the square root of the steps that the power iteration needs.

use beig_linalg::{CgLimits, Lanczos, matvec, max_abs, norm, solve_tangent, zeros};
use symtensor::{Scratch, SymmetricTensor};

use super::positive::Positive;
use crate::error::Error;

const LARGEST_MATRIX: usize = 2048;
const REDUCTION: f64 = 1e-7;
/// Where √μ is below this share of ‖z‖, z is all error of the solve, and the component is left alone.
/// A later step, whose z is shorter, reaches it.
const UNRESOLVED: f64 = 1e-6;
/// No step takes more of a component's power than all but this.
const SMALLEST_FACTOR: f64 = 1e-4;

/// Called before each contraction of A. It returns false to end the work.
pub(super) type Meter<'a> = dyn FnMut() -> bool + 'a;

/// K / σ at one vector.
pub(super) struct Linearisation<'a> {
    a: &'a dyn SymmetricTensor,
    point: &'a Positive,
    /// √μ, and x / √μ.
    roots: Vec<f64>,
    scales: Vec<f64>,
    /// A x^(m-2), where it is formed.
    matrix: Option<Vec<f64>>,
}

/// A x^(m-2), if the tensor would rather form it than multiply by it.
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
        point: &'a Positive,
        scratch: &mut Scratch,
    ) -> Result<Self, Error> {
        let roots: Vec<f64> =
            point.x.iter().zip(&point.powers).map(|(x, power)| x.sqrt() * power.sqrt()).collect();
        let scales = point.x.iter().zip(&roots).map(|(x, root)| x / root).collect();
        Ok(Self { a, point, roots, scales, matrix: matrix(a, &point.x, scratch)? })
    }

    /// z ↦ (I - K/σ) z. Once the meter says stop, it gives NaN, which ends either iteration.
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

    /// The relative change of each xᵢ^(m-1). Ratios within `settled` of λ count as equal to it, so
    /// that their rounding does not drown what is left to do among the small components.
    pub fn step(
        &self,
        settled: f64,
        meter: &mut Meter<'_>,
        scratch: &mut Scratch,
    ) -> Result<Vec<f64>, Error> {
        let (point, dim) = (self.point, self.roots.len());
        let [mut rest, mut p, mut image, mut z] =
            [zeros(dim)?, zeros(dim)?, zeros(dim)?, zeros(dim)?];
        for (i, rest) in rest.iter_mut().enumerate().filter(|&(i, _)| !point.has_vanished(i)) {
            let excess = (point.ratios[i] - point.value) / point.upper;
            *rest = if excess.abs() > settled { excess * self.roots[i] } else { 0.0 };
        }
        let size = max_abs(&rest).max(f64::MIN_POSITIVE);
        rest.iter_mut().for_each(|rest| *rest /= size);
        // Rounding makes conjugate gradients take a few times the dimension.
        let limits =
            CgLimits { steps: 3 * dim + 100, reduction: REDUCTION, longest: f64::EPSILON.recip() };
        solve_tangent(
            self.operator(meter, scratch),
            &self.roots,
            limits,
            [&mut rest, &mut p, &mut image],
            &mut z,
        );
        let unresolved = UNRESOLVED * norm(&z) * size;
        for (z, &root) in z.iter_mut().zip(&self.roots) {
            *z =
                (*z * size / root / (1.0 + (unresolved / root).powi(2))).max(SMALLEST_FACTOR - 1.0);
        }
        Ok(z)
    }

    /// About the distance from λ to the next eigenvalue of K, relative to λ. An error in the ratios
    /// is an error in the vector that much larger.
    pub fn gap(&self, meter: &mut Meter<'_>, scratch: &mut Scratch) -> Result<f64, Error> {
        /// The error that a Ritz value may have, as a share of itself.
        const ROUGHLY: f64 = 0.3;
        let dim = self.roots.len();
        let [mut first, mut second, mut third] = [zeros(dim)?, zeros(dim)?, zeros(dim)?];
        let mut lanczos = Lanczos::new(
            self.operator(meter, scratch),
            Some(&self.roots),
            [&mut first, &mut second, &mut third],
        );
        let lowest = lanczos.run(|ritz, _| ritz.error <= ROUGHLY * ritz.value);
        Ok((lowest.value - self.point.width()).max(f64::EPSILON))
    }
}
