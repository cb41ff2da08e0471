//! Splits a line into fields.
//!
//! csv-core is not used for the quoting, because it never fails. It reads all that follows an
//! unclosed quotation mark as one field, and cuts `a, "b, c"` into three.

use std::borrow::Cow;

use crate::{Doubt, DoubtKind, Error, ErrorKind, Note, Separator};

/// What a table's cells hold. Any text can be a label, so headers and comments are harder to
/// recognise among labels than among numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cells {
    Numbers,
    Labels,
    /// Columns of numbers beside columns of text, in which a comment mark may be part of a cell.
    Mixed,
}

/// The most fields in a row, which bounds the memory that one takes.
const MOST_FIELDS: usize = 1 << 20;

/// One of the first rows of a table, from which its header and columns are detected.
#[derive(Default)]
pub(crate) struct Row<'a> {
    pub line: usize,
    /// The line without its comment. It is empty for a row in brackets.
    pub text: &'a str,
    pub fields: Vec<Cow<'a, str>>,
    /// The number of blanks before the first field.
    pub indent: usize,
    /// The first field is in quotation marks.
    pub quoted: bool,
}

impl Row<'_> {
    pub fn width(&self) -> usize {
        filled(&self.fields).len()
    }

    /// The number of empty fields at the start.
    pub fn margin(&self) -> usize {
        self.fields.iter().take_while(|field| field.is_empty()).count()
    }

    /// The fields that are not empty.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.fields.iter().map(|field| &**field).filter(|field| !field.is_empty())
    }

    /// The doubt whether this row is a header.
    pub fn doubt_header(&self, assumed: &str) -> Note {
        let remedy = "choose with --header or --no-header";
        Doubt::new(DoubtKind::Header, self.text, assumed, remedy).on_line(self.line)
    }
}

/// The fields without the empty ones at their end.
pub(crate) fn filled<'f, 'a>(fields: &'f [Cow<'a, str>]) -> &'f [Cow<'a, str>] {
    &fields[..fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1)]
}

pub(super) fn add<'a>(fields: &mut Vec<Cow<'a, str>>, field: Cow<'a, str>) -> Result<(), Error> {
    if fields.len() == MOST_FIELDS {
        let message = format!("a row is limited to {MOST_FIELDS} fields");
        return Err(Error::new(ErrorKind::TooLarge, message));
    }
    fields.push(field);
    Ok(())
}

impl Separator {
    fn matches(self, c: char) -> bool {
        match self {
            Self::Char(separator) => c == separator,
            _ => c.is_whitespace(),
        }
    }
}

/// Replaces `fields` with the trimmed, unquoted fields of a line. Empty ones keep their place.
pub(super) fn split<'a>(
    line: &'a str,
    separator: Separator,
    fields: &mut Vec<Cow<'a, str>>,
) -> Result<(), Error> {
    fields.clear();
    if !line.contains('"') {
        match separator {
            Separator::Blanks if line.is_ascii() => {
                return line.split_ascii_whitespace().try_for_each(|word| add(fields, word.into()));
            }
            Separator::Char(c) => {
                return line.split([c]).try_for_each(|field| add(fields, field.trim().into()));
            }
            _ => {}
        }
    }
    let padding = |c: char| c.is_whitespace() && Separator::Char(c) != separator;
    let mut rest = Some(line.trim_end_matches(padding));
    while let Some(text) = rest.map(|text| text.trim_start_matches(padding)) {
        let (field, after) = match text.strip_prefix('"') {
            Some(quoted) => {
                let (field, after) = unquote(quoted)?;
                let mut following =
                    after.chars().skip_while(|&c| padding(c) && !separator.matches(c));
                if following.next().is_some_and(|c| !separator.matches(c)) {
                    return Err(Error::malformed("text follows a closing quotation mark"));
                }
                (field, after.split_once(|c| separator.matches(c)))
            }
            None => {
                let cut = text.split_once(|c| separator.matches(c));
                (Cow::Borrowed(cut.map_or(text, |(field, _)| field).trim_end()), cut)
            }
        };
        add(fields, field)?;
        rest = after.map(|(_, rest)| rest);
    }
    Ok(())
}

/// The text up to the closing quotation mark, and what follows that.
fn unquote(text: &str) -> Result<(Cow<'_, str>, &str), Error> {
    let mut end = 0;
    loop {
        end += text[end..]
            .find('"')
            .ok_or_else(|| Error::malformed("a quotation mark is not closed"))?;
        if !text[end + 1..].starts_with('"') {
            let inside = text[..end].trim();
            let field = if inside.contains('"') {
                inside.replace("\"\"", "\"").into()
            } else {
                inside.into()
            };
            return Ok((field, &text[end + 1..]));
        }
        end += 2;
    }
}
