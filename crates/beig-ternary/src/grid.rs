//! For each order: evenly spread directions, their neighbours, and the monomials at each.
//!
//! The directions are those of one octant and their mirror images. A mirror only changes the sign of
//! whole classes of monomials, so four sums at one direction give the form at all its images.

use std::f64::consts::FRAC_PI_2;
use std::sync::OnceLock;

use beig_linalg::power;

use crate::form::{Whitening, dot, exponents, position, shear_steps};

pub(crate) const ORDERS: std::ops::RangeInclusive<usize> = 2..=16;
/// Neighbouring directions lie about this angle over the order apart, so about six span a peak.
pub(crate) const SPACING: f64 = 0.5;
pub(crate) const NEIGHBOURS: usize = 6;
/// The number of directions that are evaluated together, so that their sums stay in registers.
pub(crate) const TILE: usize = 4;

pub(crate) struct Grid {
    pub order: usize,
    /// Each direction of the octant, followed by its mirror images.
    pub directions: Vec<[f64; 3]>,
    /// For each direction, the indices of the nearest others.
    pub neighbours: Vec<[u16; NEIGHBOURS]>,
    /// The positions of the monomials that are odd in neither of x and y, in x, in y, and in both.
    pub classes: [Vec<usize>; 4],
    /// The values of the monomials at the octant's directions: tile by tile, and within a tile in
    /// the order of `classes`.
    pub monomials: Vec<[f32; TILE]>,
    pub multiplicities: Vec<f64>,
    /// The [`shear_steps`] for each of [`Whitening::PAIRS`].
    pub shears: [Vec<(usize, usize)>; 3],
}

/// The number of mirror images of a direction, itself included. For an even order, x and -x have
/// the same value, so half the sphere is enough.
pub(crate) fn images(order: usize) -> usize {
    if order.is_multiple_of(2) { 4 } else { 8 }
}

/// A mirror image. Bits 0, 1 and 2 of `mirror` negate x, y and the whole vector.
fn image([x, y, z]: [f64; 3], mirror: usize) -> [f64; 3] {
    let sign = |bit: usize| if mirror >> bit & 1 == 1 { -1.0 } else { 1.0 };
    [sign(0) * x, sign(1) * y, z].map(|component| sign(2) * component)
}

/// The number of permutations of the index with these exponents.
pub(crate) fn permutations(powers: [usize; 3]) -> f64 {
    let factorial = |n: usize| (1..=n as u64).product::<u64>();
    (factorial(powers.iter().sum()) / powers.map(factorial).iter().product::<u64>()) as f64
}

/// Directions on rings of latitude, from the pole down.
fn octant(spacing: f64) -> Vec<[f64; 3]> {
    let angles = |length: f64| {
        let count = (FRAC_PI_2 * length / spacing).ceil();
        (0..count as usize).map(move |k| (FRAC_PI_2 * (k as f64 + 0.5) / count).sin_cos())
    };
    let ring = |(radius, z)| angles(radius).map(move |(y, x)| [radius * x, radius * y, z]);
    angles(1.0).flat_map(ring).collect()
}

fn neighbours(order: usize, directions: &[[f64; 3]]) -> Vec<[u16; NEIGHBOURS]> {
    let (images, spacing) = (images(order), SPACING / order as f64);
    // The nearest directions lie within two spacings, so only the adjacent rings are scanned.
    let (reach, least_cosine) =
        (3 * images * (FRAC_PI_2 / spacing).ceil() as usize, (2.0 * spacing).cos());
    let (mut all, mut near) = (Vec::with_capacity(directions.len()), Vec::new());
    for at in (0..directions.len()).step_by(images) {
        near.clear();
        for other in at.saturating_sub(reach)..directions.len().min(at + reach) {
            let cosine = dot(directions[at], directions[other]);
            let cosine = if order.is_multiple_of(2) { cosine.abs() } else { cosine };
            near.extend((other != at && cosine > least_cosine).then_some((cosine, other)));
        }
        near.sort_by(|a, b| b.0.total_cmp(&a.0));
        all.extend((0..images).map(|mirror| std::array::from_fn(|i| (near[i].1 ^ mirror) as u16)));
    }
    all
}

impl Grid {
    pub fn of(order: usize) -> &'static Self {
        static GRIDS: [OnceLock<Grid>; *ORDERS.end() + 1] =
            [const { OnceLock::new() }; *ORDERS.end() + 1];
        GRIDS[order].get_or_init(|| Self::new(order))
    }

    fn new(order: usize) -> Self {
        let octant = octant(SPACING / order as f64);
        let directions: Vec<_> = octant
            .iter()
            .flat_map(|&u| (0..images(order)).map(move |mirror| image(u, mirror)))
            .collect();
        let class =
            |number: usize| exponents(order).filter(move |[x, y, _]| x % 2 + 2 * (y % 2) == number);
        let mut monomials = Vec::new();
        for tile in octant.chunks(TILE) {
            monomials.extend((0..4).flat_map(class).map(|[i, j, k]| {
                // The last tile is filled up with repeats.
                let at = |[x, y, z]: [f64; 3]| (power(x, i) * power(y, j) * power(z, k)) as f32;
                std::array::from_fn(|place| at(tile[place % tile.len()]))
            }));
        }
        Self {
            order,
            neighbours: neighbours(order, &directions),
            directions,
            classes: std::array::from_fn(|number| class(number).map(position).collect()),
            monomials,
            multiplicities: exponents(order).map(permutations).collect(),
            shears: Whitening::PAIRS.map(|pair| shear_steps(order, pair)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_direction_is_within_three_quarters_of_a_spacing_of_a_sample() {
        for order in ORDERS {
            let (grid, mut u) = (Grid::of(order), [0.0; 3]);
            for stream in 0..2000 {
                beig_linalg::fill_uniform(order as u64, stream, &mut u);
                // The rings are least even near the pole.
                u[2] *= if stream % 2 == 0 { 1.0 } else { 4.0 * order as f64 };
                let cosines = grid.directions.iter().map(|&v| dot(u, v) / dot(u, u).sqrt());
                let nearest = cosines
                    .map(|cosine| if order % 2 == 0 { cosine.abs() } else { cosine })
                    .fold(-1.0, f64::max);
                assert!(nearest.acos() <= 0.75 * SPACING / order as f64, "{order} {u:?}");
            }
        }
    }
}
