//! The rules by which an endpoint counts as an eigenpair.

use beig_core::{PairType, Point, Problem, Residual};
use beig_linalg::{norm, orient};
use num_complex::Complex64 as C;

use crate::linear::{bilinear, length};
use crate::system::{Evaluator, Projective, Target};
use crate::{ComplexEigenpair, Error, RealEigenpair};

/// No pair with a larger relative residual is listed. Newton's method reaches a far smaller one,
/// unless the problem is badly scaled.
const LARGEST_RESIDUAL: f64 = 1e-9;
/// The limit for a singular complex pair. Points that are only near a singular solution have small
/// residuals too, so the residual must be close to rounding error.
const LARGEST_SINGULAR_RESIDUAL: f64 = 1e-13;
/// |B x^m'| must exceed this fraction of ‖B x^(m'-1)‖ ‖x‖. A smaller value may be zero but for
/// rounding, and then λ = A xᵐ / B x^m' is not defined.
const REGULAR_CLEARANCE: f64 = 1e-12;
/// The same fraction for a singular endpoint, whose x is far less accurate.
const SINGULAR_CLEARANCE: f64 = 1e-2;
/// A residual below this fraction of |λ| determines the leading digits of λ, and so shows that λ is
/// not just rounding error.
const RESOLVING_RESIDUAL: f64 = 1e-7;
/// The relative rounding error allowed for in A xᵐ: a few roundings of each term.
const FORM_ROUNDING: f64 = 4.0 * f64::EPSILON;
/// Eigenvalues of singular solutions count as one if they differ by this fraction, because they are
/// known to no more digits.
const SAME_VALUE: f64 = RESOLVING_RESIDUAL;
/// Complex singular endpoints are not refined, so their λ scatters by this many rounding errors.
const COMPLEX_SCATTER: f64 = 1e6;

/// An estimate of the most that rounding adds to A xᵐ.
pub(crate) fn rounding_error(target: &Target, x: &[f64]) -> f64 {
    FORM_ROUNDING * target.a.size * (x.len() as f64).sqrt() * norm(x).powi(target.a.order as i32)
}

/// Whether two eigenvalues of singular solutions count as one.
pub(crate) fn is_same_value(one: f64, other: f64) -> bool {
    (one - other).abs() <= SAME_VALUE * other.abs()
}

/// The eigenvalues of the singular solutions accepted so far. Each is listed once.
#[derive(Default)]
pub(crate) struct DegenerateValues(Vec<C>);

impl DegenerateValues {
    pub fn admit_real(&mut self, pair: &RealEigenpair) -> bool {
        self.admit(pair.value.into(), 0.0)
    }

    pub fn admit_complex(&mut self, target: &Target, pair: &ComplexEigenpair) -> bool {
        let moduli: Vec<f64> = pair.vector.iter().map(|x| x.norm()).collect();
        self.admit(pair.value, COMPLEX_SCATTER * rounding_error(target, &moduli))
    }

    /// Records an eigenvalue and returns true, unless it equals an earlier one to within `slack`
    /// plus the relative tolerance.
    fn admit(&mut self, value: C, slack: f64) -> bool {
        let differs = |known: &C| (known - value).norm() > SAME_VALUE * value.norm() + slack;
        let is_new = self.0.iter().all(differs);
        self.0.extend(is_new.then_some(value));
        is_new
    }
}

/// Whether λ is positive by more than rounding can explain.
pub(crate) fn is_positive(problem: &Problem<'_>, target: &Target, pair: &RealEigenpair) -> bool {
    pair.value > 0.0
        && (pair.value > rounding_error(target, &pair.vector)
            || problem.at(&pair.vector).is_ok_and(|point| is_value_resolved(&point)))
}

/// Whether rounding leaves λ the digits that an extreme is promised to have.
pub(crate) fn has_digits(target: &Target, pair: &RealEigenpair) -> bool {
    rounding_error(target, &pair.vector) < RESOLVING_RESIDUAL * pair.value.abs()
}

/// Whether the residual is small relative to |λ| itself, even if λ is tiny relative to A.
pub(crate) fn is_value_resolved(point: &Point<'_>) -> bool {
    norm(point.gradient()) * norm(point.vector()) <= RESOLVING_RESIDUAL * point.value().abs()
}

/// The eigenpair in the direction of `x`, if its residual is small enough.
pub(crate) fn real_pair(
    problem: &Problem<'_>,
    mut x: Vec<f64>,
    classify: impl Fn(&Point<'_>) -> Result<PairType, beig_core::Error>,
) -> Result<Option<RealEigenpair>, Error> {
    orient(&mut x);
    let mut point = problem.at(&x)?;
    if problem.orders().0 % 2 == 1 && point.value() < 0.0 {
        point = problem.at(&x.iter().map(|x| -x).collect::<Vec<_>>())?;
    }
    let residual = point.residual(Residual::Relative);
    if residual > LARGEST_RESIDUAL {
        return Ok(None);
    }
    let pair_type = classify(&point)?;
    // Adding zero turns -0 into 0.
    let vector = point.vector().iter().map(|x| x + 0.0).collect();
    Ok(Some(RealEigenpair { value: point.value() + 0.0, vector, residual, pair_type }))
}

/// The eigenpair at an endpoint, if it can be normalised and its residual is small enough.
pub(crate) fn complex_pair(
    evaluator: &mut Evaluator<'_>,
    point: &Projective,
    degenerate: bool,
) -> Option<ComplexEigenpair> {
    let target = evaluator.homotopy.target;
    let (order, b_order) = (target.a.order as i32, target.b.order as i32);
    evaluator.evaluate_target(&point.x);
    let (a, b, x_length) = (&evaluator.a.value, &evaluator.b.value, length(&point.x));
    let form = bilinear(b, &point.x);
    let lambda = bilinear(a, &point.x) / form;
    let gap: Vec<C> = a.iter().zip(b).map(|(a, b)| a - lambda * b).collect();
    let residual =
        length(&gap) / (x_length.powi(order - 1) + lambda.norm() * x_length.powi(b_order - 1));
    let (clearance, largest) = if degenerate {
        (SINGULAR_CLEARANCE, LARGEST_SINGULAR_RESIDUAL)
    } else {
        (REGULAR_CLEARANCE, LARGEST_RESIDUAL)
    };
    if !(form.norm() > clearance * length(b) * x_length && residual <= largest) {
        return None;
    }
    // Scaling x to B x^m' = 1 leaves a choice among m' roots of unity. The root that gives λ the
    // largest real part is taken.
    let principal = (form * target.b.size).powf(-1.0 / f64::from(b_order));
    let factors = (0..b_order)
        .map(|k| principal * C::cis(std::f64::consts::TAU * f64::from(k) / f64::from(b_order)));
    let value =
        |factor: &C| lambda * factor.powi(order - b_order) * (target.a.size / target.b.size);
    let factor = factors.max_by(|a, b| value(a).re.total_cmp(&value(b).re))?;
    let vector = point.x.iter().map(|x| x * factor).collect();
    Some(ComplexEigenpair { value: value(&factor), vector, residual, degenerate })
}

/// At a true solution the residual is rounding error, which a test cannot predict. These tests
/// therefore move off a solution by a known amount.
#[cfg(test)]
mod tests {
    use beig_core::{Kind, PackedTensor};

    use super::*;
    use crate::system::Homotopy;

    /// 5x⁴ + wy⁴, for which A x³ = (5x³, wy³).
    fn quartic(w: f64) -> PackedTensor {
        PackedTensor::from_unique(4, 2, [5.0, 0.0, 0.0, 0.0, w]).unwrap()
    }

    #[test]
    fn a_real_residual_is_reported_or_refused() {
        let a = quartic(1.0);
        let problem = Problem::z(&a).unwrap();
        let at = |y| real_pair(&problem, vec![1.0, y], |_| Ok(PairType::Maximum)).unwrap();
        // At (1, y), to first order, λ = 5 and A x³ - λx = (0, -5y).
        assert!((at(3e-10).unwrap().residual / 3e-10 - 1.0).abs() < 1e-6);
        assert_eq!(at(3e-9), None);
    }

    #[test]
    fn a_complex_residual_is_reported_or_refused() {
        let target = Target::new(quartic(-20.0), Kind::Z).unwrap();
        let homotopy = Homotopy::new(&target, 0);
        // (1, i/2) is an eigenvector.
        let at = |offset: f64, degenerate| {
            let point = homotopy.point(vec![1.0.into(), C::new(offset, 0.5)], [1.0.into(); 2]);
            complex_pair(&mut Evaluator::new(&homotopy), &point, degenerate)
        };
        let ComplexEigenpair { value, vector, residual, .. } = at(1e-10, false).unwrap();
        let [x, y] = [vector[0], vector[1]];
        let gap =
            (5.0 * x.powi(3) - value * x).norm().hypot((-20.0 * y.powi(3) - value * y).norm());
        let (a_size, length) = (5f64.hypot(20.0) / 2f64.sqrt(), x.norm().hypot(y.norm()));
        let expected = gap / (a_size * length.powi(3) + value.norm() * length);
        assert!((residual / expected - 1.0).abs() < 1e-3, "{residual:e} for {expected:e}");
        assert_eq!((at(1e-7, false), at(1e-10, true)), (None, None));
    }
}
