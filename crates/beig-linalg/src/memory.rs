//! Large arrays, whose allocation may fail.

/// An array could not be allocated.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("there is not enough memory for an array of {len} numbers")]
#[non_exhaustive]
pub struct OutOfMemory {
    /// The length that was asked for.
    pub len: usize,
}

/// Three vectors of the operator's dimension, which a caller lends to an iterative method.
pub type WorkVectors<'a> = [&'a mut [f64]; 3];

/// Room for an array, or an error where `vec!` would abort.
fn reserve(len: usize) -> Result<Vec<f64>, OutOfMemory> {
    let mut array = Vec::new();
    array.try_reserve_exact(len).map_err(|_| OutOfMemory { len })?;
    prefer_huge_pages(&mut array);
    Ok(array)
}

/// An array of `len` zeros.
///
/// # Errors
/// If the memory cannot be had.
pub fn zeros(len: usize) -> Result<Vec<f64>, OutOfMemory> {
    let mut array = reserve(len)?;
    array.resize(len, 0.0);
    Ok(array)
}

/// A copy of `values`.
///
/// # Errors
/// If the memory cannot be had.
pub fn copy(values: &[f64]) -> Result<Vec<f64>, OutOfMemory> {
    let mut array = reserve(values.len())?;
    array.extend_from_slice(values);
    Ok(array)
}

/// Gives a buffer this length, with unspecified values.
///
/// # Errors
/// If the memory cannot be had.
pub fn resize(buffer: &mut Vec<f64>, len: usize) -> Result<(), OutOfMemory> {
    if buffer.capacity() < len {
        *buffer = zeros(len)?;
    }
    buffer.resize(len, 0.0);
    Ok(())
}

/// Asks Linux to back a large buffer with huge pages, as NumPy does, before it is first written.
/// That saves most of its page faults, and of the misses in address translation.
pub fn prefer_huge_pages<T>(buffer: &mut Vec<T>) {
    const HUGE_PAGE: usize = 1 << 21;
    let (start, bytes) = (buffer.as_mut_ptr().cast::<u8>(), buffer.capacity() * size_of::<T>());
    let skip = start.align_offset(HUGE_PAGE);
    let len = bytes.saturating_sub(skip) / HUGE_PAGE * HUGE_PAGE;
    if len > 0 {
        #[cfg(target_os = "linux")]
        #[allow(unsafe_code)]
        // SAFETY: the range lies inside the buffer's allocation, and this advice changes no content.
        unsafe {
            libc::madvise(start.wrapping_add(skip).cast(), len, libc::MADV_HUGEPAGE);
        }
    }
}

/// Whether this much memory could be had now. It asks, and gives the memory back untouched.
pub fn has_room(bytes: usize) -> bool {
    /// Smaller requests are granted unasked: a process that cannot have this much is failing anyway.
    const ALWAYS: usize = 1 << 24;
    let mut probe = Vec::<u8>::new();
    let has_room = bytes <= ALWAYS || probe.try_reserve_exact(bytes).is_ok();
    // Otherwise the compiler may drop the allocation, and its failure with it.
    std::hint::black_box(&mut probe);
    has_room
}
