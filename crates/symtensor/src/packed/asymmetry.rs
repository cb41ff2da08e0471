//! Decides whether an averaged entry deserves a warning.
//!
//! A *gap* is the widest difference between the permutations of one entry. A gap that is rounding
//! beside the largest entry of the array can still be real beside the entries that it concerns.

use std::cell::LazyCell;

/// The terms that were summed into an entry may be this many times as large as the median entry.
const TERMS_OVER_MEDIAN: f64 = 8.0;
/// The median of about this many entries is steady.
const SAMPLES: usize = 4096;

/// An entry whose gap is more than the rounding of its own value.
pub(super) struct Suspect {
    pub index: Vec<usize>,
    pub gap: f64,
}

/// The index with the widest gap that is not the rounding of its variables' diagonal entries, or of
/// the median entry. `diagonal` gives the diagonal entry of a variable.
pub(super) fn widest_doubt(
    suspects: impl Iterator<Item = Suspect>,
    values: impl ExactSizeIterator<Item = f64>,
    diagonal: impl Fn(usize) -> f64,
    rounding: f64,
) -> Option<Vec<usize>> {
    let median = LazyCell::new(|| median_size(values));
    let is_doubtful = |Suspect { index, gap }: &Suspect| {
        let log_product: f64 = index.iter().map(|&i| diagonal(i).abs().ln()).sum();
        *gap > rounding * TERMS_OVER_MEDIAN * *median
            && *gap > rounding * (log_product / index.len() as f64).exp()
    };
    let widest = suspects.filter(is_doubtful).max_by(|a, b| a.gap.total_cmp(&b.gap));
    widest.map(|suspect| suspect.index)
}

/// The lower median of the absolute values that are not zero, from a sample of them.
fn median_size(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let step = values.len() / SAMPLES + 1;
    let mut sizes: Vec<f64> = values.filter(|&x| x != 0.0).step_by(step).map(f64::abs).collect();
    sizes.sort_unstable_by(f64::total_cmp);
    sizes.get(sizes.len().saturating_sub(1) / 2).copied().unwrap_or(0.0)
}

/// Applies the rule of [`PackedTensor::doubtful_entry`](crate::PackedTensor::doubtful_entry) to a
/// list of entries, for a reader of sparse data.
///
/// `entries` has each sorted index once, in lexicographic order, with its value. `gaps` has the
/// position of each entry that was averaged, and the widest difference between its permutations.
pub fn find_asymmetry(entries: &[(&[usize], f64)], gaps: &[(usize, f64)]) -> Option<Vec<usize>> {
    let order = entries.first()?.0.len();
    let diagonal = |i| {
        let index = vec![i; order];
        let found = entries.binary_search_by(|(other, _)| (*other).cmp(&index));
        found.map_or(0.0, |at| entries[at].1)
    };
    let suspects = gaps.iter().map(|&(at, gap)| Suspect { index: entries[at].0.to_vec(), gap });
    widest_doubt(suspects, entries.iter().map(|entry| entry.1), diagonal, crate::Symmetry::ROUNDING)
}
