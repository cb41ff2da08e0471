//! One form in each lane, and its values on the grid.
//!
//! The loops over the lanes are plain, and [`vectorized`] compiles them for the widest registers.

use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

use beig_linalg::vectorized;

use crate::form::{Whitening, exponents};
use crate::grid::{Grid, ORDERS, TILE, images};

/// The number of forms that are searched together.
pub const LANES: usize = 16;

/// The positions of the bits that are set, lowest first.
#[inline(always)]
pub(crate) fn ones(bits: impl Into<u64>) -> impl Iterator<Item = usize> {
    let mut bits = bits.into();
    std::iter::from_fn(move || {
        let lane = (bits != 0).then_some(bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lane
    })
}

/// A number for each form, on a cache line of its own.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Lanes<T>(pub [T; LANES]);

impl<T: Copy> Lanes<T> {
    #[inline(always)]
    pub fn all(value: T) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    pub fn zip(mut self, other: Self, combine: impl Fn(T, T) -> T) -> Self {
        for lane in 0..LANES {
            self.0[lane] = combine(self.0[lane], other.0[lane]);
        }
        self
    }
}

impl Lanes<f32> {
    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        self.zip(other, |a, b| if a > b { a } else { b })
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        self.zip(other, |a, b| if a < b { a } else { b })
    }
}

macro_rules! operator {
    ($name:ident, $method:ident) => {
        impl<T: Copy + $name<Output = T>> $name for Lanes<T> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, T::$method)
            }
        }
    };
}
operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);

/// The powers of x, y and z.
pub(crate) struct Powers([[Lanes<f64>; *ORDERS.end() + 1]; 3]);

impl Powers {
    pub fn new() -> Box<Self> {
        Box::new(Self([[Lanes::all(1.0); *ORDERS.end() + 1]; 3]))
    }

    #[inline(always)]
    pub fn set(&mut self, point: &[Lanes<f64>; 3], degree: usize) {
        for (powers, &base) in self.0.iter_mut().zip(point) {
            for k in 0..degree {
                powers[k + 1] = powers[k] * base;
            }
        }
    }

    #[inline(always)]
    pub fn monomial(&self, [i, j, k]: [usize; 3]) -> Lanes<f64> {
        self.0[0][i] * self.0[1][j] * self.0[2][k]
    }
}

pub(crate) struct Forms {
    pub grid: &'static Grid,
    /// The unique entries. [`prepare`](Self::prepare) whitens them and divides them by `units`.
    pub entries: Vec<Lanes<f64>>,
    /// Each whitened form's largest coefficient in size, negated in a search for minima. It is NaN
    /// for a form that is not valid.
    pub units: Lanes<f64>,
    /// The value at each direction of the grid, and then the lowest and the highest of those.
    pub samples: Vec<Lanes<f32>>,
    pub lowest: Lanes<f32>,
    pub highest: Lanes<f32>,
    /// The fields of each lane's [`Whitening`].
    shears: [Lanes<f64>; 3],
    scales: [Lanes<f64>; 3],
    /// Whether any form so far has come with a D.
    is_whitened: bool,
    powers: Box<Powers>,
    /// The coefficients in single precision, in the order of [`Grid::classes`].
    narrowed: Vec<Lanes<f32>>,
}

impl Forms {
    pub fn new(grid: &'static Grid) -> Self {
        let (len, zero) = (grid.multiplicities.len(), Lanes::all(0.0));
        Self {
            grid,
            entries: vec![Lanes::all(0.0); len],
            units: Lanes::all(0.0),
            samples: vec![zero; grid.monomials.len() / len * TILE * images(grid.order)],
            lowest: zero,
            highest: zero,
            shears: [Lanes::all(0.0); 3],
            scales: [Lanes::all(1.0); 3],
            is_whitened: false,
            powers: Powers::new(),
            narrowed: vec![zero; len],
        }
    }

    pub fn load(&mut self, lane: usize, entries: impl Iterator<Item = f64>, d: Option<&[f64; 9]>) {
        self.entries.iter_mut().zip(entries).for_each(|(to, entry)| to.0[lane] = entry);
        // A D that is not safe makes the form NaN, and so not valid.
        let unsafe_d = Whitening { scales: [f64::NAN; 3], ..Whitening::NONE };
        let whitening = d.map_or(Whitening::NONE, |d| Whitening::new(d).unwrap_or(unsafe_d));
        for i in 0..3 {
            self.shears[i].0[lane] = whitening.shears[i];
            self.scales[i].0[lane] = whitening.scales[i];
        }
        self.is_whitened |= d.is_some();
    }

    pub fn whitening(&self, lane: usize) -> Whitening {
        Whitening {
            shears: from_fn(|i| self.shears[i].0[lane]),
            scales: from_fn(|i| self.scales[i].0[lane]),
        }
    }

    /// Whitens each form, divides it by its size times `sign`, and samples it.
    pub fn prepare(&mut self, sign: f64) {
        vectorized(
            self.samples.len(),
            #[inline(always)]
            || self.normalise(sign),
        );
        vectorized(
            self.samples.len(),
            #[inline(always)]
            || self.sample(),
        );
    }

    #[inline(always)]
    fn normalise(&mut self, sign: f64) {
        let Self { grid, entries: coefficients, .. } = self;
        for (c, &count) in coefficients.iter_mut().zip(&grid.multiplicities) {
            *c = *c * Lanes::all(count);
        }
        if self.is_whitened {
            for (steps, &shear) in grid.shears.iter().zip(&self.shears) {
                for &(to, from) in steps {
                    coefficients[to] = coefficients[to] + shear * coefficients[from];
                }
            }
            self.powers.set(&self.scales, grid.order);
            for (c, powers) in coefficients.iter_mut().zip(exponents(grid.order)) {
                *c = *c * self.powers.monomial(powers);
            }
        }
        // Nonnegative floats order as their bits do, and NaN comes above all, so a NaN is kept.
        let larger = |most: f64, c: f64| f64::from_bits(most.to_bits().max(c.abs().to_bits()));
        let mut sizes = Lanes::all(0.0);
        for &c in &*coefficients {
            sizes = sizes.zip(c, larger);
        }
        let mut inverses = Lanes::all(sign).zip(sizes, |sign, size| sign / size);
        for lane in 0..LANES {
            let is_valid = inverses.0[lane].is_normal();
            self.units.0[lane] = if is_valid { sign * sizes.0[lane] } else { f64::NAN };
            inverses.0[lane] = if is_valid { inverses.0[lane] } else { 0.0 };
        }
        for (narrow, &at) in self.narrowed.iter_mut().zip(grid.classes.iter().flatten()) {
            let c = coefficients[at] * inverses;
            for lane in 0..LANES {
                narrow.0[lane] = c.0[lane] as f32;
            }
            coefficients[at] = c * Lanes::all(grid.multiplicities[at].recip());
        }
    }

    /// Evaluates the forms on the grid: one sum for each class of monomials, then the signed
    /// combinations of those four sums that give the mirror images.
    #[inline(always)]
    fn sample(&mut self) {
        let Self { grid, narrowed, samples, .. } = self;
        let (images, zero) = (images(grid.order), Lanes::all(0.0));
        let (mut lowest, mut highest) = (Lanes::all(f32::MAX), Lanes::all(f32::MIN));
        let tiles = grid.monomials.chunks_exact(narrowed.len());
        for (tile, rows) in samples.chunks_exact_mut(TILE * images).zip(tiles) {
            let (mut class_sums, mut terms) = ([[zero; TILE]; 4], rows.iter().zip(&*narrowed));
            for (class_sum, class) in class_sums.iter_mut().zip(&grid.classes) {
                let mut sums = [zero; TILE];
                for (row, &c) in terms.by_ref().take(class.len()) {
                    for k in 0..TILE {
                        sums[k] = sums[k] + c * Lanes::all(row[k]);
                    }
                }
                *class_sum = sums;
            }
            for (k, out) in tile.chunks_exact_mut(images).enumerate() {
                let (even, odd) =
                    (class_sums[0][k] + class_sums[1][k], class_sums[2][k] + class_sums[3][k]);
                let (even_too, odd_too) =
                    (class_sums[0][k] - class_sums[1][k], class_sums[2][k] - class_sums[3][k]);
                let upper = [even + odd, even_too + odd_too, even - odd, even_too - odd_too];
                out[..4].copy_from_slice(&upper);
                for (lower, &value) in out[4..].iter_mut().zip(&upper) {
                    *lower = zero - value;
                }
                lowest = lowest.min(upper[0].min(upper[1]).min(upper[2].min(upper[3])));
                highest = highest.max(upper[0].max(upper[1]).max(upper[2].max(upper[3])));
            }
        }
        (self.lowest, self.highest) = match images {
            4 => (lowest, highest),
            _ => (lowest.min(zero - highest), highest.max(zero - lowest)),
        };
    }
}
