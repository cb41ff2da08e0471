//! A plain table of numbers under any titles and headers.

use std::borrow::Cow;
use std::iter::Peekable;

use super::fields::{Separator, split};
use super::header::{Columns, Header, is_value_name};
use super::lines::{lines, uncommented};
use super::numbers::{NumberReader, number};
use crate::{Error, Note};

#[derive(Debug, Default)]
pub(crate) struct Table {
    pub width: usize,
    pub cells: Vec<f64>,
    /// The line of each row.
    pub lines: Vec<usize>,
    /// A header names a column of values, so the rows are coordinates.
    pub names_values: bool,
}

fn count_numbers(fields: &[Cow<'_, str>]) -> usize {
    fields.iter().filter(|field| number(field).is_some()).count()
}

/// Splits a line of numbers by the separator that it shows. A comma separates unless blanks do it
/// as well, which leaves `1 2 0,5` its decimal comma.
fn split_numbers<'a>(line: &'a str, fields: &mut Vec<Cow<'a, str>>) -> Result<Separator, Error> {
    let line = line.trim_matches(['[', ']']).trim_end_matches([';', ' ']).trim_end_matches(']');
    let separator = [';', '|', ',']
        .into_iter()
        .find(|&c| line.contains(c))
        .map_or(Separator::Blanks, Separator::Char);
    let result = split(line, separator, fields);
    if separator == Separator::Char(',')
        && (result.is_err() || fields.iter().any(|field| field.contains(char::is_whitespace)))
    {
        let mut words = Vec::new();
        if split(line, Separator::Blanks, &mut words).is_ok()
            && count_numbers(&words) >= count_numbers(fields).max(1)
        {
            *fields = words;
            return Ok(Separator::Blanks);
        }
    }
    result.map(|()| separator)
}

/// Whether a line is meant as data, even if it has a fault.
fn is_data(fields: &[Cow<'_, str>]) -> bool {
    let (numbers, filled) =
        (count_numbers(fields), fields.iter().filter(|field| !field.is_empty()).count());
    numbers >= 2 && 2 * numbers > filled
        || fields.get(..2).is_some_and(|two| count_numbers(two) == 2)
}

/// Whether the fields are exactly 0, 1, 2, …, which is what pandas writes as a header.
fn counts_columns(fields: &[Cow<'_, str>]) -> bool {
    fields
        .iter()
        .skip_while(|field| field.is_empty())
        .enumerate()
        .all(|(k, field)| *field == k.to_string())
}

/// Reads the lines above the data, and leaves the first line of data in `lines`.
fn read_header<'a>(lines: &mut Peekable<impl Iterator<Item = (usize, &'a str)>>) -> Header {
    let (mut header, mut fields) = (Header::default(), Vec::new());
    while let Some(&(line, whole)) = lines.peek() {
        let is_comment = uncommented(whole).is_empty();
        let content =
            if is_comment { whole.trim_start_matches(['#', '%', '/']) } else { uncommented(whole) };
        // A title may hold a lone quotation mark; in data, that is reported later.
        let _ = split_numbers(content, &mut fields);
        let indented =
            fields.first().is_some_and(|field| field.is_empty()) || whole.starts_with('\t');
        if !is_comment && is_data(&fields) && !(indented && counts_columns(&fields)) {
            break;
        }
        let names = fields
            .iter()
            .skip_while(|field| field.is_empty())
            .map(|name| name.to_string())
            .collect();
        if !is_comment {
            header = Header { line: Some(line), names, indented };
        } else if header.line.is_none() && fields.last().is_some_and(|name| is_value_name(name)) {
            header.names = names;
        }
        lines.next();
    }
    header
}

impl Table {
    pub fn parse(text: &str, notes: &mut Vec<Note>) -> Result<Self, Error> {
        let mut lines = lines(text).peekable();
        let header = read_header(&mut lines);
        let (mut table, mut reader, mut fields) =
            (Self::default(), NumberReader::default(), Vec::new());
        let (mut columns, mut may_be_header) = (Columns::default(), false);
        for (line, whole) in lines {
            let separator = split_numbers(uncommented(whole), &mut fields)
                .map_err(|error| error.at_line(line))?;
            if fields.is_empty() {
                continue;
            }
            if separator == Separator::Char(';') {
                reader.saw_semicolons();
            }
            if table.lines.is_empty() {
                columns = header.columns(&fields, notes).map_err(|error| error.at_line(line))?;
                (table.width, table.names_values) = (columns.used.len(), columns.value.is_some());
                may_be_header = header.line.is_none()
                    && separator != Separator::Blanks
                    && counts_columns(&fields);
            }
            table.lines.push(line);
            let (row, start) = (columns.select(&fields), table.cells.len());
            for field in row {
                table.cells.push(reader.read(line, field)?);
            }
            if row.len() != table.width {
                let message = format!(
                    "there are {} numbers, but line {} has {}",
                    row.len(),
                    table.lines[0],
                    table.width
                );
                return Err(Error::malformed(message).at_line(line));
            }
            if let Some(value) = columns.value {
                table.cells[start + value..].rotate_left(1);
            }
        }
        reader.finish()?;
        if table.lines.is_empty() {
            return Self::single_number(text);
        }
        if may_be_header {
            table.drop_column_numbers(notes)?;
        }
        Ok(table)
    }

    /// A grid of size 1, the only table without two numbers on a line.
    fn single_number(text: &str) -> Result<Self, Error> {
        let mut content = lines(text)
            .map(|(line, whole)| (line, uncommented(whole)))
            .filter(|(_, c)| !c.is_empty());
        match (content.next(), content.next()) {
            (Some((line, field)), None) if number(field).is_some() => {
                let cells = vec![NumberReader::default().read(line, field)?];
                Ok(Self { width: 1, cells, lines: vec![line], names_values: false })
            }
            _ => Err(Error::malformed(
                "no entries found; expected lines of indices and a value, such as `1 1 2 0.5`, or a formula, such as `f = x*y`",
            )),
        }
    }

    /// Handles a first row that may be either column numbers or data.
    fn drop_column_numbers(&mut self, notes: &mut Vec<Note>) -> Result<(), Error> {
        if self.lines.len() == self.width + 1 && !self.has_indices() {
            notes.push(Note::Heading(self.lines.remove(0)));
            self.cells.drain(..self.width);
        } else if self.lines.len() != self.width {
            let message = "this may be a header of column numbers; delete it, or if it is an entry, give its value a decimal point";
            return Err(Error::malformed(message).at_line(self.lines[0]));
        }
        Ok(())
    }

    pub fn has_indices(&self) -> bool {
        let mut indices = self.cells.chunks(self.width).flat_map(|row| &row[..self.width - 1]);
        self.width >= 3 && indices.all(|index| index.is_sign_positive() && index.fract() == 0.0)
    }
}
