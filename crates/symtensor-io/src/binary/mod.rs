//! Dense arrays in binary files, read as streams.

mod complex;
#[cfg(feature = "mat")]
pub(crate) mod mat;
pub(crate) mod npy;
#[cfg(feature = "npz")]
pub(crate) mod npz;
#[cfg(any(feature = "mat", feature = "npz"))]
mod variables;

use std::io::Read;

use symtensor::{DenseBuilder, Symmetry};

pub(crate) use complex::{Imaginary, Numbers};

use crate::error::Notation;
use crate::precision::Precision;
use crate::{Error, ErrorKind, MAX_FILE_DIM, ReadOptions, Tensor};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Element {
    F16,
    F32,
    F64,
    I8,
    I16,
    I32,
    I64,
    U8,
    U16,
    U32,
    U64,
}

impl Element {
    pub fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::F16 | Self::I16 | Self::U16 => 2,
            Self::F32 | Self::I32 | Self::U32 => 4,
            Self::F64 | Self::I64 | Self::U64 => 8,
        }
    }

    fn decode_little_endian(self, bytes: &[u8], out: &mut Vec<f64>) {
        fn each<const N: usize>(
            bytes: &[u8],
            out: &mut Vec<f64>,
            convert: impl Fn([u8; N]) -> f64,
        ) {
            out.extend(bytes.as_chunks().0.iter().map(|&element| convert(element)));
        }
        match self {
            Self::F16 => each(bytes, out, |b| half::f16::from_le_bytes(b).to_f64()),
            Self::F32 => each(bytes, out, |b| f32::from_le_bytes(b).into()),
            Self::F64 => each(bytes, out, f64::from_le_bytes),
            Self::I8 => each(bytes, out, |b| i8::from_le_bytes(b).into()),
            Self::I16 => each(bytes, out, |b| i16::from_le_bytes(b).into()),
            Self::I32 => each(bytes, out, |b| i32::from_le_bytes(b).into()),
            Self::I64 => each(bytes, out, |b| i64::from_le_bytes(b) as f64),
            Self::U8 => each(bytes, out, |b| u8::from_le_bytes(b).into()),
            Self::U16 => each(bytes, out, |b| u16::from_le_bytes(b).into()),
            Self::U32 => each(bytes, out, |b| u32::from_le_bytes(b).into()),
            Self::U64 => each(bytes, out, |b| u64::from_le_bytes(b) as f64),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Endian {
    Little,
    Big,
}

/// An array whose header has been read, and whose data comes next.
pub(crate) struct Array<'a> {
    pub shape: Vec<usize>,
    pub notation: Notation,
    pub element: Element,
    /// The type that the values were computed in. It differs from `element` where MATLAB has saved
    /// space by storing whole doubles as small integers.
    pub precision: Element,
    pub endian: Endian,
    /// Where the imaginary parts are, if there are any.
    pub imaginary: Option<Imaginary>,
    pub data: Box<dyn Read + 'a>,
    /// The most bytes that the data can have, where that is known.
    pub available: Option<u64>,
}

pub(crate) fn describe(shape: &[usize]) -> String {
    match shape {
        [] => "a single number".into(),
        [len] => format!("a vector of {len}"),
        _ => shape.iter().take(16).map(usize::to_string).collect::<Vec<_>>().join("×"),
    }
}

/// The order and the dimension of an array with equal sides.
pub(crate) fn cube(shape: &[usize]) -> Result<(usize, usize), Error> {
    let fault = if shape.len() < 2 {
        "a tensor needs at least two axes"
    } else if shape.iter().any(|&side| side != shape[0]) {
        "a symmetric tensor has equal sides"
    } else {
        return check_shape(shape.len(), shape[0]).map(|()| (shape.len(), shape[0]));
    };
    Err(Error::new(ErrorKind::Shape, format!("{fault}, but this array is {}", describe(shape)))
        .of_other_array())
}

pub(crate) fn check_shape(order: usize, dim: usize) -> Result<(), Error> {
    if dim > MAX_FILE_DIM {
        let message = format!("the dimension {dim} is too large; the limit is {MAX_FILE_DIM}");
        return Err(Error::new(ErrorKind::TooLarge, message));
    }
    Ok(symtensor::check_shape(order, dim)?)
}

/// The place in row-major order of each entry of a column-major array in turn, without end.
pub(crate) fn row_major_places(shape: Vec<usize>) -> impl Iterator<Item = usize> {
    let strides: Vec<usize> =
        (0..shape.len()).map(|axis| shape[axis + 1..].iter().product()).collect();
    let (mut index, mut next) = (vec![0; shape.len()], 0);
    std::iter::repeat_with(move || {
        let place = next;
        for ((i, &side), &stride) in index.iter_mut().zip(&shape).zip(&strides) {
            if *i + 1 < side {
                (*i, next) = (*i + 1, next + stride);
                break;
            }
            (*i, next) = (0, next - *i * stride);
        }
        place
    })
}

impl Array<'_> {
    pub fn symmetry(&self, options: &ReadOptions) -> Symmetry {
        let precision = match self.precision {
            Element::F64 => Precision::Double,
            Element::F32 => Precision::Single,
            Element::F16 => Precision::Half,
            _ => Precision::Exact,
        };
        precision.symmetry(options)
    }

    /// The number of elements, or an error if the file is too short to hold them.
    pub fn len(&self) -> Result<usize, Error> {
        let shape = describe(&self.shape);
        let bytes =
            self.shape.iter().try_fold(self.element.size(), |all, &side| all.checked_mul(side));
        match (bytes, self.available) {
            (None, _) => {
                Err(Error::new(ErrorKind::TooLarge, format!("an array of {shape} is too large")))
            }
            (Some(bytes), Some(available)) if bytes as u64 > available => Err(Error::new(
                ErrorKind::Truncated,
                format!(
                    "the file is truncated, or its header is wrong: {shape} needs {bytes} bytes, and there are at most {available}"
                ),
            )),
            (Some(bytes), _) => Ok(bytes / self.element.size()),
        }
    }

    /// Converts the data to `f64` one piece at a time, and passes each piece to `take`.
    fn stream(mut self, take: impl FnMut(&[f64]) -> Result<(), Error>) -> Result<(), Error> {
        self.read_numbers(self.len()?, take)?;
        self.finish()
    }

    /// Streams the next `left` numbers.
    fn read_numbers(
        &mut self,
        mut left: usize,
        mut take: impl FnMut(&[f64]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        const PIECE: usize = 1 << 13;
        let size = self.element.size();
        let (mut bytes, mut numbers) = (vec![0; size * left.min(PIECE)], Vec::new());
        while left > 0 {
            let bytes = &mut bytes[..size * left.min(PIECE)];
            self.data.read_exact(bytes)?;
            if self.endian == Endian::Big {
                bytes.chunks_exact_mut(size).for_each(<[u8]>::reverse);
            }
            numbers.clear();
            self.element.decode_little_endian(bytes, &mut numbers);
            take(&numbers)?;
            left -= numbers.len();
        }
        Ok(())
    }

    /// Reads on to the end, since a decompressor checks its checksum only there.
    fn finish(self) -> Result<(), Error> {
        std::io::copy(&mut self.data.take(64), &mut std::io::sink())?;
        Ok(())
    }

    /// All the numbers, in stored order.
    pub fn into_vec(self) -> Result<Vec<f64>, Error> {
        let mut values = self.room()?;
        self.stream(|numbers| {
            values.extend_from_slice(numbers);
            Ok(())
        })?;
        Ok(values)
    }

    /// All the numbers, with the last index running fastest.
    pub fn into_row_major(self) -> Result<Vec<f64>, Error> {
        if !self.notation.is_reversed() {
            return self.into_vec();
        }
        let (mut values, mut places) = (self.room()?, row_major_places(self.shape.clone()));
        values.resize(self.len()?, 0.0);
        self.stream(|numbers| {
            numbers.iter().zip(&mut places).for_each(|(&number, place)| values[place] = number);
            Ok(())
        })?;
        Ok(values)
    }

    /// An empty vector that can hold all the numbers.
    fn room(&self) -> Result<Vec<f64>, Error> {
        // A packed tensor appends some padding. Reserving it now avoids reallocating the whole
        // array.
        let (room, mut values) = (self.len()?.saturating_add(64), Vec::new());
        let message = || {
            format!(
                "an array of {} needs {:.1} GB, and does not fit in memory",
                describe(&self.shape),
                room as f64 * 8e-9
            )
        };
        values.try_reserve_exact(room).map_err(|_| Error::new(ErrorKind::TooLarge, message()))?;
        beig_linalg::prefer_huge_pages(&mut values);
        Ok(values)
    }

    pub fn into_tensor(self, options: &ReadOptions) -> Result<Tensor, Error> {
        let ((order, dim), notation) = (cube(&self.shape)?, self.notation);
        symtensor::unique_len(order, dim)?;
        self.len()?;
        let mut builder = DenseBuilder::new(order, dim, self.symmetry(options))?;
        self.stream(|numbers| builder.push(numbers).map_err(|error| notation.explain(error)))?;
        builder.finish().map(Tensor::Packed).map_err(|error| notation.explain(error))
    }
}
