//! Puts both extremes into an incomplete spectrum, and records what can be proved of them.
//!
//! A form that is nearly, but not quite, constant along a curve has eigenpairs there that are too
//! ill conditioned to count as nonsingular, and too far from a continuum to count as singular.

use beig_core::{PairType, Problem, Which};
use beig_global::Extreme;

use crate::accept::{is_same_value, real_pair, rounding_error};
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
    let mut starts = vec![target.frame.as_ref().map_or_else(|| x.clone(), |frame| frame.enter(x))];
    if !extreme.proved {
        // The target's variables may be better scaled, so a local search there may find more.
        let local = problem.solve(&beig_core::Options::new().which(which).seed(spectrum.seed))?;
        starts.extend(local.best().map(|pair| pair.vector.clone()));
    }
    let mut listed = None;
    for start in starts {
        if let Some(pair) = polish(&problem, which, start)? {
            listed = Some(insert(&mut spectrum.eigenpairs, target, which, pair));
        }
    }
    // The polished value in the list is more accurate than `extreme.value`. It is reported as
    // proved if it too is close enough to the bound.
    let is_proved = |value: &f64| {
        let gap = |value: f64| extreme.bound.map(|bound| (bound - value).abs());
        gap(*value) <= gap(extreme.value).map(|gap| gap + Extreme::PROVED_GAP * value.abs())
    };
    let value = extreme.proved.then(|| listed.filter(is_proved).unwrap_or(extreme.value));
    let settled = &mut spectrum.proved;
    if target.a.order % 2 == 1 {
        (settled.largest, settled.smallest) = (value, value.map(|value| 0.0 - value));
        return Ok(());
    }
    *(if which == Which::Largest { &mut settled.largest } else { &mut settled.smallest }) = value;
    settled.positive_definite = settled.positive_definite.or(extreme.positive_definite);
    Ok(())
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
/// Returns the list's extreme value.
fn insert(
    pairs: &mut Vec<RealEigenpair>,
    target: &Target,
    which: Which,
    mut pair: RealEigenpair,
) -> f64 {
    let rounding = rounding_error(target, &pair.vector);
    if pair.value.abs() <= rounding {
        pair.value = 0.0;
    }
    let is_largest = which == Which::Largest;
    if let Some(end) = if is_largest { pairs.first() } else { pairs.last() } {
        let gain = if is_largest { pair.value - end.value } else { end.value - pair.value };
        if gain <= ROUNDINGS_APART * rounding {
            return end.value;
        }
        // A degenerate eigenvalue is listed only once, so the new pair replaces the old.
        if end.pair_type == PairType::Degenerate && is_same_value(end.value, pair.value) {
            pairs.remove(if is_largest { 0 } else { pairs.len() - 1 });
        }
    }
    let value = pair.value;
    pairs.insert(if is_largest { 0 } else { pairs.len() }, pair);
    value
}
