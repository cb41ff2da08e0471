//! From endpoints to eigenpairs in the user's units, each checked against the tensor.

use beig_core::{PairType, Point, Problem, Residual};
use num_complex::Complex64 as C;
use rayon::prelude::*;
use symtensor::QuadraticPower;
use symtensor::support::{norm, orient};

use crate::endpoint::{Endpoint, first_equals};
use crate::linear::{bilinear, length};
use crate::system::{Evaluator, Homotopy, Projective};
use crate::{ComplexEigenpair, Error, Extremes, Incomplete, RealEigenpair, Spectrum};

/// No pair with a larger residual is listed.
const LARGEST_RESIDUAL: f64 = 1e-9;

pub(crate) struct Findings {
    pub endpoints: Vec<Endpoint>,
    pub real_singular: Vec<Endpoint>,
    pub paths: usize,
    pub stopped: bool,
    pub seed: u64,
}

fn singular(endpoints: &[Endpoint]) -> impl ParallelIterator<Item = &Projective> {
    endpoints.par_iter().filter_map(|end| match end {
        Endpoint::Singular(point) => Some(point),
        _ => None,
    })
}

pub(crate) fn report(
    problem: &Problem<'_>,
    homotopy: &Homotopy<'_>,
    findings: Findings,
) -> Result<Spectrum, Error> {
    let Findings { endpoints, real_singular, paths, stopped, seed } = findings;
    let (order, firsts) = (problem.orders().0, first_equals(&endpoints));
    let distinct = endpoints.iter().enumerate().filter_map(|(at, end)| match end {
        Endpoint::Regular(regular) if firsts[at] == Some(at) => Some(regular),
        _ => None,
    });
    let (real, others): (Vec<_>, Vec<_>) = distinct.partition(|regular| regular.is_real());
    let found = real.len() + others.len();
    let (units, size) = (&homotopy.target.units, homotopy.target.a.size);
    // The most that rounding can add to A xᵐ.
    let noise = |x: &[f64]| {
        let length = norm(&x.iter().zip(units).map(|(x, unit)| x / unit).collect::<Vec<_>>());
        4.0 * f64::EPSILON * size * (x.len() as f64).sqrt() * length.powi(order as i32)
    };
    let real_part =
        |point: &Projective| point.x.iter().zip(units).map(|(x, unit)| x.re * unit).collect();

    let checked = real.par_iter().map(|regular| {
        real_pair(problem, real_part(&regular.point), |point| nonsingular_type(point, units))
    });
    let mut eigenpairs: Vec<_> = checked.filter_map(Result::transpose).collect::<Result<_, _>>()?;
    let all_passed = eigenpairs.len() == real.len();
    let checked = singular(&real_singular)
        .map(|point| real_pair(problem, real_part(point), |_| Ok(PairType::Degenerate)));
    let mut degenerate: Vec<_> = checked.filter_map(Result::transpose).collect::<Result<_, _>>()?;
    degenerate.sort_by(|a, b| a.residual.total_cmp(&b.residual));
    let mut listed: Vec<C> = Vec::new();
    let mut is_new = |value: C, slack: f64| {
        let new = listed.iter().all(|known| (known - value).norm() > 1e-7 * value.norm() + slack);
        listed.extend(new.then_some(value));
        new
    };
    for mut pair in degenerate {
        // No Newton step vouches for these, so λ must be zero, or large beside the residual.
        if pair.value.abs() <= noise(&pair.vector) {
            pair.value = 0.0;
        } else if !is_sharp(&problem.at(&pair.vector)?) {
            continue;
        }
        if is_new(pair.value.into(), 0.0) {
            eigenpairs.push(pair);
        }
    }
    eigenpairs.sort_by(|a, b| b.value.total_cmp(&a.value));

    let candidates = others
        .par_iter()
        .map(|regular| (&regular.point, false))
        .chain(singular(&endpoints).map(|point| (point, true)));
    let normalise = |evaluator: &mut Evaluator<'_>, (point, degenerate)| {
        complex_pair(evaluator, point, degenerate)
    };
    let mut complex: Vec<_> =
        candidates.map_init(|| Evaluator::new(homotopy), normalise).flatten().collect();
    complex.retain(|pair| {
        !pair.degenerate
            || is_new(
                pair.value,
                1e6 * noise(&pair.vector.iter().map(|x| x.norm()).collect::<Vec<_>>()),
            )
    });
    complex
        .sort_by(|a, b| b.value.re.total_cmp(&a.value.re).then(b.value.im.total_cmp(&a.value.im)));

    let incomplete = match found == paths && all_passed {
        true => None,
        false if stopped => Some(Incomplete::Stopped),
        false if all_passed && singular(&endpoints).count() > 0 => Some(Incomplete::Singular),
        false => Some(Incomplete::LostPaths),
    };
    let ends = eigenpairs.first().zip(eigenpairs.last()).filter(|_| incomplete.is_none());
    let extremes = ends.map(|(top, bottom)| Extremes {
        largest: top.value,
        smallest: if order % 2 == 0 { bottom.value } else { -top.value },
        positive_definite: (order % 2 == 0).then(|| {
            bottom.value > 0.0
                && (bottom.value > noise(&bottom.vector)
                    || problem.at(&bottom.vector).is_ok_and(|point| is_sharp(&point)))
        }),
    });
    Ok(Spectrum { eigenpairs, complex, paths, found, incomplete, extremes, seed })
}

/// Whether the residual is small beside λ itself, however small that is for the size of A.
fn is_sharp(point: &Point<'_>) -> bool {
    norm(point.gradient()) * norm(point.vector()) <= 1e-7 * point.value().abs()
}

/// The type of a solution that is known to be nonsingular, so that signs alone decide.
fn nonsingular_type(point: &Point<'_>, units: &[f64]) -> Result<PairType, beig_core::Error> {
    let (x, hessian) = (point.vector(), point.hessian()?);
    let dim = x.len();
    if dim == 1 {
        return point.pair_type();
    }
    // H x = 0, so H has the same signs on the tangent space as on any complement of x.
    let pivot = (0..dim)
        .max_by(|&i, &j| (x[i] / units[i]).abs().total_cmp(&(x[j] / units[j]).abs()))
        .unwrap_or(0);
    let others = || (0..dim).filter(move |&i| i != pivot);
    let is_definite = |sign: f64| {
        let entry = |i: usize, j: usize| sign * (hessian[i * dim + j] + hessian[j * dim + i]);
        let minor: Vec<f64> = others().flat_map(|i| others().map(move |j| entry(i, j))).collect();
        QuadraticPower::new(2, dim - 1, &minor).is_ok()
    };
    Ok(match (is_definite(1.0), is_definite(-1.0)) {
        (true, _) => PairType::Minimum,
        (_, true) => PairType::Maximum,
        _ => PairType::Saddle,
    })
}

fn real_pair(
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

fn complex_pair(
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
    // A singular endpoint is known only roughly, so it must be well clear of B x^m' = 0.
    let (clearance, largest) = if degenerate { (1e-2, 1e-13) } else { (1e-12, LARGEST_RESIDUAL) };
    if !(form.norm() > clearance * length(b) * x_length && residual <= largest) {
        return None;
    }
    let principal = (form * target.b.size).powf(-1.0 / f64::from(b_order));
    let factors = (0..b_order)
        .map(|k| principal * C::cis(std::f64::consts::TAU * f64::from(k) / f64::from(b_order)));
    let value =
        |factor: &C| lambda * factor.powi(order - b_order) * (target.a.size / target.b.size);
    let factor = factors.max_by(|a, b| value(a).re.total_cmp(&value(b).re))?;
    let vector = point.x.iter().zip(&target.units).map(|(x, unit)| x * factor * unit).collect();
    Some(ComplexEigenpair { value: value(&factor), vector, residual, degenerate })
}
