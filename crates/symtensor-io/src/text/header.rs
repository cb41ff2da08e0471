//! Tells titles, the header and row labels from a table's data.

use std::collections::HashSet;

use super::fields::{Cells, Row, filled};
use super::names::{self, Meaning, is_missing, meaning};
use super::numbers::{count_numbers, is_data, is_numeral, number};
use super::rows::Rows;
use crate::Separator;

/// How many lines are looked at to guess a dialect.
pub(super) const SAMPLE: usize = 1000;
/// The most title lines to skip above labels or brackets. It is small, since each could be an edge.
pub(super) const MOST_TITLES: usize = 5;

/// Whether the fields are 0, 1, 2, … or 1, 2, 3, ….
fn count_up<'f>(mut fields: impl Iterator<Item = &'f str>) -> bool {
    let first = fields.next().and_then(|field| ["0", "1"].iter().position(|&first| first == field));
    first.is_some_and(|first| fields.zip(first + 1..).all(|(field, k)| field.parse() == Ok(k)))
}

pub(crate) fn column<'r>(rows: &'r [Row<'_>], at: usize) -> impl Iterator<Item = &'r str> + Clone {
    rows.iter().map(move |row| row.fields.get(at).map_or("", |field| field))
}

/// Whether column `at` numbers the rows.
pub(crate) fn counts_rows(rows: &[Row<'_>], at: usize) -> bool {
    count_up(column(rows, at))
}

/// Whether the cells of column `at` are all filled, and all different.
pub(crate) fn is_distinct(rows: &[Row<'_>], at: usize) -> bool {
    let mut seen = HashSet::new();
    !rows.is_empty() && column(rows, at).all(|label| !label.is_empty() && seen.insert(label))
}

/// Whether a row is 0, 1, 2, …, which pandas writes above columns without names.
pub(crate) fn counts_columns(row: &Row<'_>) -> bool {
    row.width() >= 2 && row.fields[0] == "0" && count_up(row.names())
}

/// Whether a `0` stands above numbers that all have a decimal point, as pandas names a lone column.
pub(super) fn has_lone_zero<'a>(mut cells: impl Iterator<Item = &'a str>) -> bool {
    let has_point = |cell: &str| cell.contains('.');
    cells.next() == Some("0") && cells.next().is_some_and(has_point) && cells.all(has_point)
}

/// Whether a row has an empty top-left corner above row labels, as pandas and R write a header. The
/// corner is empty fields or, between blanks, an indent.
fn has_empty_corner(row: &Row<'_>, below: &[Row<'_>]) -> bool {
    let numbered = count_up(row.names());
    match row.margin() {
        0 => {
            (numbered || column(below, 0).next() == Some("0") && !row.names().any(is_numeral))
                && below.first().is_some_and(|next| row.indent > next.indent)
                && below.iter().all(|next| next.width() == row.width() + 1)
                && counts_rows(below, 0)
        }
        // A pandas Series has one name, after the levels of its index.
        gap @ 2.. if gap + 1 == row.width() => {
            !below.is_empty() && below.iter().all(|next| next.margin() == 0)
        }
        gap => {
            (numbered || counts_rows(below, gap - 1) && !row.names().any(is_numeral))
                && is_distinct(below, gap - 1)
        }
    }
}

/// How many leading rows are titles or a header: those that are unlike the data below them.
pub(super) fn count_headings(source: &Rows<'_>, rows: &[Row<'_>]) -> usize {
    let is_corner = |at: usize| has_empty_corner(&rows[at], &rows[at + 1..]);
    if source.cells == Cells::Numbers {
        let starts_data = |&at: &usize| is_entry(&rows[at], rows.get(at + 1)) && !is_corner(at);
        return (0..rows.len()).find(starts_data).unwrap_or(rows.len());
    }
    // Any words can be labels, so the whole file must bear out that a row is unlike it.
    let all_from = |line: usize, test: &dyn Fn(&str) -> bool| {
        let (mut fields, mut lines) = (Vec::new(), source.lines().skip_while(|&(at, _)| at < line));
        lines.all(|(_, whole)| {
            source.split(source.content(whole), &mut fields).is_err()
                || fields.iter().all(|field| test(field))
        })
    };
    let is_numeric = |field: &str| field.is_empty() || is_numeral(field) || is_missing(field);
    let wordy =
        rows.iter().take(MOST_TITLES + 1).take_while(|row| !row.names().all(is_numeric)).count();
    // A row that is as wide as the edges must be the last heading, and hold no number. A row of any
    // other width is a title if at most half of it is numbers.
    let is_heading =
        |(at, row): (usize, &Row<'_>)| match row.names().filter(|f| is_numeral(f)).count() {
            numerals if row.width() == rows[wordy].width() => at + 1 == wordy && numerals == 0,
            numerals => 2 * numerals <= row.width(),
        };
    if (1..=MOST_TITLES).contains(&wordy)
        && wordy < rows.len()
        && rows[..wordy].iter().enumerate().all(is_heading)
        && all_from(rows[wordy].line, &is_numeric)
    {
        return wordy;
    }
    let is_header = |&at: &usize| {
        let (row, below) = (&rows[at], &rows[at + 1..]);
        let names: HashSet<&str> = row.names().collect();
        let stems: HashSet<&str> = row.names().filter_map(names::stem).collect();
        // Names do not recur, even with another number: `v1 v2` is an edge if `v3` is a node.
        let is_other = |field: &str| {
            !names.contains(field)
                && (stems.is_empty() || names::stem(field).is_none_or(|stem| !stems.contains(stem)))
        };
        // Below a row of as many cells, only three or more known names make a header.
        let is_second = rows[..at].iter().any(|title| title.names().count() == row.names().count());
        let is_known =
            at == 1 && names.len() > 2 && row.names().all(|name| meaning(name) != Meaning::Unknown);
        (!is_second || is_known)
            && (is_corner(at)
                || at == 0 && numbers_columns(row, below)
                || names_columns(row, below) && all_from(row.line + 1, &is_other))
    };
    (0..rows.len().min(MOST_TITLES)).find(is_header).map_or(0, |at| at + 1)
}

/// Whether a row is MATLAB's factor, such as `1.0e-03 *`. Above a small matrix it is as wide as a row.
pub(super) fn is_factor(row: &Row<'_>) -> bool {
    let mut from_end = row.fields[..row.width()].iter().rev();
    from_end.next().is_some_and(|last| last == "*")
        && from_end.next().is_some_and(|field| is_numeral(field))
}

/// Whether a row is meant as numbers. `1 l 1 O.5` is, since its typos must be reported.
fn is_entry(row: &Row<'_>, next: Option<&Row<'_>>) -> bool {
    let may_be_typo =
        |field: &str| field.len() <= 1 || field.contains(|c: char| c.is_ascii_digit());
    is_data(&row.fields)
        || next.is_some_and(|next| is_data(&next.fields) && next.width() == row.width())
            && 2 * count_numbers(&row.fields) >= row.width()
            && row.names().all(may_be_typo)
            && !is_factor(row)
}

/// Whether a row is pandas' column numbers, above words or above whole numbers padded as floats.
fn numbers_columns(row: &Row<'_>, below: &[Row<'_>]) -> bool {
    let as_floats = || {
        below.iter().any(|next| next.width() < row.width())
            && below.iter().flat_map(Row::names).any(|field| field.ends_with(".0"))
    };
    counts_columns(row)
        && !below.is_empty()
        && below.iter().all(|next| next.fields.len() == row.width())
        && (!column(below, 0).chain(column(below, 1)).any(is_numeral) || as_floats())
}

/// Whether the words of a row look like names of columns, and not like the labels below them.
fn names_columns(row: &Row<'_>, below: &[Row<'_>]) -> bool {
    let names: Vec<&str> = row.names().filter(|name| !names::is_unnamed(name)).collect();
    let count = |wanted: &[Meaning]| names.iter().filter(|n| wanted.contains(&meaning(n))).count();
    let (parts, unknown) = (count(&[Meaning::Node, Meaning::Edge]), count(&[Meaning::Unknown]));
    let labels = || below.iter().flat_map(Row::names);
    // Genes are numbered too, as in `BRCA1,BRCA2`, but they are capitals or stand above their like.
    let is_series = |pair: &[&str]| {
        pair[0].strip_suffix('1').is_some_and(|stem| {
            pair[1].strip_suffix('2') == Some(stem)
                && stem.len() > 1
                && (stem.starts_with(char::is_lowercase)
                    || stem.contains(char::is_lowercase)
                        && labels().all(|l| names::stem(l).is_none()))
        })
    };
    let is_regular = below.len() > 1 && below.iter().all(|next| next.width() == row.width());
    let is_lettered =
        names.iter().all(|name| names::is_letter(name)) && !labels().any(names::is_letter);
    let is_id = |name: &&str| meaning(name) == Meaning::Edge && name.ends_with("id");
    // A row with nothing below it is an edge whatever its words, unless one of them names a weight.
    !names.iter().any(|name| is_numeral(name))
        && (count(&[Meaning::Weight]) > 0
            && (below.is_empty() || below.iter().take(2).flat_map(Row::names).any(is_numeral))
            || !below.is_empty()
                && (parts > 0 && unknown == 0
                    || parts > 1 && 2 * unknown <= names.len()
                    || names.iter().filter(|name| names::is_end(name)).count() == 2
                    || names.iter().any(is_id)
                    || names.windows(2).any(is_series))
            || is_regular
                && (is_lettered || (0..row.width()).any(|at| column(below, at).all(is_numeral))))
}

/// Whether a header is one name short because the rows start with a label, as in R's `write.table`.
pub(super) fn lacks_label_name(header: &Row<'_>, rows: &[Row<'_>], separator: Separator) -> bool {
    let names = filled(&header.fields);
    let indented = rows.first().is_some_and(|next| header.indent > next.indent);
    let words_above_numbers = rows
        .iter()
        .all(|row| number(&row.fields[0]).is_none() && count_numbers(&row.fields) == names.len());
    let names_every_column = header.names().any(names::is_value)
        || header.names().all(|name| names::stem(name) == Some("V"));
    is_distinct(rows, 0)
        && (header.quoted && names.len() > 1
            || words_above_numbers
            || indented && (header.names().all(names::is_usual) || counts_rows(rows, 0) && (rows[0].fields[0] == "0" || count_up(header.names())))
            // In a comma-separated file, the extra field may instead come from a decimal comma.
            || names_every_column && counts_rows(rows, 0) && rows.len() > 1 && separator != Separator::Char(','))
}

/// Whether the last heading is a title, whose words say nothing about the columns.
pub(super) fn is_title(row: &Row<'_>, rows: &[Row<'_>], source: &Rows<'_>) -> bool {
    let fits = rows
        .iter()
        .any(|next| next.width() == row.width() || next.width() - next.margin() == row.width());
    let has = |test: fn(&str) -> bool| row.names().any(test);
    if source.cells == Cells::Numbers {
        return !(fits || row.width() > 2 && has(names::is_value));
    }
    // Between blanks, a header is told from a sentence by its words.
    let is_words = source.dialect.separator == Separator::Blanks && !row.quoted;
    let is_vague = has(|name| !names::is_usual(name) && names::stem(name).is_none());
    row.width() == 1 && !fits
        || is_words
            && is_vague
            && !(has(names::is_value)
                || fits && row.names().filter(|name| names::is_usual(name)).count() > 1)
}
