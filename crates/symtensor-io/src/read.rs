//! Tells a file's format from its first bytes, and hands it to the right reader.

use std::fs::File;
use std::io::{BufReader, Cursor, Read};
use std::path::Path;

use crate::binary::{Array, npy};
use crate::signature::GZIP;
use crate::{
    Dialect, EdgeList, Error, ErrorKind, Loaded, MAX_BUFFERED_BYTES, Note, ReadOptions, Stack,
    StackOrTensor, Tensor, buffer, edges, signature, text,
};

const LARGEST_MATRIX: usize = 10_000;

/// Reads a symmetric tensor in any supported format. A dense `.npy` or `.npz` is streamed, so only
/// the packed tensor is ever in memory.
///
/// # Errors
/// If the file cannot be read, or does not hold a real, finite, symmetric tensor.
pub fn read_tensor(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Loaded<Tensor>, Error> {
    read(path.as_ref(), options, |source, log| source.tensor(options, text::Expect::Tensor, log))
}

/// Reads a symmetric matrix, such as D, and returns its n² entries.
///
/// Unlike [`read_tensor`], it takes a symmetric square of numbers for a grid even where that could
/// be coordinate text.
///
/// # Errors
/// As [`read_tensor`], and if the order is not 2 or the dimension is above 10,000.
pub fn read_matrix(
    path: impl AsRef<Path>,
    options: &ReadOptions,
) -> Result<Loaded<Vec<f64>>, Error> {
    read(path.as_ref(), options, |source, log| {
        let tensor = source.tensor(options, text::Expect::Matrix, log)?;
        match tensor.as_dyn().order() {
            2 if tensor.as_dyn().dim() > LARGEST_MATRIX => Err(Error::new(
                ErrorKind::TooLarge,
                format!("a dense matrix is limited to dimension {LARGEST_MATRIX}"),
            )),
            2 => match &tensor {
                Tensor::Packed(packed) => Ok(packed.to_dense()?),
                other => Ok(other.as_dyn().matrix_at(&vec![0.0; other.as_dyn().dim()])?),
            },
            order => Err(Error::new(
                ErrorKind::Shape,
                format!("expected a matrix, but the order is {order}"),
            )),
        }
    })
}

/// Reads many tensors of one shape, stacked along the first axis of a `.npy`, `.npz` or `.mat` array.
///
/// # Errors
/// If the file cannot be read or the array has the wrong shape. Faults in the values are found
/// item by item, by [`Stack::item`].
pub fn read_stack(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Loaded<Stack>, Error> {
    read(path.as_ref(), options, |source, log| {
        let not_a_stack =
            |_| Err(Error::unsupported("a stack must be a dense .npy, .npz or .mat array"));
        let from_array = |array: Array<'_>| Stack::new(array, options);
        let stack = source.content(options, text::Expect::Tensor, log, from_array, not_a_stack)?;
        log.notes.extend(stack.asymmetry_note());
        Ok(stack)
    })
}

/// Reads the D or B of a stack: one for each item, or a single one for all. Their orders are even,
/// so an array with an odd number of axes is a stack.
///
/// # Errors
/// As [`read_stack`] and [`read_tensor`].
pub fn read_stack_or_tensor(
    path: impl AsRef<Path>,
    options: &ReadOptions,
) -> Result<Loaded<StackOrTensor>, Error> {
    read(path.as_ref(), options, |source, log| {
        let from_array = |array: Array<'_>| match array.shape.len() % 2 {
            1 => Stack::new(array, options).map(StackOrTensor::Stack),
            _ => array.into_tensor(options).map(StackOrTensor::Tensor),
        };
        let found = source.content(options, text::Expect::Matrix, log, from_array, |t| {
            Ok(StackOrTensor::Tensor(t))
        })?;
        log.notes.extend(match &found {
            StackOrTensor::Stack(stack) => stack.asymmetry_note(),
            StackOrTensor::Tensor(tensor) => tensor.asymmetry_note(),
        });
        Ok(found)
    })
}

/// Reads a hypergraph from an edge list, with one edge of any labels to a line, or from HIF JSON.
/// A file named `…-simplices…` with a `…-nverts…` file beside it is read in Benson's format, and
/// one named `….hgr` in that of hMETIS.
///
/// # Errors
/// If the file cannot be read or is malformed.
pub fn read_edges(
    path: impl AsRef<Path>,
    options: &ReadOptions,
) -> Result<Loaded<EdgeList>, Error> {
    read(path.as_ref(), options, |source, log| {
        let Log { notes, dialect } = log;
        let text = source.edge_text(notes)?;
        match edges::benson::sizes_file(path.as_ref())? {
            Some(sizes) => {
                let read = Source::open(&sizes).and_then(|source| source.edge_text(notes));
                edges::benson::parse(
                    &text,
                    &read.map_err(|error| {
                        Error::malformed(format!("{}: {error}", sizes.display()))
                    })?,
                    &sizes,
                )
            }
            None if edges::hmetis::has_extension(path.as_ref()) => {
                edges::hmetis::parse(&text, notes)
            }
            None => {
                let edges;
                (edges, *dialect) = edges::parse(&text, options, notes)?;
                Ok(edges)
            }
        }
    })
}

/// What is learnt about a file beside its content.
#[derive(Default)]
struct Log {
    notes: Vec<Note>,
    dialect: Option<Dialect>,
}

fn read<T>(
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
struct Source {
    head: Vec<u8>,
    file: File,
    /// The length in bytes, which is unknown for a pipe.
    len: Option<u64>,
}

impl Source {
    fn open(path: &Path) -> Result<Self, Error> {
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

    fn edge_text(self, notes: &mut Vec<Note>) -> Result<String, Error> {
        if self.format()? != Format::Text {
            return Err(Error::unsupported(
                "a hypergraph must be an edge list or HIF JSON, not an array",
            ));
        }
        let bytes = self.into_bytes()?;
        let (decoded, guessed) = text::decode(&bytes)?;
        notes.extend(guessed.then_some(Note::Windows1252));
        Ok(decoded.into_owned())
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

    fn tensor(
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
    fn content<T>(
        self,
        options: &ReadOptions,
        expect: text::Expect,
        log: &mut Log,
        from_array: impl FnOnce(Array<'_>) -> Result<T, Error>,
        from_tensor: impl FnOnce(Tensor) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let Log { notes, dialect } = log;
        notes.extend(options.symmetrize.then_some(Note::Symmetrized));
        match self.find(options, notes, from_array)? {
            Found::Array(content) => Ok(content),
            Found::Tensor(tensor) => from_tensor(tensor),
            Found::Text(bytes) => {
                let text = text::decode(&bytes)?.0;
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
    fn find<T>(
        self,
        options: &ReadOptions,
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
                from_array(npy::open(Box::new(bytes), self.len)?)
            }
            #[cfg(feature = "npz")]
            Format::Npz => {
                let mut archive = crate::binary::npz::Archive::new(self.file, self.len)?;
                match archive.tensor(options)? {
                    Some(tensor) => Ok(Found::Tensor(tensor)),
                    None => from_array(archive.array(options, notes)?),
                }
            }
            #[cfg(feature = "mat")]
            Format::Mat => {
                from_array(crate::binary::mat::open(&self.into_bytes()?, options, notes)?)
            }
            #[cfg(not(feature = "npz"))]
            Format::Npz => Err(Error::needs_feature("npz")),
            #[cfg(not(feature = "mat"))]
            Format::Mat => Err(Error::needs_feature("mat")),
            Format::Text => self.into_bytes().map(Found::Text),
        }
    }
}

enum Found<T> {
    /// What was made of a dense binary array.
    Array(T),
    /// A packed or Tucker tensor.
    #[cfg_attr(not(feature = "npz"), allow(dead_code))]
    Tensor(Tensor),
    Text(Vec<u8>),
}
