//! How much work a Bernstein subdivision may take.

use beig_check::Subdivision;

/// The most variables that are tried. With more, a sum of squares is faster wherever either succeeds.
const MOST_VARIABLES: usize = 6;
/// The operations of one attempt, which take about two seconds, and its most boxes. An extreme that is
/// taken along a curve uses them all up.
const WORK: f64 = 3e9;
const MOST_BOXES: usize = 30_000;

/// The settings for a problem of this shape, if it has few enough variables.
pub(crate) fn subdivision(
    dim: usize,
    orders: (usize, usize),
    transform: Option<Vec<Vec<f64>>>,
) -> Option<Subdivision> {
    let work = Subdivision::box_work(dim, orders).filter(|_| dim <= MOST_VARIABLES)?;
    Some(Subdivision { transform, boxes: ((WORK / work) as usize).min(MOST_BOXES) })
}
