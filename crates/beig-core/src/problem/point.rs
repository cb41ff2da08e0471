//! A feasible point, with F(x), H(x) and x(α) for the user.

use beig_linalg::{axpy, normalize};
use symtensor::Scratch;

use super::definition::Problem;
use super::iterate::{HessianForm, Iterate};
use super::objective::Objective;
use crate::error::{Error, check_direction, check_vector};
use crate::options::Residual;

/// A point x with B x^m' = 1, and the geometry of the problem there.
///
/// The derivatives are those of h(y) = A yᵐ / (m ‖y‖_Bᵐ), which equals f(x) = A xᵐ / m along the
/// curves x(α). So f(x(α)) = f(x) + α F(x)ᵀd + ½ α² dᵀH(x)d + o(α²).
///
/// ```
/// use beig_core::{PackedTensor, Problem};
///
/// let a = PackedTensor::from_unique(3, 2, [1.0, 1.0, 0.0, -2.0])?;
/// let problem = Problem::z(&a)?;
/// let x = problem.at(&[3.0, 4.0])?;
/// let downhill: Vec<f64> = x.gradient().iter().map(|f| -f).collect();
/// assert!(x.along(&downhill, 0.01)?.value() < x.value());
/// # Ok::<(), beig_core::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Point<'a> {
    pub(crate) objective: Objective<'a>,
    pub(crate) iterate: Iterate,
}

impl Problem<'_> {
    /// The feasible point y / ‖y‖_B, from which F(x), H(x) and x(α) can be had.
    ///
    /// # Errors
    /// As [`b_norm`](Self::b_norm), and if `y` is zero.
    pub fn at(&self, y: &[f64]) -> Result<Point<'_>, Error> {
        Point::new(self, y)
    }
}

impl<'a> Point<'a> {
    pub(crate) fn new(problem: &'a Problem<'a>, y: &[f64]) -> Result<Self, Error> {
        check_direction(0, problem.dim(), y)?;
        let (objective, mut iterate) = (Objective::unscaled(problem), Iterate::default());
        iterate.reserve(y.len(), HessianForm::MatrixFree)?;
        iterate.x.copy_from_slice(y);
        normalize(&mut iterate.x);
        objective.evaluate(&mut iterate, &mut Scratch::new())?;
        Ok(Self { objective, iterate })
    }

    /// The point x.
    pub fn vector(&self) -> &[f64] {
        &self.iterate.x
    }

    /// λ = A xᵐ.
    pub fn value(&self) -> f64 {
        self.iterate.value
    }

    /// The gradient F(x) = A x^(m-1) - λ B x^(m'-1), which is zero exactly at an eigenvector. It
    /// is equation (2.7) of [the paper](crate#the-paper-in-the-code).
    #[doc(alias("F", "F(x)"))]
    pub fn gradient(&self) -> &[f64] {
        &self.iterate.gradient
    }

    /// The size of F(x).
    pub fn residual(&self, measure: Residual) -> f64 {
        self.objective.residual(&self.iterate, measure)
    }

    /// The Hessian, row by row: equation (2.8) of [the paper](crate#the-paper-in-the-code). With
    /// b = B x^(m'-1),
    ///
    /// H(x) = (m-1) A x^(m-2) - (m'-1) λ B x^(m'-2) - m (F bᵀ + b Fᵀ) - (m-m') λ b bᵀ.
    ///
    /// # Errors
    /// If the matrix does not fit in memory.
    #[doc(alias("H", "H(x)"))]
    pub fn hessian(&self) -> Result<Vec<f64>, Error> {
        let mut point = self.iterate.clone();
        self.objective.form_hessian(&mut point, &mut Scratch::new())?;
        let mut unit = vec![0.0; point.x.len()];
        for (i, row) in point.hessian.chunks_exact_mut(unit.len()).enumerate() {
            unit[i] = 1.0;
            self.objective.add_hessian_correction(&self.iterate, &unit, row);
            unit[i] = 0.0;
        }
        Ok(point.hessian)
    }

    /// H(x) v, without forming the matrix.
    ///
    /// # Errors
    /// If `v` has the wrong length or is not finite.
    pub fn hessian_product(&self, v: &[f64]) -> Result<Vec<f64>, Error> {
        check_vector(0, self.iterate.x.len(), v)?;
        let mut product = vec![0.0; v.len()];
        self.objective.tangent_hessian_product(&self.iterate, v, &mut product, &mut Scratch::new());
        self.objective.add_hessian_correction(&self.iterate, v, &mut product);
        Ok(product)
    }

    /// The point x(α) = (x + αd) / ‖x + αd‖_B: equation (2.2) of
    /// [the paper](crate#the-paper-in-the-code).
    ///
    /// # Errors
    /// If `d` has the wrong length, or x + αd is zero or not finite.
    #[doc(alias("x(α)", "x(alpha)", "retraction"))]
    pub fn along(&self, d: &[f64], alpha: f64) -> Result<Self, Error> {
        check_vector(0, self.iterate.x.len(), d)?;
        let mut y = self.iterate.x.clone();
        axpy(alpha, d, &mut y);
        Self::new(self.objective.problem, &y)
    }
}
