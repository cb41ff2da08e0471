//! Hands a tensor in text to the reader of its format.

pub(crate) mod array;
mod brackets;
pub(crate) mod columns;
mod coordinates;
mod display;
mod entries;
mod fields;
mod format;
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
pub(crate) use fields::{Cells, filled};
pub(crate) use header::{column, counts_columns, counts_rows, is_distinct};
pub(crate) use layout::Expect;
pub(crate) use lines::{decode, lines};
pub(crate) use numbers::{NumberReader, is_numeral};
pub(crate) use resaved::undo_resaving;
pub(crate) use table::Table;

use crate::{Dialect, Error, Note, ReadOptions, Tensor};
use format::Format;

/// Skipped lines of one kind get a note each up to this many, and are then counted.
const SHOWN_LINES: usize = 3;

/// Returns the tensor, and the dialect if the text is a plain table.
pub(crate) fn parse(
    text: &str,
    options: &ReadOptions,
    expect: Expect,
    notes: &mut Vec<Note>,
) -> Result<(Tensor, Option<Dialect>), Error> {
    let text = &*undo_resaving(text, Cells::Numbers, notes)?;
    let tensor = match Format::detect(text, options, notes)? {
        Format::Toolbox(keyword) => toolbox::tensor(text, keyword, options, notes)?,
        Format::Frostt(header) => header.read(text, options, notes)?,
        Format::Display => display::tensor(text, options, notes)?,
        Format::Formula(tensor) => tensor,
        Format::Table(table) => {
            let (tensor, dialect) = layout::into_tensor(table, options, expect, notes)?;
            return Ok((tensor, Some(dialect)));
        }
    };
    Ok((tensor, None))
}
