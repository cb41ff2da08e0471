//! Hypergraphs in JSON.

mod hif;
mod ids;
mod lists;

use std::borrow::Cow;

use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};

use super::labelled::EdgeList;
use crate::error::{Error, ErrorKind};
use crate::loaded::Note;

pub(super) fn parse(text: &str, notes: &mut Vec<Note>) -> Result<EdgeList, Error> {
    #[derive(Deserialize)]
    struct Keys {
        incidences: Option<IgnoredAny>,
    }
    let text = without_non_finite(text);
    if text.trim_start().starts_with('{') && from_text::<Keys>(&text, "JSON")?.incidences.is_some()
    {
        return hif::read(from_text(&text, "HIF")?, notes);
    }
    lists::read(&from_text(&text, "JSON")?, notes)
}

fn from_text<T: DeserializeOwned>(text: &str, format: &str) -> Result<T, Error> {
    serde_json::from_str(text).map_err(|error| match error.is_eof() {
        true => Error::new(ErrorKind::Truncated, format!("the JSON is truncated: {error}")),
        false => Error::malformed(format!("this is not valid {format}: {error}")),
    })
}

/// Python writes `NaN` and `Infinity`, which are not JSON. They become `false`, which is harmless in
/// an attribute that is not read, and an error as a weight or an id.
fn without_non_finite(text: &str) -> Cow<'_, str> {
    if !text.contains("NaN") && !text.contains("Infinity") {
        return text.into();
    }
    let (mut valid, mut rest) = (String::new(), text);
    while !rest.is_empty() {
        let (bare, after) = rest.split_at(rest.find('"').unwrap_or(rest.len()));
        valid += &["-Infinity", "Infinity", "NaN"]
            .iter()
            .fold(bare.to_owned(), |bare, word| bare.replace(word, "false"));
        let string;
        (string, rest) = after.split_at(crate::signature::string_len(after).unwrap_or(after.len()));
        valid += string;
    }
    valid.into()
}
