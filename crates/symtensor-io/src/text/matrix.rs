//! The numbers of a table, with any column of values moved to the end.

use super::dialect::Cells;
use super::fields::{Separator, filled};
use super::header::counts_columns;
use super::lines::{lines, uncommented};
use super::names::{Meaning, is_value, meaning};
use super::numbers::{NumberReader, number};
use super::room;
use super::table::Table;
use crate::{Error, ErrorKind, Note, ReadOptions};

#[derive(Debug, Default)]
pub(crate) struct Matrix {
    pub width: usize,
    pub cells: Vec<f64>,
    /// The line of each row.
    pub lines: Vec<usize>,
    /// A header names a column of values, so the rows are coordinates.
    pub names_values: bool,
}

/// Where the numbers are in each row.
struct Columns {
    /// The columns to read, with any column of values last.
    used: Vec<usize>,
    /// The number of fields that a row may have. `None` if unused columns follow the numbers.
    end: Option<usize>,
    names_values: bool,
}

impl Columns {
    fn new(table: &Table<'_>, notes: &mut Vec<Note>) -> Result<Self, Error> {
        let (row, named) = (&table.sample[0], table.names.len());
        let (mut first, width) = (table.first, row.width());
        let is_word =
            |field: &str| field.starts_with(char::is_alphabetic) && number(field).is_none();
        if named == width
            && table.sample.len() > 1
            && table.sample.iter().all(|row| row.fields.get(first).is_some_and(|f| is_word(f)))
        {
            first += 1;
            notes.push(Note::RowLabels);
        }
        let value = (first..named).find(|&at| is_value(&table.names[at]) && named - first >= 3);
        let end = match (table.header, value) {
            (Some(_), Some(at))
                if at >= first + 2 && at + 1 < named && at < row.fields.len() && width <= named =>
            {
                at + 1
            }
            // One field more than the header suggests a decimal comma in a comma-separated file,
            // and one fewer suggests a missing column.
            (Some(line), Some(_)) if named.abs_diff(width) == 1 => {
                let (width, named) = (width.saturating_sub(first), named - first);
                let message = format!(
                    "there are {width} numbers, but the header on line {line} names {named}"
                );
                return Err(Error::malformed(message).at_line(row.line));
            }
            (_, Some(_)) if named == width => named,
            _ => {
                let (used, names_values) = ((first..width).collect(), table.ends_in_value());
                return Ok(Self { used, end: Some(width), names_values });
            }
        };
        let is_index = |at: usize| {
            let is_remark = table.header.is_some()
                && (meaning(&table.names[at]) == Meaning::Remark
                    || table.names[at].eq_ignore_ascii_case("id"));
            at < end && Some(at) != value && !is_remark
        };
        notes.extend(table.unused((first..named).filter(|&at| !is_index(at) && Some(at) != value)));
        let used = (first..end).filter(|&at| is_index(at)).chain(value).collect();
        Ok(Self { used, end: (end == named).then_some(end), names_values: true })
    }
}

impl Matrix {
    /// Reads the table that starts on line `start` or after it.
    pub fn parse(
        text: &str,
        start: usize,
        options: &ReadOptions,
        notes: &mut Vec<Note>,
    ) -> Result<Self, Error> {
        let earlier = notes.len();
        let table = Table::new(text, start, Cells::Numbers, options.header, notes)?;
        let Some(top) = table.sample.first() else {
            notes.truncate(earlier);
            return Self::single_number(text);
        };
        let Columns { used, end, names_values } = Columns::new(&table, notes)?;
        let mut matrix = Self { width: used.len(), names_values, ..Self::default() };
        if used.is_empty() {
            return Err(Error::malformed("no column holds numbers").at_line(top.line));
        }
        let mut reader = NumberReader::default();
        if table.separator() == Separator::Char(';') {
            reader.saw_semicolons();
        }
        let last = used.iter().max().map_or(0, |last| last + 1);
        table.rows(|line, fields| {
            room::push(&mut matrix.lines, line)?;
            let fields = if end.is_some() { filled(fields) } else { fields };
            for field in used.iter().filter_map(|&at| fields.get(at)) {
                let value = reader.read(line, field)? * table.factor.unwrap_or(1.0);
                room::push(&mut matrix.cells, value)?;
            }
            if fields.len() < last || end.is_some_and(|end| fields.len() > end) {
                let found = (fields.len() + used.len()).saturating_sub(end.unwrap_or(last));
                let (first, width) = (top.line, used.len());
                let message = format!("there are {found} numbers, but line {first} has {width}");
                return Err(Error::malformed(message));
            }
            Ok(true)
        })?;
        reader.finish()?;
        let unnamed = table.names.is_empty() && !table.is_printed() && options.header.is_none();
        if unnamed && start == 1 && counts_columns(top) {
            matrix.resolve_column_numbers(&table, notes)?;
        }
        Ok(matrix)
    }

    /// Reads a lone number as a 1×1 grid. Every other table has two numbers on some line.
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

    /// Handles a first row 0, 1, 2, …, which may be either column numbers or data.
    fn resolve_column_numbers(
        &mut self,
        table: &Table<'_>,
        notes: &mut Vec<Note>,
    ) -> Result<(), Error> {
        let (line, rows) = (self.lines[0], self.lines.len());
        let mut below = self.cells.chunks(self.width).skip(1);
        // The first row stands out if it alone has an index 0, and a value with no decimal point.
        let stands_out = rows > 1
            && below.all(|row| !row[..self.width - 1].contains(&0.0))
            && table.sample[1..].iter().all(|row| row.fields[row.width() - 1].contains(['.', ',']));
        let above_grid = rows == self.width + 1 && !self.has_indices();
        match table.separator() {
            _ if rows == self.width => {}
            Separator::Blanks if !stands_out && !above_grid => {}
            Separator::Char('\t') if !stands_out && !above_grid => {
                notes.push(Note::NotHeading(line))
            }
            separator if above_grid || stands_out && separator != Separator::Blanks => {
                notes.push(Note::Heading(self.lines.remove(0)));
                self.cells.drain(..self.width);
            }
            _ => {
                let message = "this may be an entry, or a header of column numbers";
                return Err(Error::new(ErrorKind::MaybeHeader, message).at_line(line));
            }
        }
        Ok(())
    }

    /// Whether there are three or more columns, and all but the last could be indices.
    pub fn has_indices(&self) -> bool {
        let mut indices = self.cells.chunks(self.width).flat_map(|row| &row[..self.width - 1]);
        self.width >= 3 && indices.all(|index| index.is_sign_positive() && index.fract() == 0.0)
    }
}
