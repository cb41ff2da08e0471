//! MATLAB's level 5 format, which `-v6` and `-v7` write. It is parsed here so that an error can
//! name each variable that cannot be read. The available crates drop such a variable, or panic.

use std::io::{Read, Write};

use flate2::bufread::ZlibDecoder;

use super::variables::{Content, Variable, choose, most_inflated};
use super::{Array, Element, Endian, Imaginary, Numbers};
use crate::error::{Notation, quote};
use crate::{Error, ErrorKind, Note, ReadOptions};

const HEADER_LEN: usize = 128;
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const COMPLEX_FLAG: u32 = 0x800;

mod class {
    pub const CELL: u32 = 1;
    pub const STRUCT: u32 = 2;
    pub const OBJECT: u32 = 3;
    pub const SPARSE: u32 = 5;
    pub const DOUBLE: u32 = 6;
    pub const SINGLE: u32 = 7;
    pub const UINT64: u32 = 15;
    pub const OPAQUE: u32 = 17;
}

fn corrupt() -> Error {
    Error::malformed("the MATLAB file is corrupt")
}

/// A stream of tagged elements.
struct Elements<'a> {
    data: Box<dyn Read + 'a>,
    endian: Endian,
    /// The most bytes that the stream can hold.
    most: u64,
}

fn word(bytes: [u8; 4], endian: Endian) -> u32 {
    match endian {
        Endian::Little => u32::from_le_bytes(bytes),
        Endian::Big => u32::from_be_bytes(bytes),
    }
}

impl Elements<'_> {
    fn word(&mut self) -> Result<u32, Error> {
        let mut bytes = [0; 4];
        self.data.read_exact(&mut bytes)?;
        Ok(word(bytes, self.endian))
    }

    /// The next element's type, its length in bytes, and that length with padding. An element of up
    /// to 4 bytes packs its type and length into one word.
    fn tag(&mut self) -> Result<(u32, usize, usize), Error> {
        let first = self.word()?;
        match first >> 16 {
            0 => {
                self.word().map(|len| (first, len as usize, (len as usize).saturating_add(7) & !7))
            }
            len @ 1..=4 => Ok((first & 0xffff, len as usize, 4)),
            _ => Err(corrupt()),
        }
    }

    fn short_element(&mut self) -> Result<Vec<u8>, Error> {
        let (_, len, padded) = self.tag()?;
        if padded > 1 << 16 {
            return Err(corrupt());
        }
        let mut bytes = vec![0; padded];
        self.data.read_exact(&mut bytes)?;
        bytes.truncate(len);
        Ok(bytes)
    }

    fn words(&mut self) -> Result<Vec<u32>, Error> {
        Ok(self
            .short_element()?
            .as_chunks()
            .0
            .iter()
            .map(|&bytes| word(bytes, self.endian))
            .collect())
    }

    /// Reads a variable up to its data, and returns it with its flags.
    fn variable(&mut self) -> Result<(Variable, u32), Error> {
        let flags = *self.words()?.first().ok_or_else(corrupt)?;
        let shape = if flags & 0xff == class::OPAQUE { Vec::new() } else { self.words()? };
        let name = String::from_utf8_lossy(&self.short_element()?).into_owned();
        let content = match flags & 0xff {
            class::DOUBLE..=class::UINT64 => {
                Content::Numbers(shape.iter().map(|&side| side as usize).collect())
            }
            class::OBJECT | class::OPAQUE => Content::Opaque("an object"),
            class::SPARSE => Content::Opaque("a sparse matrix"),
            class::STRUCT => Content::Opaque("a struct"),
            class::CELL => Content::Opaque("a cell array"),
            _ => Content::Other("not numeric"),
        };
        Ok((Variable { name, content }, flags))
    }
}

/// The stream inside a top-level element, or `None` if that is not a variable.
fn enter(kind: u32, body: &[u8], endian: Endian) -> Result<Option<Elements<'_>>, Error> {
    let most = body.len() as u64;
    if kind != COMPRESSED {
        return Ok((kind == MATRIX && most > 0).then(|| Elements {
            data: Box::new(body),
            endian,
            most,
        }));
    }
    let mut inner =
        Elements { data: Box::new(ZlibDecoder::new(body)), endian, most: most_inflated(most) };
    let (kind, len, _) = inner.tag()?;
    Ok((kind == MATRIX && len > 0).then_some(inner))
}

pub(crate) fn open<'a>(
    file: &'a [u8],
    options: &ReadOptions,
    numbers: Numbers,
    notes: &mut Vec<Note>,
) -> Result<Array<'a>, Error> {
    let truncated = || Error::from(std::io::Error::from(std::io::ErrorKind::UnexpectedEof));
    let (header, mut rest) = file.split_at_checked(HEADER_LEN).ok_or_else(truncated)?;
    let endian = match &header[HEADER_LEN - 2..] {
        b"IM" => Endian::Little,
        b"MI" => Endian::Big,
        _ => return Err(corrupt()),
    };
    let (mut variables, mut bodies) = (Vec::new(), Vec::new());
    while !rest.is_empty() {
        let (kind, len, _) = Elements { data: Box::new(&mut rest), endian, most: 0 }.tag()?;
        let body;
        (body, rest) = rest.split_at_checked(len).ok_or_else(truncated)?;
        if let Some(mut elements) = enter(kind, body, endian)? {
            let (variable, _) = elements.variable()?;
            // MATLAB keeps the data of its objects in a variable without a name, which is skipped.
            if !variable.name.is_empty() {
                variables.push(variable);
                bodies.push((kind, body));
            }
        }
    }
    let (kind, body) = bodies[choose(&variables, options, notes)?];
    let mut elements = enter(kind, body, endian)?.ok_or_else(corrupt)?;
    let (Variable { name, content }, flags) = elements.variable()?;
    let shape = match content {
        Content::Numbers(shape) => shape,
        Content::Opaque(what) | Content::Other(what) => {
            return Err(Error::unsupported(format!(
                "{} is {what}, and only plain arrays can be read. For a sparse matrix or a Tensor Toolbox object T, use \
                 A = double(full(T)); save('tensor.mat', 'A', '-v7'), or export_data(T, 'tensor.tns')",
                quote(&name)
            )));
        }
    };
    let imaginary =
        numbers.admit((flags & COMPLEX_FLAG != 0).then_some(Imaginary::Apart(enter_imaginary)))?;
    let (kind, len, _) = elements.tag()?;
    let element = element(kind)?;
    let precision = match flags & 0xff {
        class::DOUBLE => Element::F64,
        class::SINGLE => Element::F32,
        _ => Element::I64,
    };
    let (notation, available) = (Notation::MatlabReversed, Some(elements.most.min(len as u64)));
    let array = Array {
        shape,
        notation,
        element,
        precision,
        endian,
        imaginary,
        data: elements.data,
        available,
    };
    if array.len()? * element.size() != len {
        return Err(corrupt());
    }
    Ok(array)
}

fn element(kind: u32) -> Result<Element, Error> {
    Ok(match kind {
        1 => Element::I8,
        2 => Element::U8,
        3 => Element::I16,
        4 => Element::U16,
        5 => Element::I32,
        6 => Element::U32,
        7 => Element::F32,
        9 => Element::F64,
        12 => Element::I64,
        13 => Element::U64,
        _ => return Err(corrupt()),
    })
}

/// Goes from the end of the real parts to the imaginary ones, which may be stored in another type.
fn enter_imaginary(array: &mut Array<'_>) -> Result<(), Error> {
    let len = array.len()?;
    let bytes = len * array.element.size();
    // MATLAB packs up to 4 bytes into the tag, and pads more to a multiple of 8.
    let padding = bytes.next_multiple_of(if bytes <= 4 { 4 } else { 8 }) - bytes;
    array.data.read_exact(&mut [0; 8][..padding])?;
    let (kind, found, _) =
        Elements { data: Box::new(&mut array.data), endian: array.endian, most: 0 }.tag()?;
    array.element = element(kind)?;
    if found == len * array.element.size() { Ok(()) } else { Err(corrupt()) }
}

/// Writes all that comes before the data of one uncompressed array of doubles, named `A`.
pub(crate) fn write_header(out: &mut dyn Write, shape: &[usize]) -> Result<(), Error> {
    let bytes = shape
        .iter()
        .try_fold(8usize, |all, &side| all.checked_mul(side))
        .filter(|&all| all < 1 << 31);
    let too_large =
        || Error::new(ErrorKind::TooLarge, "a MATLAB v5 array is limited to 2 GiB; use .npz");
    let bytes = bytes.ok_or_else(too_large)? as u32;
    // Each element is a type, a length and data: the array's flags (type 6, uint32), its shape
    // (5, int32), its name (1, int8, in the short form), and the tag of its values (9, double).
    let mut words = vec![6, 8, class::DOUBLE, 0, 5, 4 * shape.len() as u32];
    words.extend(shape.iter().map(|&side| side as u32));
    words.resize(words.len().next_multiple_of(2), 0);
    words.extend([1 << 16 | 1, u32::from(b'A'), 9, bytes]);
    write!(out, "{:<116}\0\0\0\0\0\0\0\0\0\x01IM", "MATLAB 5.0 MAT-file, written by symtensor-io")?;
    let tag = [MATRIX, 4 * words.len() as u32 + bytes];
    Ok(tag.iter().chain(&words).try_for_each(|word| out.write_all(&word.to_le_bytes()))?)
}
