//! Measures what averaging over permutations discards, and decides whether that is more than rounding.

use std::ops::RangeInclusive;

use crate::index::sorted_multiplicity;

/// The relative noise of single precision. Such numbers often arrive stored as `f64` or as text.
const NOISE: f64 = 32.0 * f32::EPSILON as f64;
/// The sizes, beside the terms of a sum, that `f64` arithmetic leaves in place of a zero.
const ROUNDED_ZERO: RangeInclusive<f64> = f64::EPSILON / 1024.0..=1024.0 * f64::EPSILON;

/// The values that an array had at the permutations of one index.
#[derive(Debug, Clone, Copy)]
pub struct Permutations<'a> {
    index: &'a [usize],
    mean: f64,
    root_mean_square: f64,
}

impl<'a> Permutations<'a> {
    /// The permutations of a sorted index, from the mean and the root mean square of their values.
    pub fn new(index: &'a [usize], mean: f64, root_mean_square: f64) -> Self {
        Self { index, mean, root_mean_square }
    }

    /// The share of their norm that is lost in their mean.
    fn share(&self) -> f64 {
        (1.0 - (self.mean / self.root_mean_square).powi(2)).max(0.0).sqrt()
    }
}

/// What averaging over permutations took from an array, where that is more than rounding.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Discarded {
    /// ‖A - S‖ / ‖A‖ in the Frobenius norm, for the array A and its symmetric part S.
    pub share: f64,
    /// The sorted index of the entry that loses most beside the entries of its own variables.
    pub entry: Vec<usize>,
    /// The share of the norm of that entry's permutations that is lost. A huge entry elsewhere makes
    /// [`share`](Self::share) small, but not this.
    pub entry_share: f64,
    /// Whether the array was nonzero only at sorted indices, or only at reverse-sorted ones. It then
    /// probably stood for its mirrored form, and the mean has shrunk its entries.
    pub is_triangle: bool,
}

impl Discarded {
    /// A smaller share is taken for rounding. Numbers printed to three digits stay below it.
    pub const LEAST_SHARE: f64 = 0.01;

    /// Measures the loss, and returns `None` if it is only rounding. Each call of `for_each` must
    /// visit each sorted index at most once, and may leave out zeros.
    ///
    /// # Panics
    /// If an index is not below `dim`.
    pub fn measure(
        dim: usize,
        is_triangle: bool,
        for_each: impl Fn(&mut dyn FnMut(Permutations<'_>)),
    ) -> Option<Self> {
        let least = if is_triangle { NOISE } else { Self::LEAST_SHARE };
        let sizes = Sizes::new(dim, least, &for_each)?;
        let (mut lost, mut whole) = (0.0, 0.0);
        let (mut worst, mut entry, mut entry_share) = (0.0, Vec::new(), 0.0);
        for_each(&mut |one| {
            if one.root_mean_square == 0.0 {
                return;
            }
            let (size, share) = (one.root_mean_square, one.share());
            let square = sorted_multiplicity(one.index) * (size / sizes.largest).powi(2);
            (lost, whole) = (lost + share * share * square, whole + square);
            let relative = share * size / sizes.around(one.index).max(size);
            if relative > worst && share * size > NOISE * sizes.typical {
                (worst, entry, entry_share) = (relative, one.index.to_vec(), share);
            }
        });
        let share = (lost / whole).sqrt();
        let is_much = share.max(worst) >= least && !entry.is_empty();
        is_much.then_some(Self { share, entry, entry_share, is_triangle })
    }
}

/// The sizes that a loss is compared with.
struct Sizes {
    largest: f64,
    /// The largest entry of each variable. The largest entry of the whole array counts as the second
    /// largest, so that it hides nothing.
    of_variables: Vec<f64>,
    /// The upper median of those that are not zero.
    typical: f64,
}

impl Sizes {
    /// Returns `None` if no entry loses the share `least`, or if the array is one entry and noise.
    fn new(
        dim: usize,
        least: f64,
        for_each: &impl Fn(&mut dyn FnMut(Permutations<'_>)),
    ) -> Option<Self> {
        let (mut largest, mut second, mut of_variables) = (0.0_f64, 0.0_f64, vec![0.0_f64; dim]);
        let (mut off_diagonal, mut differing) = (0_usize, 0_usize);
        let mut largest_agrees = true;
        for_each(&mut |one| {
            let (size, differs) = (one.root_mean_square, one.share() >= least);
            if size > largest {
                largest_agrees = !differs;
            }
            (largest, second) = (largest.max(size), second.max(largest.min(size)));
            one.index.iter().for_each(|&i| of_variables[i] = of_variables[i].max(size));
            off_diagonal += usize::from(one.index.first() != one.index.last());
            differing += usize::from(differs);
        });
        let is_noise = largest_agrees
            && ROUNDED_ZERO.contains(&(second / largest))
            && 2 * differing >= off_diagonal;
        if differing == 0 || is_noise {
            return None;
        }
        of_variables.iter_mut().for_each(|size| *size = size.min(second));
        let mut used: Vec<f64> = of_variables.iter().copied().filter(|&size| size > 0.0).collect();
        used.sort_unstable_by(f64::total_cmp);
        Some(Self {
            largest,
            typical: used.get(used.len() / 2).copied().unwrap_or(0.0),
            of_variables,
        })
    }

    fn around(&self, index: &[usize]) -> f64 {
        index.iter().map(|&i| self.of_variables[i]).fold(f64::MAX, f64::min)
    }
}

/// As [`f64::hypot`], which is called only where the squares leave the range, since it is slow.
#[inline]
pub(super) fn hypot(a: f64, b: f64) -> f64 {
    let squares = a * a + b * b;
    if squares.is_normal() || a == 0.0 && b == 0.0 { squares.sqrt() } else { a.hypot(b) }
}
