//! Decides whether a table is a grid or coordinate text, and reads it as that.

use symtensor::PackedTensor;

use super::coordinates::{Coordinates, Missing};
use super::table::Table;
use crate::error::Notation;
use crate::{Error, ErrorKind, Layout, Note, ReadOptions, Tensor};

/// What the caller is looking for, which settles some ambiguous files.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Expect {
    Tensor,
    Matrix,
}

fn grid(table: &Table, options: &ReadOptions) -> Result<PackedTensor, Error> {
    let (_, dim) = crate::binary::cube(&[table.lines.len(), table.width])?;

    PackedTensor::from_dense(2, dim, &table.cells, options.symmetry())
        .map_err(|error| Notation::Matlab.explain(error))
}

pub(crate) fn into_tensor(
    table: &Table,
    options: &ReadOptions,
    expect: Expect,
    notes: &mut Vec<Note>,
) -> Result<Tensor, Error> {
    let coordinates = |notes: &mut Vec<Note>| {
        Coordinates::new(table, options, notes)?.into_tensor(Missing::Implied)
    };
    let square = table.lines.len() == table.width;
    let layout = match options.layout {
        Some(layout) => layout,
        None if table.names_values || options.index_base.is_some() => Layout::Coordinates,
        None if expect == Expect::Matrix && table.width != 3 => Layout::Grid,
        None if !square => Layout::Coordinates,
        None if !table.has_indices() => Layout::Grid,
        None => match (grid(table, options).is_ok(), coordinates(&mut Vec::new()).is_ok()) {
            (false, true) => {
                notes.push(Note::NotGrid);
                Layout::Coordinates
            }
            (false, false) => {
                let as_grid =
                    grid(table, options).err().map(|error| error.to_string()).unwrap_or_default();
                return coordinates(notes).map_err(|error| {
                    error.adding(&format!("; and read as a grid, it is {as_grid}"))
                });
            }
            // So short a list of entries would hardly spend a line on a zero.
            (true, true)
                if expect == Expect::Tensor
                    && table.cells.chunks(table.width).all(|row| row[table.width - 1] != 0.0) =>
            {
                let message = "the numbers can be read both as a square matrix and as lines of indices and a value";
                return Err(Error::new(ErrorKind::WhichLayout, message));
            }
            (true, _) => Layout::Grid,
        },
    };
    if layout == Layout::Coordinates {
        return coordinates(notes);
    }
    notes.push(Note::Grid);
    grid(table, options).map(Tensor::Packed)
}
