//! An open file: tells its format from its first bytes, and hands it to the right reader.

use std::fs::File;
use std::io::{BufReader, Cursor, Read};
use std::path::Path;

use crate::binary::{Array, Numbers, npy};
use crate::signature::GZIP;
use crate::{
    Dialect, Error, ErrorKind, Loaded, MAX_BUFFERED_BYTES, Note, ReadOptions, Tensor, buffer,
    signature, text,
};

/// What is learnt about a file beside its content.
#[derive(Default)]
pub(crate) struct Log {
    pub notes: Vec<Note>,
    pub dialect: Option<Dialect>,
}

pub(crate) fn read<T>(
    path: &Path,
    options: &ReadOptions,
    parse: impl FnOnce(Source, &mut Log) -> Result<T, Error>,
) -> Result<Loaded<T>, Error> {
    let mut log = Log::default();
    let value = Source::open(path).and_then(|source| parse(source, &mut log));
    // A reader that is cut short may have blamed the file.
    let value = options.interrupt.check().and(value).map_err(|error| error.in_file(path))?;
    Ok(Loaded { value, notes: log.notes, dialect: log.dialect })
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Npy,
    Npz,
    Mat,
    Text,
}

/// An open file whose first bytes have been read. It need not be seekable.
pub(crate) struct Source {
    head: Vec<u8>,
    file: File,
    /// The length in bytes, which is unknown for a pipe.
    len: Option<u64>,
}

impl Source {
    pub fn open(path: &Path) -> Result<Self, Error> {
        let (mut file, mut head) = (File::open(path)?, Vec::new());
        let len = file.metadata().ok().filter(|meta| meta.is_file()).map(|meta| meta.len());
        file.by_ref().take(1024).read_to_end(&mut head)?;
        Ok(Self { head, file, len })
    }

    fn format(&self) -> Result<Format, Error> {
        const RESAVE: &str = "save it again with save('tensor.mat', 'A', '-v7')";
        let starts = |magic: &[u8]| self.head.starts_with(magic);
        if self.head.is_empty() {
            Err(Error::new(ErrorKind::Truncated, "the file is empty"))
        } else if starts(&npy::MAGIC[..self.head.len().min(npy::MAGIC.len())]) {
            Ok(Format::Npy)
        } else if starts(b"PK\x03\x04") || starts(b"PK\x05\x06") {
            Ok(Format::Npz)
        } else if signature::is_matlab_hdf5(&self.head) {
            Err(Error::unsupported(format!(
                "MATLAB v7.3 (HDF5) files cannot be read; {RESAVE}. That holds up to 2 GiB; \
                 convert a larger array in Python, with \
                 numpy.save('tensor.npy', h5py.File('tensor.mat')['A'][()].T)"
            )))
        } else if starts(b"MATLAB 5.0")
            || matches!(self.head.get(124..128), Some(b"\0\x01IM" | b"\x01\0MI"))
        {
            Ok(Format::Mat)
        } else if starts(b"# Created by Octave") || starts(b"Octave-1-") {
            Err(Error::unsupported(format!("Octave's own formats cannot be read; {RESAVE}")))
        } else if let Some(what) = signature::foreign(&self.head) {
            Err(Error::unsupported(what))
        } else if starts(GZIP) {
            Ok(Format::Text)
        } else if self.head.windows(3).any(|bytes| bytes == [0; 3]) {
            Err(Error::unsupported(format!(
                "this is not .npy, .npz, MATLAB v5 to v7, UTF-8 or UTF-16; if it is MATLAB v4, {RESAVE}"
            )))
        } else {
            Ok(Format::Text)
        }
    }

    pub fn edge_text(self, notes: &mut Vec<Note>) -> Result<String, Error> {
        if self.format()? != Format::Text {
            return Err(Error::unsupported(
                "a hypergraph must be an edge list or HIF JSON, not an array",
            ));
        }
        let bytes = self.into_bytes()?;
        Ok(text::decode(&bytes, notes)?.into_owned())
    }

    /// The whole content, unpacked if it is gzipped.
    fn into_bytes(mut self) -> Result<Vec<u8>, Error> {
        buffer::reserve(&mut self.head, self.len.unwrap_or(0))?;
        self.file.take(MAX_BUFFERED_BYTES).read_to_end(&mut self.head)?;
        buffer::check_len(self.head.len() as u64)?;
        if !self.head.starts_with(GZIP) {
            return Ok(self.head);
        }
        let bytes = buffer::unpack(&self.head)?;
        let is_array = [npy::MAGIC, b"PK\x03\x04", b"MATLAB", GZIP]
            .iter()
            .any(|magic| bytes.starts_with(magic));
        match signature::foreign(&bytes) {
            Some(what) => Err(Error::unsupported(what)),
            None if is_array => {
                Err(Error::unsupported("only text is read through gzip; unpack this file first"))
            }
            None => Ok(bytes),
        }
    }

    pub fn tensor(
        self,
        options: &ReadOptions,
        expect: text::Expect,
        log: &mut Log,
    ) -> Result<Tensor, Error> {
        let tensor = self.content(options, expect, log, |array| array.into_tensor(options), Ok)?;
        log.notes.extend(tensor.asymmetry_note());
        let found = tensor.as_dyn().dim();
        match options.dim {
            Some(dim) if dim != found => {
                Err(Error::new(ErrorKind::Shape, format!("the dimension is {found}, not {dim}")))
            }
            _ => Ok(tensor),
        }
    }

    /// Calls `from_array` if the file holds a dense binary array, and `from_tensor` if it holds
    /// text or a packed tensor.
    pub fn content<T>(
        self,
        options: &ReadOptions,
        expect: text::Expect,
        log: &mut Log,
        from_array: impl FnOnce(Array<'_>) -> Result<T, Error>,
        from_tensor: impl FnOnce(Tensor) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let Log { notes, dialect } = log;
        notes.extend(options.symmetrize.then_some(Note::Symmetrized));
        match self.find(options, Numbers::Real, notes, from_array)? {
            Found::Array(content) => Ok(content),
            Found::Tensor(tensor) => from_tensor(tensor),
            Found::Text(bytes) => {
                let text = text::decode(&bytes, &mut Vec::new())?;
                let explain = |error| match signature::is_json(&text) {
                    true => Error::unsupported(
                        "this is JSON, which is read only as a hypergraph; save a tensor as .npy or CSV",
                    ),
                    false => error,
                };
                let tensor;
                (tensor, *dialect) = text::parse(&text, options, expect, notes).map_err(explain)?;
                from_tensor(tensor)
            }
        }
    }

    /// Opens the file by its format. A dense binary array is streamed through `from_array`.
    pub fn find<T>(
        self,
        options: &ReadOptions,
        numbers: Numbers,
        #[cfg_attr(
            not(any(feature = "mat", feature = "npz")),
            allow(unused_variables, clippy::ptr_arg)
        )]
        notes: &mut Vec<Note>,
        from_array: impl FnOnce(Array<'_>) -> Result<T, Error>,
    ) -> Result<Found<T>, Error> {
        let from_array = |array: Array<'_>| {
            from_array(Array { data: options.interrupt.guard(array.data), ..array })
                .map(Found::Array)
        };
        match self.format()? {
            Format::Npy => {
                let bytes = BufReader::new(Cursor::new(self.head).chain(self.file));
                from_array(npy::open(Box::new(bytes), self.len, numbers)?)
            }
            #[cfg(feature = "npz")]
            Format::Npz => {
                let mut archive = crate::binary::npz::Archive::new(self.file, self.len)?;
                match archive.tensor(options)? {
                    Some(tensor) => Ok(Found::Tensor(tensor)),
                    None => from_array(archive.array(options, numbers, notes)?),
                }
            }
            #[cfg(feature = "mat")]
            Format::Mat => {
                from_array(crate::binary::mat::open(&self.into_bytes()?, options, numbers, notes)?)
            }
            #[cfg(not(feature = "npz"))]
            Format::Npz => Err(Error::needs_feature("npz")),
            #[cfg(not(feature = "mat"))]
            Format::Mat => Err(Error::needs_feature("mat")),
            Format::Text => self.into_bytes().map(Found::Text),
        }
    }
}

pub(crate) enum Found<T> {
    /// What was made of a dense binary array.
    Array(T),
    /// A packed or Tucker tensor.
    #[cfg_attr(not(feature = "npz"), allow(dead_code))]
    Tensor(Tensor),
    Text(Vec<u8>),
}
