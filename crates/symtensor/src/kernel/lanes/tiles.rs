//! The matrix kernel's pass over the coefficients, in tiles of rows that keep their sums in registers.
//!
//! Row (k, l) adds its value to T, xₗ times itself to Gₖ, and xₖ times itself to Gₗ. A tile of 2 × 3
//! rows thus takes 18 multiply-adds for 5 stores, and just fits in 16 registers. With 32 registers, a tile of
//! 4 × 3 takes 36 for 7, and so waits less for the cache.

use std::ops::Range;

use pulp::Simd;

use super::real::Real;
use crate::index::Counts;
use crate::kernel::{bands, carve, with_constant};

/// The number of values of l in a tile.
const HEIGHT: usize = 3;
/// The most values of k in a tile.
const WIDEST: usize = 4;

/// One pass over a form of degree 3 or more, whose coefficients are numbers or registers.
pub(super) struct Pass<'a, S: Simd, T: Real, C, Widen> {
    pub simd: S,
    pub counts: &'a Counts,
    pub degree: usize,
    pub coefficients: &'a [C],
    /// Makes a register of a coefficient.
    pub widen: Widen,
    pub x: &'a [T::Register<S>],
    /// The monomials of two degrees less than the form's.
    pub heads: &'a [T::Register<S>],
    /// The Gₖ, laid out like the slabs of a form of one degree less. They are overwritten.
    pub partials: &'a mut [T::Register<S>],
    /// The matrix T, which is added to. If it is empty, `partials` stands for it.
    pub triangle: &'a mut [T::Register<S>],
}

impl<S: Simd, T: Real, C: Copy, Widen: Fn(C) -> T::Register<S>> Pass<'_, S, T, C, Widen> {
    #[inline(always)]
    pub fn run(mut self) {
        let lens = &self.counts.of_degree(self.degree - 2)[1..];
        for band in bands(0..self.counts.dim, HEIGHT) {
            let mut corner_values = [[self.zero(); HEIGHT]; HEIGHT];
            // Each further range of heads is reached by one row fewer of the corner.
            for k in band.clone() {
                let heads = if k == band.start { 0 } else { lens[k - 1] }..lens[k];
                with_constant!(L = band.end - k, [1, 2, 3], {
                    self.corner::<L>(k, heads, &mut corner_values);
                });
            }
            for l in band.clone() {
                for k in band.start..=l {
                    self.add_value(k, l, corner_values[band.end - 1 - k][band.end - 1 - l]);
                }
            }
            if band.start > 0 {
                self.columns(band.start, lens);
            }
        }
    }

    #[inline(always)]
    fn zero(&self) -> T::Register<S> {
        T::narrow(0.0).splat(self.simd)
    }

    #[inline(always)]
    fn add_value(&mut self, k: usize, l: usize, value: T::Register<S>) {
        let triangle =
            if self.triangle.is_empty() { &mut self.partials } else { &mut self.triangle };
        let entry = &mut triangle[self.counts.get(2, l) + k];
        *entry = T::add(self.simd, *entry, value);
    }

    /// Takes these heads of the rows whose k and l are both among the L variables from `first` on.
    /// That initialises these heads of their G. `totals` is indexed from the last variable down.
    #[inline(always)]
    fn corner<const L: usize>(
        &mut self,
        first: usize,
        heads: Range<usize>,
        totals: &mut [[T::Register<S>; HEIGHT]; HEIGHT],
    ) {
        let (simd, zero, len) = (self.simd, self.zero(), heads.len());
        let slabs = &self.counts.of_degree(self.degree)[first..];
        let starts = &self.counts.of_degree(self.degree - 1)[first..];
        let monomials = &self.heads[heads.start..][..len];
        let (mut rows, mut values, mut x) =
            ([[self.coefficients; L]; L], [[zero; L]; L], [zero; L]);
        let mut rest = &mut self.partials[starts[0]..];
        let mut sums: [&mut [T::Register<S>]; L] = std::array::from_fn(|_| Default::default());
        for a in 0..L {
            x[a] = self.x[first + a];
            sums[a] = &mut carve(&mut rest, starts[a + 1] - starts[a])[heads.start..][..len];
            for b in a..L {
                rows[a][b] = &self.coefficients[slabs[b] + starts[a] + heads.start..][..len];
                values[a][b] = totals[L - 1 - a][L - 1 - b];
            }
        }
        for head in 0..len {
            let (monomial, mut g) = (monomials[head], [zero; L]);
            for a in 0..L {
                for b in a..L {
                    let coefficient = (self.widen)(rows[a][b][head]);
                    values[a][b] = T::mul_add(simd, coefficient, monomial, values[a][b]);
                    g[a] = T::mul_add(simd, coefficient, x[b], g[a]);
                    g[b] = T::mul_add(simd, coefficient, x[a], g[b]);
                }
                sums[a][head] = g[a];
            }
        }
        for a in 0..L {
            for b in a..L {
                totals[L - 1 - a][L - 1 - b] = values[a][b];
            }
        }
    }

    /// Takes the rows of the band from `l` on whose k is below `l`. Row (k, l) has `lens[k]` heads.
    #[inline(always)]
    fn columns(&mut self, l: usize, lens: &[usize]) {
        let (simd, counts, zero, widest) = (self.simd, self.counts, self.zero(), lens[l - 1]);
        let starts = counts.of_degree(self.degree - 1);
        let (below, mut own) = self.partials.split_at_mut(starts[l]);
        let mut band = Band::<S, T, C, Widen> {
            simd,
            widen: &self.widen,
            x: self.x,
            heads: &self.heads[..widest],
            starts,
            slabs: [self.coefficients; HEIGHT],
            x_l: [zero; HEIGHT],
            g_l: Default::default(),
            below,
        };
        for b in 0..HEIGHT {
            band.slabs[b] = &self.coefficients[counts.get(self.degree, l + b)..][..starts[l]];
            band.x_l[b] = self.x[l + b];
            band.g_l[b] = &mut carve(&mut own, starts[l + b + 1] - starts[l + b])[..widest];
        }
        // At degree 3 the rows are too short to repay the setting up of a wide tile.
        let width = if S::REGISTER_COUNT >= 32 && self.degree > 3 { WIDEST } else { WIDEST / 2 };
        for group in bands(0..l, width) {
            // The rows of a later column are longer, so each further range of heads has one column fewer.
            let mut values = [[zero; HEIGHT]; WIDEST];
            for k in group.clone() {
                let heads = if k == group.start { 0 } else { lens[k - 1] }..lens[k];
                with_constant!(K = (group.end - k).min(width), [1, 2, 3, 4], {
                    band.tile::<K>(k, heads, &mut values);
                });
            }
            for b in 0..HEIGHT {
                let row = match self.triangle.is_empty() {
                    true => &mut *band.g_l[b],
                    false => &mut self.triangle[counts.get(2, l + b)..],
                };
                for (entry, values) in row[group.clone()].iter_mut().rev().zip(&values) {
                    *entry = T::add(simd, *entry, values[b]);
                }
            }
        }
    }
}

/// What the tiles of one band share.
struct Band<'a, S: Simd, T: Real, C, Widen> {
    simd: S,
    widen: &'a Widen,
    x: &'a [T::Register<S>],
    heads: &'a [T::Register<S>],
    /// Where each row begins in a slab, and each Gₖ in `below`.
    starts: &'a [usize],
    slabs: [&'a [C]; HEIGHT],
    x_l: [T::Register<S>; HEIGHT],
    g_l: [&'a mut [T::Register<S>]; HEIGHT],
    /// The Gₖ of the variables below the band.
    below: &'a mut [T::Register<S>],
}

impl<S: Simd, T: Real, C: Copy, Widen: Fn(C) -> T::Register<S>> Band<'_, S, T, C, Widen> {
    /// Takes these heads of the K columns from `k` on, and adds each row's share to its value.
    /// `totals` is indexed from the last column down.
    #[inline(always)]
    fn tile<const K: usize>(
        &mut self,
        k: usize,
        heads: Range<usize>,
        totals: &mut [[T::Register<S>; HEIGHT]; WIDEST],
    ) {
        let mut values: [_; K] = std::array::from_fn(|a| totals[K - 1 - a]);
        let (simd, starts, mut x) = (self.simd, &self.starts[k..], [self.x[k]; K]);
        let len = heads.len();
        let monomials = &self.heads[heads.start..][..len];
        let mut rest = &mut self.below[starts[0]..];
        let mut rows = [self.slabs; K];
        let mut g_k: [&mut [T::Register<S>]; K] = std::array::from_fn(|_| Default::default());
        for a in 0..K {
            x[a] = self.x[k + a];
            g_k[a] = &mut carve(&mut rest, starts[a + 1] - starts[a])[heads.start..][..len];
            for b in 0..HEIGHT {
                rows[a][b] = &self.slabs[b][starts[a] + heads.start..][..len];
            }
        }
        let [g0, g1, g2] = &mut self.g_l;
        let g_l = [
            &mut g0[heads.start..][..len],
            &mut g1[heads.start..][..len],
            &mut g2[heads.start..][..len],
        ];
        for head in 0..len {
            let (monomial, mut along_k) = (monomials[head], x);
            for a in 0..K {
                along_k[a] = g_k[a][head];
            }
            for b in 0..HEIGHT {
                let mut along_l = g_l[b][head];
                for a in 0..K {
                    let coefficient = (self.widen)(rows[a][b][head]);
                    values[a][b] = T::mul_add(simd, coefficient, monomial, values[a][b]);
                    along_k[a] = T::mul_add(simd, coefficient, self.x_l[b], along_k[a]);
                    along_l = T::mul_add(simd, coefficient, x[a], along_l);
                }
                g_l[b][head] = along_l;
            }
            for a in 0..K {
                g_k[a][head] = along_k[a];
            }
        }
        for a in 0..K {
            totals[K - 1 - a] = values[a];
        }
    }
}
