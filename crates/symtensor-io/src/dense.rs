//! An array with any sides, and every entry stored.

use crate::binary::{describe, row_major_places};
use crate::error::Notation;
use crate::{Error, ErrorKind, MAX_ARRAY_ENTRIES, Tensor};

/// An array that need not be symmetric, real, or of equal sides.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct DenseArray {
    /// The length of each axis.
    pub shape: Vec<usize>,
    /// The entries, with the last index running fastest. A complex one is its real part and then its
    /// imaginary part.
    pub values: Vec<f64>,
    /// Whether the entries are complex.
    pub is_complex: bool,
}

/// The number of entries, if it is within the limit.
pub(crate) fn checked_len(shape: &[usize]) -> Result<usize, Error> {
    let len = shape.iter().try_fold(1_usize, |len, &side| len.checked_mul(side));
    len.filter(|&len| len <= MAX_ARRAY_ENTRIES).ok_or_else(|| {
        let message = format!(
            "an array of {} is too large; the limit is {MAX_ARRAY_ENTRIES} entries",
            describe(shape)
        );
        Error::new(ErrorKind::TooLarge, message)
    })
}

pub(crate) fn zeros(len: usize) -> Result<Vec<f64>, Error> {
    beig_linalg::zeros(len).map_err(|error| Error::new(ErrorKind::TooLarge, error.to_string()))
}

impl DenseArray {
    pub(crate) fn real(shape: Vec<usize>, values: Vec<f64>) -> Self {
        Self { shape, values, is_complex: false }
    }

    pub(crate) fn zeros(shape: Vec<usize>) -> Result<Self, Error> {
        let values = zeros(checked_len(&shape)?)?;
        Ok(Self::real(shape, values))
    }

    /// The array with `entry` called for each place in turn, with the first index running fastest.
    pub(crate) fn from_column_major(
        shape: Vec<usize>,
        mut entry: impl FnMut(usize) -> Result<f64, Error>,
    ) -> Result<Self, Error> {
        let mut array = Self::zeros(shape)?;
        for (at, place) in (0..array.values.len()).zip(row_major_places(array.shape.clone())) {
            array.values[place] = entry(at)?;
        }
        Ok(array)
    }

    /// Every entry of a symmetric tensor.
    ///
    /// # Errors
    /// If there are more than [`MAX_ARRAY_ENTRIES`], or memory runs out.
    pub fn from_tensor(tensor: &Tensor) -> Result<Self, Error> {
        let shape = vec![tensor.as_dyn().dim(); tensor.as_dyn().order()];
        checked_len(&shape)?;
        Ok(Self::real(shape, tensor.to_packed()?.to_dense()?))
    }

    /// The shape that an array of the shape `own` has when `wanted` is asked for. Only a vector is
    /// folded, since for a matrix NumPy and MATLAB would fold in different orders.
    ///
    /// # Errors
    /// If the array is no vector, or has another number of entries.
    pub fn folded(own: &[usize], wanted: &[usize]) -> Result<Vec<usize>, Error> {
        let (len, is_vector) =
            (checked_len(wanted)?, own.iter().filter(|&&side| side > 1).count() <= 1);
        if own == wanted || is_vector && checked_len(own)? == len {
            return Ok(wanted.to_vec());
        }
        let message = format!(
            "the shape {wanted:?} folds a vector of {len}, but this array is {}",
            describe(own)
        );
        Err(Error::new(ErrorKind::Shape, message))
    }

    /// Refuses the first entry that is not finite.
    pub(crate) fn check_finite(self, notation: Notation) -> Result<Self, Error> {
        let Some(at) = self.values.iter().position(|value| !value.is_finite()) else {
            return Ok(self);
        };
        let (mut rest, mut index) = (at / (1 + usize::from(self.is_complex)), self.shape);
        for side in index.iter_mut().rev() {
            (*side, rest) = (rest % *side, rest / *side);
        }
        if notation.is_reversed() {
            index.reverse();
        }
        let message =
            format!("entry {} is {}, and must be finite", notation.index(&index), self.values[at]);
        Err(Error::new(ErrorKind::NotFinite, message))
    }
}
