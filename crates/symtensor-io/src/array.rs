//! Any array from a file.

use std::path::Path;

use crate::binary::{Array, Numbers};
use crate::source::{Found, read};
use crate::{DenseArray, Error, Loaded, ReadOptions, text};

/// Reads an array with any sides from any format of [`read_tensor`](crate::read_tensor), or a vector with
/// one number to a line. A binary array may be complex. In coordinate text, what is not listed is zero.
///
/// # Errors
/// If the file cannot be read, an entry is not finite, there are more than
/// [`MAX_ARRAY_ENTRIES`](crate::MAX_ARRAY_ENTRIES), or the [shape](ReadOptions::shape) does not fit.
pub fn read_array(
    path: impl AsRef<Path>,
    options: &ReadOptions,
) -> Result<Loaded<DenseArray>, Error> {
    read(path.as_ref(), options, |source, log| {
        let from_array = |array: Array<'_>| array.into_dense();
        let mut array =
            match source.find(options, Numbers::RealOrComplex, &mut log.notes, from_array)? {
                Found::Array(array) => array,
                Found::Tensor(tensor) => DenseArray::from_tensor(&tensor)?,
                Found::Text(bytes) => {
                    let text = text::decode(&bytes, &mut log.notes)?;
                    text::array::parse(&text, options, &mut log.notes)?
                }
            };
        if let Some(shape) = &options.shape {
            array.shape = DenseArray::folded(&array.shape, shape)?;
        }
        Ok(array)
    })
}
