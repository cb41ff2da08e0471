//! From samples to the highest maxima.

use symtensor::support::{max_abs, orient, power, widely};

use super::ascent::{Ascent, Outcome, Reach, Summit, dot};
use super::form::{Whitening, exponents};
use super::grid::{Grid, ORDERS, SPACING, TILE};
use crate::options::Which;

/// A maximum is within 3/4 of a spacing of some sample. By Bernstein's inequality, that sample is
/// lower by at most this share of half the form's range.
const SLACK: f64 = 0.5 * (0.75 * SPACING) * (0.75 * SPACING);
/// A maximum on the shoulder of another may have no sample that is above all its neighbours. So a
/// sample is also searched around if at most this many are higher,
const SHOULDER_NEIGHBOURS: usize = 1;
/// and by at most this share of its own size, or of a tenth of the range.
const SHOULDER_RISE: f32 = 0.02;
/// Within this angle over the order, a climb would end at a maximum that is known.
const SAME_SUMMIT: f64 = 0.05;
/// Where the extreme is below this share of the form's range, its basin may lie between the samples.
const SMALL: f64 = 0.02;

/// With a range below this share of its values, single precision has lost the shape of a form.
const LEVEL: f64 = 1e-4;

/// Which maxima are wanted.
#[derive(Debug, Clone, Copy)]
pub struct Goal {
    /// Maxima, or minima.
    pub which: Which,
    /// The most to find.
    pub count: usize,
    /// None is wanted whose value, negated for minima, is below this.
    pub floor: f64,
    /// The relative residual.
    pub tolerance: f64,
    /// Whether rings and plateaus are simply left out, and cause no doubt.
    pub strict_only: bool,
}

/// A strict local maximum.
#[derive(Debug, Clone, Copy)]
pub struct Maximum {
    /// λ.
    pub value: f64,
    /// With xᵀDx = 1.
    pub vector: [f64; 3],
    /// The relative residual.
    pub residual: f64,
    /// The number of climbs that led here.
    pub occurrences: usize,
    /// The steps of the first of them.
    pub steps: usize,
}

/// One thread's memory for forms of one order.
pub struct TernarySearch {
    grid: &'static Grid,
    ascent: Ascent,
    coefficients: Vec<f64>,
    narrowed: Vec<f32>,
    samples: Vec<f32>,
    candidates: Vec<(f32, u16, Reach)>,
    /// Highest first, with the number of climbs to each.
    summits: Vec<(Summit, usize)>,
    maxima: Vec<Maximum>,
}

impl std::fmt::Debug for TernarySearch {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "TernarySearch {{ order: {}, .. }}", self.order())
    }
}

impl TernarySearch {
    /// `None` for an order past 16.
    pub fn new(order: usize) -> Option<Self> {
        let grid = ORDERS.contains(&order).then(|| Grid::of(order))?;
        let (len, (candidates, summits, maxima)) = (grid.multiplicities.len(), Default::default());
        let samples = vec![0.0; grid.directions.len()];
        Some(Self {
            grid,
            ascent: Ascent::new(order),
            coefficients: vec![0.0; len],
            narrowed: vec![0.0; len],
            samples,
            candidates,
            summits,
            maxima,
        })
    }

    /// The order.
    pub fn order(&self) -> usize {
        self.grid.order
    }

    /// The best maxima of the tensor with these unique entries, on the sphere or on xᵀDx = 1.
    /// `None` if there is any doubt, and for any input that is not valid.
    pub fn maxima(
        &mut self,
        entries: impl Iterator<Item = f64>,
        d: Option<&[f64; 9]>,
        goal: Goal,
    ) -> Option<&[Maximum]> {
        let whitening = d.map_or(Some(None), |d| Whitening::new(d).map(Some))?;
        let unit = self.load(entries, whitening, -goal.which.sign())?;
        let (lowest, highest) = self.sample();
        let range = f64::from(highest - lowest) / 2.0;
        let (floor, slack) = (goal.floor / unit.abs(), SLACK * range);
        let is_level = range < LEVEL * f64::from(highest.abs());
        if is_level && !goal.strict_only
            || goal.count == 1 && !goal.strict_only && f64::from(highest).abs() < SMALL * range
        {
            return None;
        }
        let least =
            if goal.count == 1 && !goal.strict_only { floor.max(highest.into()) } else { floor };
        let least = if is_level { f32::INFINITY } else { (least - slack) as f32 };
        widely(
            self.samples.len(),
            #[inline(always)]
            || {
                self.choose_candidates(least, range as f32);
                self.climb_all(range, Goal { floor, ..goal })
            },
        )?;

        self.maxima.clear();
        for &(Summit { u, height, slope, steps }, occurrences) in
            self.summits.iter().take(goal.count)
        {
            let mut vector = whitening.map_or(u, |whitening| whitening.to_own(u));
            if self.grid.order.is_multiple_of(2) {
                orient(&mut vector);
            }
            let (value, residual) = (
                Some(height * unit).filter(|value| value.is_finite())?,
                slope / height.abs().max(range),
            );
            self.maxima.push(Maximum { value, vector, residual, occurrences, steps });
        }
        (goal.strict_only || !self.maxima.is_empty()).then_some(&self.maxima)
    }

    /// About the least and the greatest value on the sphere, unless the entries are not valid.
    pub fn range(&mut self, entries: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
        let (unit, (lowest, highest)) = (self.load(entries, None, 1.0)?, self.sample());
        Some((f64::from(lowest) * unit, f64::from(highest) * unit))
    }

    /// Writes the whitened form over its size, and returns that size with the sign.
    fn load(
        &mut self,
        entries: impl Iterator<Item = f64>,
        whitening: Option<Whitening>,
        sign: f64,
    ) -> Option<f64> {
        let Self { grid, coefficients, .. } = self;
        coefficients
            .iter_mut()
            .zip(entries)
            .zip(&grid.multiplicities)
            .for_each(|((c, entry), count)| *c = entry * count);
        if let Some(Whitening { shears, scales: [x, y, z] }) = whitening {
            for (steps, shear) in grid.shears.iter().zip(shears) {
                steps.iter().for_each(|&(to, from)| coefficients[to] += shear * coefficients[from]);
            }
            for (c, [i, j, k]) in coefficients.iter_mut().zip(exponents(grid.order)) {
                *c *= power(x, i) * power(y, j) * power(z, k);
            }
        }
        let unit = sign * max_abs(coefficients);
        let inverse = Some(unit.recip())
            .filter(|inverse| inverse.is_normal() && coefficients.iter().all(|c| c.is_finite()))?;
        for (c, narrow) in coefficients.iter_mut().zip(&mut self.narrowed) {
            *c *= inverse;
            *narrow = *c as f32;
        }
        self.ascent.load(coefficients);
        Some(unit)
    }

    /// Returns the least and the greatest sample.
    fn sample(&mut self) -> (f32, f32) {
        let Self { grid, narrowed, samples, .. } = self;
        widely(
            samples.len(),
            #[inline(always)]
            || {
                for (tile, rows) in samples
                    .as_chunks_mut::<TILE>()
                    .0
                    .iter_mut()
                    .zip(grid.monomials.chunks_exact(narrowed.len()))
                {
                    let mut sums = [0.0; TILE];
                    for (row, &c) in rows.iter().zip(&*narrowed) {
                        (0..TILE).for_each(|k| sums[k] += c * row[k]);
                    }
                    *tile = sums;
                }
                // Integers in the order of the floats, since the compiler reduces those in SIMD.
                let key = |bits: i32| bits ^ (bits >> 31 & i32::MAX);
                let keys = samples.iter().map(|sample| key(sample.to_bits() as i32));
                let (low, high) = keys
                    .fold((i32::MAX, i32::MIN), |(low, high), key| (low.min(key), high.max(key)));
                (f32::from_bits(key(low) as u32), f32::from_bits(key(high) as u32))
            },
        )
    }

    #[inline(always)]
    fn choose_candidates(&mut self, least: f32, range: f32) {
        let Self { grid, samples, candidates, .. } = self;
        candidates.clear();
        for (number, tile) in samples.as_chunks::<TILE>().0.iter().enumerate() {
            // A branch for each sample would be mispredicted half the time.
            let mut high = (0..TILE).fold(0, |bits, k| bits | u64::from(tile[k] >= least) << k);
            while high != 0 {
                let at = number * TILE + high.trailing_zeros() as usize;
                high &= high - 1;
                let (sample, mut highest, mut above) = (samples[at], f32::MIN, 0);
                for &other in &grid.neighbours[at] {
                    let other = samples[usize::from(other)];
                    highest = if other > highest { other } else { highest };
                    above += usize::from(other > sample);
                }
                let rise = SHOULDER_RISE * sample.abs().max(0.1 * range);
                if (above <= SHOULDER_NEIGHBOURS) & (highest <= sample + rise) {
                    candidates.push((
                        sample,
                        at as u16,
                        if above == 0 { Reach::Anywhere } else { Reach::Nearby },
                    ));
                }
            }
        }
        candidates.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
    }

    /// `None` if a climb that did not reach a strict maximum ended high enough to matter.
    #[inline(always)]
    fn climb_all(&mut self, range: f64, goal: Goal) -> Option<()> {
        let Self { grid, ascent, candidates, summits, .. } = self;
        let (nearest, slack) =
            (1.0 - 0.5 * (SAME_SUMMIT / grid.order as f64).powi(2), SLACK * range);
        let to_beat = |summits: &[(Summit, usize)]| {
            summits.get(goal.count - 1).map_or(goal.floor, |(last, _)| last.height)
        };
        let mut doubt = f64::NEG_INFINITY;
        summits.clear();
        for &(sample, at, reach) in &*candidates {
            if f64::from(sample) + slack < to_beat(summits) {
                break;
            }
            let is_near =
                |cosine: f64| cosine > nearest || -cosine > nearest && grid.order.is_multiple_of(2);
            let known = |u| summits.iter().position(|(summit, _)| is_near(dot(summit.u, u)));
            match ascent.climb(
                grid.directions[usize::from(at)],
                reach,
                range,
                goal.tolerance,
                known,
            ) {
                Outcome::Summit(summit) if summit.height >= goal.floor => {
                    summits.insert(
                        summits.partition_point(|(other, _)| other.height >= summit.height),
                        (summit, 1),
                    );
                }
                Outcome::Known(number) => summits[number].1 += 1,
                Outcome::Flat(_) if goal.strict_only => {}
                Outcome::Flat(height) | Outcome::Lost(height) => {
                    doubt = doubt.max(if height.is_nan() { f64::INFINITY } else { height })
                }
                Outcome::Summit(_) | Outcome::Saddle | Outcome::Left => {}
            }
        }
        (doubt == f64::NEG_INFINITY || doubt + slack < to_beat(summits)).then_some(())
    }
}
