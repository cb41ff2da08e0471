//! Many dense tensors of one shape, from one array.

use std::fmt;

use symtensor::{PackedTensor, Symmetry};

use crate::binary::{Array, cube, describe};
use crate::error::Notation;
use crate::{Error, ErrorKind, ReadOptions, Tensor};

/// Many dense tensors of one shape, held in memory as they were in the file.
#[derive(Clone)]
pub struct Stack {
    count: usize,
    order: usize,
    dim: usize,
    values: Vec<f64>,
    notation: Notation,
    symmetry: Symmetry,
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
        let item = array.shape.get(1..).unwrap_or_default();
        if item.len() < 2 || item.iter().any(|&side| side != item[0]) {
            let message = format!(
                "a stack has the shape count×n×…×n, with at least two equal sides, but this array is {}",
                describe(&array.shape)
            );
            return Err(Error::new(ErrorKind::Shape, message));
        }
        let (count, (order, dim)) = (array.shape[0], cube(item)?);
        let (notation, symmetry) = (array.notation, array.symmetry(options));
        Ok(Self { count, order, dim, values: array.into_vec()?, notation, symmetry })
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
        let pack =
            |array: &[f64]| PackedTensor::from_dense(self.order, self.dim, array, self.symmetry);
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
