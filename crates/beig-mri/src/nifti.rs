//! NIfTI-1 in one file. It is parsed here so that the numbers stay in their stored type, and no
//! size in a header is trusted before the data has arrived.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;

use crate::error::Error;
use crate::image::{Geometry, Image, Numbers, Scaling};

const HEADER_LEN: usize = 348;
/// The header, and four bytes that say that no extension follows.
const DATA_START: usize = 352;

/// Where the fields of the header begin.
mod at {
    pub const DIM: usize = 40;
    pub const DATATYPE: usize = 70;
    pub const PIXDIM: usize = 76;
    pub const VOX_OFFSET: usize = 108;
    pub const SCALING: usize = 112;
    pub const UNITS: usize = 123;
    pub const CODES: usize = 252;
    pub const FORMS: usize = 256;
    pub const MAGIC: usize = 344;
}

/// Whether a file is gzipped.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Compression {
    /// `.nii`.
    None,
    /// `.nii.gz`.
    Gzip,
}

impl Compression {
    /// The one that a file's name calls for.
    ///
    /// # Errors
    /// If the name ends in neither `.nii` nor `.nii.gz`.
    pub fn of(path: &Path) -> Result<Self, Error> {
        match path.to_string_lossy().to_ascii_lowercase() {
            name if name.ends_with(".nii") => Ok(Self::None),
            name if name.ends_with(".nii.gz") => Ok(Self::Gzip),
            _ => Err(Error::File {
                path: path.into(),
                fault: "the name must end in .nii or .nii.gz".into(),
            }),
        }
    }
}

struct Header {
    bytes: [u8; HEADER_LEN],
    is_swapped: bool,
}

impl Header {
    /// The field's bytes, least significant first.
    fn field<const N: usize>(&self, at: usize) -> [u8; N] {
        std::array::from_fn(|k| self.bytes[at + if self.is_swapped { N - 1 - k } else { k }])
    }

    fn shorts<const N: usize>(&self, at: usize) -> [i16; N] {
        std::array::from_fn(|k| i16::from_le_bytes(self.field(at + 2 * k)))
    }

    fn floats<const N: usize>(&self, at: usize) -> [f32; N] {
        std::array::from_fn(|k| f32::from_le_bytes(self.field(at + 4 * k)))
    }

    fn numbers<T, const N: usize>(
        &self,
        data: &mut dyn Read,
        len: usize,
        decode: impl Fn([u8; N]) -> T,
    ) -> io::Result<Vec<T>> {
        const PIECE: usize = 1 << 14;
        let (mut numbers, mut piece) = (Vec::new(), vec![[0; N]; PIECE]);
        let need = || {
            fault(format!(
                "its data needs {:.1} GB of memory, or its header is wrong",
                len as f64 * N as f64 * 1e-9
            ))
        };
        numbers.try_reserve_exact(len).map_err(|_| need())?;
        while numbers.len() < len {
            let piece = &mut piece[..PIECE.min(len - numbers.len())];
            data.read_exact(piece.as_flattened_mut())?;
            if self.is_swapped {
                piece.iter_mut().for_each(|bytes| bytes.reverse());
            }
            numbers.extend(piece.iter().map(|&bytes| decode(bytes)));
        }
        Ok(numbers)
    }
}

fn fault(message: impl Into<String>) -> io::Error {
    io::Error::other(message.into())
}

fn read_header(data: &mut dyn Read) -> io::Result<Header> {
    let mut head = Vec::new();
    data.take(HEADER_LEN as u64).read_to_end(&mut head)?;
    let convert = "convert it to NIfTI-1, for instance with mrconvert";
    let is_swapped = match head.first_chunk().copied().map(u32::from_le_bytes) {
        Some(len) if len == HEADER_LEN as u32 => false,
        Some(len) if len.swap_bytes() == HEADER_LEN as u32 => true,
        Some(len) if [len, len.swap_bytes()].contains(&540) => {
            return Err(fault(format!("this is NIfTI-2; {convert}")));
        }
        _ if head.starts_with(b"mrtrix image") => {
            return Err(fault(format!("this is an MRtrix image; {convert}")));
        }
        _ => return Err(fault("this is not a NIfTI-1 image")),
    };
    let bytes: [u8; HEADER_LEN] = head.try_into().map_err(|_| io::ErrorKind::UnexpectedEof)?;
    if &bytes[at::MAGIC..] != b"n+1\0" {
        return Err(fault(format!("this is the header of a .hdr and .img pair; {convert}")));
    }
    Ok(Header { bytes, is_swapped })
}

fn read_image(data: &mut dyn Read) -> io::Result<Image> {
    let header = read_header(data)?;
    let ([axes, sides @ ..], [offset]) =
        (header.shorts::<8>(at::DIM), header.floats(at::VOX_OFFSET));
    if !(1..=7).contains(&axes) || sides[..axes as usize].iter().any(|&side| side < 1) {
        return Err(fault(format!(
            "the header has the impossible shape {sides:?}, with {axes} axes"
        )));
    }
    let sides: [usize; 7] =
        std::array::from_fn(|k| if k < axes as usize { sides[k] as usize } else { 1 });
    let product =
        |sides: &[usize]| sides.iter().fold(1, |count: usize, &side| count.saturating_mul(side));
    io::copy(
        &mut data.take((offset as u64).max(DATA_START as u64) - HEADER_LEN as u64),
        &mut io::sink(),
    )?;
    let len = product(&sides);
    let numbers = match header.shorts(at::DATATYPE) {
        [2] => Numbers::U8(header.numbers(data, len, u8::from_le_bytes)?),
        [4] => Numbers::I16(header.numbers(data, len, i16::from_le_bytes)?),
        [8] => Numbers::I32(header.numbers(data, len, i32::from_le_bytes)?),
        [16] => Numbers::F32(header.numbers(data, len, f32::from_le_bytes)?),
        [64] => Numbers::F64(header.numbers(data, len, f64::from_le_bytes)?),
        [256] => Numbers::I8(header.numbers(data, len, i8::from_le_bytes)?),
        [512] => Numbers::U16(header.numbers(data, len, u16::from_le_bytes)?),
        [768] => Numbers::U32(header.numbers(data, len, u32::from_le_bytes)?),
        [1024] => {
            Numbers::F64(header.numbers(data, len, |bytes| i64::from_le_bytes(bytes) as f64)?)
        }
        [1280] => {
            Numbers::F64(header.numbers(data, len, |bytes| u64::from_le_bytes(bytes) as f64)?)
        }
        [code] => {
            return Err(fault(format!("its type, number {code}, is not one of the real types")));
        }
    };
    // A decompressor checks its checksum only on reaching the end.
    io::copy(&mut data.take(1 << 16), &mut io::sink())?;
    // A slope of 0 or NaN means that there is no scaling.
    let scaling = match header.floats(at::SCALING).map(f64::from) {
        [slope, intercept] if slope.is_normal() => {
            Scaling { slope, intercept: if intercept.is_finite() { intercept } else { 0.0 } }
        }
        _ => Scaling::NONE,
    };
    let geometry = Geometry {
        pixdim: header.floats(at::PIXDIM),
        units: header.bytes[at::UNITS],
        codes: header.shorts(at::CODES),
        forms: header.floats(at::FORMS),
    };
    Ok(Image {
        shape: [sides[0], sides[1], sides[2]],
        volumes: product(&sides[3..]),
        numbers,
        scaling,
        geometry,
    })
}

impl Image {
    /// Reads a NIfTI-1 file, gzipped or not, in either byte order and any real type.
    ///
    /// # Errors
    /// If the file cannot be read, is of another format, or is cut short.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let attempt = || {
            let mut file = BufReader::with_capacity(1 << 16, File::open(&path)?);
            match file.fill_buf()?.starts_with(b"\x1f\x8b") {
                true => read_image(&mut crate::gzip::Unpacked::new(file)),
                false => read_image(&mut file),
            }
        };
        attempt().map_err(|error| {
            let is_short = error.kind() == io::ErrorKind::UnexpectedEof;
            Error::File {
                path: path.as_ref().into(),
                fault: if is_short { "the file is truncated".into() } else { error.to_string() },
            }
        })
    }

    /// Writes NIfTI-1, with the affine, qform, sform and units of the image that this came from.
    ///
    /// # Errors
    /// If writing fails, or a side is above 32,767.
    pub fn write(&self, out: &mut dyn Write, compression: Compression) -> io::Result<()> {
        if compression == Compression::Gzip {
            let mut packer = flate2::write::GzEncoder::new(out, flate2::Compression::fast());
            self.write(&mut packer, Compression::None)?;
            return packer.try_finish();
        }
        let (is_single, [x, y, z]) = (matches!(self.numbers, Numbers::F32(_)), self.shape);
        let dim = [if self.volumes > 1 { 4 } else { 3 }, x, y, z, self.volumes, 1, 1, 1]
            .map(i16::try_from);
        let dim = dim
            .into_iter()
            .collect::<Result<Vec<_>, _>>()
            .map_err(|_| fault("a side of a NIfTI-1 image is at most 32,767"))?;
        let (Geometry { pixdim, units, codes, forms }, mut header) =
            (self.geometry, [0; DATA_START]);
        let mut put =
            |at: usize, bytes: Vec<u8>| header[at..at + bytes.len()].copy_from_slice(&bytes);
        let shorts = |values: &[i16]| values.iter().flat_map(|value| value.to_le_bytes()).collect();
        let floats = |values: &[f32]| values.iter().flat_map(|value| value.to_le_bytes()).collect();
        put(0, (HEADER_LEN as u32).to_le_bytes().into());
        put(at::DIM, shorts(&dim));
        put(at::DATATYPE, shorts(if is_single { &[16, 32] } else { &[64, 64] }));
        put(at::PIXDIM, floats(&[pixdim, [1.0; 4]].concat()));
        put(at::VOX_OFFSET, floats(&[DATA_START as f32, 1.0, 0.0]));
        put(at::UNITS, vec![units]);
        put(at::CODES, shorts(&codes));
        put(at::FORMS, floats(&forms));
        put(at::MAGIC, b"n+1".into());
        let mut out = io::BufWriter::with_capacity(1 << 16, out);
        out.write_all(&header)?;
        for value in (0..self.volumes)
            .flat_map(|volume| (0..self.voxels()).map(move |voxel| self.get(voxel, volume)))
        {
            if is_single {
                out.write_all(&(value as f32).to_le_bytes())?
            } else {
                out.write_all(&value.to_le_bytes())?
            }
        }
        out.flush()
    }
}
