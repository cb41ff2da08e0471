//! Packs and checks a dense array in blocks: all the entries under one prefix of the index.
//!
//! A *fibre* is the n consecutive entries that differ only in the last index. In a symmetric array,
//! most fibres are copies of others, and SIMD compares them as fast as they can be read. This is
//! only a filter: a block that does not pass is then checked entry by entry.

use std::ops::Range;

use beig_linalg::{max_abs, vectorized};

use crate::index::{Counts, advance_dense};

/// A block of up to this many entries is buffered, and mostly stays in a cache while it is checked.
const LARGEST_BLOCK: usize = 1 << 20;
/// For a smaller array, building the tables of [`Blocks`] takes longer than packing it without
/// them.
const SMALLEST_ARRAY: usize = 1 << 12;
/// [`Blocks::agrees`] links each entry to the stored one by a chain of at most this many
/// comparisons: to the fibre with sorted indices, across the diagonal, to a sorted fibre again, and
/// to the stored entry. Their differences may add up, so each is allowed only its share of the
/// tolerance.
const LINKS: f64 = 4.0;
/// The length of the chain in [`Blocks::asymmetry`], where reaching a sorted fibre takes two
/// comparisons: one within the block, and one across blocks.
const LINKS_IN_ARRAY: f64 = 5.0;

pub(super) struct Blocks {
    /// The number of trailing indices that vary within a block.
    pub inner: usize,
    /// The number of entries in a block.
    pub len: usize,
    /// For each fibre of a block, the one whose indices are the same but sorted.
    pub sorted_fibre: Vec<usize>,
    /// For each fibre of a block, how many have it as their sorted fibre.
    pub copies: Vec<usize>,
    /// The fibres that are sorted already, with their indices.
    sorted: Vec<(usize, Vec<usize>)>,
}

impl Blocks {
    /// The tables for an array of `total` entries, or `None` if blocks would not be faster.
    pub fn new(&Counts { order, dim, .. }: &Counts, total: usize) -> Option<Self> {
        let fits =
            |&inner: &usize| dim.checked_pow(inner as u32).is_some_and(|len| len <= LARGEST_BLOCK);
        let inner =
            (2..order.max(3)).take_while(fits).last().filter(|_| total >= SMALLEST_ARRAY)?;
        let (mut index, mut sorted_fibre, mut sorted) =
            (vec![0; inner - 1], Vec::new(), Vec::new());
        let mut ascending = index.clone();
        loop {
            ascending.copy_from_slice(&index);
            ascending.sort_unstable();
            if ascending == index {
                sorted.push((sorted_fibre.len(), index.clone()));
            }
            sorted_fibre.push(ascending.iter().fold(0, |fibre, i| fibre * dim + i));
            if !advance_dense(&mut index, dim) {
                let mut copies = vec![0; sorted_fibre.len()];
                sorted_fibre.iter().for_each(|&fibre| copies[fibre] += 1);
                return Some(Self {
                    inner,
                    len: sorted_fibre.len() * dim,
                    sorted_fibre,
                    copies,
                    sorted,
                });
            }
        }
    }

    /// Stores the block's entries whose whole index is sorted, and returns their largest absolute
    /// value.
    pub fn store(
        &self,
        counts: &Counts,
        prefix: &[usize],
        block: &[f64],
        values: &mut [f64],
    ) -> f64 {
        let (dim, lowest) = (counts.dim, prefix.last().copied().unwrap_or(0));
        let mut largest: f64 = 0.0;
        for (fibre, index) in
            self.sorted.iter().filter(|(_, index)| index[0] >= lowest && prefix.is_sorted())
        {
            let unique = &block[fibre * dim..][index[index.len() - 1]..dim];
            let last_slot: usize =
                prefix.iter().chain(index).enumerate().map(|(at, &i)| counts.term(at, i)).sum();
            values[last_slot..]
                .iter_mut()
                .zip(unique.iter().rev())
                .for_each(|(to, from)| *to = *from);
            largest = largest.max(max_abs(unique));
        }
        largest
    }

    /// Compares each fibre with the one of its block whose indices are sorted.
    #[inline(always)]
    fn gaps_within(&self, dim: usize, block: &[f64]) -> Gaps {
        let mut gaps = Gaps::default();
        for (fibre, &sorted) in block.chunks_exact(dim).zip(&self.sorted_fibre) {
            gaps.add(fibre, &block[sorted * dim..][..dim]);
        }
        gaps
    }

    /// Whether every entry is certainly finite and within `tolerance` of the stored one.
    pub fn agrees(
        &self,
        counts: &Counts,
        prefix: &[usize],
        block: &[f64],
        values: &[f64],
        tolerance: f64,
    ) -> bool {
        let (dim, limit) = (counts.dim, tolerance / LINKS);
        vectorized(
            block.len(),
            #[inline(always)]
            || {
                let (mut gaps, mut is_close) = (self.gaps_within(dim, block), true);
                let mut whole = Vec::with_capacity(counts.order);
                for (fibre, index) in &self.sorted {
                    let (entries, last) = (&block[fibre * dim..][..dim], index[index.len() - 1]);
                    gaps.add_column(&entries[..last], &block[(fibre - last) * dim + last..], dim);
                    whole.clear();
                    whole.extend(prefix.iter().chain(index));
                    whole.sort_unstable();
                    is_close &= agrees_with_stored(counts, &whole, last, entries, values, limit);
                }
                is_close && gaps.widest() <= limit
            },
        )
    }

    /// The ranges of a block that must be compared with the stored entries: the sorted fibres, and
    /// each entry that differs from its copy in one of those by more than `share` of its own size.
    pub fn doubtful(&self, dim: usize, block: &[f64], share: f64) -> Vec<Range<usize>> {
        let is_close = |(a, b): (&f64, &f64)| (a - b).abs() <= (share * b.abs()).min(f64::MAX);
        let mut ranges = Vec::new();
        vectorized(
            block.len(),
            #[inline(always)]
            || {
                for (fibre, &sorted) in self.sorted_fibre.iter().enumerate() {
                    let first = fibre * dim;
                    let pairs = || block[first..][..dim].iter().zip(&block[sorted * dim..][..dim]);
                    if fibre == sorted {
                        ranges.push(first..first + dim);
                    } else if !pairs().fold(true, |all, pair| all & is_close(pair)) {
                        let far = (first..).zip(pairs()).filter(|&(_, pair)| !is_close(pair));
                        ranges.extend(far.map(|(at, _)| at..at + 1));
                    }
                }
            },
        );
        ranges
    }

    /// Checks one block against the whole array, without looking up any stored entry. A fibre is
    /// compared with the one whose indices are sorted, and only that one is compared across the
    /// diagonal.
    ///
    /// The largest result over all blocks bounds how far any entry is from the one at its sorted
    /// index. It is not finite if an entry is not.
    pub fn asymmetry(&self, dim: usize, prefix: &[usize], array: &[f64]) -> f64 {
        let position = |index: &[usize]| index.iter().fold(0, |number, i| number * dim + i);
        let block = &array[position(prefix) * self.len..][..self.len];
        let widest = vectorized(
            block.len(),
            #[inline(always)]
            || {
                let (mut gaps, mut whole) = (self.gaps_within(dim, block), Vec::new());
                for (fibre, index) in &self.sorted {
                    let (entries, last) = (&block[fibre * dim..][..dim], index[index.len() - 1]);
                    whole.clear();
                    whole.extend(prefix.iter().chain(index));
                    if whole.is_sorted() {
                        gaps.add_column(
                            &entries[..last],
                            &block[(fibre - last) * dim + last..],
                            dim,
                        );
                    } else {
                        whole.sort_unstable();
                        gaps.add(entries, &array[position(&whole) * dim..][..dim]);
                    }
                }
                gaps.widest()
            },
        );
        LINKS_IN_ARRAY * widest
    }
}

/// The largest absolute differences so far. They are kept as bits, which order as nonnegative
/// floats do but put NaN above all, so that a NaN is not lost.
#[derive(Default)]
struct Gaps {
    lanes: [u64; 8],
    single: u64,
}

impl Gaps {
    /// Compares eight entries at a time. The last eight overlap the others, so no scalar loop is
    /// needed.
    #[inline(always)]
    fn add(&mut self, a: &[f64], b: &[f64]) {
        let (Some(a_end), Some(b_end)) = (a.last_chunk::<8>(), b.last_chunk::<8>()) else {
            return self.add_column(a, b, 1);
        };
        for (a, b) in a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0).chain([(a_end, b_end)])
        {
            for lane in 0..8 {
                self.lanes[lane] = (a[lane] - b[lane]).abs().to_bits().max(self.lanes[lane]);
            }
        }
    }

    #[inline(always)]
    fn add_column(&mut self, row: &[f64], column: &[f64], step: usize) {
        for (k, entry) in row.iter().enumerate() {
            self.single = (entry - column[k * step]).abs().to_bits().max(self.single);
        }
    }

    #[inline(always)]
    fn widest(&self) -> f64 {
        f64::from_bits(self.lanes.into_iter().fold(self.single, u64::max))
    }
}

/// Compares a fibre, from its entry `first` on, with the stored entries. `sorted` is its index.
#[inline(always)]
fn agrees_with_stored(
    counts: &Counts,
    sorted: &[usize],
    mut first: usize,
    fibre: &[f64],
    values: &[f64],
    limit: f64,
) -> bool {
    let mut rest: usize = sorted.iter().enumerate().map(|(at, &i)| counts.term(at + 1, i)).sum();
    let mut is_close = true;
    // Entries whose last index sorts into the same position have slots that differ in one term
    // only.
    for (position, &i) in sorted.iter().enumerate() {
        let terms = counts.of_degree(counts.order - position)[..fibre.len() - first].iter().rev();
        for (entry, term) in fibre[first..first.max(i)].iter().zip(terms) {
            is_close &= (entry - values[rest + term]).abs() <= limit;
        }
        first = first.max(i);
        rest = rest + counts.term(position, i) - counts.term(position + 1, i);
    }
    for (entry, stored) in fibre[first..].iter().rev().zip(&values[rest..]) {
        is_close &= (entry - stored).abs() <= limit;
    }
    is_close
}
