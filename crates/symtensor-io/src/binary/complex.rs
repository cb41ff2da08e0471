//! Binary arrays that may be complex.

use super::{Array, row_major_places};
use crate::dense::{checked_len, zeros};
use crate::{DenseArray, Error};

/// Which arrays a reader takes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Numbers {
    Real,
    RealOrComplex,
}

impl Numbers {
    pub fn admit(self, imaginary: Option<Imaginary>) -> Result<Option<Imaginary>, Error> {
        if imaginary.is_some() && self == Self::Real {
            Err(Error::complex())
        } else {
            Ok(imaginary)
        }
    }
}

/// Where the imaginary parts are stored.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Imaginary {
    /// Each follows its real part, as in NumPy.
    Interleaved,
    /// They follow all the real parts, as in MATLAB. The function reads what stands between the two.
    #[cfg_attr(not(feature = "mat"), allow(dead_code))]
    Apart(fn(&mut Array<'_>) -> Result<(), Error>),
}

impl Array<'_> {
    pub fn into_dense(mut self) -> Result<DenseArray, Error> {
        let (shape, notation) = (self.shape.clone(), self.notation);
        let len = checked_len(&shape).and(self.len())?;
        let Some(imaginary) = self.imaginary else {
            return DenseArray::real(shape, self.into_row_major()?).check_finite(notation);
        };
        let mut values = zeros(2 * len)?;
        // Reading an array of one axis in column-major order changes nothing.
        let places =
            || row_major_places(if notation.is_reversed() { shape.clone() } else { vec![len] });
        let mut read = |array: &mut Self, parts: &[usize]| {
            let mut floats =
                places().flat_map(|place| parts.iter().map(move |part| 2 * place + part));
            array.read_numbers(len * parts.len(), |numbers| {
                numbers.iter().zip(&mut floats).for_each(|(&number, float)| values[float] = number);
                Ok(())
            })
        };
        match imaginary {
            Imaginary::Interleaved => read(&mut self, &[0, 1])?,
            Imaginary::Apart(advance) => {
                read(&mut self, &[0])?;
                advance(&mut self)?;
                read(&mut self, &[1])?;
            }
        }
        self.finish()?;
        DenseArray { shape, values, is_complex: true }.check_finite(notation)
    }
}
