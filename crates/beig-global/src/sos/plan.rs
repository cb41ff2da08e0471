//! Which sum of squares to look for, and how much work its size allows. N is the number of rows of
//! a Gram matrix.

use beig_check::{Form, Monomials};
use beig_core::Problem;
use beig_linalg::has_room;
use symtensor::SymmetricTensor;

use crate::obstacle::Obstacle;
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
/// Up to this many coefficients, the interior-point method takes a few seconds and 100 MB. The norm of
/// a 5×5×5×5 array has 2,255, and splitting fails on about a quarter of those.
const MOST_INTERIOR_COEFFICIENTS: f64 = 2300.0;
/// The interior-point method takes about this many seconds times the square of that number.
const INTERIOR_SECONDS: f64 = 1.5e-6;
/// Past this degree, the moment matrices are singular to rounding.
const HIGHEST_DEGREE: usize = 64;
/// Expanding rank-one terms takes a few seconds for this many products.
const MOST_EXPANSION: f64 = 5e8;

/// What an attempt may spend.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Allowance {
    pub iterations: usize,
    /// The most coefficients that the interior-point method may have.
    pub interior_coefficients: f64,
}

impl Allowance {
    /// Whether there are iterations to close a gap with. Otherwise only a loose bound can be had.
    pub fn can_close(self) -> bool {
        self.iterations > 0
    }
}

/// The lifted form proves no negative height, so for one of those it takes powers.
pub(crate) fn form(
    orders @ (order, b_order): (usize, usize),
    is_negative: impl FnOnce() -> bool,
) -> Form {
    match order % b_order {
        0 => Form::Direct,
        _ if order % 2 == 0 && Form::Powers.degree(orders) <= HIGHEST_DEGREE && is_negative() => {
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

/// Whether the default work allows a sum of squares enough iterations to close a gap.
pub(crate) fn may_close(problem: &Problem<'_>) -> bool {
    allowance(problem, form(problem.orders(), || false), 0, None).is_ok_and(Allowance::can_close)
}

/// Whether Gram matrices of this size and degree are within every limit of an attempt.
pub(crate) fn fits(size: f64, degree: usize) -> bool {
    degree <= HIGHEST_DEGREE && size <= LARGEST_SIZE && has_room_for(size)
}

fn has_room_for(size: f64) -> bool {
    has_room((MATRICES * 8.0 * size * size) as usize)
}

/// An error if not even one Gram matrix can be afforded.
pub(crate) fn allowance(
    problem: &Problem<'_>,
    form: Form,
    multiplier: usize,
    deadline: Option<Deadline<'_>>,
) -> Result<Allowance, Obstacle> {
    let (size, degree) =
        (size(problem, form, multiplier), form.degree(problem.orders()) + 2 * multiplier);
    let coefficients = Monomials::estimate(form.variables(problem.dim()), degree);
    let a = problem.a_tensor();
    let of_core = a.tucker().map_or(0, |tucker| tucker.core().dim());
    let rank = a.rank_one_terms().map_or(of_core, |(weights, _)| weights.len());
    let expansion = rank as f64 * coefficients * degree as f64 / MOST_EXPANSION;
    let (largest, iterations, affordable) = match deadline.and_then(Deadline::seconds_left) {
        None => (
            LARGEST_DEFAULT_SIZE,
            (WORK / size.powi(3)).max(3.0) * f64::from(expansion <= 1.0),
            f64::INFINITY,
        ),
        Some(left) => {
            // The expansion is made twice, for the solver and for the checker.
            let iterations = (left - 5.0 * expansion)
                / (CUBIC_SECONDS * size.powi(3) + QUADRATIC_SECONDS * size * size);
            (LARGEST_SIZE, iterations, (left.max(0.0) / INTERIOR_SECONDS).sqrt())
        }
    };
    // Setting up, and checking the result, cost about three iterations.
    let iterations = match (iterations as usize).checked_sub(3) {
        _ if degree > HIGHEST_DEGREE => Err(Obstacle::OrderTooHigh),
        Some(_) if size > largest => Err(Obstacle::TooLarge),
        Some(_) if !has_room_for(size) => Err(Obstacle::OutOfMemory),
        left => left.ok_or(Obstacle::TooLarge),
    }?;
    Ok(Allowance {
        iterations: if iterations < FEWEST_ITERATIONS {
            0
        } else {
            iterations.min(MOST_ITERATIONS)
        },
        interior_coefficients: affordable.min(MOST_INTERIOR_COEFFICIENTS),
    })
}
