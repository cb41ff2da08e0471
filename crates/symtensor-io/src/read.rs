//! The ways to read a file: as a tensor, a matrix, a stack or a hypergraph.

use std::path::Path;

use crate::binary::Array;
use crate::source::{Log, Source, read};
use crate::{
    EdgeList, Error, ErrorKind, Loaded, ReadOptions, Stack, StackOrTensor, Tensor, edges, text,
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

/// [`read_tensor`], which takes a square of numbers for a grid where [`read_matrix`] does.
///
/// # Errors
/// As [`read_tensor`].
pub fn read_matrix_tensor(
    path: impl AsRef<Path>,
    options: &ReadOptions,
) -> Result<Loaded<Tensor>, Error> {
    read(path.as_ref(), options, |source, log| source.tensor(options, text::Expect::Matrix, log))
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

/// Reads an edge list, or HIF JSON, from text in memory.
///
/// # Errors
/// If it is malformed.
pub fn parse_edges(text: &str, options: &ReadOptions) -> Result<Loaded<EdgeList>, Error> {
    let mut notes = Vec::new();
    let (value, dialect) = edges::parse(text, options, &mut notes)?;
    Ok(Loaded { value, notes, dialect })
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
