//! The numbers of a table, with any column of values moved to the end.

use super::fields::{Cells, filled};
use super::header::{counts_columns, counts_rows};
use super::lines::{lines, uncommented};
use super::names::{Meaning, is_outsider, is_unnamed, is_value, meaning};
use super::numbers::{NumberReader, number};
use super::room;
use super::table::Table;
use crate::{Dialect, DoubtKind, Error, ErrorKind, Note, ReadOptions, Role, Separator};

#[derive(Debug, Default)]
pub(crate) struct Matrix {
    pub width: usize,
    pub cells: Vec<f64>,
    /// The line of each row.
    pub lines: Vec<usize>,
    /// A header or an option names a column of values, so the rows are coordinates.
    pub names_values: bool,
    /// How the table was read. Its columns have the roles that they would have in coordinate text.
    pub dialect: Dialect,
    /// A doubt that holds only if the rows are read as coordinates.
    pub doubt: Option<Note>,
}

/// The role of each column, and whether the column of values was named.
fn roles(
    table: &Table<'_>,
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<(Vec<Role>, bool), Error> {
    let (row, names, first) = (&table.sample[0], &table.names, table.first);
    let (named, filled) = (names.len(), row.width());
    let may_be_entries = named >= first + 3 && options.layout != Some(crate::Layout::Grid);
    let by_name = (first..named).find(|&at| may_be_entries && is_value(&names[at]));
    // Columns of remarks may follow the values, and may be empty.
    let is_followed =
        |at: usize| at >= first + 2 && at + 1 < named && at < row.fields.len() && filled <= named;
    let by_name = match (table.header, by_name) {
        (Some(_), Some(at)) if is_followed(at) => Some(at),
        // One field more than the header suggests a decimal comma in a comma-separated file, and
        // one fewer suggests a missing column.
        (Some(line), Some(_)) if named.abs_diff(filled) == 1 && !options.names_data_columns() => {
            let (width, named) = (filled.saturating_sub(first), named - first);
            let message =
                format!("there are {width} numbers, but the header on line {line} names {named}");
            return Err(Error::malformed(message).at_line(row.line));
        }
        (_, at) => at.filter(|_| named == filled),
    };
    let is_given = options.names_data_columns();
    let width = match by_name.is_some() || is_given {
        true => table
            .sample
            .iter()
            .map(|row| row.width())
            .filter(|_| is_given)
            .fold(filled.max(named), usize::max),
        false => filled,
    };
    let given =
        options.value_column.as_ref().map(|column| table.find(column, width)).transpose()?;
    let mut roles = vec![Role::Unused; width];
    for column in &options.index_columns {
        roles[table.find(column, width)?] = Role::Index;
    }
    let last = roles.iter().rposition(|&role| role == Role::Unused);
    let value = given.or(by_name).or(last).filter(|&at| roles[at] == Role::Unused);
    let value = value.ok_or_else(|| table.columns_error("no column is left for the values"))?;
    roles[value] = Role::Value;
    let guesses = options.index_columns.is_empty();
    let end = if value >= first + 2 { value } else { width };
    for at in (first..end).filter(|&at| guesses && at != value) {
        let name = names.get(at).filter(|_| table.header.is_some() && named == width);
        if name.is_some_and(|name| {
            by_name.is_some()
                && (meaning(name) == Meaning::Remark || name.eq_ignore_ascii_case("id"))
        }) {
            continue;
        }
        roles[at] = Role::Index;
        if name.is_some_and(|name| !is_unnamed(name) && is_outsider(name, &names[first..end])) {
            let assumed = "is read as an index, though its name is unlike the others";
            notes.push(table.doubt_column(
                DoubtKind::Columns,
                at,
                assumed,
                "choose the indices with --index-columns",
            ));
        }
    }
    let unused: Vec<usize> = (first..width).filter(|&at| roles[at] == Role::Unused).collect();
    table.note_unused(&unused, guesses.then_some("--index-columns and --value-column"), notes);
    Ok((roles, by_name.is_some() || is_given || table.ends_in_value))
}

impl Matrix {
    pub fn parse(text: &str, options: &ReadOptions, notes: &mut Vec<Note>) -> Result<Self, Error> {
        let earlier = notes.len();
        let mut table = Table::new(text, Cells::Numbers, options, notes)?;
        let Some(top) = table.sample.first() else {
            notes.truncate(earlier);
            return Self::single_number(text);
        };
        if top.width() <= table.first {
            return Err(Error::malformed("no column holds numbers").at_line(top.line));
        }
        let (roles, names_values) = roles(&table, options, notes)?;
        let with = |role| (0..roles.len()).filter(|&at| roles[at] == role).collect::<Vec<_>>();
        let used = [with(Role::Index), with(Role::Value)].concat();
        let last = used.iter().max().map_or(0, |last| last + 1);
        // MATLAB displays a common factor, such as `1.0e-03 *`, above a matrix.
        let factor = table.titles().find_map(|(_, title)| {
            let text = title
                .trim_end_matches([',', ';'])
                .strip_suffix('*')?
                .rsplit('=')
                .next()?
                .trim_matches([' ', '\t', ',', ';']);
            number(text).filter(|factor| factor.is_finite()).map(|factor| (text, factor))
        });
        notes.extend(factor.map(|(text, _)| Note::Factor(text.into())));
        let factor = factor.map_or(1.0, |(_, factor)| factor);

        let mut matrix = Self { width: used.len(), names_values, ..Self::default() };
        let mut reader = table.number_reader(options);
        table.rows.each(|line, fields| {
            room::push(&mut matrix.lines, line)?;
            let fields = if last == roles.len() { filled(fields) } else { fields };
            for field in used.iter().filter_map(|&at| fields.get(at)) {
                room::push(&mut matrix.cells, reader.read(line, field)? * factor)?;
            }
            if fields.len() < last || last == roles.len() && fields.len() > last {
                let (found, width) = ((fields.len() + used.len()).saturating_sub(last), used.len());
                let message =
                    format!("there are {found} numbers, but line {} has {width}", top.line);
                return Err(Error::malformed(message));
            }
            Ok(true)
        })?;
        let decimal = reader.finish()?;
        if table.names.is_empty()
            && !table.is_bracketed()
            && options.header.is_none()
            && counts_columns(top)
        {
            matrix.resolve_column_numbers(&mut table, options, notes)?;
        }
        if options.row_labels.is_none()
            && options.index_columns.is_empty()
            && matrix.first_index_stands_out()
            && counts_rows(
                &table.sample[table.sample.len().saturating_sub(matrix.lines.len())..],
                used[0],
            )
        {
            matrix.doubt =
                Some(table.doubt_row_labels(used[0], "counts the rows, and is read as an index"));
        }
        matrix.dialect = Dialect { decimal, columns: roles, ..table.rows.dialect };
        Ok(matrix)
    }

    /// Whether the first of three or more indices leaves the range of the others.
    fn first_index_stands_out(&self) -> bool {
        let rows = || self.cells.chunks(self.width);
        let others = || rows().flat_map(|row| &row[1..self.width - 1]);
        self.width > 3
            && self.lines.len() > 2
            && (self.cells[0] == 0.0 && others().all(|&index| index > 0.0)
                || rows().next_back().is_some_and(|row| others().all(|&index| index < row[0])))
    }

    /// Reads a lone number as a 1×1 grid. Every other table has two numbers on some line.
    fn single_number(text: &str) -> Result<Self, Error> {
        let mut content = lines(text)
            .map(|(line, whole)| (line, uncommented(whole)))
            .filter(|(_, c)| !c.is_empty());
        match (content.next(), content.next()) {
            (Some((line, field)), None) if number(field).is_some() => {
                let cells = vec![NumberReader::default().read(line, field)?];
                let dialect = Dialect { comments: "#%/".into(), ..Dialect::default() };
                Ok(Self { width: 1, cells, lines: vec![line], dialect, ..Self::default() })
            }
            _ => Err(Error::malformed(
                "no entries found; expected lines of indices and a value, such as `1 1 2 0.5`, or a formula, such as `f = x*y`",
            )),
        }
    }

    /// Handles a first row 0, 1, 2, …, which may be either column numbers or data.
    fn resolve_column_numbers(
        &mut self,
        table: &mut Table<'_>,
        options: &ReadOptions,
        notes: &mut Vec<Note>,
    ) -> Result<(), Error> {
        let (line, rows) = (self.lines[0], self.lines.len());
        let mut below = self.cells.chunks(self.width).skip(1);
        // The first row stands out if it alone has an index 0, and a value with no decimal point.
        let stands_out = rows > 1
            && below.all(|row| !row[..self.width - 1].contains(&0.0))
            && table.sample[1..].iter().all(|row| row.fields[row.width() - 1].contains(['.', ',']));
        let above_grid = rows == self.width + 1 && !self.has_indices();
        match table.rows.dialect.separator {
            _ if rows == self.width && !stands_out => {}
            Separator::Blanks if !stands_out && !above_grid => {}
            separator
                if rows == self.width
                    || separator == Separator::Char('\t') && !stands_out && !above_grid =>
            {
                let doubt =
                    table.sample[0].doubt_header("is read as data, though it could be a header");
                notes.extend([Note::NotHeading(line), doubt]);
            }
            separator if above_grid || stands_out && separator != Separator::Blanks => {
                notes.push(Note::Heading(self.lines.remove(0)));
                let assumed = "is read as a header, though it could be data";
                notes.extend((!above_grid).then(|| table.sample[0].doubt_header(assumed)));
                self.cells.drain(..self.width);
                table.take_header(line, options);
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
