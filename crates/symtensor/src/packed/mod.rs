//! Packed storage.
//!
//! The kernels want the coefficients of the form (entry times multiplicity) in colexicographic
//! order. With the variables numbered backwards that is the lexicographic order reversed, so the
//! entry of lexicographic rank r lives in slot `len - 1 - r`.

mod asymmetry;
mod batch;
mod blocks;
mod contract;
mod dense;
mod discarded;
mod single;
mod triangle;

use std::fmt;
use std::sync::Arc;

pub use asymmetry::find_asymmetry;
pub use dense::{DenseBuilder, Symmetry};
pub use discarded::{Discarded, Permutations};

use beig_linalg::{prefer_huge_pages, vectorized};

use crate::error::{check_finite, check_len, check_vector};
use crate::index::{Counts, advance_sorted, packed_too_large, sorted, sorted_multiplicity};
use crate::scratch::LINE;
use crate::{Entry, Error, ExactForm, InstructionSet, unique_len};

/// A dense symmetric tensor that stores each unique entry once, in 9 bytes.
///
/// Unique entries are given and returned in lexicographic order of the sorted index (000, 001, …,
/// 011, …), as in Tensor Toolbox's `symtensor`. Values come back exactly as they were given.
#[derive(Clone)]
pub struct PackedTensor {
    counts: Counts,
    /// Entry times multiplicity, then [`LINE`] zeros so that kernels may read past a row's end.
    coefficients: Vec<f64>,
    /// How many units in the last place each entry lies from coefficient / multiplicity.
    corrections: Vec<i8>,
    instruction_set: InstructionSet,
    pub(crate) exact_form: Option<Arc<dyn ExactForm>>,
    doubtful_entry: Option<Vec<usize>>,
    discarded: Option<Box<Discarded>>,
}

/// An empty vector with room for the coefficients and their padding.
fn reserve(order: usize, dim: usize) -> Result<(Vec<f64>, usize), Error> {
    let len = unique_len(order, dim)?;
    let mut values = Vec::new();
    values.try_reserve_exact(len + LINE).map_err(|_| packed_too_large(order, dim))?;
    prefer_huge_pages(&mut values);
    Ok((values, len))
}

/// The coefficient and the correction that store `value` at a sorted index.
#[inline]
fn encode(index: &[usize], value: f64) -> Result<(f64, i8), Error> {
    let (coefficient, correction) = multiply(value, sorted_multiplicity(index));
    if !coefficient.is_finite() {
        let index = index.to_vec();
        return Err(match value.is_finite() {
            true => Error::Overflow { index, value },
            false => Error::NotFinite { what: "entry", index, value },
        });
    }
    Ok((coefficient, correction))
}

/// The coefficient, and the correction with which [`PackedTensor::decode`] recovers `value`
/// exactly.
#[inline(always)]
fn multiply(value: f64, multiplicity: f64) -> (f64, i8) {
    let coefficient = value * multiplicity;
    (coefficient, value.to_bits().wrapping_sub((coefficient / multiplicity).to_bits()) as i8)
}

impl PackedTensor {
    /// The zero tensor.
    ///
    /// # Errors
    /// If the shape is past a limit or does not fit in memory, as for every constructor.
    pub fn zeros(order: usize, dim: usize) -> Result<Self, Error> {
        Self::from_fn(order, dim, |_| 0.0)
    }

    /// The tensor with these unique entries, in lexicographic order. A `Vec` is reused in place.
    ///
    /// # Errors
    /// If there are not C(n+m-1, m) values, or one is not finite.
    pub fn from_unique(
        order: usize,
        dim: usize,
        values: impl Into<Vec<f64>>,
    ) -> Result<Self, Error> {
        let mut values = values.into();
        check_len("number of unique entries", unique_len(order, dim)?, values.len())?;
        values.reverse();
        Self::from_slots(Counts::new(order, dim), values)
    }

    /// The tensor whose entries are `entry(index)`, called once for each sorted index in
    /// lexicographic order.
    ///
    /// # Errors
    /// If a value is not finite.
    pub fn from_fn(
        order: usize,
        dim: usize,
        mut entry: impl FnMut(&[usize]) -> f64,
    ) -> Result<Self, Error> {
        let (mut values, len) = reserve(order, dim)?;
        let mut index = vec![0; order];
        for _ in 0..len {
            values.push(entry(&index));
            advance_sorted(&mut index, dim);
        }
        Self::from_unique(order, dim, values)
    }

    /// The tensor whose form A xᵐ is a polynomial with these `(exponents, coefficient)` terms.
    /// Terms with the same exponents add up.
    ///
    /// ```
    /// // 3x²y - 2y³
    /// let a = symtensor::PackedTensor::from_polynomial(3, 2, [([2, 1], 3.0), ([0, 3], -2.0)])?;
    /// assert_eq!(a.get(&[0, 1, 0])?, 1.0);
    /// # Ok::<(), symtensor::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a term does not have `dim` exponents that sum to `order`, or is not finite.
    pub fn from_polynomial<E: AsRef<[usize]>>(
        order: usize,
        dim: usize,
        terms: impl IntoIterator<Item = (E, f64)>,
    ) -> Result<Self, Error> {
        let mut tensor = Self::zeros(order, dim)?;
        for (exponents, coefficient) in terms {
            let exponents = exponents.as_ref();
            check_len("number of exponents in a term", dim, exponents.len())?;
            let degree = exponents.iter().fold(0, |sum: usize, &e| sum.saturating_add(e));
            check_len("degree of a term", order, degree)?;
            let index: Vec<usize> =
                (0..dim).flat_map(|i| std::iter::repeat_n(i, exponents[i])).collect();
            tensor.set(&index, tensor.get(&index)? + coefficient / sorted_multiplicity(&index))?;
        }
        Ok(tensor)
    }

    /// Builds the tensor from its entries in slot order, turning them into coefficients in place.
    fn from_slots(counts: Counts, mut values: Vec<f64>) -> Result<Self, Error> {
        let (order, dim, len) = (counts.order, counts.dim, values.len());
        let mut corrections = Vec::new();
        let reserved = corrections.try_reserve_exact(len).and(values.try_reserve_exact(LINE));
        reserved.map_err(|_| packed_too_large(order, dim))?;
        corrections.resize(len, 0);
        // A run of entries differs only in the last index, and all but its first share a multiplicity.
        let (mut index, mut end) = (vec![0; order], len);
        while end > 0 {
            let (first, start) = (end - 1, end - (dim - index[order - 1]));
            (values[first], corrections[first]) = encode(&index, values[first])?;
            index[order - 1] = dim - 1;
            // At a high order most runs are empty, and a multiplicity is costly.
            let multiplicity = if start < first { sorted_multiplicity(&index) } else { 1.0 };
            let run = &mut values[start..first];
            if !run.iter().fold(true, |all, value| all & (value * multiplicity).is_finite()) {
                for (back, &value) in run.iter().enumerate().rev() {
                    index[order - 1] = dim - 1 - back;
                    encode(&index, value)?;
                }
            }
            vectorized(
                run.len(),
                #[inline(always)]
                || {
                    for (value, correction) in run.iter_mut().zip(&mut corrections[start..first]) {
                        (*value, *correction) = multiply(*value, multiplicity);
                    }
                },
            );
            advance_sorted(&mut index, dim);
            end = start;
        }
        values.resize(len + LINE, 0.0);
        let instruction_set = InstructionSet::fastest();
        Ok(Self {
            counts,
            coefficients: values,
            corrections,
            instruction_set,
            exact_form: None,
            doubtful_entry: None,
            discarded: None,
        })
    }

    #[inline]
    fn decode(&self, slot: usize, multiplicity: f64) -> f64 {
        let near = self.coefficients[slot] / multiplicity;
        f64::from_bits(near.to_bits().wrapping_add_signed(self.corrections[slot].into()))
    }

    /// The entry at any permutation of an index.
    ///
    /// # Errors
    /// If the index has the wrong length or is out of range.
    pub fn get(&self, index: &[usize]) -> Result<f64, Error> {
        let index = sorted(self.counts.order, self.counts.dim, index)?;
        Ok(self.decode(self.counts.slot(&index), sorted_multiplicity(&index)))
    }

    /// Sets the entry at every permutation of an index.
    ///
    /// # Errors
    /// If the index is invalid or the value is not finite. The tensor is then unchanged.
    pub fn set(&mut self, index: &[usize], value: f64) -> Result<(), Error> {
        let index = sorted(self.counts.order, self.counts.dim, index)?;
        let slot = self.counts.slot(&index);
        (self.coefficients[slot], self.corrections[slot]) = encode(&index, value)?;
        self.exact_form = None;
        Ok(())
    }

    /// The unique entries with their indices and multiplicities, in lexicographic order.
    pub fn entries(&self) -> Entries<'_> {
        Entries { tensor: self, index: vec![0; self.counts.order], left: self.corrections.len() }
    }

    /// The values of the unique entries, in lexicographic order.
    pub fn values(&self) -> impl ExactSizeIterator<Item = f64> + '_ {
        let mut entries = self.entries();
        (0..entries.left).map(move |_| entries.step().0)
    }

    /// The Frobenius norm of the full array.
    pub fn norm(&self) -> f64 {
        let largest = self.values().fold(f64::MIN_POSITIVE, |most, value| value.abs().max(most));
        let mut entries = self.entries();
        let squares = (0..entries.left).map(|_| {
            let (value, multiplicity) = entries.step();
            multiplicity * (value / largest).powi(2)
        });
        largest * squares.sum::<f64>().sqrt()
    }

    /// The tensor `factor` · A.
    ///
    /// # Errors
    /// If an entry of the result is not finite.
    pub fn scaled(&self, factor: f64) -> Result<Self, Error> {
        self.with_values(self.values().map(|value| factor * value))
    }

    /// The tensor A + `factor` · `other`.
    ///
    /// # Errors
    /// If the shapes differ, or an entry of the result is not finite.
    pub fn add_scaled(&self, factor: f64, other: &Self) -> Result<Self, Error> {
        check_len("order of the added tensor", self.counts.order, other.counts.order)?;
        check_len("dimension of the added tensor", self.counts.dim, other.counts.dim)?;
        self.with_values(self.values().zip(other.values()).map(|(a, b)| a + factor * b))
    }

    fn with_values(&self, values: impl Iterator<Item = f64>) -> Result<Self, Error> {
        let (mut stored, _) = reserve(self.counts.order, self.counts.dim)?;
        stored.extend(values);
        let tensor = Self::from_unique(self.counts.order, self.counts.dim, stored)?;
        Ok(Self { instruction_set: self.instruction_set, ..tensor })
    }

    /// The unique entries of A xᵏ, a symmetric tensor of order m - k, in lexicographic order.
    ///
    /// That is n numbers for k = m - 1, and one for k = m.
    ///
    /// # Errors
    /// If `x` has the wrong length or is not finite, `k` exceeds the order, or the result overflows.
    pub fn contract(&self, x: &[f64], k: usize) -> Result<Vec<f64>, Error> {
        let Counts { order, dim, .. } = self.counts;
        check_vector(dim, x)?;
        check_len("largest number of contractions", order, k.max(order))?;
        let mut values: Vec<f64> = self.values().collect();
        let (mut sorted, mut slots) = (Vec::new(), vec![0; dim]);
        for left in (order - k..order).rev() {
            let counts = Counts::new(left + 1, dim);
            let mut index = vec![0; left];
            let contracted = (0..counts.all(left)).map(|_| {
                counts.fibre_slots(&index, &mut sorted, &mut slots);
                advance_sorted(&mut index, dim);
                slots.iter().zip(x).map(|(slot, x)| values[values.len() - 1 - slot] * x).sum()
            });
            values = contracted.collect();
        }
        check_finite("contracted entry", &values)?;
        Ok(values)
    }

    /// The instruction set that the kernels use: the fastest available, unless it was set.
    pub fn instruction_set(&self) -> InstructionSet {
        self.instruction_set
    }

    /// Makes the kernels use an instruction set, to compare speeds or results.
    ///
    /// # Errors
    /// If this processor lacks it.
    pub fn set_instruction_set(&mut self, instruction_set: InstructionSet) -> Result<(), Error> {
        if !instruction_set.is_available() {
            return Err(Error::Unsupported(instruction_set));
        }
        self.instruction_set = instruction_set;
        Ok(())
    }
}

impl PartialEq for PackedTensor {
    fn eq(&self, other: &Self) -> bool {
        (self.counts.order, self.counts.dim) == (other.counts.order, other.counts.dim)
            && self.values().eq(other.values())
    }
}

impl fmt::Debug for PackedTensor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 256;
        f.debug_struct("PackedTensor")
            .field("order", &self.counts.order)
            .field("dim", &self.counts.dim)
            .field("first_values", &self.values().take(SHOWN).collect::<Vec<_>>())
            .finish_non_exhaustive()
    }
}

/// The iterator of [`PackedTensor::entries`].
#[derive(Debug, Clone)]
pub struct Entries<'a> {
    tensor: &'a PackedTensor,
    index: Vec<usize>,
    left: usize,
}

impl Entries<'_> {
    /// The next value and its multiplicity.
    #[inline]
    fn step(&mut self) -> (f64, f64) {
        self.left -= 1;
        let multiplicity = sorted_multiplicity(&self.index);
        advance_sorted(&mut self.index, self.tensor.counts.dim);
        (self.tensor.decode(self.left, multiplicity), multiplicity)
    }
}

impl Iterator for Entries<'_> {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        (self.left > 0).then(|| {
            let index = self.index.clone();
            let (value, multiplicity) = self.step();
            Entry { index, value, multiplicity }
        })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.left, Some(self.left))
    }
}

impl ExactSizeIterator for Entries<'_> {}
