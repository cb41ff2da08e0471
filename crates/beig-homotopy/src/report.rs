//! From endpoints to eigenpairs in the user's units, each checked against the tensor.

use beig_core::{PairType, Problem, Residual};
use num_complex::Complex64 as C;
use rayon::prelude::*;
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
    pub expected: usize,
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
    let Findings { endpoints, real_singular, expected, stopped, seed } = findings;
    let (order, firsts) = (problem.orders().0, first_equals(&endpoints));
    let distinct = endpoints.iter().enumerate().filter_map(|(at, end)| match end {
        Endpoint::Regular(regular) if firsts[at] == Some(at) => Some(regular),
        _ => None,
    });
    let (real, others): (Vec<_>, Vec<_>) = distinct.partition(|regular| regular.is_real());
    let found = real.len() + others.len();
    // The size of A xᵐ for a vector as long as this one.
    let value_scale = |x_length: f64| homotopy.target.a.size * x_length.powi(order as i32);

    let checked: Result<Vec<_>, _> =
        real.par_iter().map(|regular| real_pair(problem, &regular.point, None)).collect();
    let mut eigenpairs: Vec<_> = checked?.into_iter().flatten().collect();
    let all_passed = eigenpairs.len() == real.len();
    let checked: Result<Vec<_>, _> = singular(&real_singular)
        .map(|point| real_pair(problem, point, Some(PairType::Degenerate)))
        .collect();
    let mut degenerate: Vec<_> = checked?.into_iter().flatten().collect();
    degenerate.sort_by(|a, b| a.residual.total_cmp(&b.residual));
    let mut listed: Vec<C> = Vec::new();
    let mut is_new = |value: C, x_length: f64| {
        let new = listed
            .iter()
            .all(|known| (known - value).norm() > 1e-9 * value.norm().max(value_scale(x_length)));
        listed.extend(new.then_some(value));
        new
    };
    for mut pair in degenerate {
        if pair.value.abs() <= 1e-13 * value_scale(norm(&pair.vector)) {
            pair.value = 0.0;
        }
        if is_new(pair.value.into(), norm(&pair.vector)) {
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
    complex.retain(|pair| !pair.degenerate || is_new(pair.value, length(&pair.vector)));
    complex
        .sort_by(|a, b| b.value.re.total_cmp(&a.value.re).then(b.value.im.total_cmp(&a.value.im)));

    let incomplete = match found == expected && all_passed {
        true => None,
        false if stopped => Some(Incomplete::Stopped),
        false if all_passed && singular(&endpoints).count() > 0 => Some(Incomplete::Singular),
        false => Some(Incomplete::LostPaths),
    };
    let ends = eigenpairs.first().zip(eigenpairs.last()).filter(|_| incomplete.is_none());
    let extremes = ends.map(|(top, bottom)| Extremes {
        largest: top.value,
        smallest: if order % 2 == 0 { bottom.value } else { -top.value },
        positive_definite: (order % 2 == 0)
            .then(|| bottom.value > 1e-14 * value_scale(norm(&bottom.vector))),
    });
    Ok(Spectrum { eigenpairs, complex, expected, found, incomplete, extremes, seed })
}

fn real_pair(
    problem: &Problem<'_>,
    solution: &Projective,
    known: Option<PairType>,
) -> Result<Option<RealEigenpair>, Error> {
    let mut x: Vec<f64> = solution.x.iter().map(|x| x.re).collect();
    orient(&mut x);
    let mut point = problem.at(&x)?;
    if problem.orders().0 % 2 == 1 && point.value() < 0.0 {
        point = problem.at(&x.iter().map(|x| -x).collect::<Vec<_>>())?;
    }
    let residual = point.residual(Residual::Relative);
    if residual > LARGEST_RESIDUAL {
        return Ok(None);
    }
    let pair_type = known.map_or_else(|| point.pair_type(), Ok)?;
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
    let vector = point.x.iter().map(|x| x * factor).collect();
    Some(ComplexEigenpair { value: value(&factor), vector, residual, degenerate })
}
