//! The rule that tells rounding from asymmetry.
//!
//! A *gap* is the widest difference between the permutations of one entry. It is compared with
//! sizes that change with the units of the variables just as the entry does, so the verdict does not
//! depend on those units.

use std::cell::OnceCell;

/// The median of this many estimates of an entry's size is steady.
const ESTIMATES: usize = 31;
/// In a sparse array most estimates meet a zero. The search for them ends after this many draws.
const MOST_DRAWS: usize = 1 << 12;
/// The terms that were summed into an entry may be this many times as large as a typical entry.
const TERMS_OVER_TYPICAL: f64 = 8.0;
/// An array is noisy throughout if one in this many of its nonzero mixed entries has a gap.
const NOISY_ONE_IN: usize = 4;
/// Balancing ends when no unit's logarithm moves by more than this, or after [`MOST_SWEEPS`].
const BALANCED: f64 = 0.01;
const MOST_SWEEPS: usize = 200;

/// The unique entries of an array, at their sorted indices.
pub(super) trait Unique {
    fn dim(&self) -> usize;
    fn value(&self, sorted: &[usize]) -> f64;
    fn for_each(&self, visit: &mut dyn FnMut(&[usize], f64));
}

/// An entry whose gap is more than the rounding of its own value.
pub(super) struct Suspect {
    /// The number by which the caller knows the entry.
    pub number: usize,
    pub gap: f64,
}

/// The number of the suspect with the widest gap that is not rounding. `index_of` gives the sorted
/// index for a number.
pub(super) fn widest_fault(
    entries: &dyn Unique,
    mut suspects: Vec<Suspect>,
    index_of: &dyn Fn(usize) -> Vec<usize>,
    rounding: f64,
) -> Option<usize> {
    suspects.sort_unstable_by(|a, b| b.gap.total_cmp(&a.gap).then(a.number.cmp(&b.number)));
    let units = OnceCell::new();
    let is_rounding = |suspect: &Suspect| {
        let index = index_of(suspect.number);
        let is_within = |log_size: f64| suspect.gap.ln() <= rounding.ln() + log_size;
        let balanced = || {
            let units = units.get_or_init(|| units_if_noisy(entries, &suspects, index_of));
            units.as_ref().map(|units| index.iter().map(|&i| units[i]).sum())
        };
        is_within(log_diagonal_size(entries, &index))
            || units.get().is_some() && balanced().is_some_and(is_within)
            || log_typical_size(entries, &index).is_some_and(is_within)
            || balanced().is_some_and(is_within)
    };
    let is_fault = |suspect: &&Suspect| suspect.gap.is_infinite() || !is_rounding(suspect);
    suspects.iter().find(is_fault).map(|suspect| suspect.number)
}

/// The logarithm of the geometric mean of the diagonal entries of the index's variables.
fn log_diagonal_size(entries: &dyn Unique, index: &[usize]) -> f64 {
    let mut diagonal = index.to_vec();
    let log_size = |&i: &usize| {
        diagonal.fill(i);
        entries.value(&diagonal).abs().ln()
    };
    index.iter().map(log_size).sum::<f64>() / index.len() as f64
}

/// The logarithm of the size that other entries suggest for the terms of this one, which may have
/// cancelled. For the index (i, R), each |a(k, R) a(i, S) / a(k, S)| is an estimate in the right
/// units.
fn log_typical_size(entries: &dyn Unique, index: &[usize]) -> Option<f64> {
    // Knuth's linear congruential generator, from a fixed state, makes the verdict repeatable.
    let mut state = 0u64;
    let mut draw = |count: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as usize % count
    };
    let factor = |base: &[usize], place: usize, variable: usize| {
        let mut sorted = base.to_vec();
        sorted[place] = variable;
        sorted.sort_unstable();
        let size = entries.value(&sorted).abs();
        (size > 0.0 && sorted != index).then(|| (sorted, size.ln()))
    };
    let (mut other, mut estimates) = (index.to_vec(), Vec::new());
    for _ in 0..MOST_DRAWS {
        let (place, k) = (draw(index.len()), draw(entries.dim()));
        let Some((near, log_near)) = factor(index, place, k) else { continue };
        other.fill_with(|| draw(entries.dim()));
        let Some((above, log_above)) = factor(&other, place, index[place]) else { continue };
        let Some((_, log_below)) = factor(&other, place, k) else { continue };
        let log_size = log_near + log_above - log_below;
        estimates.push(Estimate { log_size, numerators: [near, above] });
        if estimates.len() == ESTIMATES {
            break;
        }
    }
    estimates.sort_unstable_by(|a, b| a.log_size.total_cmp(&b.log_size));
    // In few variables, one huge entry can take part in most estimates. So the entry that takes part
    // in most of the higher half is left out.
    let higher = &estimates[estimates.len().checked_sub(1)? / 2..];
    let uses = |entry: &&Vec<usize>| higher.iter().filter(|e| e.numerators.contains(entry)).count();
    let left_out = higher.iter().flat_map(|e| &e.numerators).max_by_key(uses)?;
    let rest: Vec<_> = estimates.iter().filter(|e| !e.numerators.contains(left_out)).collect();
    Some(rest.get(rest.len() / 2)?.log_size + TERMS_OVER_TYPICAL.ln())
}

/// One estimate of an entry's size, with the indices of the entries that it grows with.
struct Estimate {
    log_size: f64,
    numerators: [Vec<usize>; 2],
}

/// The logarithms of units in which each variable's largest entry is 1, if the array is noisy
/// throughout, as a rotated one is. Only then may a few large entries account for the gaps. Where
/// the other small entries agree with their permutations, small entries are data and not noise.
fn units_if_noisy(
    entries: &dyn Unique,
    suspects: &[Suspect],
    index_of: &dyn Fn(usize) -> Vec<usize>,
) -> Option<Vec<f64>> {
    let mut mixed = 0;
    entries.for_each(&mut |index, value| {
        mixed += usize::from(value != 0.0 && index.first() != index.last());
    });
    if suspects.len() < 2 || suspects.len() * NOISY_ONE_IN < mixed {
        return None;
    }
    let order = index_of(suspects[0].number).len() as f64;
    let mut units = vec![0.0; entries.dim()];
    for stage in [Stage::Entries, Stage::Gaps, Stage::Largest] {
        for _ in 0..MOST_SWEEPS {
            let mut slices = vec![LogSizes::NONE; units.len()];
            let mut add = |index: &[usize], value: f64| {
                if value != 0.0 {
                    let size = value.abs().ln() - index.iter().map(|&i| units[i]).sum::<f64>();
                    index.iter().for_each(|&i| slices[i].add(size));
                }
            };
            if stage != Stage::Gaps {
                entries.for_each(&mut add);
            }
            suspects.iter().for_each(|suspect| add(&index_of(suspect.number), suspect.gap));
            let mut longest: f64 = 0.0;
            for (unit, slice) in units.iter_mut().zip(slices).filter(|(_, slice)| slice.count > 0.0)
            {
                let step =
                    if stage == Stage::Largest { slice.largest } else { slice.sum / slice.count }
                        / order;
                (*unit, longest) = (*unit + step, longest.max(step.abs()));
            }
            if longest <= BALANCED {
                break;
            }
        }
    }
    Some(units)
}

/// What the units are fitted to. Many units make the largest entries 1, and the earlier stages pick
/// among them.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// The geometric mean of each variable's entries. This undoes the units that were given.
    Entries,
    /// That of its gaps, since noise is even in the units in which the array was computed.
    Gaps,
    /// Its largest entry.
    Largest,
}

/// The logarithms of the sizes of one variable's nonzero entries.
#[derive(Clone)]
struct LogSizes {
    count: f64,
    sum: f64,
    largest: f64,
}

impl LogSizes {
    const NONE: Self = Self { count: 0.0, sum: 0.0, largest: f64::NEG_INFINITY };

    fn add(&mut self, size: f64) {
        (self.count, self.sum) = (self.count + 1.0, self.sum + size);
        self.largest = self.largest.max(size);
    }
}

struct Listed<'a> {
    dim: usize,
    entries: &'a [(&'a [usize], f64)],
}

impl Unique for Listed<'_> {
    fn dim(&self) -> usize {
        self.dim
    }

    fn value(&self, sorted: &[usize]) -> f64 {
        let found = self.entries.binary_search_by(|(index, _)| (*index).cmp(sorted));
        found.map_or(0.0, |at| self.entries[at].1)
    }

    fn for_each(&self, visit: &mut dyn FnMut(&[usize], f64)) {
        self.entries.iter().for_each(|&(index, value)| visit(index, value));
    }
}

/// Applies the rule of [`Symmetry::Check`](crate::Symmetry::Check) to a list of entries, for a reader
/// of sparse data. Returns the position of the entry with the widest gap that is not rounding.
///
/// `entries` has each sorted index once, in lexicographic order, with its value. `gaps` has, for each
/// of them, the widest difference between the values given for its permutations.
pub fn find_asymmetry(entries: &[(&[usize], f64)], gaps: &[f64]) -> Option<usize> {
    let rounding = crate::Symmetry::ROUNDING;
    let suspects = (entries.iter().zip(gaps).enumerate())
        .filter(|(_, ((index, value), gap))| !index.is_empty() && **gap > rounding * value.abs())
        .map(|(number, (_, &gap))| Suspect { number, gap });
    let last = entries.iter().flat_map(|(index, _)| *index).max()?;
    let listed = Listed { dim: last.saturating_add(1), entries };
    widest_fault(&listed, suspects.collect(), &|number| entries[number].0.to_vec(), rounding)
}
