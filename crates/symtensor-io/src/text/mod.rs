//! Text as people save it: hands it to the reader of its format.

mod coordinates;
mod fields;
mod header;
mod layout;
mod likeness;
mod lines;
mod numbers;
mod table;
mod toolbox;

pub(crate) use fields::{Separator, split};
pub(crate) use layout::Expect;
pub(crate) use lines::{decode, lines};
pub(crate) use numbers::NumberReader;

use crate::{Error, Note, ReadOptions, Tensor, formula};
use likeness::{Likeness, likeness};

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
    if let Some(result) = toolbox::parse(text, options, notes) {
        return result;
    }
    // A table comes first, because its title may be a formula.
    let earlier = notes.len();
    let not_a_table = match table::Table::parse(text, notes) {
        Ok(table) => return layout::into_tensor(&table, options, expect, notes),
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
