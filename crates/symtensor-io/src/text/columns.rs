//! A table whose rows are samples or vectors: finds its columns of numbers, and reads them.

use std::collections::BTreeMap;

use super::fields::{Cells, Row, filled, split};
use super::header::{column, counts_columns, counts_rows, has_lone_zero};
use super::names::{is_counter, is_missing, is_unnamed};
use super::numbers::number;
use super::resaved::{name_quoted_gaps, undo_resaving};
use super::table::{Table, sample};
use super::{room, syntax};
use crate::{Doubt, DoubtKind, Error, Note, ReadOptions, Separator};

/// A column of 1, 2, 3, … is taken to number the rows only if there are at least this many.
const FEWEST_COUNTED_ROWS: usize = 8;
/// Among fewer rows, one can be the sum of the others by design, as among starting vectors.
const FEWEST_TOTALLED_ROWS: usize = 5;
/// A printed total differs from the sum of the printed cells by at most this share of their norm.
const PRINTED_ROUNDING: f64 = 0.01;
const REMEDY: &str = "choose the columns with --columns";

pub(crate) struct Columns {
    /// The name of each column that was read, if there is a header.
    pub names: Option<Vec<String>>,
    /// The number of each of those columns in the file, from 1.
    pub numbers: Vec<usize>,
    /// The rows, one after another, with NaN where a value is missing.
    pub values: Vec<f64>,
    /// The line of the first row that lacks a value.
    pub first_incomplete: Option<usize>,
}

/// Whether a cell has no value.
fn is_gap(cell: &str) -> bool {
    is_missing(cell)
        || matches!(cell, "" | "." | "?" | "-" | "N/A" | "n/a" | "na" | "null")
        || cell.eq_ignore_ascii_case("nan")
}

fn is_number(cell: &str) -> bool {
    !is_gap(cell) && number(cell).is_some()
}

fn is_text(cell: &str) -> bool {
    !is_gap(cell) && number(cell).is_none()
}

/// Whether a cell is a number with a unit or with grouped digits, as in `5%` or `$1,200.50`.
fn is_adorned(cell: &str) -> bool {
    let bare = cell.replace(['%', '$', '€', '£', '¥', ',', ' ', '\u{a0}', '\'', '(', ')'], "");
    is_text(cell) && is_number(&bare)
}

pub(crate) fn parse(
    text: &str,
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<Columns, Error> {
    let text = &*name_quoted_gaps(text)?;
    let text = &*undo_resaving(text, Cells::Numbers, notes)?;
    let mut rows = syntax::guess(text, Cells::Numbers, options, notes)?.0;
    if rows.dialect.separator != Separator::Brackets {
        rows.cells = Cells::Mixed;
    }
    let sample = sample(&rows)?;
    let mut table =
        Table { rows, sample, names: Vec::new(), header: None, first: 0, ends_in_value: false };
    let width = usual_width(&table.sample).ok_or_else(|| Error::malformed("no numbers found"))?;
    take_header(&mut table, width, options, notes);
    let width = width.max(table.names.len());
    let used = match options.data_columns.is_empty() {
        true => numeric_columns(&table, width, options, notes)?,
        false => options
            .data_columns
            .iter()
            .map(|one| table.find(one, width))
            .collect::<Result<_, _>>()?,
    };
    if used.is_empty() {
        return Err(table.columns_error("no column holds numbers"));
    }

    // A spreadsheet may drop the separators after a row's last value. Where blanks separate,
    // a short row does not show which of its cells is missing.
    let may_be_short = matches!(table.rows.dialect.separator, Separator::Char(_));
    let (mut values, mut first_incomplete, mut reader) =
        (Vec::new(), None, table.number_reader(options));
    table.rows.each(|line, fields| {
        let found = filled(fields).len();
        if found > width || found < width && !may_be_short {
            return Err(Error::malformed(format!(
                "there are {found} fields, but the table has {width} columns"
            )));
        }
        let cell = |at: usize| fields.get(at).map_or("", |field| field);
        for &at in &used {
            let value = if is_gap(cell(at)) {
                first_incomplete.get_or_insert(line);
                f64::NAN
            } else {
                reader.read(line, cell(at)).map_err(|error| error.at_column(at + 1))?
            };
            room::push(&mut values, value)?;
        }
        Ok(true)
    })?;
    reader.finish()?;
    if ends_in_totals(&values, used.len()) {
        let assumed = "the last row is read as a sample, though it is the sum of those above it";
        let doubt = Doubt::new(DoubtKind::Totals, "", assumed, "delete it if it holds totals");
        notes.push(Note::Doubt(doubt));
    }
    let name = |&at: &usize| table.names.get(at).cloned().unwrap_or_default();
    let names = (!table.names.is_empty()).then(|| used.iter().map(name).collect());
    Ok(Columns { names, numbers: used.iter().map(|at| at + 1).collect(), values, first_incomplete })
}

/// Whether the last row is the sum of the others in every column where it has a value.
fn ends_in_totals(values: &[f64], width: usize) -> bool {
    let (above, last) = values.split_at(values.len().saturating_sub(width));
    let cells = |at: usize| above.iter().skip(at).step_by(width).filter(|cell| !cell.is_nan());
    let is_within =
        |at: usize, size: f64| (cells(at).sum::<f64>() - last[at]).abs() < PRINTED_ROUNDING * size;
    let norm = |at: usize| cells(at).map(|cell| cell * cell).sum::<f64>().sqrt();
    // In a long centred table every sum is small beside the norm, so one must match its own digits too.
    above.len() >= FEWEST_TOTALLED_ROWS * width
        && (0..width).any(|at| is_within(at, last[at].abs()))
        && (0..width).all(|at| last[at].is_nan() || is_within(at, norm(at)))
}

/// The commonest number of fields among the rows that hold a number. The widest wins a tie.
fn usual_width(rows: &[Row<'_>]) -> Option<usize> {
    let mut counts = BTreeMap::<usize, usize>::new();
    for row in rows.iter().filter(|row| row.names().any(|cell| is_number(cell) || is_adorned(cell)))
    {
        *counts.entry(row.fields.len()).or_default() += 1;
    }
    counts.into_iter().max_by_key(|&(_, count)| count).map(|(width, _)| width)
}

/// Moves the titles and the header out of the sample, and takes the names.
fn take_header(table: &mut Table<'_>, width: usize, options: &ReadOptions, notes: &mut Vec<Note>) {
    let rows = &table.sample;
    let lower = &rows[rows.len() / 2..];
    let count =
        |at: usize, test: fn(&str) -> bool| column(lower, at).filter(|cell| test(cell)).count();
    let numeric: Vec<usize> =
        (0..width).filter(|&at| count(at, is_number) > count(at, is_text)).collect();
    let is_heading = |row: &&Row<'_>| {
        let has_text = |&at: &usize| row.fields.get(at).is_some_and(|cell| is_text(cell));
        numeric.iter().any(has_text) || row.fields.len() < width && row.names().all(is_text)
    };
    let mut headings = match table.is_bracketed() || options.header == Some(false) {
        true => 0,
        // The header is the last heading before the first sample that has a number.
        false => {
            let is_above_data = |row: &&Row<'_>| is_heading(row) || !row.names().any(is_number);
            let top = &rows[..rows.iter().take_while(is_above_data).count()];
            top.iter().rposition(|row| is_heading(&row)).map_or(0, |last| last + 1)
        }
    };
    let is_sure = match options.header {
        Some(is_there) => {
            headings = headings.max(usize::from(is_there));
            true
        }
        None if headings == 0 && has_numbers_for_names(table, &numeric) => {
            headings = 1;
            rows[0].margin() == 1
        }
        None => {
            headings == 0
                || numeric
                    .iter()
                    .all(|&at| !column(&rows[headings - 1..headings], at).any(is_number))
        }
    };
    if options.skip_lines.is_some() {
        headings = headings.min(1);
    }
    let Some(row) = table.sample.drain(..headings).next_back() else {
        let is_zero_on_top = width == 1 && has_lone_zero(column(&table.sample, 0));
        let could_name =
            |top: &&Row<'_>| options.header.is_none() && (counts_columns(top) || is_zero_on_top);
        let top = table.sample.first().filter(could_name);
        notes.extend(
            top.map(|top| top.doubt_header("is read as data, though it could be a header")),
        );
        return take_commented_names(table, width);
    };
    let named = row.fields.len();
    if named + 1 >= width && (row.width() > 1 || width <= 2) || options.header == Some(true) {
        // R writes no name above the row labels.
        table.names = vec![String::new(); usize::from(named + 1 == width && row.width() == named)];
        table.names.extend(row.fields.iter().map(|name| name.to_string()));
        table.take_header(row.line, options);
        notes.extend(
            (!is_sure).then(|| row.doubt_header("is read as a header, though it could be data")),
        );
    } else {
        table.rows.dialect.skip_lines = row.line;
    }
    if options.skip_lines.is_none() {
        table.note_titles(notes);
    }
}

/// Whether the first row is a header of consecutive whole numbers, such as years or pandas' 0, 1, 2, ….
/// It is if every row below has a fraction, or if its first cell is empty above a count of the rows.
fn has_numbers_for_names(table: &Table<'_>, numeric: &[usize]) -> bool {
    let [top, below @ ..] = &table.sample[..] else { return false };
    let names: Option<Vec<i32>> =
        top.names().skip_while(|cell| is_text(cell)).map(|cell| cell.parse().ok()).collect();
    let is_series = names
        .is_some_and(|names| names.windows(2).all(|pair| pair[0].checked_add(1) == Some(pair[1])));
    let has_fractions =
        |row: &Row<'_>| row.names().any(|cell| is_number(cell) && cell.contains(['.', ',']));
    let has_corner = top.margin() == 1 && counts_rows(below, 0);
    matches!(table.rows.dialect.separator, Separator::Char(_))
        && !below.is_empty()
        && is_series
        && (has_corner
            || (counts_columns(top) || numeric.len() > 2) && below.iter().all(has_fractions))
}

/// Takes names from the last comment above the data, as NumPy's `savetxt` writes them.
fn take_commented_names(table: &mut Table<'_>, width: usize) {
    let (first, mut fields) = (table.sample.first().map_or(0, |row| row.line), Vec::new());
    let Some((_, comment)) = table.rows.lines().take_while(|&(line, _)| line < first).last() else {
        return;
    };
    let words = comment.trim_start_matches(['#', '%', '/', ' ']);
    if split(words, table.rows.dialect.separator, &mut fields).is_ok()
        && fields.len() == width
        && fields.iter().all(|name| is_text(name))
    {
        table.names = fields.iter().map(|name| name.to_string()).collect();
    }
}

/// The columns that hold mostly numbers, less those that label the rows.
fn numeric_columns(
    table: &Table<'_>,
    width: usize,
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<Vec<usize>, Error> {
    let name = |at: usize| table.names.get(at).map(String::as_str);
    // Numbers and texts are counted in the first rows, and further down while a named column is still empty.
    let (mut tallies, mut rows) = (vec![[0_usize; 2]; width], 0);
    table.rows.each(|_, fields| {
        for ([numbers, texts], cell) in
            tallies.iter_mut().zip(fields).filter(|(_, cell)| !is_gap(cell))
        {
            *(if is_number(cell) { numbers } else { texts }) += 1;
        }
        rows += 1;
        let is_open =
            |at: usize| tallies[at] == [0, 0] && name(at).is_some_and(|name| !name.is_empty());
        Ok(rows < table.sample.len() || (0..width).any(is_open))
    })?;
    let (mut used, mut unused) = (Vec::new(), Vec::new());
    let first = tallies.iter().position(|tally| *tally != [0, 0]);
    for (at, &[numbers, texts]) in tallies.iter().enumerate() {
        let is_called = |words: &[&str]| {
            name(at).is_some_and(|name| words.iter().any(|word| name.eq_ignore_ascii_case(word)))
        };
        let may_label = options.row_labels != Some(false);
        let is_label =
            first == Some(at) && options.row_labels.unwrap_or(name(at).is_some_and(is_unnamed));
        let doubt = if is_label || may_label && is_called(&["date", "datetime", "timestamp"]) {
            None
        } else if numbers <= texts {
            (numbers > 0 || column(&table.sample, at).any(is_adorned))
                .then_some("is left out, since it is not plain numbers")
        } else if may_label
            && (name(at).is_some_and(is_counter)
                || table.sample.len() >= FEWEST_COUNTED_ROWS && counts_rows(&table.sample, at))
        {
            Some("is left out, since it seems to number the rows")
        } else {
            used.push(at);
            continue;
        };
        notes.extend(
            doubt.map(|assumed| table.doubt_column(DoubtKind::Columns, at, assumed, REMEDY)),
        );
        unused.extend(
            (numbers + texts > 0 || name(at).is_some_and(|name| !name.is_empty())).then_some(at),
        );
    }
    table.note_unused(&unused, None, notes);
    Ok(used)
}
