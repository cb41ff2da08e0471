//! Text as people save it: hands it to the reader of its format.

mod coordinates;
mod fields;
mod header;
mod layout;
mod lines;
mod numbers;
mod table;
mod toolbox;

pub(crate) use fields::{Separator, split};
pub(crate) use layout::Expect;
pub(crate) use lines::{decode, lines};
pub(crate) use numbers::NumberReader;

use crate::{Error, Note, ReadOptions, Tensor};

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
    match toolbox::parse(text, options, notes) {
        Some(result) => result,
        None => layout::into_tensor(&table::Table::parse(text, notes)?, options, expect, notes),
    }
}
