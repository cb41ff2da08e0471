//! Tells nonsingular solutions from singular ones, and equal ones from distinct ones.

use crate::linear::{bilinear, length, random_phases};
use crate::system::{Evaluator, Projective};

/// In a chart whose coordinates are at most 1, a longer Newton step is heading for another solution.
const LARGEST_STEP: f64 = 0.1;
/// A shorter step changes only the last bits of such coordinates.
const NEGLIGIBLE_STEP: f64 = 1e-15;
/// Enough for quadratic convergence from the largest step to a negligible one.
const REFINING_STEPS: usize = 8;
/// The relative error of evaluating an equation: a few roundings of each term.
const EQUATION_ROUNDING: f64 = 4.0 * f64::EPSILON;
/// The least size of an equation's test perturbation. An equation with no terms is singular, and a
/// perturbation of exactly zero would hide that.
const SMALLEST_ROW: f64 = 1e-100;
/// A solution with a larger estimated error counts as singular, because the test displacement would
/// leave the region where Newton's method converges quadratically.
const LARGEST_ERROR: f64 = 1e-6;
/// How far a solution is moved to test it, in units of its error.
const DISPLACEMENT: f64 = 1000.0;
/// The Newton steps allowed for coming back. At a double solution each step only halves the
/// distance, so three leave an eighth of the displacement.
const RETURNING_STEPS: usize = 3;
/// How near the displaced point must come back, in units of the error. This is well under an eighth
/// of the displacement, so a double solution fails.
const RETURN_DISTANCE: f64 = 10.0;
/// Two approximations that are each within the return distance are within this of each other.
const RADIUS: f64 = 2.0 * RETURN_DISTANCE;
/// Equal solutions have sorting keys within this many times n times the larger radius: the key
/// changes by at most about 2n times the distance, which is at most two radii.
const KEY_SLOPE: f64 = 4.0;

#[derive(Debug, Clone)]
pub(crate) enum Endpoint {
    Regular(Regular),
    /// A point near a multiple solution or a continuum, where Newton's method is slow or fails.
    Singular(Projective),
    /// The tracker gave up before the end of the path.
    Lost,
}

/// A nonsingular solution.
#[derive(Debug, Clone)]
pub(crate) struct Regular {
    pub point: Projective,
    /// The solution is within this distance, and no other is within many times it.
    radius: f64,
}

impl Regular {
    pub fn is_real(&self) -> bool {
        self.point.x.iter().all(|x| x.im.abs() <= self.radius)
    }
}

/// Takes Newton steps at s = 0 while they shrink, and returns the size of the last.
fn newton(evaluator: &mut Evaluator<'_>, point: &mut Projective, most_steps: usize) -> f64 {
    let mut last = f64::INFINITY;
    for _ in 0..most_steps {
        let [correction, _] = evaluator.solve(point, 0.0);
        let size = length(correction);
        if size >= last || size > LARGEST_STEP {
            return size;
        }
        point.shift(1.0, correction);
        last = size;
        if size < NEGLIGIBLE_STEP {
            break;
        }
    }
    last
}

/// A solution counts as nonsingular if Newton's method comes straight back to it from a thousand
/// times its error away, in the direction in which it is least well determined. At a multiple
/// solution the method only creeps back, and on a continuum it stays away.
pub(crate) fn examine(evaluator: &mut Evaluator<'_>, mut reached: Projective) -> Endpoint {
    evaluator.homotopy.normalise(&mut reached);
    let (mut point, dim) = (reached.clone(), reached.x.len());
    let last_step = newton(evaluator, &mut point, REFINING_STEPS);

    evaluator.linearise(&point, 0.0);
    // To estimate how rounding moves the solution, solve for two random right-hand sides, with each
    // entry as large as the terms of its equation.
    let (target, phases) = (evaluator.homotopy.target, random_phases(0, 0, 2 * dim));
    for (i, row) in evaluator.system.rows().enumerate() {
        let size =
            point.mu[0].norm() * target.a.row_sizes[i] + point.mu[1].norm() * target.b.row_sizes[i];
        row[dim..].copy_from_slice(
            &[phases[2 * i], phases[2 * i + 1]].map(|phase| phase * size.max(SMALLEST_ROW)),
        );
    }
    evaluator.system.solve();
    let [one, two] = &evaluator.system.solutions;
    let weakest = if length(one) > length(two) { one } else { two };
    let error = last_step.max(EQUATION_ROUNDING * length(weakest).max(1.0));
    if error > LARGEST_ERROR {
        return Endpoint::Singular(reached);
    }
    let mut displaced = point.clone();
    displaced.shift(DISPLACEMENT * error / length(weakest), weakest);
    newton(evaluator, &mut displaced, RETURNING_STEPS);
    if point.distance(&displaced) > RETURN_DISTANCE * error {
        return Endpoint::Singular(reached);
    }
    Endpoint::Regular(Regular { point, radius: RADIUS * error })
}

/// For each nonsingular endpoint, the position of the first that is the same solution.
pub(crate) fn first_equals(endpoints: &[Endpoint]) -> Vec<Option<usize>> {
    let regular = endpoints.iter().enumerate().filter_map(|(at, end)| match end {
        Endpoint::Regular(regular) => Some((at, regular)),
        _ => None,
    });
    // Sorting by a number that ignores the scale of x brings equal solutions together.
    let dim = regular.clone().next().map_or(0, |(_, regular)| regular.point.x.len());
    let probe = random_phases(1, 0, dim);
    let key = |x: &[_]| bilinear(&probe, x).norm() / length(x);
    let mut sorted: Vec<_> =
        regular.map(|(at, regular)| (key(&regular.point.x), at, regular)).collect();
    sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut firsts = vec![None; endpoints.len()];
    sorted.iter().for_each(|&(_, at, _)| firsts[at] = Some(at));
    for (place, &(key, at, one)) in sorted.iter().enumerate() {
        // The window uses only this solution's radius. That is enough, because a pair is also
        // visited from its member with the larger radius.
        let near = |other: &&(f64, usize, &Regular)| {
            (other.0 - key).abs() <= KEY_SLOPE * dim as f64 * one.radius
        };
        let neighbours = sorted[..place]
            .iter()
            .rev()
            .take_while(near)
            .chain(sorted[place + 1..].iter().take_while(near));
        for &(_, other, two) in neighbours {
            if one.point.distance(&two.point) <= one.radius + two.radius {
                let first = firsts[at].min(firsts[other]);
                (firsts[at], firsts[other]) = (first, first);
            }
        }
    }
    firsts
}
