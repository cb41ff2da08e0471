//! NumPy's `.npy`. The header is parsed here because `npyz` allocates and multiplies the declared
//! sizes before they can be checked.

use std::io::{Read, Write};

use super::{Array, Element, Endian, Imaginary, Numbers};
use crate::error::{Notation, quote};
use crate::{Error, ErrorKind};

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";
const LONGEST_HEADER: u32 = 1 << 16;

/// Reads the header of a stream of at most `len` bytes.
pub(crate) fn open<'a>(
    mut data: Box<dyn Read + 'a>,
    len: Option<u64>,
    numbers: Numbers,
) -> Result<Array<'a>, Error> {
    let mut start = [0; 8];
    data.read_exact(&mut start)?;
    let length_bytes = match (start.starts_with(MAGIC), start[6]) {
        (true, 1) => 2,
        (true, 2 | 3) => 4,
        _ => return Err(Error::unsupported("this is not a .npy array of version 1 to 3")),
    };
    let mut length = [0; 4];
    data.read_exact(&mut length[..length_bytes])?;
    let length = u32::from_le_bytes(length);
    if length > LONGEST_HEADER {
        return Err(Error::malformed(format!("the .npy header claims to be {length} bytes long")));
    }
    let mut header = vec![0; length as usize];
    data.read_exact(&mut header)?;
    let header = String::from_utf8_lossy(&header).replace('"', "'");

    let invalid = |key: &str| Error::malformed(format!("the .npy header has no valid '{key}'"));
    let value = |key: &str| {
        let after = header
            .split_once(&format!("'{key}'"))
            .and_then(|(_, rest)| rest.trim_start().strip_prefix(':'));
        after.map(str::trim_start).ok_or_else(|| invalid(key))
    };
    let (element, endian, imaginary) = match value("descr")?
        .strip_prefix('\'')
        .and_then(|rest| rest.split_once('\''))
    {
        Some((name, _)) => element(name, numbers)?,
        None => return Err(Error::unsupported("the array is structured; save one numeric field")),
    };
    let notation = match value("fortran_order")? {
        flag if flag.starts_with("True") => Notation::NumPyReversed,
        flag if flag.starts_with("False") => Notation::NumPy,
        _ => return Err(invalid("fortran_order")),
    };
    let (sides, _) = value("shape")?
        .strip_prefix('(')
        .and_then(|rest| rest.split_once(')'))
        .ok_or_else(|| invalid("shape"))?;
    let side = |text: &str| {
        text.trim_end_matches('L').parse().map_err(|error: std::num::ParseIntError| {
            match error.kind() {
                std::num::IntErrorKind::PosOverflow => Error::new(
                    ErrorKind::TooLarge,
                    format!("a side of {} is too large", quote(text)),
                ),
                _ => invalid("shape"),
            }
        })
    };
    let shape = sides
        .split(',')
        .map(str::trim)
        .filter(|text| !text.is_empty())
        .map(side)
        .collect::<Result<_, _>>()?;
    let available = len.map(|len| len.saturating_sub(8 + length_bytes as u64 + u64::from(length)));
    Ok(Array { shape, notation, element, precision: element, endian, imaginary, data, available })
}

pub(crate) fn text_array() -> Error {
    Error::unsupported("the array holds text; save it with astype(float)")
}

fn element(name: &str, numbers: Numbers) -> Result<(Element, Endian, Option<Imaginary>), Error> {
    let endian = if name.starts_with('>') { Endian::Big } else { Endian::Little };
    let code = name.trim_start_matches(['<', '>', '|', '=']);
    let imaginary = numbers.admit(code.starts_with('c').then_some(Imaginary::Interleaved))?;
    let element = match code {
        "f2" => Element::F16,
        "f4" | "c8" => Element::F32,
        "f8" | "c16" => Element::F64,
        "i1" => Element::I8,
        "i2" => Element::I16,
        "i4" => Element::I32,
        "i8" => Element::I64,
        "u1" | "b1" => Element::U8,
        "u2" => Element::U16,
        "u4" => Element::U32,
        "u8" => Element::U64,
        code if code.starts_with(['U', 'S']) => return Err(text_array()),
        _ => {
            let message = format!(
                "the type {} cannot be read; save the array with astype({})",
                quote(name),
                if imaginary.is_some() { "complex" } else { "float" }
            );
            return Err(Error::unsupported(message));
        }
    };
    Ok((element, endian, imaginary))
}

/// Writes the header of a row-major, little-endian array of `f8` or `i8`.
pub(crate) fn write_header(out: &mut dyn Write, code: &str, shape: &[usize]) -> Result<(), Error> {
    let sides: String = shape.iter().map(|side| format!("{side}, ")).collect();
    let header = format!("{{'descr': '<{code}', 'fortran_order': False, 'shape': ({sides}), }}");
    let length = (MAGIC.len() + 4 + header.len() + 1).next_multiple_of(64) - MAGIC.len() - 4;
    let stored =
        u16::try_from(length).map_err(|_| Error::new(ErrorKind::TooLarge, "too many axes"))?;
    out.write_all(&[MAGIC, &[1, 0], &stored.to_le_bytes()].concat())?;
    Ok(writeln!(out, "{header:<0$}", length - 1)?)
}
