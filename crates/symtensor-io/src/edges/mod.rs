//! Hypergraph files: hands each to the reader of its format.

pub(crate) mod benson;
pub(crate) mod hmetis;
mod incidence;
#[cfg(feature = "hif")]
mod json;
mod labelled;
mod list;
mod roles;
mod select;
mod survey;

pub use labelled::{EdgeList, LabelledHypergraph};
pub use select::{Selected, Selection};

use crate::signature::is_json;
use crate::{Dialect, Error, Note, ReadOptions};

pub(crate) fn parse(
    text: &str,
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<(EdgeList, Option<Dialect>), Error> {
    match is_json(text) {
        #[cfg(feature = "hif")]
        true => Ok((json::parse(text, notes)?, None)),
        #[cfg(not(feature = "hif"))]
        true => Err(Error::needs_feature("hif")),
        false => list::parse(text, options, notes).map(|(list, dialect)| (list, Some(dialect))),
    }
}
