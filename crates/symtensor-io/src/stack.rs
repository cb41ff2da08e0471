//! Many dense tensors of one shape, from one array.

use std::borrow::Cow;
use std::fmt;

use beig_linalg::max_abs;
use symtensor::{PackedTensor, Symmetry};

use crate::binary::{Array, cube, describe};
use crate::error::Notation;
use crate::{Error, ErrorKind, ReadOptions, Tensor};

/// A larger item is packed in blocks, as fast.
const LARGEST_RANKED: usize = 1 << 16;

/// Many dense tensors of one shape, held in memory as they were in the file.
#[derive(Clone)]
pub struct Stack {
    count: usize,
    order: usize,
    dim: usize,
    values: Vec<f64>,
    notation: Notation,
    symmetry: Symmetry,
    /// For a small item, the first position of each unique entry. Otherwise empty.
    firsts: Vec<usize>,
    /// For each position, the first that holds the same unique entry.
    sources: Vec<usize>,
}

/// What [`read_stack_or_tensor`](crate::read_stack_or_tensor) found.
#[derive(Debug, Clone)]
pub enum StackOrTensor {
    /// One tensor for each item.
    Stack(Stack),
    /// One tensor for all.
    Tensor(Tensor),
}

impl Stack {
    pub(crate) fn new(array: Array<'_>, options: &ReadOptions) -> Result<Self, Error> {
        let (shape, notation, symmetry) =
            (array.shape.clone(), array.notation, array.symmetry(options));
        Self::with_values(&shape, notation, symmetry, || array.into_vec())
    }

    /// The values are fetched only if the shape is right.
    pub(crate) fn with_values(
        shape: &[usize],
        notation: Notation,
        symmetry: Symmetry,
        values: impl FnOnce() -> Result<Vec<f64>, Error>,
    ) -> Result<Self, Error> {
        let item = shape.get(1..).unwrap_or_default();
        if item.len() < 2 || item.iter().any(|&side| side != item[0]) {
            let message = format!(
                "a stack has the shape count×n×…×n, with at least two equal sides, but this array is {}",
                describe(shape)
            );
            return Err(Error::new(ErrorKind::Shape, message));
        }
        let (count, (order, dim)) = (shape[0], cube(item)?);
        let (values, mut ranks) = (values()?, Vec::new());
        if count > 1 && values.len() / count <= LARGEST_RANKED && symmetry != Symmetry::Symmetrize {
            let numbers: Vec<f64> =
                (0..symtensor::unique_len(order, dim)?).map(|rank| rank as f64).collect();
            ranks.extend(
                PackedTensor::from_unique(order, dim, numbers)?
                    .to_dense()?
                    .into_iter()
                    .map(|rank| rank as usize),
            );
        }
        let mut firsts = Vec::new();
        for (position, &rank) in ranks.iter().enumerate() {
            firsts.extend((rank == firsts.len()).then_some(position));
        }
        let sources = ranks.iter().map(|&rank| firsts[rank]).collect();
        Ok(Self { count, order, dim, values, notation, symmetry, firsts, sources })
    }

    /// Writes the unique entries of an item that is symmetric to within the rounding of `f64`, with no
    /// index arithmetic. Any other is left to the full check.
    fn write_symmetric(&self, array: &[f64], step: usize, unique: &mut [f64]) -> bool {
        // The bits of a size order as it does, with NaN above all.
        let gap = |first: usize, entry: &f64| f64::abs(entry - array[first]).to_bits();
        let sources = self.sources.iter();
        let widest = match step {
            1 => sources.zip(array).map(|(&first, entry)| gap(first, entry)).max(),
            _ => {
                sources.zip(array.iter().step_by(step)).map(|(first, x)| gap(first * step, x)).max()
            }
        };
        unique.iter_mut().zip(&self.firsts).for_each(|(to, first)| *to = array[first * step]);
        let share =
            if self.symmetry == Symmetry::CheckWithin(0.0) { 0.0 } else { Symmetry::ROUNDING };
        widest.is_some_and(|widest| f64::from_bits(widest) <= share * max_abs(unique))
    }

    /// The values from an item's first on, and the distance between its entries.
    fn locate(&self, index: usize) -> Result<(&[f64], usize), Error> {
        if index >= self.count {
            return Err(Error::new(ErrorKind::Shape, format!("there is no item {index}")));
        }
        let len = self.values.len() / self.count;
        Ok(match self.notation.is_reversed() {
            true => (&self.values[index..], self.count),
            false => (&self.values[index * len..][..len], 1),
        })
    }

    fn pack(&self, array: &[f64], step: usize) -> Result<PackedTensor, Error> {
        let array = match step {
            1 => Cow::Borrowed(array),
            _ => array.iter().step_by(step).copied().collect(),
        };
        PackedTensor::from_dense(self.order, self.dim, &array, self.symmetry)
            .map_err(|error| self.notation.explain(error))
    }

    /// The number of items.
    pub fn len(&self) -> usize {
        self.count
    }

    /// Whether there are no items.
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// The order of each item.
    pub fn order(&self) -> usize {
        self.order
    }

    /// The dimension of each item.
    pub fn dim(&self) -> usize {
        self.dim
    }

    /// One item, counting from 0.
    ///
    /// # Errors
    /// If there is no such item, or it is not finite and symmetric.
    pub fn item(&self, index: usize) -> Result<PackedTensor, Error> {
        let ((array, step), mut unique) = (self.locate(index)?, vec![0.0; self.firsts.len()]);
        match self.write_symmetric(array, step, &mut unique) {
            true => Ok(PackedTensor::from_unique(self.order, self.dim, unique)?),
            false => self.pack(array, step),
        }
    }

    /// Writes the unique entries of an item, in lexicographic order. That is faster than
    /// [`item`](Self::item), since a small symmetric item needs no allocation.
    ///
    /// # Errors
    /// As [`item`](Self::item), and if `unique` has the wrong length.
    pub fn write_item(&self, index: usize, unique: &mut [f64]) -> Result<(), Error> {
        let (array, step) = self.locate(index)?;
        if unique.len() == self.firsts.len() && self.write_symmetric(array, step, unique) {
            return Ok(());
        }
        let item = self.pack(array, step)?;
        if item.values().len() != unique.len() {
            let message =
                format!("an item has {} unique entries, not {}", item.values().len(), unique.len());
            return Err(Error::new(ErrorKind::Shape, message));
        }
        unique.iter_mut().zip(item.values()).for_each(|(to, entry)| *to = entry);
        Ok(())
    }
}

impl symtensor::TensorStack for Stack {
    type Error = Error;

    fn count(&self) -> usize {
        self.count
    }

    fn order(&self) -> usize {
        self.order
    }

    fn dim(&self) -> usize {
        self.dim
    }

    fn write_item(&self, index: usize, unique: &mut [f64]) -> Result<(), Error> {
        Stack::write_item(self, index, unique)
    }
}

impl fmt::Debug for Stack {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { count, order, dim, .. } = self;
        write!(f, "Stack {{ count: {count}, order: {order}, dim: {dim}, .. }}")
    }
}
