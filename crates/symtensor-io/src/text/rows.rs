//! Cuts a text into rows of fields, as a [`Dialect`] says. Nothing here guesses.

use std::borrow::Cow;

use super::brackets;
use super::fields::{Cells, add, filled, split};
use super::lines::{lines, without_comment};
use super::separator::of_numbers;
use crate::interrupt::Interrupt;
use crate::{Dialect, Error, ErrorKind, Separator};

/// The longest line of a table, in bytes. It bounds the memory that one row can take.
const LONGEST_LINE: usize = 16 << 20;
pub(super) const WEIGHT_KEY: &str = "'weight':";

/// A text, and how it is written.
pub(crate) struct Rows<'a> {
    pub(super) text: &'a str,
    pub(super) cells: Cells,
    pub dialect: Dialect,
    pub(super) interrupt: Interrupt,
}

impl<'a> Rows<'a> {
    /// The numbered lines that are not skipped.
    pub(super) fn lines(&self) -> impl Iterator<Item = (usize, &'a str)> + use<'a> {
        let skipped = self.dialect.skip_lines;
        lines(self.text).skip_while(move |&(line, _)| line <= skipped)
    }

    /// The text from one of its lines on.
    pub(super) fn starting_at(&self, line: &str) -> &'a str {
        &self.text[line.as_ptr() as usize - self.text.as_ptr() as usize..]
    }

    /// A line without its comment. The result is empty if the whole line is a comment.
    pub(super) fn content(&self, line: &'a str) -> &'a str {
        let marks = &self.dialect.comments;
        if line.starts_with("sep=") || line.starts_with("```") {
            return "";
        } else if self.cells == Cells::Numbers {
            return without_comment(line, marks);
        } else if self.cells == Cells::Mixed {
            let code = without_comment(line, marks);
            let is_comment = code.is_empty() || line[code.len()..].starts_with(" # ");
            return if is_comment { code } else { line };
        }
        let start = line.trim_start();
        let is_comment = match start.chars().next() {
            Some('/') => marks.contains('/') && start.starts_with("//"),
            // Where labels are hashtags, a `#` before no word still opens a comment.
            Some('#') if !is_tag(start) => !marks.is_empty(),
            first => first.is_some_and(|mark| marks.contains(mark)),
        };
        match line.contains('#') && marks.contains('#') {
            _ if is_comment => "",
            true => line.split_once(" # ").map_or(line, |(edge, _)| edge),
            false => line,
        }
    }

    /// Replaces `fields` with those of a line's content.
    pub(super) fn split(
        &self,
        content: &'a str,
        fields: &mut Vec<Cow<'a, str>>,
    ) -> Result<(), Error> {
        if content.len() > LONGEST_LINE {
            let message = format!("a line is limited to {} MiB", LONGEST_LINE >> 20);
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
        let (content, separator) = match self.dialect.separator {
            Separator::Mixed => (content, of_numbers(&[content])),
            semicolon @ Separator::Char(';') => (content, semicolon),
            other => (content.trim_end_matches(';'), other),
        };
        if self.cells != Cells::Labels {
            return split(content, separator, fields);
        }
        let keyed = self.dialect.row_labels.then(|| key(content)).flatten();
        let (content, dictionary) = attributes(keyed.map_or(content, |(_, rest)| rest));
        split(content, separator, fields)?;
        if let Some((key, _)) = keyed {
            fields.insert(0, key.into());
        }
        if self.dialect.weighted && !dictionary.is_empty() {
            let weight = dictionary.split_once(WEIGHT_KEY).map_or("1", |(_, rest)| {
                let rest = rest.trim_start();
                let plain = || rest.split([',', '}']).next().unwrap_or(rest);
                brackets::scalar(rest).map_or_else(plain, |(inside, _)| inside)
            });
            fields.truncate(filled(fields).len());
            add(fields, weight.into())?;
        }
        Ok(())
    }

    /// Visits each row of data with its line, until `visit` returns false. Errors get that line.
    pub fn each(
        &self,
        mut visit: impl FnMut(usize, &[Cow<'a, str>]) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        let mut is_header = self.dialect.header;
        let mut visit = |line, fields: &[Cow<'a, str>]| {
            self.interrupt.check()?;
            Ok(filled(fields).is_empty() || std::mem::take(&mut is_header) || visit(line, fields)?)
        };
        if self.dialect.separator == Separator::Brackets {
            let Some((line, first)) = self.lines().next() else { return Ok(()) };
            let takes_values = self.cells == Cells::Numbers || self.dialect.weighted;
            return brackets::scan(
                self.starting_at(first),
                line,
                self.cells,
                &mut |line, fields, value| {
                    fields.extend(value.filter(|_| takes_values).map(Cow::from));
                    visit(line, fields)
                },
            );
        }
        let mut fields = Vec::new();
        for (line, whole) in self.lines() {
            let go_on =
                self.split(self.content(whole), &mut fields).and_then(|()| visit(line, &fields));
            if !go_on.map_err(|error| error.or_line(line))? {
                break;
            }
        }
        Ok(())
    }
}

pub(super) fn is_tag(word: &str) -> bool {
    word.strip_prefix('#').is_some_and(|rest| rest.starts_with(char::is_alphanumeric))
}

/// The key of a line such as `e1: a b c`, and what follows it.
pub(super) fn key(line: &str) -> Option<(&str, &str)> {
    let (key, rest) = line.split_at(line.find([':', ' ', '\t', ',', ';', '|', '"', '{'])?);
    Some((key, rest.strip_prefix(": ")?))
}

/// Splits a line into its nodes and NetworkX's trailing dictionary of attributes, if it has one.
pub(super) fn attributes(line: &str) -> (&str, &str) {
    if !line.ends_with('}') {
        return (line, "");
    }
    let start = line.strip_suffix("{}").map(str::len).or_else(|| {
        line.find("{'")
            .filter(|&at| line[..at].ends_with([' ', '\t', ',', ';']) && line[at..].contains("':"))
    });
    line.split_at(start.unwrap_or(line.len()))
}
