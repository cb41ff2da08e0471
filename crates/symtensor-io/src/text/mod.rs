//! Detects the format of a tensor in text, and hands the text to that format's reader.

mod brackets;
pub(crate) mod columns;
mod coordinates;
mod display;
mod fields;
mod frostt;
mod header;
mod layout;
mod likeness;
mod lines;
mod matrix;
pub(crate) mod names;
mod numbers;
mod ragged;
mod resaved;
pub(crate) mod room;
mod rows;
mod separator;
mod syntax;
mod table;
mod toolbox;

pub(crate) use brackets::{CLOSING, OPENING, list_items};
pub(crate) use coordinates::from_listed;
pub(crate) use fields::filled;
pub(crate) use header::{column, counts_columns, counts_rows, is_distinct};
pub(crate) use layout::Expect;
pub(crate) use lines::{decode, lines};
pub(crate) use numbers::{NumberReader, is_numeral};
pub(crate) use resaved::undo_resaving;
pub(crate) use rows::Cells;
pub(crate) use table::Table;

use crate::{Dialect, Error, ErrorKind, Note, ReadOptions, Tensor, formula};
use likeness::{Likeness, likeness};

/// Skipped lines of one kind get a note each up to this many, and are then counted.
const SHOWN_LINES: usize = 3;

/// Returns the tensor, and the dialect if the text is a plain table.
pub(crate) fn parse(
    text: &str,
    options: &ReadOptions,
    expect: Expect,
    notes: &mut Vec<Note>,
) -> Result<(Tensor, Option<Dialect>), Error> {
    if text.starts_with("%%MatrixMarket") {
        return Err(Error::unsupported(
            "Matrix Market files cannot be read; save the matrix as .npy or as a grid",
        ));
    }
    let text = &*undo_resaving(text, Cells::Numbers, notes)?;
    let other = |tensor| (tensor, None);
    // Skipping lines says that the text is a plain table, whatever it opens with.
    if options.skip_lines.unwrap_or(0) == 0 {
        if let Some(result) = toolbox::parse(text, options, notes) {
            return result.map(other);
        }
        if let Some(header) = frostt::header(text) {
            return header.read(text, options, notes).map(other);
        }
        if display::is_in_blocks(text) {
            return display::parse(text, options, notes).map(other);
        }
    }
    if likeness::opens_with_rational(text) {
        return formula::parse(text, options, notes).map(other);
    }
    ragged::refuse_triangle(text)?;
    // Reading as a table is tried first, because a table may have a formula for its title.
    let earlier = notes.len();
    let not_a_table = match matrix::Matrix::parse(text, options, notes) {
        Ok(table) => {
            return layout::into_tensor(table, options, expect, notes)
                .map(|(tensor, dialect)| (tensor, Some(dialect)));
        }
        Err(error) if error.kind() == ErrorKind::TooLarge => return Err(error),
        Err(error) => error,
    };
    notes.truncate(earlier);
    let tensor = match likeness(text) {
        Likeness::Table => Err(not_a_table),
        Likeness::Either => formula::parse(text, options, notes).map_err(|error| {
            not_a_table.adding(&format!("; and read as a formula, it fails: {error}"))
        }),
        Likeness::Formula => formula::parse(text, options, notes),
    };
    tensor.map(other)
}
