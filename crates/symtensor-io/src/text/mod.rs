//! Detects the format of a tensor in text, and hands the text to that format's reader.

mod coordinates;
mod dialect;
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
mod printed;
mod ragged;
mod resaved;
pub(crate) mod room;
mod table;
mod toolbox;

pub(crate) use dialect::Cells;
pub(crate) use fields::{Separator, filled};
pub(crate) use header::{counts_columns, is_missing};
pub(crate) use layout::Expect;
pub(crate) use lines::{decode, lines};
pub(crate) use numbers::{NumberReader, is_numeral};
pub(crate) use printed::list_items;
pub(crate) use resaved::undo_resaving;
pub(crate) use table::Table;

use crate::{Error, ErrorKind, Note, ReadOptions, Tensor, formula};
use likeness::{Likeness, likeness};

/// Skipped lines of one kind get a note each up to this many, and are then counted.
const SHOWN_LINES: usize = 3;

pub(crate) fn parse(
    text: &str,
    options: &ReadOptions,
    expect: Expect,
    notes: &mut Vec<Note>,
) -> Result<Tensor, Error> {
    if text.starts_with("%%MatrixMarket") {
        return Err(Error::unsupported(
            "Matrix Market files cannot be read; save the matrix as .npy or as a grid",
        ));
    }
    let text = &*undo_resaving(text, Cells::Numbers, notes)?;
    if let Some(result) = toolbox::parse(text, options, notes) {
        return result;
    }
    if let Some(header) = frostt::header(text) {
        return header.read(text, options, notes);
    }
    if display::is_in_blocks(text) {
        return display::parse(text, options, notes);
    }
    if likeness::opens_with_rational(text) {
        return formula::parse(text, options, notes);
    }
    ragged::refuse_triangle(text)?;
    // Reading as a table is tried first, because a table may have a formula for its title.
    let earlier = notes.len();
    let not_a_table = match matrix::Matrix::parse(text, 1, options, notes) {
        Ok(table) => return layout::into_tensor(&table, options, expect, notes),
        Err(error) if error.kind() == ErrorKind::TooLarge => return Err(error),
        Err(error) => error,
    };
    notes.truncate(earlier);
    match likeness(text) {
        Likeness::Table => Err(not_a_table),
        Likeness::Either => formula::parse(text, options, notes).map_err(|error| {
            not_a_table.adding(&format!("; and read as a formula, it fails: {error}"))
        }),
        Likeness::Formula => formula::parse(text, options, notes),
    }
}
