//! The user's array, checked.

use num_complex::Complex64;

use crate::error::Error;

/// Whether numbers are real or complex.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Field {
    Real,
    Complex,
}

impl Field {
    /// The floats in one number.
    pub fn parts(self) -> usize {
        if self == Self::Real { 1 } else { 2 }
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Entries<'a> {
    /// Every entry, a complex one as two floats.
    Dense(&'a [f64], Field),
    Dicke(&'a [Complex64]),
}

/// A borrowed array with any sides. Its entries are in C order: the last index moves fastest.
#[derive(Debug, Clone)]
pub struct Array<'a> {
    shape: Vec<usize>,
    pub(crate) entries: Entries<'a>,
}

impl<'a> Array<'a> {
    /// An array of real entries.
    ///
    /// # Errors
    /// If it is empty, the shape does not fit the entries, or one of them is not finite.
    pub fn real(shape: &[usize], entries: &'a [f64]) -> Result<Self, Error> {
        Self::dense(shape, entries, Field::Real)
    }

    /// An array of complex entries. Its norm is always over complex vectors.
    ///
    /// # Errors
    /// As [`real`](Self::real).
    pub fn complex(shape: &[usize], entries: &'a [Complex64]) -> Result<Self, Error> {
        Self::dense(shape, bytemuck::cast_slice(entries), Field::Complex)
    }

    /// A complex array from floats: the real part of each entry, and then its imaginary part.
    ///
    /// # Errors
    /// As [`real`](Self::real).
    pub fn interleaved(shape: &[usize], floats: &'a [f64]) -> Result<Self, Error> {
        Self::dense(shape, floats, Field::Complex)
    }

    /// The symmetric state Σ cₖ |N, k⟩ of N qubits, from its N + 1 coefficients. The Dicke state |N, k⟩ is
    /// the unit vector that is spread evenly over the basis states with k ones. The 2ᴺ entries are never
    /// formed, and the norm is over complex vectors.
    ///
    /// # Errors
    /// If N is below 2 or above [`MAX_ORDER`](symtensor::MAX_ORDER), or a coefficient is not finite.
    pub fn dicke(coefficients: &'a [Complex64]) -> Result<Self, Error> {
        if !(3..=symtensor::MAX_ORDER + 1).contains(&coefficients.len()) {
            return Err(Error::DickeCount(coefficients.len()));
        }
        Self::complex(&[coefficients.len()], coefficients)?;
        Ok(Self { shape: vec![2; coefficients.len() - 1], entries: Entries::Dicke(coefficients) })
    }

    /// The length of each axis.
    pub fn shape(&self) -> &[usize] {
        &self.shape
    }

    fn dense(shape: &[usize], floats: &'a [f64], field: Field) -> Result<Self, Error> {
        let (shape, entries) = (shape.to_vec(), floats.len() / field.parts());
        if shape.iter().try_fold(field.parts(), |len, &side| len.checked_mul(side))
            != Some(floats.len())
        {
            return Err(Error::Shape { shape, entries });
        }
        if shape.is_empty() || entries == 0 {
            return Err(Error::Empty(shape));
        }
        if let Some(float) = floats.iter().position(|float| !float.is_finite()) {
            let (mut rest, mut index) = (float / field.parts(), shape);
            for side in index.iter_mut().rev() {
                (*side, rest) = (rest % *side, rest / *side);
            }
            return Err(Error::NotFinite(index));
        }
        Ok(Self { shape, entries: Entries::Dense(floats, field) })
    }

    pub(crate) fn floats(&self) -> &'a [f64] {
        match self.entries {
            Entries::Dense(floats, _) => floats,
            Entries::Dicke(coefficients) => bytemuck::cast_slice(coefficients),
        }
    }

    pub(crate) fn field(&self) -> Field {
        if let Entries::Dense(_, field) = self.entries { field } else { Field::Complex }
    }
}
