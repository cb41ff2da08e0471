//! What the line above a table's data says about its columns.

use std::borrow::Cow;
use std::ops::Range;

use crate::{Error, Note};

pub(super) fn is_value_name(field: &str) -> bool {
    ["value", "values", "val", "vals", "weight"].iter().any(|name| field.eq_ignore_ascii_case(name))
}

#[derive(Default)]
pub(super) struct Header {
    /// `None` for a comment, or where there is no header.
    pub line: Option<usize>,
    pub names: Vec<String>,
    /// The first name is empty, as pandas and R leave it above their row labels.
    pub indented: bool,
}

/// Where the numbers are in each row.
#[derive(Default)]
pub(super) struct Columns {
    pub used: Range<usize>,
    /// The fields before these hold row labels; otherwise they are empty.
    labelled: bool,
    /// The header names columns after these.
    annotated: bool,
    /// The position of the values among the used columns, if the header gives it.
    pub value: Option<usize>,
}

impl Header {
    /// Matches the header with the first row of data.
    pub fn columns(
        &self,
        fields: &[Cow<'_, str>],
        notes: &mut Vec<Note>,
    ) -> Result<Columns, Error> {
        let (mut first, named) =
            (fields.iter().take_while(|field| field.is_empty()).count(), self.names.len());
        let labelled = self.indented && fields.len() - first == named + 1;
        if labelled {
            first += 1;
            notes.push(Note::RowLabels);
        }
        let (mut width, mut annotated) = (fields.len() - first, false);
        let value = self.names.iter().position(|name| is_value_name(name)).filter(|_| named >= 3);
        match (self.line, value) {
            (Some(_), Some(at @ 2..)) if at + 1 < named && (at + 1..=named).contains(&width) => {
                (width, annotated) = (at + 1, true);
                notes.push(Note::ExtraColumns);
            }
            // One too many is a decimal comma between commas, and one too few a missing column.
            (Some(line), Some(_)) if named.abs_diff(width) == 1 => {
                return Err(Error::malformed(format!(
                    "there are {width} numbers, but the header on line {line} names {named}"
                )));
            }
            _ => {}
        }
        let value = value.filter(|_| annotated || named == width);
        Ok(Columns { used: first..first + width, labelled, annotated, value })
    }
}

impl Columns {
    /// The fields that should be this row's numbers. There may be too many or too few.
    pub fn select<'f, 'a>(&self, fields: &'f [Cow<'a, str>]) -> &'f [Cow<'a, str>] {
        let empty = fields.iter().take_while(|field| field.is_empty()).count();
        let start = if self.labelled { self.used.start } else { self.used.start.min(empty) };
        let end = if self.annotated { self.used.end.min(fields.len()) } else { fields.len() };
        fields.get(start..end).unwrap_or_default()
    }
}
