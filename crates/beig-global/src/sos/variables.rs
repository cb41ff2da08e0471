//! The variables u in which a sum of squares is sought. The checker's margin is a multiple of ‖u‖^K,
//! so a bound is tight only in variables where the polynomial's terms are of one size.

use beig_check::{Claim, Form};
use beig_core::Problem;
use beig_linalg::{axpy, dot, scale};
use symtensor::Scratch;

use crate::units::Units;

/// If the best vector's length is in this range, whitened variables need no further scaling.
const NEAR_ONE: std::ops::Range<f64> = 0.25..4.0;

pub(crate) enum Variables {
    /// Those where G is near ‖u‖^K. They suit an extreme that is not small beside the largest |λ|.
    Whitened,
    /// Those that even out A and B at one size of height.
    Units(Units),
}

impl Variables {
    /// The claim in these variables, in which the best vector `x` has length about 1. `largest` is the
    /// largest known |λ|.
    pub fn claim(
        &self,
        problem: &Problem<'_>,
        form: Form,
        multiplier: usize,
        x: &[f64],
        largest: f64,
    ) -> Claim {
        let (level, mut rows) = match self {
            Self::Units(Units { level, units }) => (*level, Some(diagonal(units))),
            Self::Whitened => {
                let length = problem.metric().norm(x, &mut Scratch::new());
                let is_plain = form != Form::Lifted
                    && problem.metric().is_identity()
                    && NEAR_ONE.contains(&length);
                (largest, (!is_plain).then(|| whitening(problem, length)))
            }
        };
        if let Some(rows) = rows.as_mut().filter(|_| form == Form::Lifted) {
            // The lifted G weights g and t by their shares of the degree, which these factors undo.
            let (orders @ (order, b_order), dim) = (problem.orders(), problem.dim());
            let degree = form.degree(orders);
            let factor =
                |share: usize| (degree as f64 / share as f64).powf((b_order as f64).recip());
            for row in rows.iter_mut() {
                scale(factor(order), row);
                row.push(0.0);
            }
            rows.push([vec![0.0; dim], vec![factor(degree - order)]].concat());
        }
        let unit = Some(level.recip()).filter(|unit| unit.is_finite()).unwrap_or(1.0);
        Claim::new(form, unit, rows, multiplier)
    }
}

pub(super) fn diagonal(units: &[f64]) -> Vec<Vec<f64>> {
    let row = |i: usize| (0..units.len()).map(|j| if i == j { units[i] } else { 0.0 }).collect();
    (0..units.len()).map(row).collect()
}

/// The rows of the triangular matrix that takes whitened unit vectors to vectors of this length.
pub(super) fn whitening(problem: &Problem<'_>, length: f64) -> Vec<Vec<f64>> {
    let (dim, scratch) = (problem.dim(), &mut Scratch::new());
    let mut rows = vec![vec![0.0; dim]; dim];
    for j in 0..dim {
        let mut column = vec![0.0; dim];
        column[j] = length;
        problem.metric().unwhiten(&mut column, scratch);
        (0..=j).for_each(|i| rows[i][j] = column[i]);
    }
    rows
}

/// A vector x in the claim's variables u.
pub(crate) fn to_variables(claim: &Claim, x: &[f64]) -> Vec<f64> {
    let mut u = x.to_vec();
    u.resize(claim.form.variables(x.len()), 1.0);
    for (i, row) in claim.transform.as_deref().unwrap_or_default().iter().enumerate().rev() {
        u[i] = (u[i] - dot(&row[i + 1..], &u[i + 1..])) / row[i];
    }
    u
}

/// A vector u in the problem's variables x, up to a positive factor.
pub(crate) fn from_variables(claim: &Claim, u: &[f64], dim: usize) -> Vec<f64> {
    let mut x = vec![0.0; dim];
    match &claim.transform {
        Some(rows) => x.iter_mut().zip(rows).for_each(|(x, row)| *x = dot(row, u)),
        None => axpy(1.0, &u[..dim], &mut x),
    }
    scale(u.get(dim).map_or(1.0, |t| t.signum()), &mut x);
    x
}
