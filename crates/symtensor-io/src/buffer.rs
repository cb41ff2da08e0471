//! Holds whole files in memory: checks their size, unpacks gzip, and reports a failed allocation.

use crate::error::{Error, ErrorKind};
use crate::limits::MAX_BUFFERED_BYTES;

pub(crate) fn check_len(len: u64) -> Result<(), Error> {
    if len <= MAX_BUFFERED_BYTES {
        return Ok(());
    }
    Err(Error::new(
        ErrorKind::TooLarge,
        "text, once unpacked, and MATLAB files are limited to 4 GiB; use .npy or .npz",
    ))
}

/// Reserves capacity for `len` bytes in all.
pub(crate) fn reserve(bytes: &mut Vec<u8>, len: u64) -> Result<(), Error> {
    check_len(len)?;
    let more = usize::try_from(len).unwrap_or(usize::MAX).saturating_sub(bytes.len());
    let message =
        || format!("its content needs {:.1} GB of memory, which cannot be had", len as f64 * 1e-9);
    bytes
        .try_reserve_exact(more.saturating_add(1))
        .map_err(|_| Error::new(ErrorKind::TooLarge, message()))
}

#[cfg(feature = "gzip")]
pub(crate) fn unpack(packed: &[u8]) -> Result<Vec<u8>, Error> {
    use std::io::Read;
    /// A small file may unpack to any size. Content past this length is therefore unpacked twice:
    /// first to measure it, and then into a buffer of that size.
    const ONE_PASS_BYTES: u64 = 1 << 27;
    let (decoder, mut bytes) = (|| flate2::bufread::MultiGzDecoder::new(packed), Vec::new());
    let mut first = decoder();
    if (first.by_ref().take(ONE_PASS_BYTES).read_to_end(&mut bytes)? as u64) < ONE_PASS_BYTES {
        return Ok(bytes);
    }
    let len =
        ONE_PASS_BYTES + std::io::copy(&mut first.take(MAX_BUFFERED_BYTES), &mut std::io::sink())?;
    bytes = Vec::new();
    reserve(&mut bytes, len)?;
    decoder().read_to_end(&mut bytes)?;
    Ok(bytes)
}

#[cfg(not(feature = "gzip"))]
pub(crate) fn unpack(_: &[u8]) -> Result<Vec<u8>, Error> {
    Err(Error::needs_feature("gzip"))
}
