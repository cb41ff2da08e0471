//! The interface between a source of many tensors and the solver of stacks.

/// Many symmetric tensors of one shape, whose entries are fetched one item at a time.
pub trait TensorStack: Sync {
    /// Why an item's entries could not be fetched.
    type Error: Send;

    /// The number of items.
    fn count(&self) -> usize;

    /// The order of each item.
    fn order(&self) -> usize;

    /// The dimension of each item.
    fn dim(&self) -> usize;

    /// Writes the unique entries of an item, in lexicographic order. Items count from 0.
    ///
    /// # Errors
    /// If this item is invalid. The other items can still be fetched.
    fn write_item(&self, index: usize, unique: &mut [f64]) -> Result<(), Self::Error>;
}
