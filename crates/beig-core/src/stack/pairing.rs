//! Checks that a stack and its B go together, before any item is solved.

use crate::error::Error;
use crate::problem::kind::KindName;

/// The shape of a stack of tensors, or of one tensor that all items share.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct StackShape {
    count: Option<usize>,
    order: usize,
    dim: usize,
}

impl StackShape {
    /// A tensor for each of `count` items.
    pub fn each(count: usize, order: usize, dim: usize) -> Self {
        Self { count: Some(count), order, dim }
    }

    /// One tensor for all items.
    pub fn shared(order: usize, dim: usize) -> Self {
        Self { count: None, order, dim }
    }

    /// Checks that `b` can be the B of this stack.
    ///
    /// # Errors
    /// If the numbers of items or the dimensions differ, or `kind` takes no B of that order.
    pub fn check_b(self, kind: KindName, b: Self) -> Result<(), Error> {
        let fault = match (self.count, b.count) {
            (Some(own), Some(count)) if own != count => {
                format!("B has {count} items, but the stack has {own}")
            }
            _ if b.dim != self.dim => {
                format!("B's dimension is {}, but the stack's is {}", b.dim, self.dim)
            }
            _ => return kind.check_b(Some(b.order)),
        };
        Err(Error::UnsuitableB(fault))
    }
}
