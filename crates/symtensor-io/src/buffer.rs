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
    /// A small file may unpack to any size. Content past this length is therefore unpacked twice:
    /// first to measure it, and then into a buffer of that size.
    const ONE_PASS_BYTES: u64 = 1 << 27;
    let mut bytes = Vec::new();
    if unpack_members(packed, ONE_PASS_BYTES, &mut bytes)? < ONE_PASS_BYTES {
        return Ok(bytes);
    }
    bytes = Vec::new();
    reserve(&mut bytes, unpack_members(packed, MAX_BUFFERED_BYTES + 1, &mut std::io::sink())?)?;
    unpack_members(packed, MAX_BUFFERED_BYTES, &mut bytes)?;
    Ok(bytes)
}

/// Writes up to `most` bytes of content, and returns their number. Zeros after a member are skipped,
/// as gzip does, since tar and block devices pad a file with them.
#[cfg(feature = "gzip")]
fn unpack_members(
    mut packed: &[u8],
    most: u64,
    out: &mut impl std::io::Write,
) -> Result<u64, Error> {
    use std::io::Read;
    let mut len = 0;
    while len < most
        && let Some(start) = packed.iter().position(|&byte| byte != 0)
    {
        packed = &packed[start..];
        if !packed.starts_with(crate::signature::GZIP) {
            return Err(Error::malformed("the gzip data is followed by bytes that are not gzip"));
        }
        let member = flate2::bufread::GzDecoder::new(&mut packed);
        len += std::io::copy(&mut member.take(most - len), out)?;
    }
    Ok(len)
}

#[cfg(not(feature = "gzip"))]
pub(crate) fn unpack(_: &[u8]) -> Result<Vec<u8>, Error> {
    Err(Error::needs_feature("gzip"))
}
