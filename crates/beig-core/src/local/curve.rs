//! The objective along the curve x(α) of equation (2.2), which is p(α) / (m q(α)^(m/m')) for the
//! polynomials p = A (x + αd)ᵐ and q = B (x + αd)^m'. One pass over the tensor gives their
//! coefficients, and a trial step then needs no further pass.

use beig_linalg::{power, resize, scale, sign_changes};
use symtensor::Scratch;

use crate::error::Error;
use crate::problem::iterate::Iterate;
use crate::problem::objective::Objective;

/// Where q(α) is below this share of the size of its terms, it cannot be told from zero: the
/// coefficients may come from interpolation, and be no more accurate than that.
const CANCELLATION: f64 = 1e-9;
/// Below this q(α), a step is long and ends near the origin, so the rounding of p(α) counts against it.
const SHORT_FORM: f64 = 0.5;
/// The exact search tries steps αd up to this many times as long as x. By then, x(α) points almost
/// exactly along d.
const REACH: f64 = 1e4;

/// The inner products of a direction d that the curve needs.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Products {
    /// Fᵀd.
    pub slope: f64,
    /// dᵀ B x^(m'-1).
    pub on_normal: f64,
    /// dᵀd.
    pub square: f64,
}

/// f(x(α)) as a function of α.
#[derive(Debug, Default)]
pub(crate) struct Curve {
    /// The coefficients of p, from the constant term up.
    p: Vec<f64>,
    /// The coefficients of q, from the constant term up.
    q: Vec<f64>,
    /// p and q are taken along `unit` · d, where `unit` is a power of two that prevents overflow.
    unit: f64,
    /// The derivative of f along `unit` · d.
    slope: f64,
    /// The relative rounding error of p's coefficients.
    rounding: f64,
    /// The objective's scale of B, which an error message must undo.
    b_factor: f64,
    /// For the exact search: the polynomial that vanishes with the derivative of f, and its roots.
    stationary: Vec<f64>,
    roots: Vec<f64>,
}

fn evaluate(coefficients: impl DoubleEndedIterator<Item = f64>, t: f64) -> f64 {
    coefficients.rev().fold(0.0, |sum, coefficient| sum * t + coefficient)
}

impl Curve {
    /// The buffer for the coefficients of A (x + αd)ᵐ, which will have this relative rounding error.
    pub fn numerator(
        &mut self,
        objective: &Objective<'_>,
        rounding: f64,
    ) -> Result<&mut Vec<f64>, Error> {
        self.rounding = rounding;
        resize(&mut self.p, objective.order + 1)?;
        Ok(&mut self.p)
    }

    /// Computes q and scales p, once the caller has filled in p. `d` is `unit` times the direction.
    pub fn complete(
        &mut self,
        objective: &Objective<'_>,
        point: &Iterate,
        d: &[f64],
        unit: f64,
        products: Products,
        scratch: &mut Scratch,
    ) -> Result<(), Error> {
        resize(&mut self.q, objective.b_order + 1)?;
        if point.is_on_sphere {
            self.q[2] = products.square * unit * unit;
        } else {
            objective.problem.b_tensor().contract_line(&point.x, d, &mut self.q, scratch);
        }
        scale(objective.a_factor, &mut self.p);
        scale(objective.b_factor, &mut self.q);
        // The lowest terms come from the iterate, so that they agree with F to the last digits.
        let on_normal = products.on_normal * unit;
        self.slope = products.slope * unit;
        (self.p[0], self.q[0]) = (point.value, 1.0);
        self.p[1] = objective.order as f64 * (self.slope + point.value * on_normal);
        self.q[1] = objective.b_order as f64 * on_normal;
        (self.b_factor, self.unit) = (objective.b_factor, unit);
        Ok(())
    }

    fn order(&self) -> f64 {
        (self.p.len() - 1) as f64
    }

    /// m / m'.
    fn exponent(&self) -> f64 {
        self.order() / (self.q.len() - 1) as f64
    }

    /// Fᵀd, the derivative at α = 0.
    pub fn slope(&self) -> f64 {
        self.slope / self.unit
    }

    /// dᵀH(x)d, the second derivative at α = 0.
    pub fn curvature(&self) -> f64 {
        let (p, q, r) = (&self.p, &self.q, self.exponent());
        let of_q = 0.5 * r * (r + 1.0) * q[1] * q[1] - r * q[2];
        2.0 * (p[2] - r * p[1] * q[1] + p[0] * of_q) / self.order() / self.unit / self.unit
    }

    /// p(α) and q(α).
    pub fn polynomials_at(&self, alpha: f64) -> (f64, f64) {
        let at = |coefficients: &[f64]| evaluate(coefficients.iter().copied(), alpha / self.unit);
        (at(&self.p), at(&self.q))
    }

    /// f(x(α)) - f(x), or infinity where x + αd is too near zero to tell.
    ///
    /// Near a solution this is far below the rounding error of f, so the constant terms are left
    /// out rather than subtracted.
    pub fn change(&self, alpha: f64) -> Result<f64, Error> {
        let alpha = alpha / self.unit;
        let rise =
            |coefficients: &[f64]| alpha * evaluate(coefficients[1..].iter().copied(), alpha);
        let (p_rise, q_rise) = (rise(&self.p), rise(&self.q));
        let noise = CANCELLATION * evaluate(self.q.iter().map(|c| c.abs()), alpha.abs());
        if 1.0 + q_rise < -noise {
            return Err(Error::NotPositiveDefinite { value: (1.0 + q_rise) / self.b_factor });
        }
        if 1.0 + q_rise <= noise {
            return Ok(f64::INFINITY);
        }
        let growth = (self.exponent() * q_rise.ln_1p()).exp_m1();
        // Where x + αd is short, p(α) is what is left of far larger terms, and may be all rounding.
        let p_noise = match 1.0 + q_rise < SHORT_FORM {
            true => self.rounding * evaluate(self.p.iter().map(|c| c.abs()), alpha.abs()),
            false => 0.0,
        };
        Ok((p_rise - self.p[0] * growth + p_noise) / (self.order() * (1.0 + growth)))
    }

    /// The α that minimises f(x(α)), if that is a decrease. `unit` is the α of a step as long as x.
    pub fn minimizer(&mut self, unit: f64) -> Result<Option<f64>, Error> {
        // The derivative vanishes with p'q - (m/m') p q', whose leading terms cancel.
        let (degree, r) = (self.p.len() + self.q.len() - 4, self.exponent());
        resize(&mut self.stationary, degree + 1)?;
        self.stationary.fill(0.0);
        for (i, p) in self.p.iter().enumerate() {
            for (j, q) in
                self.q.iter().enumerate().filter(|(j, _)| (2..=degree + 1).contains(&(i + j)))
            {
                self.stationary[i + j - 1] +=
                    (i as f64 - r * j as f64) * p * q * power(unit / self.unit, i + j - 1);
            }
        }
        self.stationary[0] = self.order() * self.slope;
        self.roots.clear();
        self.roots.reserve(degree + 2);
        sign_changes(&self.stationary, REACH, &mut self.roots);
        let mut best = (0.0, None);
        for alpha in self.roots.iter().map(|t| t * unit) {
            let change = self.change(alpha)?;
            if change < best.0 {
                best = (change, Some(alpha));
            }
        }
        Ok(best.1)
    }
}
