//! Converts between packed storage and the full n^m array.

use std::fmt;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use rayon::prelude::*;

use super::asymmetry::{Suspect, widest_doubt};
use super::blocks::Blocks;
use super::discarded::{Discarded, Permutations, hypot};
use super::triangle::Triangle;
use super::{PackedTensor, reserve};
use crate::Error;
use crate::error::check_len;
use crate::index::{
    Counts, advance_dense, advance_sorted, check_shape, dense_zeros, packed_too_large,
    sorted_multiplicity,
};

/// What to do about differences between the permutations of an entry in a dense array.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub enum Symmetry {
    /// Accept differences up to 1024 ε of the largest entry, as the rounding of `f64` arithmetic.
    ///
    /// Where a difference is more than the rounding of the entry itself and of the least diagonal
    /// entry, the mean over the permutations is stored. See [`PackedTensor::doubtful_entry`].
    #[default]
    Check,
    /// Accept differences up to this fraction of the largest entry.
    CheckWithin(f64),
    /// Replace each entry by the mean over its permutations. See [`PackedTensor::discarded`].
    Symmetrize,
    /// As [`Check`](Self::Check), with this fraction in place of 1024 ε, for numbers that were
    /// computed in a lower precision.
    CheckRounding(f64),
}

impl Symmetry {
    /// Relative differences up to this are taken for the rounding of `f64` arithmetic.
    pub const ROUNDING: f64 = 1024.0 * f64::EPSILON;

    /// The relative difference that is taken for rounding, if wider ones may be averaged.
    pub fn rounding(self) -> Option<f64> {
        match self {
            Self::Check => Some(Self::ROUNDING),
            Self::CheckRounding(fraction) => Some(fraction.max(0.0)),
            Self::CheckWithin(_) | Self::Symmetrize => None,
        }
    }
}

fn go_on(stop: &AtomicBool) -> Result<(), Error> {
    if stop.load(Ordering::Relaxed) { Err(Error::Stopped) } else { Ok(()) }
}

impl PackedTensor {
    /// The tensor held in a row-major array of n^m numbers.
    ///
    /// # Errors
    /// If the length is wrong, an entry is not finite, or the symmetry check fails.
    pub fn from_dense(
        order: usize,
        dim: usize,
        array: &[f64],
        symmetry: Symmetry,
    ) -> Result<Self, Error> {
        Self::from_dense_unless(order, dim, array, symmetry, &AtomicBool::new(false))
    }

    /// [`from_dense`](Self::from_dense), which gives up soon after another thread has set `stop`.
    ///
    /// # Errors
    /// As [`from_dense`](Self::from_dense), and [`Error::Stopped`].
    pub fn from_dense_unless(
        order: usize,
        dim: usize,
        array: &[f64],
        symmetry: Symmetry,
        stop: &AtomicBool,
    ) -> Result<Self, Error> {
        /// Taking this many entries one by one lasts some milliseconds.
        const PIECE: usize = 1 << 20;
        check_shape(order, dim)?;
        check_len(ARRAY_LEN, dim.saturating_pow(order as u32), array.len())?;
        let mut builder = DenseBuilder::new(order, dim, symmetry)?;
        let Some(blocks) = builder.blocks.take() else {
            array
                .chunks(PIECE)
                .try_for_each(|piece| go_on(stop).and_then(|()| builder.push(piece)))?;
            return builder.finish();
        };
        if let Some(tensor) = builder.pack_if_clearly_symmetric(&blocks, array, stop) {
            return Ok(tensor);
        }
        go_on(stop)?;
        let mut builder = DenseBuilder::new(order, dim, symmetry)?;
        builder.triangle.watch(0, array);
        builder.take_blocks(&blocks, array, stop)?;
        builder.finish()
    }

    /// The sorted index of an entry that [`Symmetry::Check`] averaged, although its permutations
    /// differed by more than the rounding of its variables' diagonal entries and of the median entry.
    /// The array may then not have been meant as symmetric, so a program should warn its user.
    pub fn doubtful_entry(&self) -> Option<&[usize]> {
        self.doubtful_entry.as_deref()
    }

    /// What [`Symmetry::Symmetrize`] took from the array, if that was more than rounding. Results are
    /// then about the symmetric part only, so a program should warn its user.
    pub fn discarded(&self) -> Option<&Discarded> {
        self.discarded.as_deref()
    }

    /// The full array of n^m numbers.
    ///
    /// # Errors
    /// If it does not fit in memory.
    pub fn to_dense(&self) -> Result<Vec<f64>, Error> {
        let Counts { order, dim, .. } = self.counts;
        let mut array = dense_zeros(order, dim)?;
        let mut fibres = array.chunks_exact_mut(dim);
        self.try_for_each_fibre(|fibre| {
            fibres.next().into_iter().for_each(|target| target.copy_from_slice(fibre));
            Ok::<(), Error>(())
        })?;
        Ok(array)
    }

    /// Passes the full array to `visit`, n numbers at a time, without holding it in memory.
    ///
    /// # Errors
    /// The first error that `visit` returns.
    pub fn try_for_each_fibre<E>(
        &self,
        mut visit: impl FnMut(&[f64]) -> Result<(), E>,
    ) -> Result<(), E> {
        let Counts { order, dim, .. } = self.counts;
        let values: Vec<f64> = self.values().collect();
        let (mut prefix, mut sorted) = (vec![0; order - 1], Vec::new());
        let (mut slots, mut fibre) = (vec![0; dim], vec![0.0; dim]);
        loop {
            self.counts.fibre_slots(&prefix, &mut sorted, &mut slots);
            for (entry, slot) in fibre.iter_mut().zip(&slots) {
                *entry = values[values.len() - 1 - slot];
            }
            visit(&fibre)?;
            if !advance_dense(&mut prefix, dim) {
                return Ok(());
            }
        }
    }
}

/// A smaller array is checked on one thread, which is done before others would wake.
const SMALLEST_SHARED: usize = 1 << 18;
const ARRAY_LEN: &str = "number of entries in the dense array";

/// The leading `len` indices of the fibre or block with this number.
fn index_of(mut number: usize, dim: usize, len: usize) -> Vec<usize> {
    let mut index = vec![0; len];
    for i in index.iter_mut().rev() {
        (*i, number) = (number % dim, number / dim);
    }
    index
}

/// Packs a row-major array that arrives in pieces, holding only the packed tensor and 8 MB.
/// Once permutations differ by more than the rounding of their own value, it also holds 24 bytes for
/// each unique entry. To symmetrize, it holds 8 more from the start.
///
/// A column-major array gives the same tensor, with the indices in errors reversed. Where the
/// check passes, the entry at the sorted index is the one kept, unless [`Symmetry::Check`] takes
/// the mean.
pub struct DenseBuilder {
    counts: Counts,
    symmetry: Symmetry,
    /// In slot order: each entry at its sorted index, or the sum over its permutations so far.
    values: Vec<f64>,
    /// All but the last index of the next entry, and the slots of that fibre.
    prefix: Vec<usize>,
    slots: Vec<usize>,
    sorted: Vec<usize>,
    pushed: usize,
    total: usize,
    largest: f64,
    /// Under [`Symmetry::CheckWithin`], the entry that differs most from the one at its sorted index.
    worst: Permutation,
    worst_gap: f64,
    /// Otherwise, for each slot, the permutation that differs most, if by more than the rounding of
    /// the stored value. This is empty until one does.
    farthest: Vec<Permutation>,
    /// Beside `farthest`, the sum of such differences from the stored value over all permutations.
    excess: Vec<f64>,
    /// Under [`Symmetry::Symmetrize`], for each slot, the norm of its permutations so far.
    norms: Vec<f64>,
    triangle: Triangle,
    /// The fast check by blocks, or `None` if the entries are taken one by one.
    blocks: Option<Blocks>,
    /// The entries so far of a block that is not yet complete.
    buffer: Vec<f64>,
}

/// An entry of the dense array. Position 0 has no other permutations, so it stands for none.
#[derive(Clone, Copy, Default)]
struct Permutation {
    position: usize,
    value: f64,
}

impl DenseBuilder {
    /// A builder that expects n^m numbers.
    ///
    /// # Errors
    /// If the shape is past a limit or the packed tensor does not fit in memory.
    pub fn new(order: usize, dim: usize, symmetry: Symmetry) -> Result<Self, Error> {
        let (mut values, len) = reserve(order, dim)?;
        let too_large = || Error::TooLarge { order, dim, entries: (dim as f64).powi(order as i32) };
        let total = dim.checked_pow(order as u32).ok_or_else(too_large)?;
        values.resize(len, 0.0);
        let mut norms = Vec::new();
        if symmetry == Symmetry::Symmetrize {
            norms.try_reserve_exact(len).map_err(|_| packed_too_large(order, dim))?;
            norms.resize(len, 0.0);
        }
        let counts = Counts::new(order, dim);
        Ok(Self {
            blocks: if symmetry == Symmetry::Symmetrize {
                None
            } else {
                Blocks::new(&counts, total)
            },
            buffer: Vec::new(),
            counts,
            symmetry,
            values,
            prefix: vec![0; order - 1],
            slots: vec![0; dim],
            sorted: Vec::with_capacity(order),
            pushed: 0,
            total,
            largest: 0.0,
            worst: Permutation::default(),
            worst_gap: 0.0,
            farthest: Vec::new(),
            excess: Vec::new(),
            norms,
            triangle: Triangle::new(order, dim),
        })
    }

    /// Takes the next numbers of the array.
    ///
    /// # Errors
    /// If one is not finite, or there are more than n^m in all.
    pub fn push(&mut self, mut numbers: &[f64]) -> Result<(), Error> {
        let received = self.pushed + self.buffer.len() + numbers.len();
        check_len(ARRAY_LEN, self.total, self.total.max(received))?;
        self.triangle.watch(received - numbers.len(), numbers);
        let Some(blocks) = self.blocks.take() else { return self.push_entries(numbers) };
        let mut buffer = std::mem::take(&mut self.buffer);
        while !numbers.is_empty() {
            let (piece, rest) = numbers.split_at(numbers.len().min(blocks.len - buffer.len()));
            buffer.extend_from_slice(piece);
            if !piece.iter().fold(true, |all, x| all & x.is_finite()) {
                return self.push_entries(&buffer);
            }
            if buffer.len() == blocks.len {
                self.take_blocks(&blocks, &buffer, &AtomicBool::new(false))?;
                buffer.clear();
            }
            numbers = rest;
        }
        (self.blocks, self.buffer) = (Some(blocks), buffer);
        Ok(())
    }

    /// Packs a whole array while other threads check it. Returns `None` if it may not be symmetric;
    /// the caller then uses the slower check, which can name the entry at fault.
    fn pack_if_clearly_symmetric(
        mut self,
        blocks: &Blocks,
        array: &[f64],
        stop: &AtomicBool,
    ) -> Option<PackedTensor> {
        let (dim, outer) = (self.counts.dim, self.counts.order - blocks.inner);
        let pack = move || {
            self.store(blocks, array, stop);
            let tolerance = self.tolerance().min(f64::MAX);
            (tolerance, PackedTensor::from_slots(self.counts, self.values))
        };
        // The results are compared as bits, so that NaN is the largest.
        let asymmetry = |number| {
            go_on(stop).map_or(0, |()| {
                blocks.asymmetry(dim, &index_of(number, dim, outer), array).to_bits()
            })
        };
        let all = 0..array.len() / blocks.len;
        let ((tolerance, tensor), widest) = match array.len() >= SMALLEST_SHARED {
            true => rayon::join(pack, || all.into_par_iter().map(asymmetry).max()),
            false => (pack(), all.map(asymmetry).max()),
        };
        go_on(stop)
            .and(tensor)
            .ok()
            .filter(|_| widest.is_some_and(|bits| f64::from_bits(bits) <= tolerance))
    }

    /// Stores the sorted entries of the next whole blocks, or of fewer if `stop` is set.
    fn store(&mut self, blocks: &Blocks, numbers: &[f64], stop: &AtomicBool) {
        let (first, outer) = (self.pushed / blocks.len, self.counts.order - blocks.inner);
        for (number, block) in
            (first..).zip(numbers.chunks(blocks.len)).take_while(|_| go_on(stop).is_ok())
        {
            let prefix = index_of(number, self.counts.dim, outer);
            self.largest =
                self.largest.max(blocks.store(&self.counts, &prefix, block, &mut self.values));
        }
    }

    fn diagonal(&self, i: usize) -> f64 {
        self.values[(0..self.counts.order).map(|at| self.counts.term(at, i)).sum::<usize>()]
    }

    /// A difference that needs no mean at any entry. It only grows as entries are stored.
    fn tolerance(&self) -> f64 {
        if let Symmetry::CheckWithin(tolerance) = self.symmetry {
            return self.largest * tolerance.max(0.0);
        }
        let least =
            (0..self.counts.dim).fold(f64::MAX, |least, i| least.min(self.diagonal(i).abs()));
        least * self.symmetry.rounding().unwrap_or(0.0)
    }

    /// A difference that is only noise in this block, for a reader that has not yet seen the diagonal.
    /// The block's own diagonal holds its entries of the smallest units, whatever those are.
    fn noise_in(&self, blocks: &Blocks, block: &[f64]) -> f64 {
        /// The least of n random entries is some n times smaller than a typical one, so this share is
        /// wider than the rounding of one entry.
        const SHARE_OF_LEAST: f64 = 64.0 * Symmetry::ROUNDING;
        let Some(rounding) = self.symmetry.rounding() else { return 0.0 };
        let step = (0..blocks.inner).fold(0, |step, _| step * self.counts.dim + 1);
        let least =
            block.iter().step_by(step).fold(f64::MAX, |least, entry| least.min(entry.abs()));
        (SHARE_OF_LEAST * least).min(rounding * self.largest).min(f64::MAX)
    }

    /// Stores and checks whole blocks. A block that passes now would also pass at the end.
    fn take_blocks(
        &mut self,
        blocks: &Blocks,
        numbers: &[f64],
        stop: &AtomicBool,
    ) -> Result<(), Error> {
        let (first, outer) = (self.pushed / blocks.len, self.counts.order - blocks.inner);
        self.store(blocks, numbers, stop);
        let tolerance = self.tolerance().min(f64::MAX);
        let is_doubtful = |&at: &usize| {
            let block = &numbers[at * blocks.len..][..blocks.len];
            let tolerance = tolerance.max(self.noise_in(blocks, block));
            go_on(stop).is_err()
                || !blocks.agrees(
                    &self.counts,
                    &index_of(first + at, self.counts.dim, outer),
                    block,
                    &self.values,
                    tolerance,
                )
        };
        let all = 0..numbers.len() / blocks.len;
        let doubtful: Vec<usize> = match all.len() > 1 && numbers.len() >= SMALLEST_SHARED {
            true => all.clone().into_par_iter().filter(is_doubtful).collect(),
            false => all.clone().filter(is_doubtful).collect(),
        };
        go_on(stop)?;
        for at in doubtful {
            go_on(stop)?;
            let (start, block) =
                ((first + at) * blocks.len, &numbers[at * blocks.len..][..blocks.len]);
            let Some(rounding) = self.symmetry.rounding() else {
                self.seek(start);
                self.push_entries(block)?;
                continue;
            };
            // An entry that is left out is within half the allowance of one that is compared.
            for range in blocks.doubtful(self.counts.dim, block, rounding / 2.0) {
                self.seek(start + range.start);
                self.push_doubtful(range.start % self.counts.dim, &block[range.clone()], rounding)?;
                self.count_copies(blocks, block, range, rounding);
            }
        }
        self.seek((first + all.len()) * blocks.len);
        Ok(())
    }

    /// Compares a whole fibre, or its one entry `first`, with the entries that are already stored.
    fn push_doubtful(&mut self, first: usize, piece: &[f64], rounding: f64) -> Result<(), Error> {
        if piece.len() == 1 {
            self.sorted.clear();
            self.sorted.extend(self.prefix.iter().chain([&first]));
            self.sorted.sort_unstable();
            self.slots[first] = self.counts.slot(&self.sorted);
        } else {
            self.counts.fibre_slots(&self.prefix, &mut self.sorted, &mut self.slots);
        }
        let start = self.pushed;
        for (last, value) in (first..).zip(piece) {
            let stored = self.values[self.slots[last]];
            let is_close = (value - stored).abs() <= rounding * stored.abs();
            if !(is_close && value.is_finite()) {
                self.pushed = start + last - first;
                self.push_within_fibre(last, &[*value])?;
            }
        }
        Ok(())
    }

    /// Makes the excess count the entries that [`Blocks::doubtful`] leaves out, after `range` was
    /// pushed. A sorted fibre stands for all of its copies, except where one is listed by itself.
    fn count_copies(&mut self, blocks: &Blocks, block: &[f64], range: Range<usize>, rounding: f64) {
        if self.excess.is_empty() {
            return;
        }
        let (dim, fibre) = (self.counts.dim, range.start / self.counts.dim);
        let (sorted, others) = (blocks.sorted_fibre[fibre], blocks.copies[fibre] as f64 - 1.0);
        for last in range.start - fibre * dim..range.end - fibre * dim {
            let slot = self.slots[last];
            let difference = block[sorted * dim + last] - self.values[slot];
            if difference.abs() > rounding * self.values[slot].abs() {
                self.excess[slot] += others * difference;
            }
        }
    }

    /// Moves to a position in the array.
    fn seek(&mut self, position: usize) {
        self.pushed = position;
        let (dim, mut number) = (self.counts.dim, position / self.counts.dim);
        for i in self.prefix.iter_mut().rev() {
            (*i, number) = (number % dim, number / dim);
        }
    }

    fn push_entries(&mut self, mut numbers: &[f64]) -> Result<(), Error> {
        let dim = self.counts.dim;
        while !numbers.is_empty() {
            let first = self.pushed % dim;
            if first == 0 {
                self.counts.fibre_slots(&self.prefix, &mut self.sorted, &mut self.slots);
            }
            let (piece, rest) = numbers.split_at(numbers.len().min(dim - first));
            self.push_within_fibre(first, piece)?;
            self.pushed += piece.len();
            if first + piece.len() == dim {
                advance_dense(&mut self.prefix, dim);
            }
            numbers = rest;
        }
        Ok(())
    }

    fn push_within_fibre(&mut self, first: usize, piece: &[f64]) -> Result<(), Error> {
        let index = |last: usize| [&self.prefix[..], &[last]].concat();
        // A sorted index comes before its other permutations in row-major order.
        let sorted_from = match self.prefix.last() {
            Some(&last) if self.prefix.is_sorted() => last,
            _ => usize::MAX,
        };
        let adding = self.symmetry == Symmetry::Symmetrize;
        let (rounding, len) = (self.symmetry.rounding(), self.values.len());
        for (last, &value) in (first..).zip(piece) {
            if !value.is_finite() {
                return Err(Error::NotFinite { what: "entry", index: index(last), value });
            }
            let stored = &mut self.values[self.slots[last]];
            let gap = (value - *stored).abs();
            let permutation = Permutation { position: self.pushed + last - first, value };
            if let Some(norm) = self.norms.get_mut(self.slots[last]) {
                *norm = hypot(*norm, value);
            }
            if last >= sorted_from {
                *stored = value;
                self.largest = self.largest.max(value.abs());
            } else if adding {
                *stored += value;
            } else if let Some(rounding) = rounding {
                if gap <= rounding * stored.abs() {
                    continue;
                }
                if self.farthest.is_empty() {
                    let too_large = |_| packed_too_large(self.counts.order, self.counts.dim);
                    self.farthest.try_reserve_exact(len).map_err(too_large)?;
                    self.farthest.resize(len, Permutation::default());
                    self.excess.try_reserve_exact(len).map_err(too_large)?;
                    self.excess.resize(len, 0.0);
                }
                self.excess[self.slots[last]] += value - *stored;
                let known = &mut self.farthest[self.slots[last]];
                if known.position == 0 || gap > (known.value - *stored).abs() {
                    *known = permutation;
                }
            } else if gap > self.worst_gap {
                (self.worst, self.worst_gap) = (permutation, gap);
            }
        }
        Ok(())
    }

    fn sorted_index(&self, position: usize) -> Vec<usize> {
        let mut index = index_of(position, self.counts.dim, self.counts.order);
        index.sort_unstable();
        index
    }

    /// Of the entries that fail the check, the one that differs most.
    fn fault(&self) -> Option<Permutation> {
        let Some(rounding) = self.symmetry.rounding() else {
            return (self.worst_gap > self.tolerance()).then_some(self.worst);
        };
        let widest = self.gaps().max_by(|(a, a_gap), (b, b_gap)| {
            a_gap.total_cmp(b_gap).then(b.position.cmp(&a.position))
        });
        widest.filter(|&(_, gap)| gap > rounding * self.largest).map(|(far, _)| far)
    }

    /// Each permutation in `farthest`, with its distance from the stored entry.
    fn gaps(&self) -> impl Iterator<Item = (Permutation, f64)> {
        (self.farthest.iter().zip(&self.values))
            .filter(|(far, _)| far.position != 0)
            .map(|(far, stored)| (*far, (far.value - stored).abs()))
    }

    /// Replaces each entry whose permutations differ by their mean, and returns the doubtful entry.
    fn take_means(&mut self) -> Option<Vec<usize>> {
        let (rounding, harmless) = (self.symmetry.rounding()?, self.tolerance());
        let suspects: Vec<Suspect> = (self.gaps().filter(|&(_, gap)| gap > harmless))
            .map(|(far, gap)| Suspect { index: self.sorted_index(far.position), gap })
            .collect();
        for Suspect { index, .. } in &suspects {
            let slot = self.counts.slot(index);
            self.values[slot] += self.excess[slot] / sorted_multiplicity(index);
        }
        let values = self.values.iter().copied();
        widest_doubt(suspects.into_iter(), values, |i| self.diagonal(i), rounding)
    }

    /// Turns the sums over permutations into means, and measures what that discards.
    fn average(&mut self) -> Option<Discarded> {
        let Counts { order, dim, .. } = self.counts;
        let (mut index, mut sizes) = (vec![0; order], std::mem::take(&mut self.norms));
        for (sum, norm) in self.values.iter_mut().zip(&mut sizes).rev() {
            let count = sorted_multiplicity(&index);
            (*sum, *norm) = (*sum / count, *norm / count.sqrt());
            advance_sorted(&mut index, dim);
        }
        Discarded::measure(dim, self.triangle.is_found(), |visit| {
            let mut index = vec![0; order];
            for (&mean, &root_mean_square) in self.values.iter().zip(&sizes).rev() {
                visit(Permutations::new(&index, mean, root_mean_square));
                advance_sorted(&mut index, dim);
            }
        })
    }

    /// The packed tensor.
    ///
    /// # Errors
    /// If numbers are missing, or the symmetry check fails: [`Error::NotSymmetric`] then names the
    /// failing entry that differs most from the one at its sorted index.
    pub fn finish(mut self) -> Result<PackedTensor, Error> {
        check_len(ARRAY_LEN, self.total, self.pushed + self.buffer.len())?;
        let discarded = if self.symmetry == Symmetry::Symmetrize { self.average() } else { None };
        if let Some(Permutation { position, value }) = self.fault() {
            let first = self.sorted_index(position);
            return Err(Error::NotSymmetric {
                first_value: self.values[self.counts.slot(&first)],
                first,
                second: index_of(position, self.counts.dim, self.counts.order),
                second_value: value,
                is_triangle: self.triangle.is_found(),
            });
        }
        let doubtful_entry = self.take_means();
        let discarded = discarded.map(Box::new);
        Ok(PackedTensor {
            doubtful_entry,
            discarded,
            ..PackedTensor::from_slots(self.counts, self.values)?
        })
    }
}

impl fmt::Debug for DenseBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DenseBuilder")
            .field("pushed", &self.pushed)
            .field("total", &self.total)
            .finish_non_exhaustive()
    }
}
