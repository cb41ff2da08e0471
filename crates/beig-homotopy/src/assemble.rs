//! Gathers the accepted endpoints into a spectrum, and says whether it is complete.

use beig_core::{PairType, Problem};
use beig_linalg::orient;
use rayon::prelude::*;

use crate::accept::{
    DegenerateValues, complex_pair, has_digits, is_positive, is_value_resolved, real_pair,
    rounding_error,
};
use crate::classify::nonsingular_type;
use crate::endpoint::{Endpoint, first_equals};
use crate::frame::Frame;
use crate::spectrum::{End, Settled};
use crate::system::{Evaluator, Homotopy, Projective};
use crate::{Error, Extremes, Incomplete, RealEigenpair, Spectrum};

/// What a search found in one choice of variables, before any check of residuals.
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

pub(crate) fn assemble(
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
    let target = homotopy.target;
    let real_part = |point: &Projective| point.x.iter().map(|x| x.re).collect();

    let checked = real
        .par_iter()
        .map(|regular| real_pair(problem, real_part(&regular.point), nonsingular_type));
    let mut eigenpairs: Vec<_> = checked.filter_map(Result::transpose).collect::<Result<_, _>>()?;
    let all_passed = eigenpairs.len() == real.len();
    let checked = singular(&real_singular)
        .map(|point| real_pair(problem, real_part(point), |_| Ok(PairType::Degenerate)));
    let mut degenerate: Vec<_> = checked.filter_map(Result::transpose).collect::<Result<_, _>>()?;
    degenerate.sort_by(|a, b| a.residual.total_cmp(&b.residual));
    let mut listed = DegenerateValues::default();
    for mut pair in degenerate {
        // Newton's method has not confirmed a singular solution. It is kept only if λ is zero to
        // within rounding, or much larger than the residual.
        if pair.value.abs() <= rounding_error(target, &pair.vector) {
            pair.value = 0.0;
        } else if !is_value_resolved(&problem.at(&pair.vector)?) {
            continue;
        }
        if listed.admit_real(&pair) {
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
    complex.retain(|pair| !pair.degenerate || listed.admit_complex(target, pair));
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
        positive_definite: (order % 2 == 0).then(|| is_positive(problem, target, bottom)),
    });
    let listed = |pair: &RealEigenpair, sign: f64| match has_digits(target, pair) {
        true => End::Listed(sign * pair.value),
        false => End::Unknown,
    };
    let settled = ends.map_or_else(Settled::default, |(top, bottom)| {
        let smallest = if order % 2 == 0 { listed(bottom, 1.0) } else { listed(top, -1.0) };
        let is_known = order % 2 == 0 && smallest != End::Unknown;
        Settled {
            largest: listed(top, 1.0),
            smallest,
            positive_definite: is_known.then_some(bottom.value > 0.0),
            warnings: Vec::new(),
        }
    });
    Ok(Spectrum { eigenpairs, complex, paths, found, incomplete, extremes, seed, settled })
}

/// Maps the eigenvectors from a frame's variables back to the user's.
pub(crate) fn leave_frame(spectrum: &mut Spectrum, frame: &Frame, order: usize) {
    for pair in &mut spectrum.eigenpairs {
        pair.vector = frame.leave(&pair.vector);
        // For odd order, the sign of x is already fixed by λ ≥ 0.
        if order.is_multiple_of(2) {
            orient(&mut pair.vector);
        }
    }
    spectrum.complex.iter_mut().for_each(|pair| pair.vector = frame.leave(&pair.vector));
}
