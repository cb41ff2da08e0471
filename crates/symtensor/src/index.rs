//! Counting, ranking and walking sorted multi-indices.

use crate::Error;
use crate::error::check_len;
use crate::limits::{MAX_DIM, MAX_ORDER, MAX_UNIQUE_ENTRIES};

/// One unique entry of a tensor.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    /// The index, in ascending order.
    pub index: Vec<usize>,
    /// The value at every permutation of the index.
    pub value: f64,
    /// The number of distinct permutations of the index.
    pub multiplicity: f64,
}

/// The number of unique entries of a symmetric tensor, C(n+m-1, m).
///
/// # Errors
/// If the order, the dimension or the count is past its limit.
pub fn unique_len(order: usize, dim: usize) -> Result<usize, Error> {
    check_shape(order, dim)?;
    let mut count: u128 = 1;
    for k in 0..order {
        count = count * (dim + k) as u128 / (k + 1) as u128;
        if count > u128::from(MAX_UNIQUE_ENTRIES).min(usize::MAX as u128 / 16) {
            return Err(packed_too_large(order, dim));
        }
    }
    Ok(count as usize)
}

/// The number of distinct permutations of an index, m! / ∏ (repeats)!. It is exact up to 2⁵³.
pub fn multiplicity(index: &[usize]) -> f64 {
    if index.is_sorted() {
        return sorted_multiplicity(index);
    }
    let mut sorted = index.to_vec();
    sorted.sort_unstable();
    sorted_multiplicity(&sorted)
}

#[inline]
pub(crate) fn sorted_multiplicity<T: PartialEq>(index: &[T]) -> f64 {
    let (mut count, mut run) = (1.0, 1.0);
    for position in 1..index.len() {
        count *= (position + 1) as f64;
        if index[position] == index[position - 1] {
            run += 1.0;
            count /= run;
        } else {
            run = 1.0;
        }
    }
    count
}

pub(crate) fn packed_too_large(order: usize, dim: usize) -> Error {
    let entries = (0..order).map(|k| (dim + k) as f64 / (k + 1) as f64).product();
    Error::TooLarge { order, dim, entries }
}

/// Checks an order and a dimension against their limits, as every tensor's constructor should.
///
/// # Errors
/// If the order is not from 2 to [`MAX_ORDER`], or the dimension not from 1 to [`MAX_DIM`].
pub fn check_shape(order: usize, dim: usize) -> Result<(), Error> {
    if !(2..=MAX_ORDER).contains(&order) {
        return Err(Error::Order(order));
    }
    if !(1..=MAX_DIM).contains(&dim) {
        return Err(Error::Dim(dim));
    }
    Ok(())
}

/// A zeroed n^m array.
pub(crate) fn dense_zeros(order: usize, dim: usize) -> Result<Vec<f64>, Error> {
    let entries = (dim as f64).powi(order as i32);
    let mut array = Vec::new();
    if entries > MAX_UNIQUE_ENTRIES as f64 || array.try_reserve_exact(entries as usize).is_err() {
        return Err(Error::TooLarge { order, dim, entries });
    }
    array.resize(entries as usize, 0.0);
    Ok(array)
}

/// Checks a user's index and returns it in ascending order.
pub(crate) fn sorted(order: usize, dim: usize, index: &[usize]) -> Result<Vec<usize>, Error> {
    check_len("length of the index", order, index.len())?;
    let mut sorted = index.to_vec();
    if index.iter().any(|&i| i >= dim) {
        return Err(Error::OutOfRange { index: sorted, dim });
    }
    sorted.sort_unstable();
    Ok(sorted)
}

/// Steps to the next sorted index in lexicographic order; the last one stays.
#[inline]
pub(crate) fn advance_sorted(index: &mut [usize], dim: usize) {
    if let Some(position) = index.iter().rposition(|&i| i + 1 < dim) {
        let next = index[position] + 1;
        index[position..].fill(next);
    }
}

/// Steps to the next index in row-major order, and returns false on wrapping round to the first.
#[inline]
pub(crate) fn advance_dense(index: &mut [usize], dim: usize) -> bool {
    for i in index.iter_mut().rev() {
        *i += 1;
        if *i < dim {
            return true;
        }
        *i = 0;
    }
    false
}

/// The number of monomials of each degree in each number of variables.
#[derive(Debug, Clone)]
pub(crate) struct Counts {
    pub order: usize,
    pub dim: usize,
    table: Vec<usize>,
}

impl Counts {
    /// The shape must have passed [`unique_len`].
    pub fn new(order: usize, dim: usize) -> Self {
        let width = dim + 1;
        let mut table = vec![0; (order + 1) * width];
        table[..width].fill(1);
        for degree in 1..=order {
            for at in degree * width + 1..(degree + 1) * width {
                table[at] = table[at - 1] + table[at - width];
            }
        }
        Self { order, dim, table }
    }

    /// The number of monomials of this degree in this many variables.
    #[inline(always)]
    pub fn get(&self, degree: usize, variables: usize) -> usize {
        self.table[degree * (self.dim + 1) + variables]
    }

    /// [`Self::get`] at this degree, for 0 to n variables.
    #[inline(always)]
    pub fn of_degree(&self, degree: usize) -> &[usize] {
        &self.table[degree * (self.dim + 1)..][..=self.dim]
    }

    /// The number of monomials of a degree in all the variables.
    #[inline(always)]
    pub fn all(&self, degree: usize) -> usize {
        self.get(degree, self.dim)
    }

    /// What the value `i`, at `position` of a sorted index, adds to [`Self::slot`].
    #[inline(always)]
    pub fn term(&self, position: usize, i: usize) -> usize {
        self.get(self.order - position, self.dim - 1 - i)
    }

    /// The *slot* of a sorted index, which is its position in packed storage: the number of sorted
    /// indices that follow it in lexicographic order.
    #[inline]
    pub fn slot(&self, sorted: &[usize]) -> usize {
        sorted.iter().enumerate().map(|(position, &i)| self.term(position, i)).sum()
    }

    /// Writes the slots of a *fibre*: the n entries whose index is `prefix` followed by each of the n
    /// variables in turn. `sorted` is working memory.
    pub fn fibre_slots(&self, prefix: &[usize], sorted: &mut Vec<usize>, slots: &mut [usize]) {
        sorted.clear();
        sorted.extend_from_slice(prefix);
        sorted.sort_unstable();
        let mut rest: usize = sorted.iter().enumerate().map(|(p, &i)| self.term(p + 1, i)).sum();
        let mut position = 0;
        for (last, slot) in slots.iter_mut().enumerate() {
            while let Some(&i) = sorted.get(position).filter(|&&i| i < last) {
                rest = rest + self.term(position, i) - self.term(position + 1, i);
                position += 1;
            }
            *slot = rest + self.term(position, last);
        }
    }
}
