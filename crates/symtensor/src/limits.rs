//! The largest shapes and sizes.

/// The largest order. Multiplicities, which reach m!, stay far from overflow below it.
pub const MAX_ORDER: usize = 128;
/// The largest dimension.
pub const MAX_DIM: usize = 1 << 30;
/// The most entries that a packed tensor or a dense array may hold.
pub const MAX_UNIQUE_ENTRIES: u64 = 1 << 33;
