//! Workspace whose allocation may fail, and their scaling and projection.

use symtensor::support::{axpy, dot, max_abs, norm, prefer_huge_pages, scale};

use crate::error::Error;

/// Three vectors of the problem's dimension, lent for a method's own use.
pub(crate) type WorkVectors<'a> = [&'a mut [f64]; 3];

/// Room for an array, or an error where `vec!` would abort.
fn reserve(len: usize) -> Result<Vec<f64>, Error> {
    let mut array = Vec::new();
    array.try_reserve_exact(len).map_err(|_| Error::OutOfMemory(len))?;
    prefer_huge_pages(&mut array);
    Ok(array)
}

pub(crate) fn zeros(len: usize) -> Result<Vec<f64>, Error> {
    let mut array = reserve(len)?;
    array.resize(len, 0.0);
    Ok(array)
}

pub(crate) fn copy(values: &[f64]) -> Result<Vec<f64>, Error> {
    let mut array = reserve(values.len())?;
    array.extend_from_slice(values);
    Ok(array)
}

/// Gives a buffer this length, with unspecified values.
pub(crate) fn resize(buffer: &mut Vec<f64>, len: usize) -> Result<(), Error> {
    if buffer.capacity() < len {
        *buffer = zeros(len)?;
    }
    buffer.resize(len, 0.0);
    Ok(())
}

/// Scales a nonzero vector so that its powers neither overflow nor underflow.
pub(crate) fn normalize(x: &mut [f64]) {
    let mut length = norm(x);
    if !(length.is_normal() && length.recip().is_normal()) {
        let largest = max_abs(x);
        x.iter_mut().for_each(|x| *x /= largest);
        length = norm(x);
    }
    scale(length.recip(), x);
}

/// Removes the part of `v` along `normal`, if there is one.
pub(crate) fn project(normal: Option<&[f64]>, v: &mut [f64]) {
    if let Some(normal) = normal {
        axpy(-dot(normal, v) / dot(normal, normal), normal, v);
    }
}

/// A power of two near 1 / `size`. Multiplying by it rounds nothing.
pub(crate) fn inverse_power_of_two(size: f64) -> f64 {
    2f64.powi(-size.log2().round().clamp(-1000.0, 1000.0) as i32)
}
