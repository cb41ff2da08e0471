//! Tells titles, the header and row labels from a table's data.

use std::collections::HashSet;

use super::fields::{Row, Separator, filled};
use super::names::{self, Meaning, meaning};
use super::numbers::{count_numbers, is_data, is_numeral, number};
use crate::Error;

/// The most title lines to skip above a table of labels. It is small, since each could be an edge.
const MOST_TITLES: usize = 5;

/// Whether the fields are `first`, `first` + 1, and so on.
fn count_from(first: usize, fields: impl IntoIterator<Item = impl AsRef<str>>) -> bool {
    fields.into_iter().zip(first..).all(|(field, k)| field.as_ref() == k.to_string())
}

fn column<'r>(rows: &'r [Row<'_>], at: usize) -> impl Iterator<Item = &'r str> {
    rows.iter().map(move |row| row.fields.get(at).map_or("", |field| field))
}

/// Whether column `at` numbers the rows, from 0 or from 1.
fn counts_rows(rows: &[Row<'_>], at: usize) -> bool {
    !rows.is_empty() && (0..2).any(|first| count_from(first, column(rows, at)))
}

/// Whether the cells of column `at` are all filled, and all different.
fn is_distinct(rows: &[Row<'_>], at: usize) -> bool {
    let mut seen = HashSet::new();
    !rows.is_empty() && column(rows, at).all(|label| !label.is_empty() && seen.insert(label))
}

/// Whether a row is 0, 1, 2, …, which pandas writes above columns without names.
pub(crate) fn counts_columns(row: &Row<'_>) -> bool {
    row.width() >= 2 && count_from(0, filled(&row.fields))
}

/// Whether a row is a header with an empty top-left corner above a column of row labels, as pandas
/// and R write it. The corner is an empty field or, between blanks, an indent.
fn has_empty_corner(row: &Row<'_>, below: &[Row<'_>]) -> bool {
    let gap = row.fields.iter().take_while(|field| field.is_empty()).count();
    let names = filled(&row.fields).iter().skip(gap);
    let numbered = (0..2).any(|first| count_from(first, names.clone()));
    match gap {
        0 => {
            numbered
                && below.first().is_some_and(|next| row.indent > next.indent)
                && below.iter().all(|next| next.width() == row.width() + 1)
                && counts_rows(below, 0)
        }
        _ => {
            (numbered || counts_rows(below, gap - 1) && !names.clone().any(|name| is_numeral(name)))
                && is_distinct(below, gap - 1)
        }
    }
}

/// How many leading rows of a table of numbers are titles or a header.
pub(super) fn above_numbers(rows: &[Row<'_>]) -> usize {
    let starts_data = |&at: &usize| {
        let (row, below) = (&rows[at], &rows[at + 1..]);
        // `1 l 1 O.5` is an entry with typos, which must be reported and not skipped.
        let may_be_typo =
            |field: &str| field.len() <= 1 || field.contains(|c: char| c.is_ascii_digit());
        let damaged = || {
            below.first().is_some_and(|next| is_data(&next.fields) && next.width() == row.width())
                && 2 * count_numbers(&row.fields) >= row.width()
                && row.fields.iter().all(|field| may_be_typo(field))
        };
        (is_data(&row.fields) || damaged()) && !has_empty_corner(row, below)
    };
    (0..rows.len()).find(starts_data).unwrap_or(rows.len())
}

/// Given a line number and a test, returns whether every field from that line to the end of the
/// file passes the test.
pub(super) type AllFields<'f> = &'f dyn Fn(usize, &dyn Fn(&str) -> bool) -> Result<bool, Error>;

/// How many leading rows of a table of labels are titles or a header. Any words can be labels, so a
/// row is skipped only on evidence: an empty corner above row labels, words above a file of
/// numbers, or column names that no edge uses.
pub(super) fn above_labels(rows: &[Row<'_>], all: AllFields<'_>) -> Result<usize, Error> {
    let numerals = |row: &Row<'_>| row.fields.iter().filter(|field| is_numeral(field)).count();
    let is_numeric = |field: &str| field.is_empty() || is_numeral(field) || is_missing(field);
    let is_wordy = |row: &&Row<'_>| !row.fields.iter().all(|field| is_numeric(field));
    let wordy = rows.iter().take(MOST_TITLES + 1).take_while(is_wordy).count();
    // A row of words that is as wide as the edges must be the last such row, and hold no number. A
    // row of any other width is a title if at most half of it is numbers.
    let is_heading = |at: usize| match rows[at].width() == rows[wordy].width() {
        true => at + 1 == wordy && numerals(&rows[at]) == 0,
        false => 2 * numerals(&rows[at]) <= rows[at].width(),
    };
    if (1..=MOST_TITLES).contains(&wordy)
        && wordy < rows.len()
        && (0..wordy).all(is_heading)
        && all(rows[wordy].line, &is_numeric)?
    {
        return Ok(wordy);
    }
    for (at, row) in rows.iter().enumerate().take(MOST_TITLES) {
        let below = &rows[at + 1..];
        // A row is no header if one above it has as many cells, since both are then likely to be
        // edges. The exception is a second row of three or more well-known column names.
        let cells = |row: &Row<'_>| row.fields.iter().filter(|field| !field.is_empty()).count();
        let has_known_names = cells(row) > 2
            && row.fields.iter().all(|name| name.is_empty() || meaning(name) != Meaning::Unknown);
        if rows[..at].iter().any(|title| cells(title) == cells(row))
            && !(at == 1 && has_known_names)
        {
            continue;
        }
        if has_empty_corner(row, below) {
            return Ok(at + 1);
        }
        let names: HashSet<&str> =
            row.fields.iter().map(|name| &**name).filter(|name| !name.is_empty()).collect();
        let stems: HashSet<&str> = names.iter().filter_map(|name| names::stem(name)).collect();
        // A header's names must not recur in the data, even with another number: `v1 v2` is an edge
        // if `v3` is a node.
        let is_other = |field: &str| {
            !names.contains(field) && names::stem(field).is_none_or(|stem| !stems.contains(stem))
        };
        let is_word = |field: &str| !is_numeral(field);
        let found = if counts_columns(row) && at == 0 && !below.is_empty() {
            let as_floats = below.iter().any(|row| row.fields.last().is_some_and(|f| f.is_empty()))
                && below.iter().any(|row| row.fields.iter().any(|field| field.ends_with(".0")));
            below.iter().all(|next| next.fields.len() == row.width())
                && (as_floats || column(below, 0).chain(column(below, 1)).all(is_word))
        } else {
            names_columns(row, below) && all(row.line + 1, &is_other)?
        };
        if found {
            return Ok(at + 1);
        }
    }
    Ok(0)
}

/// Whether the words of a row look like names of columns, and not like the labels of an edge.
fn names_columns(row: &Row<'_>, below: &[Row<'_>]) -> bool {
    let names: Vec<&str> =
        row.fields.iter().map(|name| &**name).filter(|name| !names::is_unnamed(name)).collect();
    if names.iter().any(|name| is_numeral(name)) {
        return false;
    }
    let count = |wanted: &[Meaning]| names.iter().filter(|n| wanted.contains(&meaning(n))).count();
    let has_number = |row: &Row<'_>| row.fields.iter().any(|field| is_numeral(field));
    let (nodes, edges) = (count(&[Meaning::Node]), count(&[Meaning::Edge]));
    let numbered = |pair: &[&str]| {
        pair[0]
            .strip_suffix('1')
            .is_some_and(|stem| stem.len() > 1 && pair[1].strip_suffix('2') == Some(stem))
    };
    let is_letter = |field: &str| field.len() == 1 && field.starts_with(char::is_alphabetic);
    let is_lettered = below.len() > 1
        && names.iter().all(|name| is_letter(name))
        && below.iter().all(|next| {
            next.width() == row.width() && !next.fields.iter().any(|field| is_letter(field))
        });
    // A row with nothing below it is an edge whatever its words, unless one of them names a weight.
    count(&[Meaning::Weight]) > 0 && (below.is_empty() || below.iter().take(2).any(has_number))
        || !below.is_empty()
            && (count(&[Meaning::Unknown]) == 0 && nodes + edges > 0
                || nodes + edges >= 2 && 2 * count(&[Meaning::Unknown]) <= names.len()
                || names.iter().filter(|name| names::is_end(name)).count() == 2
                || names.iter().any(|name| meaning(name) == Meaning::Edge && name.ends_with("id"))
                || names.windows(2).any(numbered)
                || is_lettered)
}

/// What R and pandas write in a cell that has no value.
pub(crate) fn is_missing(field: &str) -> bool {
    matches!(field, "NA" | "NaN" | "nan" | "<NA>" | "None" | "NULL" | "#N/A")
}

/// Whether a header is one name short because the rows start with a label, as in R's `write.table`.
pub(super) fn lacks_label_name(header: &Row<'_>, rows: &[Row<'_>], separator: Separator) -> bool {
    let names = filled(&header.fields);
    let usual = names.iter().all(|name| names::is_usual(name));
    let indented = rows.first().is_some_and(|next| header.indent > next.indent);
    let names_every_column = names.iter().any(|name| names::is_value(name))
        || names.iter().all(|name| name.starts_with('V') && names::stem(name) == Some("V"));
    let words_above_numbers = rows
        .iter()
        .all(|row| number(&row.fields[0]).is_none() && count_numbers(&row.fields) == names.len());
    rows.iter().all(|row| row.width() == names.len() + 1)
        && !names[0].is_empty()
        && is_distinct(rows, 0)
        && (header.quoted && names.len() > 1
            || words_above_numbers
            || indented && (usual || count_from(0, column(rows, 0)))
            || indented && counts_rows(rows, 0) && count_numbers(names) == names.len()
            // In a comma-separated file, the extra field may instead come from a decimal comma.
            || names_every_column && counts_rows(rows, 0) && rows.len() > 1 && separator != Separator::Char(','))
}

/// Whether the line above labels is a title, whose words say nothing about the columns.
pub(super) fn is_title(row: &Row<'_>, rows: &[Row<'_>], separator: Separator) -> bool {
    let is_words = separator == Separator::Blanks && !row.quoted;
    let is_vague = row.fields.iter().any(|name| !names::is_usual(name));
    let fits = rows.iter().any(|next| {
        next.width() == row.width() || row.indent > next.indent && next.width() == row.width() + 1
    });
    row.width() == 1 && !fits
        || is_words
            && (row.fields.iter().any(|word| names::is_prose(word))
                || is_vague
                    && !fits
                    && !row.fields.iter().any(|name| meaning(name) == Meaning::Weight))
}

/// How many leading columns are empty or hold row labels.
pub(super) fn label_columns(names: &[String], rows: &[Row<'_>]) -> usize {
    let is_label = |&at: &usize| {
        let name = names.get(at).map(String::as_str);
        let counter = name.is_some_and(names::is_counter)
            && names.len() - at > 2 + usize::from(names.iter().any(|name| names::is_value(name)));
        column(rows, at).all(str::is_empty) && name.is_none_or(str::is_empty)
            || name.is_some_and(names::is_unnamed)
            || counter && rows.len() > 1 && counts_rows(rows, at)
    };
    (0..rows.first().map_or(0, Row::width)).take_while(is_label).count()
}
