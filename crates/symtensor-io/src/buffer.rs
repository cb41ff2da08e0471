//! Whole files in memory: the limit, gzip, and a refusal in place of a failed allocation.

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

/// Makes room for a content of this length.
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
    /// A longer content is measured before it is kept, since a small file may unpack to any size.
    const TRUSTED: u64 = 1 << 27;
    let (decoder, mut bytes) = (|| flate2::bufread::MultiGzDecoder::new(packed), Vec::new());
    let mut first = decoder();
    if (first.by_ref().take(TRUSTED).read_to_end(&mut bytes)? as u64) < TRUSTED {
        return Ok(bytes);
    }
    let len = TRUSTED + std::io::copy(&mut first.take(MAX_BUFFERED_BYTES), &mut std::io::sink())?;
    bytes = Vec::new();
    reserve(&mut bytes, len)?;
    decoder().read_to_end(&mut bytes)?;
    Ok(bytes)
}

#[cfg(not(feature = "gzip"))]
pub(crate) fn unpack(_: &[u8]) -> Result<Vec<u8>, Error> {
    Err(Error::needs_feature("gzip"))
}
