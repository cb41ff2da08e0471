//! The numbers of an image in their stored type: reading them, and putting them in another order.

use std::io::{self, Read};

/// The numbers, in the narrowest type that holds them.
#[derive(Clone)]
pub(crate) enum Numbers {
    U8(Vec<u8>),
    I8(Vec<i8>),
    U16(Vec<u16>),
    I16(Vec<i16>),
    U32(Vec<u32>),
    I32(Vec<i32>),
    F32(Vec<f32>),
    F64(Vec<f64>),
}

/// The type of the numbers in a file.
#[derive(Clone, Copy)]
pub(crate) enum Datatype {
    Bit,
    U8,
    I8,
    U16,
    I16,
    U32,
    I32,
    U64,
    I64,
    F32,
    F64,
}

/// An axis of an array: its length, and the distance in memory between neighbours along it.
#[derive(Clone, Copy)]
pub(crate) struct Stride {
    pub len: usize,
    pub step: usize,
    pub is_reversed: bool,
}

/// The number of elements of an array with these sides. It saturates, since a header may hold any.
pub(crate) fn count(sides: &[usize]) -> usize {
    sides.iter().fold(1, |count, &side| count.saturating_mul(side))
}

pub(crate) fn fault(message: impl Into<String>) -> io::Error {
    io::Error::other(message.into())
}

/// Reserves the room without touching it, so a header's size costs nothing until the data arrives.
fn reserve<T>(len: usize) -> io::Result<Vec<T>> {
    let (mut numbers, gigabytes) = (Vec::new(), len as f64 * size_of::<T>() as f64 * 1e-9);
    numbers.try_reserve_exact(len).map_err(|_| {
        fault(format!("its data needs {gigabytes:.1} GB of memory, or its header is wrong"))
    })?;
    Ok(numbers)
}

/// The data of a file, from its first number on.
pub(crate) struct Data<'a> {
    pub bytes: &'a mut dyn Read,
    pub len: usize,
    pub is_big_endian: bool,
}

impl Data<'_> {
    pub fn read(mut self, datatype: Datatype) -> io::Result<Numbers> {
        let numbers = match datatype {
            Datatype::Bit => Numbers::U8(self.bits()?),
            Datatype::U8 => Numbers::U8(self.decode(u8::from_le_bytes)?),
            Datatype::I8 => Numbers::I8(self.decode(i8::from_le_bytes)?),
            Datatype::U16 => Numbers::U16(self.decode(u16::from_le_bytes)?),
            Datatype::I16 => Numbers::I16(self.decode(i16::from_le_bytes)?),
            Datatype::U32 => Numbers::U32(self.decode(u32::from_le_bytes)?),
            Datatype::I32 => Numbers::I32(self.decode(i32::from_le_bytes)?),
            Datatype::U64 => Numbers::F64(self.decode(|bytes| u64::from_le_bytes(bytes) as f64)?),
            Datatype::I64 => Numbers::F64(self.decode(|bytes| i64::from_le_bytes(bytes) as f64)?),
            Datatype::F32 => Numbers::F32(self.decode(f32::from_le_bytes)?),
            Datatype::F64 => Numbers::F64(self.decode(f64::from_le_bytes)?),
        };
        // A decompressor checks its checksum only on reaching the end.
        io::copy(&mut self.bytes.take(1 << 16), &mut io::sink())?;
        Ok(numbers)
    }

    fn decode<T, const N: usize>(&mut self, decode: impl Fn([u8; N]) -> T) -> io::Result<Vec<T>> {
        const PIECE: usize = 1 << 14;
        let (mut numbers, mut piece) = (reserve(self.len)?, vec![[0; N]; PIECE]);
        while numbers.len() < self.len {
            let piece = &mut piece[..PIECE.min(self.len - numbers.len())];
            self.bytes.read_exact(piece.as_flattened_mut())?;
            if self.is_big_endian {
                piece.iter_mut().for_each(|bytes| bytes.reverse());
            }
            numbers.extend(piece.iter().map(|&bytes| decode(bytes)));
        }
        Ok(numbers)
    }

    /// MRtrix3 packs eight voxels in a byte, with the first in the highest bit.
    fn bits(&mut self) -> io::Result<Vec<u8>> {
        let mut bits = reserve(self.len)?;
        let packed = Data { bytes: self.bytes, len: self.len.div_ceil(8), is_big_endian: false }
            .decode(u8::from_le_bytes)?;
        bits.extend((0..self.len).map(|at| (packed[at / 8] >> (7 - at % 8)) & 1));
        Ok(bits)
    }
}

impl Numbers {
    /// A copy that runs along these axes, the first fastest.
    pub fn gather(&self, axes: &[Stride]) -> io::Result<Self> {
        Ok(match self {
            Self::U8(all) => Self::U8(gather(all, axes)?),
            Self::I8(all) => Self::I8(gather(all, axes)?),
            Self::U16(all) => Self::U16(gather(all, axes)?),
            Self::I16(all) => Self::I16(gather(all, axes)?),
            Self::U32(all) => Self::U32(gather(all, axes)?),
            Self::I32(all) => Self::I32(gather(all, axes)?),
            Self::F32(all) => Self::F32(gather(all, axes)?),
            Self::F64(all) => Self::F64(gather(all, axes)?),
        })
    }
}

fn gather<T: Copy>(all: &[T], axes: &[Stride]) -> io::Result<Vec<T>> {
    fn append<T: Copy>(from: &[T], axes: &[Stride], to: &mut Vec<T>) {
        let Some((&Stride { len, step, is_reversed }, faster)) = axes.split_last() else { return };
        let starts = (0..len).map(|k| step * if is_reversed { len - 1 - k } else { k });
        match faster {
            [] => to.extend(starts.map(|start| from[start])),
            _ => starts.for_each(|start| append(&from[start..], faster, to)),
        }
    }
    let mut gathered = reserve(all.len())?;
    append(all, axes, &mut gathered);
    Ok(gathered)
}
