//! Many dense tensors of one shape, from one array.

use std::fmt;

use symtensor::support::{ROUNDING, max_abs};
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
    /// For a small item, the number of the unique entry at each position. Otherwise empty.
    ranks: Vec<usize>,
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
        Ok(Self { count, order, dim, values, notation, symmetry, ranks })
    }

    /// The unique entries of an item that is symmetric to within the rounding of `f64`, found without
    /// index arithmetic. Any other is left to the full check.
    fn unique_entries(&self, array: &[f64]) -> Option<Vec<f64>> {
        // Packing adds a few numbers of padding.
        let (mut unique, mut widest) = (Vec::with_capacity(self.ranks.last()? + 9), 0);
        for (&rank, &entry) in self.ranks.iter().zip(array) {
            match unique.get(rank) {
                Some(first) => widest = f64::abs(entry - first).to_bits().max(widest),
                None => unique.push(entry),
            }
        }
        let share = if self.symmetry == Symmetry::CheckWithin(0.0) { 0.0 } else { ROUNDING };
        // The bits of a size order as it does, with NaN above all.
        (f64::from_bits(widest) <= share * max_abs(&unique)).then_some(unique)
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
        if index >= self.count {
            return Err(Error::new(ErrorKind::Shape, format!("there is no item {index}")));
        }
        let pack = |array: &[f64]| match self.unique_entries(array) {
            Some(unique) => PackedTensor::from_unique(self.order, self.dim, unique),
            None => PackedTensor::from_dense(self.order, self.dim, array, self.symmetry),
        };
        let len = self.values.len() / self.count;
        let packed = match self.notation.is_reversed() {
            true => {
                pack(&self.values[index..].iter().step_by(self.count).copied().collect::<Vec<_>>())
            }
            false => pack(&self.values[index * len..][..len]),
        };
        packed.map_err(|error| self.notation.explain(error))
    }
}

impl fmt::Debug for Stack {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { count, order, dim, .. } = self;
        write!(f, "Stack {{ count: {count}, order: {order}, dim: {dim}, .. }}")
    }
}
