//! Fallible allocation for data whose size depends on the file, so that running out of memory is an
//! error and not an abort.

use std::collections::TryReserveError;

use crate::{Error, ErrorKind};

pub(crate) fn exhausted(_: TryReserveError) -> Error {
    Error::new(ErrorKind::TooLarge, "there is not enough memory to read this much text")
}

pub(crate) fn push<T>(items: &mut Vec<T>, item: T) -> Result<(), Error> {
    items.try_reserve(1).map_err(exhausted)?;
    items.push(item);
    Ok(())
}

pub(crate) fn reserved<T>(len: usize) -> Result<Vec<T>, Error> {
    let mut items = Vec::new();
    items.try_reserve_exact(len).map_err(exhausted)?;
    Ok(items)
}

pub(crate) fn string(len: usize) -> Result<String, Error> {
    let mut text = String::new();
    text.try_reserve_exact(len).map_err(exhausted)?;
    Ok(text)
}

pub(crate) fn owned(text: &str) -> Result<String, Error> {
    let mut copy = string(text.len())?;
    copy.push_str(text);
    Ok(copy)
}

/// Checks that this many bytes are available, by allocating and freeing them. Call it before code
/// that would abort if its allocation failed.
pub(crate) fn check(bytes: usize) -> Result<(), Error> {
    reserved::<u8>(bytes).map(|block| drop(std::hint::black_box(block)))
}
