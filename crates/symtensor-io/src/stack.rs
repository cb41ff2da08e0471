//! Many dense tensors of one shape, from one array.

use std::borrow::Cow;
use std::fmt;

use symtensor::{Discarded, PackedTensor, Symmetry};

use crate::averaging::{self, COPY_ENTRIES};
use crate::binary::{Array, cube, describe};
use crate::error::Notation;
use crate::{Error, ErrorKind, Note, ReadOptions, Tensor};

/// Items of up to this many dense entries are packed through tables of positions. For larger ones,
/// `PackedTensor::from_dense` is just as fast and needs no table.
const LARGEST_TABULATED: usize = 1 << 16;

/// Many dense tensors of one shape, held in memory as they were in the file.
#[derive(Clone)]
pub struct Stack {
    count: usize,
    order: usize,
    dim: usize,
    values: Vec<f64>,
    notation: Notation,
    symmetry: Symmetry,
    /// For each unique entry, its first position in a dense item. This table and the next are empty
    /// if the items are large, or if there is only one.
    first_positions: Vec<usize>,
    /// For each position in a dense item, the first position that holds the same unique entry.
    representatives: Vec<usize>,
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
        if count > 1 && values.len() / count <= LARGEST_TABULATED {
            // Unpacking the tensor with the unique entries 0, 1, 2, … gives the rank at each position.
            let numbers: Vec<f64> =
                (0..symtensor::unique_len(order, dim)?).map(|rank| rank as f64).collect();
            ranks.extend(
                PackedTensor::from_unique(order, dim, numbers)?
                    .to_dense()?
                    .into_iter()
                    .map(|rank| rank as usize),
            );
        }
        let mut first_positions = Vec::new();
        for (position, &rank) in ranks.iter().enumerate() {
            first_positions.extend((rank == first_positions.len()).then_some(position));
        }
        let representatives = ranks.iter().map(|&rank| first_positions[rank]).collect();
        Ok(Self { count, order, dim, values, notation, symmetry, first_positions, representatives })
    }

    /// Copies an item's unique entries by the tables, and returns whether the item is finite and
    /// symmetric to within each entry's own rounding. If not, the caller must use [`pack`](Self::pack).
    fn write_symmetric(&self, array: &[f64], stride: usize, unique: &mut [f64]) -> bool {
        let is_symmetric =
            self.agrees_within(self.symmetry.rounding().unwrap_or(0.0), array, stride);
        unique
            .iter_mut()
            .zip(&self.first_positions)
            .for_each(|(to, first)| *to = array[first * stride]);
        is_symmetric
    }

    /// Whether the tables show that the permutations of each entry differ by at most this fraction.
    fn agrees_within(&self, rounding: f64, array: &[f64], stride: usize) -> bool {
        // An entry that is not finite fails, at the latest when it is compared with itself.
        let agrees = |first: usize, entry: &f64| {
            (entry - array[first]).abs() <= rounding * entry.abs().min(f64::MAX)
        };
        let representatives = self.representatives.iter();
        let is_symmetric = match stride {
            1 => representatives.zip(array).fold(true, |all, (&first, x)| all & agrees(first, x)),
            _ => representatives
                .zip(array.iter().step_by(stride))
                .fold(true, |all, (first, x)| all & agrees(first * stride, x)),
        };
        is_symmetric && !self.representatives.is_empty()
    }

    /// The slice that begins at an item's first entry, and the stride between its entries.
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

    fn pack(&self, array: &[f64], stride: usize) -> Result<PackedTensor, Error> {
        let array = match stride {
            1 => Cow::Borrowed(array),
            _ => array.iter().step_by(stride).copied().collect(),
        };
        PackedTensor::from_dense(self.order, self.dim, &array, self.symmetry)
            .map_err(|error| self.notation.explain(error))
    }

    /// The doubt about the items from which [`symmetrize`](ReadOptions::symmetrize) discards more than
    /// rounding. It describes the worst, and a triangle before any other. The readers of files put
    /// it among their notes; ask for it after [`from_array`](Self::from_array).
    pub fn asymmetry_note(&self) -> Option<Note> {
        /// Each doubtful item is packed on this thread, so the search ends after this many.
        const MOST_COUNTED: usize = 1000;
        if self.symmetry != Symmetry::Symmetrize {
            return None;
        }
        let loss = |item| {
            let (array, stride) = self.locate(item).ok()?;
            if self.agrees_within(Discarded::LEAST_SHARE, array, stride) {
                return None;
            }
            Some((item, self.pack(array, stride).ok()?.discarded()?.clone()))
        };
        let losses: Vec<_> = (0..self.count).filter_map(loss).take(MOST_COUNTED).collect();
        let (item, worst) = losses.iter().rev().max_by(|(_, a), (_, b)| {
            a.is_triangle.cmp(&b.is_triangle).then(a.share.total_cmp(&b.share))
        })?;
        let subject = match losses.len() {
            1 => format!("item {item}"),
            MOST_COUNTED => format!("item {item} (of at least {MOST_COUNTED} asymmetric items)"),
            count => format!("item {item} (the worst of {count} asymmetric items)"),
        };
        Some(Note::Doubt(averaging::doubt(&subject, worst, COPY_ENTRIES)))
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
        let ((array, stride), mut unique) =
            (self.locate(index)?, vec![0.0; self.first_positions.len()]);
        match self.write_symmetric(array, stride, &mut unique) {
            true => Ok(PackedTensor::from_unique(self.order, self.dim, unique)?),
            false => self.pack(array, stride),
        }
    }

    /// Writes the unique entries of an item, in lexicographic order. That is faster than
    /// [`item`](Self::item), since a small symmetric item needs no allocation.
    ///
    /// # Errors
    /// As [`item`](Self::item), and if `unique` has the wrong length.
    pub fn write_item(&self, index: usize, unique: &mut [f64]) -> Result<(), Error> {
        let (array, stride) = self.locate(index)?;
        if unique.len() == self.first_positions.len() && self.write_symmetric(array, stride, unique)
        {
            return Ok(());
        }
        let item = self.pack(array, stride)?;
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
