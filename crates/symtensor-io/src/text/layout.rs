//! Decides whether a table is a grid or coordinate text, and reads it as that.

use symtensor::PackedTensor;

use super::coordinates::Coordinates;
use super::matrix::Matrix;
use crate::error::Notation;
use crate::{Dialect, Doubt, DoubtKind, Error, ErrorKind, Layout, Note, ReadOptions, Tensor};

/// What the caller is looking for, which decides how some ambiguous files are read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Expect {
    Tensor,
    Matrix,
}

fn grid(table: &Matrix, options: &ReadOptions) -> Result<PackedTensor, Error> {
    let (_, dim) = crate::binary::cube(&[table.lines.len(), table.width])?;

    PackedTensor::from_dense(2, dim, &table.cells, options.symmetry())
        .map_err(|error| Notation::Matlab.explain(error))
}

/// Whether a table could be read as indices and a value, but is probably a rectangular matrix. That
/// is so for a wide table whose values would all be 0, and for a 3×6 table in Voigt's notation,
/// whose "indices" would be mostly 0 and skip 1.
fn is_unlike_entries(table: &Matrix) -> bool {
    let rows = || table.cells.chunks(table.width);
    let indices = || rows().flat_map(|row| &row[..table.width - 1]);
    let is_voigt = (table.lines.len(), table.width) == (3, 6)
        && 2 * indices().filter(|&&index| index == 0.0).count() > indices().count()
        && !indices().any(|&index| index == 1.0)
        && indices().any(|&index| index > 2.0);
    let is_zero = table.lines.len() > 1 && rows().all(|row| row[table.width - 1] == 0.0);
    table.has_indices()
        && (is_voigt
            || is_zero
                && indices().any(|&index| index == 0.0)
                && table.width > table.lines.len().max(5))
}

/// Whether a square of whole numbers is the triangle of a matrix. It could be a list of entries, but
/// hardly one that gives the value 0 or skips an index.
fn is_plainly_triangle(table: &Matrix) -> bool {
    if !is_triangle(table) {
        return false;
    }
    let rows = || table.cells.chunks(table.width);
    let mut indices: Vec<f64> = rows().flat_map(|row| &row[..table.width - 1]).copied().collect();
    indices.sort_unstable_by(f64::total_cmp);
    rows().any(|row| row[table.width - 1] == 0.0)
        || indices.windows(2).any(|pair| pair[1] - pair[0] > 1.0)
}

fn is_triangle(table: &Matrix) -> bool {
    grid(table, &ReadOptions::new()).is_err_and(|error| error.is_triangle())
}

/// Whether a square of numbers is like a list of entries: no value is 0, and the rows are in order
/// or the values are not all whole.
pub(super) fn is_like_entries(table: &Matrix) -> bool {
    let values = || table.cells.chunks(table.width).map(|row| row[table.width - 1]);
    values().all(|value| value != 0.0)
        && (table.cells.chunks(table.width).is_sorted()
            || values().any(|value| value.fract() != 0.0))
}

/// Returns the tensor, and the table's dialect with its layout.
pub(crate) fn into_tensor(
    mut table: Matrix,
    options: &ReadOptions,
    expect: Expect,
    notes: &mut Vec<Note>,
) -> Result<(Tensor, Dialect), Error> {
    let (mut dialect, doubt) = (std::mem::take(&mut table.dialect), table.doubt.take());
    let table = &table;
    let coordinates = |notes: &mut Vec<Note>| {
        Coordinates::new(table, options, notes)?
            .into_tensor(options.unlisted.unwrap_or_default(), notes)
    };
    let square = table.lines.len() == table.width;
    let layout = match options.layout {
        Some(layout) => layout,
        None if table.names_values || options.index_base.is_some() => Layout::Coordinates,
        None if expect == Expect::Matrix && table.width != 3 => Layout::Grid,
        None if !square && options.dim.is_none() && is_unlike_entries(table) => {
            let message = format!(
                "this looks like a {}×{} table, which is no symmetric matrix, and not like lines of indices and a value",
                table.lines.len(),
                table.width
            );
            return Err(Error::new(ErrorKind::WhichLayout, message));
        }
        None if !square => Layout::Coordinates,
        None if !table.has_indices() || is_plainly_triangle(table) => Layout::Grid,
        None => match (grid(table, options).is_ok(), coordinates(&mut Vec::new()).is_ok()) {
            (false, true) => {
                notes.push(Note::NotGrid);
                if !is_like_entries(table) && !is_triangle(table) {
                    let row: Vec<String> =
                        table.cells[..table.width].iter().map(f64::to_string).collect();
                    let assumed = "is read as an entry, though it could be a row of a matrix that is not symmetric";
                    let remedy = "choose with --layout coordinates or --layout grid";
                    notes.push(
                        Doubt::new(DoubtKind::Layout, row.join(" "), assumed, remedy)
                            .on_line(table.lines[0]),
                    );
                }
                notes.extend(is_triangle(table).then(|| {
                    let assumed = "the numbers look like the triangle of a matrix, and are read as lines of indices and a value";
                    let remedy = "fill in the other triangle, or confirm with --layout coordinates";
                    Note::Doubt(Doubt::new(DoubtKind::Triangle, "", assumed, remedy))
                }));
                Layout::Coordinates
            }
            (false, false) => {
                let as_grid =
                    grid(table, options).err().map(|error| error.to_string()).unwrap_or_default();
                return coordinates(notes).map(|tensor| (tensor, dialect)).map_err(|error| {
                    error.adding(&format!("; and read as a grid, it is {as_grid}"))
                });
            }
            // Both readings work. A 0 in the last column points to a grid, because a short list of
            // entries would not list a zero. Without one, the file is ambiguous.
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
    dialect.layout = Some(layout);
    if layout == Layout::Grid {
        notes.push(Note::Grid);
        dialect.columns.clear();
        return Ok((Tensor::Packed(grid(table, options)?), dialect));
    }
    notes.extend(doubt);
    let tensor = coordinates(notes)?;
    dialect.index_base = notes.iter().find_map(|note| match note {
        Note::IndexBase(base) => Some(*base),
        _ => None,
    });
    Ok((tensor, dialect))
}
