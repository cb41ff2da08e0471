//! The largest files, and the largest tensors in them.

/// The largest dimension that a file may declare or imply.
pub const MAX_FILE_DIM: usize = 10_000_000;
/// The largest text or MATLAB file, in bytes. These are read into memory whole.
pub const MAX_BUFFERED_BYTES: u64 = 4 << 30;
/// The most entries of an array that is [read whole](crate::read_array), zeros included.
pub const MAX_ARRAY_ENTRIES: usize = 1 << 28;
