//! Image files: their names, their compression, and the choice of format.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use crate::error::Error;
use crate::gzip::Unpacked;
use crate::image::Image;
use crate::numbers::{Numbers, fault};
use crate::{mif, nifti};

const BUFFER_LEN: usize = 1 << 16;

/// Whether a file is gzipped.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Compression {
    /// `.nii` or `.mif`.
    None,
    /// `.nii.gz` or `.mif.gz`.
    Gzip,
}

impl Compression {
    /// The one that a NIfTI file's name calls for. [`Format::of`] knows the other names too.
    ///
    /// # Errors
    /// If the name ends in neither `.nii` nor `.nii.gz`.
    pub fn of(path: &Path) -> Result<Self, Error> {
        match Format::of(path) {
            Ok(Format::Nifti(compression)) => Ok(compression),
            _ => Err(Error::File {
                path: path.into(),
                fault: "the name must end in .nii or .nii.gz".into(),
            }),
        }
    }
}

/// A format in which an image can be written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// NIfTI-1, or NIfTI-2 if a side is above 32,767.
    Nifti(Compression),
    /// MRtrix3's `.mif`.
    Mif(Compression),
}

impl Format {
    /// The one that a file's name calls for.
    ///
    /// # Errors
    /// If the name ends in none of `.nii`, `.nii.gz`, `.mif` and `.mif.gz`.
    pub fn of(path: &Path) -> Result<Self, Error> {
        match path.to_string_lossy().to_ascii_lowercase() {
            name if name.ends_with(".nii") => Ok(Self::Nifti(Compression::None)),
            name if name.ends_with(".nii.gz") => Ok(Self::Nifti(Compression::Gzip)),
            name if name.ends_with(".mif") => Ok(Self::Mif(Compression::None)),
            name if name.ends_with(".mif.gz") => Ok(Self::Mif(Compression::Gzip)),
            _ => Err(Error::File {
                path: path.into(),
                fault: "the name must end in .nii, .nii.gz, .mif or .mif.gz".into(),
            }),
        }
    }
}

fn open(path: &Path) -> io::Result<Box<dyn Read>> {
    let mut file = BufReader::with_capacity(BUFFER_LEN, File::open(path)?);
    Ok(match file.fill_buf()?.starts_with(b"\x1f\x8b") {
        true => Box::new(Unpacked::new(file)),
        false => Box::new(file),
    })
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

fn without_gz(path: &Path) -> PathBuf {
    if has_extension(path, "gz") { path.with_extension("") } else { path.into() }
}

/// The other file of a `.hdr` and `.img` pair. Either may be gzipped, or named in capitals.
fn partner(path: &Path, extension: &str) -> io::Result<PathBuf> {
    let (plain, gzipped) = (extension.to_string(), format!("{extension}.gz"));
    let endings = if has_extension(path, "gz") { [gzipped, plain] } else { [plain, gzipped] };
    let named = |ending: &str| without_gz(path).with_extension(ending);
    let mut names =
        endings.iter().flat_map(|ending| [named(ending), named(&ending.to_uppercase())]);
    names.find(|name| name.exists()).ok_or_else(|| {
        fault(format!("this is half of a pair, and {} is missing", named(extension).display()))
    })
}

/// Names the file in an error.
fn in_file(path: &Path) -> impl Fn(io::Error) -> Error {
    move |error| {
        let is_short = error.kind() == io::ErrorKind::UnexpectedEof;
        let fault = if is_short { "the file is truncated".into() } else { error.to_string() };
        Error::File { path: path.into(), fault }
    }
}

/// Reads an image from the file that has its header. `data` is its `.img` file, if that is known.
fn read(path: &Path, data: Option<&Path>) -> Result<Image, Error> {
    let (mut bytes, mut start) = (open(path).map_err(in_file(path))?, [0; 4]);
    bytes.read_exact(&mut start).map_err(in_file(path))?;
    if mif::MAGIC.as_bytes().starts_with(&start) {
        return mif::read(&mut BufReader::new(start.chain(bytes))).map_err(in_file(path));
    }
    let mut header = nifti::Header::read(start, &mut bytes).map_err(in_file(path))?;
    if !header.is_pair() {
        return header.image(&mut bytes).map_err(in_file(path));
    }
    let data = match data {
        Some(data) => Ok(data.into()),
        None if has_extension(&without_gz(path), "hdr") => partner(path, "img"),
        None => Err(fault("the header is damaged, or belongs to a pair and must be named .hdr")),
    };
    let data = data.map_err(in_file(path))?;
    // Raw numbers may begin with any bytes, so here only the name shows whether they are gzipped.
    let image = match has_extension(&data, "gz") {
        true => open(&data).and_then(|mut bytes| header.image(&mut bytes)),
        false => File::open(&data).and_then(|mut file| {
            header.fit_offset(file.metadata()?.len())?;
            header.image(&mut file)
        }),
    };
    image.map_err(in_file(&data))
}

impl Image {
    /// Reads NIfTI-1, NIfTI-2, MRtrix3's `.mif`, or a `.hdr` and `.img` pair by either of its names.
    /// It may be gzipped, in either byte order and of any real type.
    ///
    /// # Errors
    /// If the file cannot be read, is of another format, or is cut short.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        if !has_extension(&without_gz(path), "img") || !path.exists() {
            return read(path, None);
        }
        match partner(path, "hdr") {
            Ok(header) => read(&header, Some(path)),
            // A whole image may have this name too.
            Err(missing) => read(path, None).map_err(|_| in_file(path)(missing)),
        }
    }

    /// Writes [NIfTI](Format::Nifti), with the qform, sform and units of the image that this came from.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write(&self, out: &mut dyn Write, compression: Compression) -> io::Result<()> {
        self.write_as(out, Format::Nifti(compression))
    }

    /// Writes the image in this format, with the place in space of the image that it came from.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_as(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        let (header, compression) = match format {
            Format::Nifti(compression) => (nifti::header(self), compression),
            Format::Mif(compression) => (mif::header(self), compression),
        };
        if compression == Compression::None {
            return self.write_after(&header, out);
        }
        let mut packer = flate2::write::GzEncoder::new(out, flate2::Compression::fast());
        self.write_after(&header, &mut packer)?;
        packer.try_finish()
    }

    fn write_after(&self, header: &[u8], out: &mut dyn Write) -> io::Result<()> {
        let is_single = matches!(self.numbers, Numbers::F32(_));
        let mut out = BufWriter::with_capacity(BUFFER_LEN, out);
        out.write_all(header)?;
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
