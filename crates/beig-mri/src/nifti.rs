//! NIfTI-1, NIfTI-2 and their forerunner Analyze 7.5. They are parsed here so that the numbers stay
//! in their stored type, and no size in a header is trusted before the data has arrived.

use std::io::{self, Read};

use crate::geometry::Geometry;
use crate::image::{Image, Scaling};
use crate::numbers::{Data, Datatype, Numbers, count, fault};

/// The type of a header's field.
#[derive(Clone, Copy)]
enum Type {
    U8,
    I16,
    I32,
    I64,
    F32,
    F64,
}

impl Type {
    fn width(self) -> usize {
        match self {
            Self::U8 => 1,
            Self::I16 => 2,
            Self::I32 | Self::F32 => 4,
            Self::I64 | Self::F64 => 8,
        }
    }
}

/// Where a run of numbers begins in a header, and their type.
#[derive(Clone, Copy)]
struct Field(usize, Type);

/// The header of one version of the format.
struct Version {
    len: usize,
    magic_at: usize,
    /// The magic of a header with its data in the same file.
    single_magic: &'static [u8],
    /// The magic of a `.hdr` file.
    pair_magic: &'static [u8],
    dim: Field,
    /// `datatype` and `bitpix`.
    datatype: Field,
    pixdim: Field,
    vox_offset: Field,
    /// `scl_slope` and `scl_inter`.
    scaling: Field,
    units: Field,
    /// `qform_code` and `sform_code`.
    codes: Field,
    qform: Field,
    sform: Field,
}

const NIFTI_1: Version = Version {
    len: 348,
    magic_at: 344,
    single_magic: b"n+1\0",
    pair_magic: b"ni1\0",
    dim: Field(40, Type::I16),
    datatype: Field(70, Type::I16),
    pixdim: Field(76, Type::F32),
    vox_offset: Field(108, Type::F32),
    scaling: Field(112, Type::F32),
    units: Field(123, Type::U8),
    codes: Field(252, Type::I16),
    qform: Field(256, Type::F32),
    sform: Field(280, Type::F32),
};

const NIFTI_2: Version = Version {
    len: 540,
    magic_at: 4,
    single_magic: b"n+2\0\r\n\x1a\n",
    pair_magic: b"ni2\0\r\n\x1a\n",
    dim: Field(16, Type::I64),
    datatype: Field(12, Type::I16),
    pixdim: Field(104, Type::F64),
    vox_offset: Field(168, Type::I64),
    scaling: Field(176, Type::F64),
    units: Field(500, Type::I32),
    codes: Field(344, Type::I32),
    qform: Field(352, Type::F64),
    sform: Field(400, Type::F64),
};

/// Four bytes after the header say whether extensions follow.
const EXTENDER_LEN: usize = 4;

pub(crate) struct Header {
    version: &'static Version,
    bytes: Vec<u8>,
    is_big_endian: bool,
}

impl Header {
    /// Reads the rest of a header whose first four bytes, which give its length, were `start`.
    pub fn read(start: [u8; 4], rest: &mut dyn Read) -> io::Result<Self> {
        let lens = [u32::from_le_bytes(start), u32::from_be_bytes(start)].map(|len| len as usize);
        let version = [&NIFTI_1, &NIFTI_2]
            .into_iter()
            .find(|version| lens.contains(&version.len))
            .ok_or_else(|| fault("this is not a NIfTI or MRtrix image"))?;
        let mut bytes = vec![0; version.len];
        rest.read_exact(&mut bytes[start.len()..])?;
        let header = Self { version, bytes, is_big_endian: lens[0] != version.len };
        if version.len == NIFTI_2.len && header.is_analyze() {
            return Err(fault("the magic number of this NIfTI-2 header is damaged"));
        }
        Ok(header)
    }

    fn has_magic(&self, magic: &[u8]) -> bool {
        self.bytes[self.version.magic_at..].starts_with(magic)
    }

    /// Whether the data is in an `.img` file of its own.
    pub fn is_pair(&self) -> bool {
        !self.has_magic(self.version.single_magic)
    }

    /// Analyze 7.5 has no magic, and keeps other things in the places of the two forms.
    fn is_analyze(&self) -> bool {
        self.is_pair() && !self.has_magic(self.version.pair_magic)
    }

    fn get<const N: usize>(&self, Field(at, kind): Field) -> [f64; N] {
        let width = kind.width();
        std::array::from_fn(|k| {
            let mut bytes = [0; 8];
            bytes[..width].copy_from_slice(&self.bytes[at + k * width..][..width]);
            if self.is_big_endian {
                bytes[..width].reverse();
            }
            let bits = u64::from_le_bytes(bytes);
            match kind {
                Type::U8 | Type::I64 => bits as i64 as f64,
                Type::I16 => (bits as i16).into(),
                Type::I32 => (bits as i32).into(),
                Type::F32 => f32::from_bits(bits as u32).into(),
                Type::F64 => f64::from_bits(bits),
            }
        })
    }

    fn put(&mut self, Field(at, kind): Field, values: &[f64]) {
        for (place, &value) in self.bytes[at..].chunks_exact_mut(kind.width()).zip(values) {
            let bits = match kind {
                Type::F32 => (value as f32).to_bits().into(),
                Type::F64 => value.to_bits(),
                _ => value as i64 as u64,
            };
            place.copy_from_slice(&bits.to_le_bytes()[..kind.width()]);
        }
    }

    fn sides(&self) -> io::Result<[usize; 7]> {
        let [axes, sides @ ..] = self.get::<8>(self.version.dim);
        if !(1.0..=7.0).contains(&axes) || sides[..axes as usize].iter().any(|&side| side < 1.0) {
            let sides = sides.map(|side| side as i64);
            return Err(fault(format!(
                "the header has the impossible shape {sides:?}, with {axes} axes"
            )));
        }
        Ok(std::array::from_fn(|k| if k < axes as usize { sides[k] as usize } else { 1 }))
    }

    fn datatype(&self) -> io::Result<Datatype> {
        Ok(match self.get::<1>(self.version.datatype)[0] as i16 {
            2 => Datatype::U8,
            4 => Datatype::I16,
            8 => Datatype::I32,
            16 => Datatype::F32,
            64 => Datatype::F64,
            256 => Datatype::I8,
            512 => Datatype::U16,
            768 => Datatype::U32,
            1024 => Datatype::I64,
            1280 => Datatype::U64,
            code => {
                return Err(fault(format!(
                    "its type, number {code}, is not one of the real types"
                )));
            }
        })
    }

    fn scaling(&self) -> Scaling {
        // A slope of 0 or NaN means that there is no scaling.
        match self.get(self.version.scaling) {
            [slope, intercept] if slope.is_normal() => {
                Scaling { slope, intercept: if intercept.is_finite() { intercept } else { 0.0 } }
            }
            _ => Scaling::NONE,
        }
    }

    fn geometry(&self) -> Geometry {
        let pixdim @ [_, spacing @ ..] = self.get::<4>(self.version.pixdim);
        if self.is_analyze() {
            return Geometry::unplaced(spacing);
        }
        let [qform_code, sform_code] = self.get(self.version.codes).map(|code| code as i16);
        let sform = self.get::<12>(self.version.sform);
        Geometry {
            pixdim,
            units: self.get::<1>(self.version.units)[0] as u8,
            qform_code,
            sform_code,
            qform: self.get(self.version.qform),
            sform: std::array::from_fn(|row| std::array::from_fn(|k| sform[4 * row + k])),
        }
    }

    /// Drops the offset of a pair whose `.img` file, of this length, is exactly its data. MRtrix3 3.0
    /// gives such a pair the offset of a single file.
    pub fn fit_offset(&mut self, file_len: u64) -> io::Result<()> {
        let [_, bits] = self.get(self.version.datatype);
        if count(&self.sides()?) as f64 * bits == 8.0 * file_len as f64 {
            self.put(self.version.vox_offset, &[0.0]);
        }
        Ok(())
    }

    /// Reads the image from the bytes that follow this header, or from the `.img` file of a pair.
    pub fn image(&self, bytes: &mut dyn Read) -> io::Result<Image> {
        let (sides, datatype) = (self.sides()?, self.datatype()?);
        let offset = self.get::<1>(self.version.vox_offset)[0] as u64;
        let gap = match self.is_pair() {
            true => offset,
            false => offset.saturating_sub(self.version.len as u64).max(EXTENDER_LEN as u64),
        };
        io::copy(&mut bytes.take(gap), &mut io::sink())?;
        let data = Data { bytes, len: count(&sides), is_big_endian: self.is_big_endian };
        Ok(Image {
            shape: [sides[0], sides[1], sides[2]],
            volumes: count(&sides[3..]),
            numbers: data.read(datatype)?,
            is_interleaved: false,
            scaling: self.scaling(),
            geometry: self.geometry(),
        })
    }
}

/// All that comes before the data in a `.nii` file. It is NIfTI-1 unless a side is too long for that.
pub(crate) fn header(image: &Image) -> Vec<u8> {
    let [x, y, z] = image.shape;
    let dim = [if image.volumes > 1 { 4 } else { 3 }, x, y, z, image.volumes, 1, 1, 1];
    let fits = dim.iter().all(|&side| i16::try_from(side).is_ok());
    let version = if fits { &NIFTI_1 } else { &NIFTI_2 };
    let data_start = version.len + EXTENDER_LEN;
    let mut header = Header { version, bytes: vec![0; data_start], is_big_endian: false };
    let Geometry { pixdim, units, qform_code, sform_code, qform, sform } = image.geometry;
    let is_single = matches!(image.numbers, Numbers::F32(_));
    header.put(Field(0, Type::I32), &[version.len as f64]);
    header.put(version.dim, &dim.map(|side| side as f64));
    header.put(version.datatype, if is_single { &[16.0, 32.0] } else { &[64.0, 64.0] });
    header.put(version.pixdim, &[pixdim, [1.0; 4]].concat());
    header.put(version.vox_offset, &[data_start as f64]);
    header.put(version.scaling, &[1.0, 0.0]);
    header.put(version.units, &[units.into()]);
    header.put(version.codes, &[qform_code.into(), sform_code.into()]);
    header.put(version.qform, &qform);
    header.put(version.sform, sform.as_flattened());
    let magic = version.single_magic;
    header.bytes[version.magic_at..][..magic.len()].copy_from_slice(magic);
    header.bytes
}
