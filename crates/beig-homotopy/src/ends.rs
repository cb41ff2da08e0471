//! Puts into a spectrum an extreme that its list does not settle, with what can be proved of it.
//!
//! A form that is nearly, but not quite, constant along a curve has eigenpairs there that are too
//! ill conditioned to count as nonsingular, and too far from a continuum to count as singular.

use beig_core::{Concern, ConcernKind, Concerns, PairType, Problem, Which};
use beig_global::{Extreme, Span};
use beig_linalg::{dot, norm};

use crate::accept::{is_same_value, real_pair, rounding_error};
use crate::spectrum::End;
use crate::system::Target;
use crate::{Error, RealEigenpair, Spectrum};

/// At a flat extreme, λ is only as good as the residual, so that is driven to rounding error.
const POLISHED_RESIDUAL: f64 = 1e-15;
/// Two computations of one eigenvalue may differ by this many times the rounding error of each.
const ROUNDINGS_APART: f64 = 4.0;

/// The extremes that need a search. For odd order, the smallest eigenvalue is minus the largest.
pub(crate) fn distinct_ends(order: usize) -> &'static [Which] {
    if order.is_multiple_of(2) { &[Which::Largest, Which::Smallest] } else { &[Which::Largest] }
}

/// Adds one extreme eigenpair to the spectrum, with whatever is proved about it. `extreme` is in
/// the user's variables, and the spectrum is in the target's.
pub(crate) fn include(
    spectrum: &mut Spectrum,
    target: &Target,
    extreme: &Extreme,
) -> Result<(), Error> {
    let (problem, which) = (target.problem()?, extreme.which);
    let x = &extreme.vector;
    let vector = target.frame.as_ref().map_or_else(|| x.clone(), |frame| frame.enter(x));
    if !spectrum.is_complete() {
        let mut starts = vec![vector.clone()];
        if !extreme.proved {
            // The target's variables may be better scaled, so a local search there may find more.
            let local =
                problem.solve(&beig_core::Options::new().which(which).seed(spectrum.seed))?;
            starts.extend(local.best().map(|pair| pair.vector.clone()));
        }
        for start in starts {
            if let Some(pair) = polish(&problem, which, start)? {
                insert(&mut spectrum.eigenpairs, target, which, pair);
            }
        }
    }
    let is_even = target.a.order.is_multiple_of(2);
    if let Some(interval) = extreme.interval().filter(|_| extreme.proved) {
        let (value, [low, high]) = (reconcile(spectrum, target, extreme, vector), interval.ends());
        let settled = &mut spectrum.settled;
        *settled.end(which) = End::Proved { value, interval };
        if !is_even {
            settled.smallest = End::Proved { value: 0.0 - value, interval: Span::new(-high, -low) };
        }
        let placed = |concern: Concern| {
            concern.kind.saying(format!("for the {which} eigenvalue, {concern}"))
        };
        settled.warnings.extend(extreme.concerns().into_iter().map(placed));
        if value != 0.0 && high - low > Extreme::PROVED_GAP * value.abs() {
            let known = interval.around(value);
            settled.warnings.push(ConcernKind::Imprecise.saying(format!(
                "terms cancel in the {which} eigenvalue, which is known only as {known}"
            )));
        }
    }
    let settled = &mut spectrum.settled;
    settled.positive_definite =
        settled.positive_definite.or(extreme.positive_definite.filter(|_| is_even));
    let (largest, smallest, definite) =
        (spectrum.largest(), spectrum.smallest(), spectrum.positive_definite());
    if let Some(extremes) = &mut spectrum.extremes {
        extremes.largest = largest.unwrap_or(extremes.largest);
        extremes.smallest = smallest.unwrap_or(extremes.smallest);
        extremes.positive_definite = definite.or(extremes.positive_definite);
    }
    Ok(())
}

/// Makes the list end at a proved extreme, and returns its value. `vector` is the extreme's, in the
/// target's variables.
///
/// A listed value that lies in the proved interval is kept, since it was polished further. One that
/// does not has lost its digits to the rounding of larger terms.
fn reconcile(spectrum: &mut Spectrum, target: &Target, extreme: &Extreme, vector: Vec<f64>) -> f64 {
    let Extreme { value, residual, bound, attained, converged, .. } = *extreme;
    let (bound, attained) = (bound.unwrap_or(value), attained.unwrap_or(value));
    let (is_largest, is_complete) = (extreme.which == Which::Largest, spectrum.is_complete());
    let pairs = &mut spectrum.eigenpairs;
    let at = if is_largest { 0 } else { pairs.len().saturating_sub(1) };
    let mut pair_type = PairType::Unknown;
    if let Some(end) = pairs.get(at) {
        if (bound.min(attained)..=bound.max(attained)).contains(&end.value) {
            return end.value;
        }
        if is_same_value(end.value, value) || !converged {
            return value;
        }
        // The pair to replace is one that only rounding tells from the extreme, with the nearest vector.
        let is_alike = |&i: &usize| {
            (pairs[i].value - value).abs()
                <= ROUNDINGS_APART * rounding_error(target, &pairs[i].vector)
        };
        let nearness = |&i: &usize| dot(&pairs[i].vector, &vector).abs() / norm(&pairs[i].vector);
        match (0..pairs.len()).filter(is_alike).max_by(|i, j| nearness(i).total_cmp(&nearness(j))) {
            Some(same) => pair_type = pairs.remove(same).pair_type,
            None if is_complete => return value,
            None => {}
        }
    }
    if converged {
        if !is_complete {
            // No eigenvalue lies beyond the bound, so whatever is listed there is rounding error.
            pairs.retain(|pair| if is_largest { pair.value <= bound } else { pair.value >= bound });
        }
        pairs.push(RealEigenpair { value, vector, residual, pair_type });
        pairs.sort_by(|a, b| b.value.total_cmp(&a.value));
    }
    value
}

/// The eigenpair that a local method reaches from `start`, as accurately as it can.
fn polish(
    problem: &Problem<'_>,
    which: Which,
    start: Vec<f64>,
) -> Result<Option<RealEigenpair>, Error> {
    let options = beig_core::Options::new().which(which).tolerance(POLISHED_RESIDUAL);
    let solution = problem.solve(&options.start_vectors([start.clone()]))?;
    let converged = solution.eigenpairs.into_iter().map(|pair| pair.vector);
    let mut reached = solution.unfinished.into_iter().chain(converged).chain([start]);
    reached.find_map(|x| real_pair(problem, x, |point| point.pair_type()).transpose()).transpose()
}

/// Adds the pair to the descending list if it is more extreme than all there by more than rounding.
fn insert(pairs: &mut Vec<RealEigenpair>, target: &Target, which: Which, mut pair: RealEigenpair) {
    let rounding = rounding_error(target, &pair.vector);
    if pair.value.abs() <= rounding {
        pair.value = 0.0;
    }
    let is_largest = which == Which::Largest;
    if let Some(end) = if is_largest { pairs.first() } else { pairs.last() } {
        let gain = if is_largest { pair.value - end.value } else { end.value - pair.value };
        if gain <= ROUNDINGS_APART * rounding {
            return;
        }
        // A degenerate eigenvalue is listed only once, so the new pair replaces the old.
        if end.pair_type == PairType::Degenerate && is_same_value(end.value, pair.value) {
            pairs.remove(if is_largest { 0 } else { pairs.len() - 1 });
        }
    }
    pairs.insert(if is_largest { 0 } else { pairs.len() }, pair);
}
