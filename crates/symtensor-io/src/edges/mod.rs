//! Hypergraph files: hands each to the reader of its format.

pub(crate) mod benson;
#[cfg(feature = "hif")]
mod hif;
mod labelled;
mod list;
mod select;

pub use labelled::{EdgeList, LabelledHypergraph};
pub use select::{Selected, Selection};

use crate::{Error, Note, ReadOptions};

pub(crate) fn parse(
    text: &str,
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<EdgeList, Error> {
    let is_json = text
        .trim_start()
        .strip_prefix('{')
        .is_some_and(|rest| rest.trim_start().starts_with(['"', '}']));
    match is_json {
        #[cfg(feature = "hif")]
        true => hif::parse(text, notes),
        #[cfg(not(feature = "hif"))]
        true => Err(Error::needs_feature("hif")),
        false => list::parse(text, options, notes),
    }
}
