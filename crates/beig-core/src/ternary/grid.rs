//! For each order: evenly spread directions, their neighbours, and the monomials at each.

use std::f64::consts::PI;
use std::sync::OnceLock;

use symtensor::multiplicity;

use super::form::{Whitening, exponents, monomials, shear_steps};

pub(super) const ORDERS: std::ops::RangeInclusive<usize> = 2..=16;
/// The directions lie about this over the order apart: some six to the width of a peak.
pub(super) const SPACING: f64 = 0.5;
pub(super) const NEIGHBOURS: usize = 6;
/// The number of directions whose sums stay in registers.
pub(super) const TILE: usize = 64;

pub(super) struct Grid {
    pub order: usize,
    pub directions: Vec<[f64; 3]>,
    pub neighbours: Vec<[u16; NEIGHBOURS]>,
    /// For each tile of directions, each monomial at all of them.
    pub monomials: Vec<[f32; TILE]>,
    pub multiplicities: Vec<f64>,
    pub shears: [Vec<(usize, usize)>; 3],
}

impl Grid {
    pub fn of(order: usize) -> &'static Self {
        static GRIDS: [OnceLock<Grid>; *ORDERS.end() + 1] =
            [const { OnceLock::new() }; *ORDERS.end() + 1];
        GRIDS[order].get_or_init(|| Self::new(order))
    }

    /// A Fibonacci spiral. For an even order, x and -x are one point, and half the sphere is enough.
    fn new(order: usize) -> Self {
        let is_even = order.is_multiple_of(2);
        let height = if is_even { 1.0 } else { 2.0 };
        let count = ((2.0 * PI * height * (order as f64 / SPACING).powi(2)) as usize)
            .next_multiple_of(TILE);
        let direction = |k: usize| {
            let (z, turn) = (
                1.0 - height * (k as f64 + 0.5) / count as f64,
                k as f64 * PI * (3.0 - 5f64.sqrt()),
            );
            [(1.0 - z * z).sqrt() * turn.cos(), (1.0 - z * z).sqrt() * turn.sin(), z]
        };
        let directions: Vec<[f64; 3]> = (0..count).map(direction).collect();
        // A neighbour is within two spacings in height, and so within this many places.
        let reach = (2.0 * SPACING / order as f64 * count as f64 / height) as usize + NEIGHBOURS;
        let mut near = Vec::new();
        let neighbours = (0..count).map(|k| {
            near.clear();
            near.extend(
                (k.saturating_sub(reach)..count.min(k + reach)).filter(|&other| other != k).map(
                    |other| {
                        let cosine =
                            (0..3).map(|i| directions[k][i] * directions[other][i]).sum::<f64>();
                        (if is_even { cosine.abs() } else { cosine }, other as u16)
                    },
                ),
            );
            near.select_nth_unstable_by(NEIGHBOURS, |a, b| b.0.total_cmp(&a.0));
            std::array::from_fn(|i| near[i].1)
        });
        let neighbours = neighbours.collect();

        let index =
            |powers: [usize; 3]| (0..3).flat_map(|i| vec![i; powers[i]]).collect::<Vec<_>>();
        let multiplicities: Vec<f64> =
            exponents(order).map(|powers| multiplicity(&index(powers))).collect();
        let (mut values, len) = (multiplicities.clone(), multiplicities.len());
        let mut table = vec![[0.0; TILE]; count / TILE * len];
        for (k, &direction) in directions.iter().enumerate() {
            monomials(order, direction, &mut values);
            table[k / TILE * len..]
                .iter_mut()
                .zip(&values)
                .for_each(|(row, &value)| row[k % TILE] = value as f32);
        }
        let shears = Whitening::PAIRS.map(|pair| shear_steps(order, pair));
        Self { order, directions, neighbours, monomials: table, multiplicities, shears }
    }
}
