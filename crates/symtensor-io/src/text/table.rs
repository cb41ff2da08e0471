//! A plain table of numbers under any titles and headers: coordinate text, or a grid.

use std::borrow::Cow;

use symtensor::{PackedTensor, Symmetry};

use super::coordinates::{Coordinates, Missing};
use super::numbers::number;
use super::{Expect, NumberReader, Separator, lines, split, uncommented};
use crate::error::Notation;
use crate::{Error, ErrorKind, Layout, Note, ReadOptions, Tensor};

#[derive(Debug, Default)]
pub(crate) struct Table {
    pub width: usize,
    pub cells: Vec<f64>,
    /// The line of each row.
    pub lines: Vec<usize>,
    /// A header names a column of values, so the rows are coordinates.
    pub names_values: bool,
}

/// Splits a line of numbers by the separator that it shows. A comma separates only if no blanks
/// do, which leaves `1 2 0,5` its decimal comma.
pub(super) fn split_numbers<'a>(
    line: &'a str,
    fields: &mut Vec<Cow<'a, str>>,
) -> Result<Separator, Error> {
    let line = line.trim_matches(['[', ']']).trim_end_matches([';', ' ']).trim_end_matches(']');
    let separator = [';', '|', ',']
        .into_iter()
        .find(|&c| line.contains(c))
        .map_or(Separator::Blanks, Separator::Char);
    let result = split(line, separator, fields);
    let blanks_separate =
        || result.is_err() || fields.iter().any(|field| field.contains(char::is_whitespace));
    if separator == Separator::Char(',') && blanks_separate() && !line.starts_with(',') {
        return split(line, Separator::Blanks, fields).map(|()| Separator::Blanks);
    }
    result.map(|()| separator)
}

/// Whether a line is meant as data, even if it has a fault.
fn is_data(fields: &[Cow<'_, str>]) -> bool {
    let filled = || fields.iter().filter(|field| !field.is_empty());
    let numeric = filled().filter(|field| number(field).is_some()).count();
    numeric >= 2 && numeric + 1 >= filled().count()
        || filled().take(2).filter(|f| number(f).is_some()).count() == 2
}

fn is_value_name(field: &str) -> bool {
    ["value", "values", "val", "vals", "weight"].iter().any(|name| field.eq_ignore_ascii_case(name))
}

/// What the line above the data says about the columns.
#[derive(Default)]
struct Header {
    line: usize,
    names: Vec<String>,
    /// The first name is empty, as pandas and R leave it above their row labels.
    indented: bool,
}

impl Table {
    pub fn parse(text: &str, notes: &mut Vec<Note>) -> Result<Self, Error> {
        let (mut table, mut header, mut reader) =
            (Self::default(), Header::default(), NumberReader::default());
        let (mut fields, mut skipped, mut counts_columns) = (Vec::new(), 0, false);
        for (line, whole) in lines(text) {
            let content = uncommented(whole);
            let split = split_numbers(content, &mut fields);
            if table.lines.is_empty() {
                let is_comment = content.is_empty();
                if is_comment
                    && split_numbers(whole.trim_start_matches(['#', '%', '/']), &mut fields)
                        .is_err()
                {
                    continue;
                }
                let indented =
                    fields.first().is_some_and(|field| field.is_empty()) || whole.starts_with('\t');
                let filled = || fields.iter().skip_while(|field| field.is_empty());
                counts_columns = filled().enumerate().all(|(k, field)| *field == k.to_string());
                if is_comment || !is_data(&fields) || indented && counts_columns {
                    if !is_comment
                        || header.line == 0
                        || fields.last().is_some_and(|name| is_value_name(name))
                    {
                        let names = filled().map(|name| name.to_string()).collect();
                        header = Header {
                            line: if is_comment { 0 } else { line },
                            names,
                            indented: indented && !is_comment,
                        };
                    }
                    continue;
                }
                counts_columns &=
                    split.as_ref().is_ok_and(|&separator| separator != Separator::Blanks);
                skipped = fields.iter().take_while(|field| field.is_empty()).count();
                if header.indented && fields.len() - skipped == header.names.len() + 1 {
                    skipped += 1;
                    notes.push(Note::RowLabels);
                }
                table.width = fields.len() - skipped;
                header.check(table.width).map_err(|error| error.at_line(line))?;
                table.lines.push(line);
            } else if fields.is_empty() && split.is_ok() {
                continue;
            } else {
                table.lines.push(line);
            }
            if split.map_err(|error| error.at_line(line))? == Separator::Char(';') {
                reader.saw_semicolons();
            }
            let row = fields.get(skipped..).unwrap_or_default();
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
        }
        reader.finish()?;
        if table.lines.is_empty() {
            return Self::single_number(text);
        }
        if counts_columns && header.line == 0 {
            table.drop_column_numbers(notes)?;
        }
        if let Some(column) = header
            .names
            .iter()
            .position(|name| is_value_name(name))
            .filter(|_| header.names.len() == table.width)
        {
            table.names_values = true;
            table.cells.chunks_mut(table.width).for_each(|row| row[column..].rotate_left(1));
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
                "no entries found; expected lines of indices and a value, such as `1 1 2 0.5`",
            )),
        }
    }

    /// Handles a first row of exactly `0,1,2,…`, which is what pandas writes as a header.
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

    fn has_indices(&self) -> bool {
        let mut indices = self.cells.chunks(self.width).flat_map(|row| &row[..self.width - 1]);
        self.width >= 3 && indices.all(|index| index.is_sign_positive() && index.fract() == 0.0)
    }

    fn grid(&self, options: &ReadOptions) -> Result<PackedTensor, Error> {
        let (_, dim) = crate::binary::cube(&[self.lines.len(), self.width])?;
        let symmetry = if options.symmetrize { Symmetry::Symmetrize } else { Symmetry::Check };
        PackedTensor::from_dense(2, dim, &self.cells, symmetry)
            .map_err(|error| Notation::Matlab.explain(error))
    }

    pub fn into_tensor(
        self,
        options: &ReadOptions,
        expect: Expect,
        notes: &mut Vec<Note>,
    ) -> Result<Tensor, Error> {
        let coordinates = |notes: &mut Vec<Note>| {
            Coordinates::new(&self, options, notes)?.into_tensor(Missing::Implied)
        };
        let square = self.lines.len() == self.width;
        let layout = match options.layout {
            Some(layout) => layout,
            None if self.names_values || options.index_base.is_some() => Layout::Coordinates,
            None if expect == Expect::Matrix && self.width != 3 => Layout::Grid,
            None if !square => Layout::Coordinates,
            None if !self.has_indices() => Layout::Grid,
            None => match (self.grid(options).is_ok(), coordinates(&mut Vec::new()).is_ok()) {
                (false, _) => Layout::Coordinates,
                (true, true) if expect == Expect::Tensor => {
                    let message = "the numbers can be read both as a square matrix and as lines of indices and a value";
                    return Err(Error::new(ErrorKind::WhichLayout, message));
                }
                (true, _) => Layout::Grid,
            },
        };
        if layout == Layout::Coordinates {
            return coordinates(notes);
        }
        notes.push(Note::Grid);
        self.grid(options).map(Tensor::Packed)
    }
}

impl Header {
    /// Rows wider than a header that ends in `value` mean decimal commas between commas.
    fn check(&self, width: usize) -> Result<(), Error> {
        let named = self.names.len();
        if self.line > 0
            && named >= 3
            && named + 1 == width
            && is_value_name(&self.names[named - 1])
        {
            let message = format!(
                "there are {width} numbers, but the header on line {} names {named}",
                self.line
            );
            return Err(Error::malformed(message));
        }
        Ok(())
    }
}
