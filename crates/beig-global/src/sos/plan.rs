//! Which sum of squares to look for, and how much work its size allows. N is the number of rows of
//! a Gram matrix.

use beig_check::{Claim, Form, Monomials};
use beig_core::Problem;
use beig_linalg::{axpy, dot, has_room, scale};
use symtensor::Scratch;

use crate::progress::Deadline;

/// Without a time budget, N³ times the iterations of one attempt stays below this: a few seconds.
const WORK: f64 = 1.5e10;
/// An iteration's eigendecomposition is expected to take this many seconds times N³.
const CUBIC_SECONDS: f64 = 2.5e-10;
/// The rest of an iteration is expected to take this many seconds times N².
const QUADRATIC_SECONDS: f64 = 6e-8;
/// Fewer iterations than this close no gap, so only the first Gram matrix is tried.
const FEWEST_ITERATIONS: usize = 25;
const MOST_ITERATIONS: usize = 20_000;
/// The largest N by default. A Gram matrix then takes 18 MB.
const LARGEST_DEFAULT_SIZE: f64 = 1500.0;
/// The largest N with a time budget. A Gram matrix then takes 72 MB.
const LARGEST_SIZE: f64 = 3000.0;
/// About how many matrices splitting, its eigendecomposition and the certificate hold at once.
const MATRICES: f64 = 14.0;
/// Up to this many coefficients, the interior-point method takes a few seconds and 100 MB.
const MOST_INTERIOR_COEFFICIENTS: f64 = 2000.0;
/// The interior-point method takes about this many seconds times the square of that number.
const INTERIOR_SECONDS: f64 = 1.5e-6;
/// Past this degree, the moment matrices are singular to rounding.
const HIGHEST_DEGREE: usize = 64;
/// Expanding rank-one terms takes a few seconds for this many products.
const MOST_EXPANSION: f64 = 5e8;
/// The lifted form proves no negative height. Below this share of the largest |λ|, a height counts
/// as negative.
const NEGATIVE: f64 = -1e-8;

/// What an attempt may spend.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Allowance {
    pub iterations: usize,
    pub interior_point: bool,
}

impl Allowance {
    /// Whether there are iterations to close a gap with. Otherwise only a loose bound can be had.
    pub fn can_close(self) -> bool {
        self.iterations > 0
    }
}

pub(crate) fn form(orders @ (order, b_order): (usize, usize), relative_height: f64) -> Form {
    match order % b_order {
        0 => Form::Direct,
        _ if order % 2 == 0
            && relative_height < NEGATIVE
            && Form::Powers.degree(orders) <= HIGHEST_DEGREE =>
        {
            Form::Powers
        }
        _ => Form::Lifted,
    }
}

/// N, the size of the Gram matrices.
pub(crate) fn size(problem: &Problem<'_>, form: Form, multiplier: usize) -> f64 {
    Monomials::estimate(
        form.variables(problem.dim()),
        form.degree(problem.orders()) / 2 + multiplier,
    )
}

/// `None` if not even one Gram matrix can be afforded.
pub(crate) fn allowance(
    problem: &Problem<'_>,
    form: Form,
    multiplier: usize,
    deadline: Option<Deadline<'_>>,
) -> Option<Allowance> {
    let (size, degree) =
        (size(problem, form, multiplier), form.degree(problem.orders()) + 2 * multiplier);
    let coefficients = Monomials::estimate(form.variables(problem.dim()), degree);
    let rank = problem.a_tensor().rank_one_terms().map_or(0, |(weights, _)| weights.len());
    let expansion = rank as f64 * coefficients * degree as f64 / MOST_EXPANSION;
    let (largest, iterations, interior_point) = match deadline.and_then(Deadline::seconds_left) {
        None => (
            LARGEST_DEFAULT_SIZE,
            (WORK / size.powi(3)).max(3.0) * f64::from(expansion <= 1.0),
            true,
        ),
        Some(left) => {
            // The expansion is made twice, for the solver and for the checker.
            let iterations = (left - 5.0 * expansion)
                / (CUBIC_SECONDS * size.powi(3) + QUADRATIC_SECONDS * size * size);
            (LARGEST_SIZE, iterations, left > INTERIOR_SECONDS * coefficients * coefficients)
        }
    };
    // Setting up, and checking the result, cost about three iterations.
    let iterations = (iterations as usize).checked_sub(3).filter(|_| {
        size <= largest
            && degree <= HIGHEST_DEGREE
            && has_room((MATRICES * 8.0 * size * size) as usize)
    })?;
    Some(Allowance {
        iterations: if iterations < FEWEST_ITERATIONS {
            0
        } else {
            iterations.min(MOST_ITERATIONS)
        },
        interior_point: interior_point && coefficients <= MOST_INTERIOR_COEFFICIENTS,
    })
}

/// The claim, in variables where G is near ‖u‖^K and the best vector `x` has length about 1.
/// `largest` is the largest known |λ|.
pub(crate) fn claim(
    problem: &Problem<'_>,
    form: Form,
    multiplier: usize,
    x: &[f64],
    largest: f64,
) -> Claim {
    let ((order, b_order), dim, metric) = (problem.orders(), problem.dim(), problem.metric());
    let (scratch, variables) = (&mut Scratch::new(), form.variables(dim));
    let unit = Some(largest.recip()).filter(|unit| unit.is_finite()).unwrap_or(1.0);
    let length = metric.norm(x, scratch);
    if form != Form::Lifted && metric.is_identity() && (0.25..4.0).contains(&length) {
        return Claim::new(form, unit, None, multiplier);
    }
    let degree = form.degree((order, b_order));
    // The lifted G weights g and t by their shares of the degree, which these factors undo.
    let factor = |share: usize| match form {
        Form::Lifted => (degree as f64 / share as f64).powf((b_order as f64).recip()),
        _ => 1.0,
    };
    let mut rows = vec![vec![0.0; variables]; variables];
    for j in 0..dim {
        let mut column = vec![0.0; dim];
        column[j] = length * factor(order);
        metric.unwhiten(&mut column, scratch);
        (0..=j).for_each(|i| rows[i][j] = column[i]);
    }
    if form == Form::Lifted {
        rows[dim][dim] = factor(degree - order);
    }
    Claim::new(form, unit, Some(rows), multiplier)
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
