//! The table that every text format starts from: named columns, and rows of fields that borrow from
//! the text.

use std::borrow::Cow;

use super::dialect::{Cells, Dialect, SAMPLE};
use super::fields::{Row, Separator, filled, split};
use super::header;
use super::lines::lines;
use super::names::{self, Meaning, meaning};
use super::numbers::number;
use crate::{Error, Note};

/// The sample ends once it has this many fields.
const SAMPLE_FIELDS: usize = 100_000;

pub(crate) struct Table<'a> {
    text: &'a str,
    dialect: Dialect,
    /// The first rows of data.
    pub sample: Vec<Row<'a>>,
    /// The name of each column. It is empty if there is no header.
    pub names: Vec<String>,
    /// The line of the names, unless they are in a comment.
    pub header: Option<usize>,
    /// The first column of data. Those before it are empty or hold row labels.
    pub first: usize,
    /// The common factor above a matrix that MATLAB displayed.
    pub factor: Option<f64>,
}

impl<'a> Table<'a> {
    /// Detects the dialect, the titles and the header, from line `start` on. `has_header`, if
    /// given, overrides the detection of a header.
    pub fn new(
        text: &'a str,
        start: usize,
        cells: Cells,
        has_header: Option<bool>,
        notes: &mut Vec<Note>,
    ) -> Result<Self, Error> {
        let dialect = Dialect::detect(text, cells, notes)?;
        let mut sample = sample(text, start, &dialect)?;
        let all = |start: usize, test: &dyn Fn(&str) -> bool| {
            let mut holds = true;
            dialect.scan(text, start, &mut |_, fields| {
                holds = fields.iter().all(|field| test(field));
                Ok(holds)
            })?;
            Ok(holds)
        };
        let found = match cells {
            _ if has_header == Some(false) || dialect.printed.is_some() => 0,
            Cells::Numbers => header::above_numbers(&sample),
            Cells::Labels => header::above_labels(&sample, &all)?,
        };
        let count = found.max(usize::from(has_header == Some(true))).min(sample.len());
        let mut titles: Vec<Row<'_>> = sample.drain(..count).collect();
        let mut table =
            Self { text, dialect, sample, names: Vec::new(), header: None, first: 0, factor: None };
        if let Some(at) = titles.iter().position(|row| common_factor(row).is_some()) {
            let row = titles.remove(at);
            table.factor = common_factor(&row);
            notes.push(Note::Factor(row.fields[0].to_string()));
            titles.iter_mut().for_each(|title| title.fields.clear());
        }
        match titles.last().filter(|row| row.width() > 0) {
            Some(row)
                if cells == Cells::Labels
                    && has_header.is_none()
                    && header::is_title(row, &table.sample, table.separator()) => {}
            Some(row) => table.take_names(row),
            None if has_header != Some(false) => table.take_commented_names(),
            None => {}
        }
        table.first = header::label_columns(&table.names, &table.sample);
        if table
            .sample
            .iter()
            .any(|row| row.fields.iter().take(table.first).any(|field| !field.is_empty()))
        {
            notes.push(Note::RowLabels);
        }
        // A header with a well-known name for every column is not in doubt, so it gets no note.
        let named = table.names.get(table.first..).unwrap_or_default();
        let is_usual = |name: &String| match cells {
            Cells::Numbers => names::is_usual(name),
            Cells::Labels => meaning(name) != Meaning::Unknown,
        };
        let fits = cells == Cells::Labels
            || table.sample.iter().all(|row| row.width() <= table.names.len());
        let is_plain =
            table.header.is_some() && named.len() > 1 && fits && named.iter().all(is_usual);
        if is_plain || has_header == Some(true) {
            titles.pop();
        }
        notes.extend(titles.iter().take(super::SHOWN_LINES).map(|row| Note::Heading(row.line)));
        let more = titles.len().saturating_sub(super::SHOWN_LINES);
        notes.extend((more > 0).then_some(Note::MoreLines(more)));
        Ok(table)
    }

    fn take_names(&mut self, row: &Row<'_>) {
        let gap = |row: &Row<'_>| row.fields.iter().take_while(|field| field.is_empty()).count();
        let margin = self.sample.iter().map(gap).min().unwrap_or(0).saturating_sub(gap(row));
        let short = header::lacks_label_name(row, &self.sample, self.separator());
        self.names = vec![String::new(); margin + usize::from(short)];
        self.names.extend(filled(&row.fields).iter().map(|name| name.to_string()));
        // If the header names a weight and ends in an empty cell above a full column, that column
        // holds row labels. It gets an empty name, so that it is not read as a node or the weight.
        let (named, has_weight) =
            (self.names.len(), self.names.iter().any(|name| meaning(name) == Meaning::Weight));
        if has_weight
            && row.fields.len() == named + 1
            && self.sample.iter().all(|row| row.width() == named + 1)
        {
            self.names.push(String::new());
        }
        self.header = Some(row.line);
    }

    /// Takes names from a comment above the data, as NumPy's `savetxt` writes them.
    fn take_commented_names(&mut self) {
        let Some(first) = self.sample.first() else { return };
        let mut fields = Vec::new();
        for (_, line) in lines(self.text).take_while(|&(line, _)| line < first.line) {
            let comment = line.trim_start_matches(['#', '%', '/', ' ']);
            let comment = comment.split_once(": ").map_or(comment, |(_, names)| names);
            for separator in [self.separator(), Separator::Char(','), Separator::Blanks] {
                if split(comment, separator, &mut fields).is_err() || fields.len() < 2 {
                    continue;
                }
                let has = |wanted| fields.iter().any(|name| meaning(name) == wanted);
                let is_header = match self.dialect.cells {
                    Cells::Numbers => fields.last().is_some_and(|name| names::is_value(name)),
                    Cells::Labels => {
                        fields.iter().all(|name| names::is_usual(name) && !name.contains(' '))
                            && self.sample.iter().any(|row| row.width() == fields.len())
                            && (has(Meaning::Node) || has(Meaning::Weight) && fields.len() > 2)
                            && !fields.iter().any(|name| name.eq_ignore_ascii_case("edges"))
                    }
                };
                if is_header {
                    self.names = fields.iter().map(|name| name.to_string()).collect();
                    break;
                }
            }
        }
    }

    pub fn separator(&self) -> Separator {
        self.dialect.separator
    }

    /// Whether the rows were lists in brackets.
    pub fn is_printed(&self) -> bool {
        self.dialect.printed.is_some()
    }

    /// Whether the syntax makes each row's last field a value, as in `{(1, 2): 0.5}`.
    pub fn ends_in_value(&self) -> bool {
        self.dialect.ends_in_value()
    }

    /// Visits each row of data with its line, until `visit` returns false. Errors get that line.
    pub fn rows(
        &self,
        mut visit: impl FnMut(usize, &[Cow<'a, str>]) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        self.sample.first().map_or(Ok(()), |row| self.dialect.scan(self.text, row.line, &mut visit))
    }

    /// The note that these columns are not used, if there are any.
    pub fn unused(&self, columns: impl Iterator<Item = usize>) -> Option<Note> {
        let names: Vec<String> = columns.map(|at| self.name(at)).collect();
        (!names.is_empty()).then_some(Note::UnusedColumns(names))
    }

    /// A column's name, or else its number.
    pub fn name(&self, at: usize) -> String {
        let name = self.names.get(at).filter(|name| !name.is_empty());
        name.map_or_else(|| (at + 1).to_string(), |name| crate::error::quote(name))
    }
}

fn sample<'a>(text: &'a str, start: usize, dialect: &Dialect) -> Result<Vec<Row<'a>>, Error> {
    let (mut rows, mut size) = (Vec::new(), 0);
    let mut keep = |row: Row<'a>| {
        size += row.fields.len();
        rows.extend((row.width() > 0).then_some(row));
        rows.len() < SAMPLE && (size < SAMPLE_FIELDS || rows.len() < 2)
    };
    if dialect.printed.is_some() {
        dialect.scan(text, start, &mut |line, fields| {
            Ok(keep(Row { line, fields: fields.to_vec(), indent: 0, quoted: false }))
        })?;
        return Ok(rows);
    }
    for (line, whole) in lines(text).skip_while(|&(line, _)| line < start) {
        let (content, mut fields) = (dialect.content(whole), Vec::new());
        // A title may hold an unclosed quotation mark, so the error is ignored here. If the line is
        // data, reading the rows reports it.
        if dialect.split(content, &mut fields).is_err() && fields.is_empty() {
            fields.push(content.into());
        }
        let before = &text[..whole.as_ptr() as usize - text.as_ptr() as usize];
        let indent = before.len() - before.trim_end_matches(' ').len()
            + usize::from(whole.starts_with('\t'));
        if !keep(Row { line, fields, indent, quoted: whole.starts_with('"') }) {
            break;
        }
    }
    Ok(rows)
}

/// The number in a line such as `1.0e-03 *`.
fn common_factor(row: &Row<'_>) -> Option<f64> {
    match filled(&row.fields) {
        [factor, star] if star == "*" => number(factor).filter(|factor| factor.is_finite()),
        _ => None,
    }
}
