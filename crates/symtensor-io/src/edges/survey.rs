//! Looks over all the labels of a table, for what its first rows cannot show.

use std::borrow::Cow;

use super::labelled::EdgeList;
use super::roles::CHOOSE;
use crate::error::quote;
use crate::text::names::{self, Meaning, is_missing, meaning};
use crate::text::{CLOSING, OPENING, Table, counts_columns, counts_rows, filled, is_numeral};
use crate::{Doubt, DoubtKind, Error, ErrorKind, Note, ReadOptions, Role, Separator};

/// More spellings of an empty cell than any file has. The limit keeps the survey linear.
const MOST_GAP_WORDS: usize = 16;

/// A row's fields that are nodes, and its weight if there are weights.
pub(super) fn pick<'f>(
    table: &'f Table<'_>,
    fields: &'f [Cow<'_, str>],
) -> (impl Iterator<Item = &'f str>, Option<&'f str>) {
    let (dialect, names) = (&table.rows.dialect, &table.names);
    let weight = match dialect.weighted {
        // An empty field under the header's last name is a missing weight, and not padding.
        true if names.last().is_some_and(|name| {
            matches!(meaning(name), Meaning::Weight | Meaning::Value | Meaning::Count)
        }) =>
        {
            filled(fields).len().max(names.len().min(fields.len())).checked_sub(1)
        }
        true => filled(fields).len().checked_sub(1),
        false => dialect.columns.iter().position(|&role| role == Role::Weight),
    };
    let is_node = move |at: usize| match dialect.columns.is_empty() {
        _ if weight == Some(at) => false,
        true => at >= table.first,
        false => dialect.columns.get(at) == Some(&Role::Node),
    };
    let nodes =
        fields.iter().enumerate().filter(move |(at, field)| !field.is_empty() && is_node(*at));
    (nodes.map(|(_, field)| &**field), weight.map(|at| fields.get(at).map_or("", |f| &**f)))
}

fn is_dash(label: &str) -> bool {
    label.chars().all(|c| matches!(c, '-' | '\u{2013}' | '\u{2014}'))
}

/// What the labels of the whole file look like.
#[derive(Default)]
pub(super) struct Survey {
    rows: usize,
    labels: usize,
    has_words: bool,
    /// Some label is not a whole number.
    has_others: bool,
    /// The number of labels that are written as floats, such as `3.0`.
    floats: usize,
    /// The first line and the text of each dash, or word such as `NA`.
    gaps: Vec<(usize, String)>,
    /// Such a word opens a row or comes before a label.
    gap_is_inside: bool,
    /// The rows differ in width.
    is_ragged: bool,
    /// Some row does not end in a number, or has a float before that.
    lacks_weight: bool,
    /// Some row is not two words or more, and then a number.
    lacks_words_first: bool,
    /// The line and text of the first float that ends a row.
    fraction: Option<(usize, String)>,
}

impl Survey {
    pub fn new(table: &Table<'_>, options: &ReadOptions) -> Result<Self, Error> {
        let mut survey = Self::default();
        let width = table.sample.first().map_or(0, |row| row.fields.len());
        let has_edge = table.rows.dialect.columns.contains(&Role::Edge);
        let given: Vec<&str> = options.missing.iter().flat_map(|words| words.split(',')).collect();
        table.rows.each(|line, fields| {
            let (mut count, mut numbers, mut floats, mut after_gap) = (0, 0, 0, false);
            let (mut last, mut last_is_numeral, mut last_is_float) = ("", false, false);
            for label in pick(table, fields).0 {
                let digits = label.bytes().all(|b| b.is_ascii_digit());
                if !digits && (is_missing(label) || is_dash(label)) || given.contains(&label) {
                    if survey.gaps.len() < MOST_GAP_WORDS
                        && survey.gaps.iter().all(|(_, word)| word != label)
                    {
                        survey.gaps.push((line, label.into()));
                    }
                    survey.gap_is_inside |= count == 0 && !has_edge;
                    after_gap = true;
                    continue;
                }
                let numeral = digits || is_numeral(label);
                let float = !digits
                    && numeral
                    && (label.contains(['.', ','])
                        || label
                            .rfind(['+', '-'])
                            .is_some_and(|at| label[..at].ends_with(['e', 'E'])));
                survey.gap_is_inside |= after_gap;
                survey.has_words |= !numeral;
                survey.has_others |=
                    !(digits || numeral && label.parse().is_ok_and(|n: f64| n.fract() == 0.0));
                (count, numbers, floats) =
                    (count + 1, numbers + usize::from(numeral), floats + usize::from(float));
                (last, last_is_numeral, last_is_float) = (label, numeral, float);
            }
            (survey.rows, survey.labels, survey.floats) =
                (survey.rows + 1, survey.labels + count, survey.floats + floats);
            survey.is_ragged |= fields.len() != width;
            survey.lacks_weight |= !last_is_numeral || floats != usize::from(last_is_float);
            let is_ratio = || last.contains('/') && last.split('/').all(is_numeral);
            survey.lacks_words_first |=
                count < 3 || !(last_is_numeral && numbers == 1 || is_ratio());
            if last_is_float && survey.fraction.is_none() {
                survey.fraction = Some((line, quote(last)));
            }
            Ok(true)
        })?;
        Ok(survey)
    }

    /// Whether all labels are whole numbers and some are written as floats, so that `3.0` is `3`.
    pub fn has_whole_floats(&self, notes: &mut Vec<Note>) -> bool {
        let found = !self.has_others && self.floats > 0;
        notes.extend((found && self.floats < self.labels).then_some(Note::WholeLabels));
        found
    }

    /// The words for an empty cell, joined by commas: lone dashes, and words such as `NA` that only pad
    /// the rows. Two uses of `NA` are not doubted: padding rows of numbers it is an empty cell, and before
    /// other words it is a node.
    pub fn missing(&self, table: &Table<'_>, notes: &mut Vec<Note>) -> String {
        let may_be_label = self.has_words && table.names.len() <= 2;
        let is_padding = !self.gap_is_inside && !self.is_ragged;
        let is_certain = if self.has_words { self.gap_is_inside } else { is_padding };
        let is_gap = |word: &str| is_dash(word) || is_padding && !may_be_label;
        let gaps: Vec<&str> =
            self.gaps.iter().map(|(_, word)| &**word).filter(|word| is_gap(word)).collect();
        notes.extend(gaps.iter().map(|&word| Note::Missing(word.into())));
        let all = self.gaps.iter().map(|(_, word)| &**word).collect::<Vec<_>>().join(",");
        for (line, word) in &self.gaps {
            if is_dash(word) || !is_certain {
                let assumed = match is_gap(word) {
                    true => "is read as an empty cell, though it could be a node",
                    false => "is read as a node, though it could be an empty cell",
                };
                let remedy = format!("choose with --missing={all} or --missing none");
                notes.push(Doubt::new(DoubtKind::Label, word, assumed, remedy).on_line(*line));
            }
        }
        gaps.join(",")
    }

    /// Guards against reading weights as nodes. A last column with floats is an error, and one of
    /// whole numbers after words is doubted.
    pub fn check_last_column(&self, table: &Table<'_>, notes: &mut Vec<Note>) -> Result<(), Error> {
        if let Some((line, field)) = self.fraction.as_ref().filter(|_| !self.lacks_weight) {
            let message = format!("{field} looks like a weight, not a node");
            return Err(Error::new(ErrorKind::MaybeWeights, message).at_line(*line));
        }
        if let Some(row) = table.sample.first().filter(|_| !self.lacks_words_first) {
            let assumed = "ends its row and is read as a node, though it could be a weight";
            let last = &*row.fields[row.width() - 1];
            let doubt = Doubt::new(
                DoubtKind::Columns,
                last,
                assumed,
                "choose with --weighted or --unweighted",
            );
            notes.extend([Note::NotWeights, doubt.on_line(row.line)]);
        }
        Ok(())
    }

    /// Doubts a first edge that may be a header: the column numbers 0, 1, 2, …, counts of nodes and
    /// edges, or words that no other edge uses.
    pub fn check_first_row(&self, table: &Table<'_>, list: &EdgeList, notes: &mut Vec<Note>) {
        /// Among fewer edges than this, a label may equal their number by chance.
        const MANY: usize = 10;
        let [top, below @ ..] = &table.sample[..] else { return };
        let is_csv = table.rows.dialect.separator != Separator::Blanks;
        let numbered = is_csv
            && counts_columns(top)
            && below.iter().all(|row| row.fields.len() == top.width());
        let counts = (2..=3).contains(&top.width())
            && top.names().all(|field| field.parse::<usize>().is_ok())
            && top.fields[..2].iter().any(|field| field.parse() == Ok(self.rows - 1))
            && (self.rows > MANY || below.iter().all(|row| row.width() > top.width()));
        let size = list.edges().next().map_or(0, |(nodes, _)| nodes.len());
        let others = || list.edges().skip(1).flat_map(|(nodes, _)| nodes);
        let share_nodes = || others().count() > list.labels.len() - size;
        let is_isolated = || {
            top.names().all(|name| name.contains(char::is_lowercase))
                && others().all(|&node| node >= size)
                && (top
                    .names()
                    .any(|name| meaning(name) != Meaning::Unknown && names::stem(name).is_none())
                    || (is_csv || self.rows > MANY) && share_nodes())
        };
        if !below.is_empty() && (numbered || counts || is_isolated()) {
            let doubt = top.doubt_header("is read as an edge, though it could be a header");
            notes.extend([Note::NotHeading(top.line), doubt]);
        }
    }
}

/// Doubts the first label that holds a bracket or `=`, or is only punctuation. Such a label is
/// likely to be syntax that was not understood. The halves of a list are an error.
pub(super) fn check_labels(
    table: &Table<'_>,
    list: &EdgeList,
    notes: &mut Vec<Note>,
) -> Result<(), Error> {
    let is_odd = |label: &&String| {
        label.bytes().any(|b| b"()[]{}=".contains(&b))
            || label.bytes().all(|b| b"-<>:&+~".contains(&b))
    };
    let Some(odd) = list.labels.iter().find(is_odd) else { return Ok(()) };
    let halves = |other: [char; 3]| {
        list.labels
            .iter()
            .filter(move |label| label.contains(char::is_alphanumeric) && !label.contains(other))
    };
    let opening = halves(CLOSING).find(|label| label.starts_with(OPENING));
    let line_of =
        |label: &str| table.sample.iter().find(|row| row.text.contains(label)).map(|row| row.line);
    if let Some((first, last)) = opening.zip(halves(OPENING).find(|label| label.ends_with(CLOSING)))
    {
        let error = Error::malformed(format!(
            "{} and {} look like the ends of a list; write one edge to a line, without brackets",
            quote(first),
            quote(last)
        ));
        return Err(line_of(first).into_iter().fold(error, Error::at_line));
    }
    let assumed = "is read as a label, with its punctuation";
    let remedy =
        format!("confirm with --separator {}, or give another", table.rows.dialect.separator);
    notes.push(Note::Doubt(Doubt {
        line: line_of(odd),
        ..Doubt::new(DoubtKind::Label, odd, assumed, remedy)
    }));
    Ok(())
}

/// Which columns each node occurs in. A column whose labels occur nowhere else may not hold nodes.
#[derive(Default)]
pub(super) struct Places {
    /// For each node, how often it opens a row and how often it comes later, up to 255.
    counts: Vec<[u8; 2]>,
    rows: usize,
    is_wider: bool,
    /// The second node of the last row, and for how many rows it has been that.
    run: (usize, usize),
    runs: usize,
    /// A run had one row, or its node had been second before.
    has_short_run: bool,
}

impl Places {
    pub fn add(&mut self, nodes: &[usize]) -> Result<(), Error> {
        for (at, &node) in nodes.iter().enumerate() {
            while self.counts.len() <= node {
                crate::text::room::push(&mut self.counts, [0; 2])?;
            }
            let count = &mut self.counts[node][at.min(1)];
            *count = count.saturating_add(1);
        }
        self.rows += 1;
        self.is_wider |= nodes.len() != 2;
        if let [_, second] = *nodes {
            let is_new = self.rows == 1 || self.run.0 != second;
            self.has_short_run |= is_new && (self.run.1 == 1 || self.counts[second][1] > 1);
            self.runs += usize::from(is_new);
            self.run = (second, if is_new { 1 } else { self.run.1 + 1 });
        }
        Ok(())
    }

    /// Doubts a first column that counts the rows, with numbers that are mostly no other edge's nodes.
    pub fn check_counter(&self, table: &Table<'_>, notes: &mut Vec<Note>) {
        let alone = self.counts.iter().filter(|&&counts| counts == [1, 0]).count();
        if self.is_wider
            && self.rows > 2
            && 2 * alone > self.rows
            && counts_rows(&table.sample, table.first)
        {
            notes
                .push(table.doubt_row_labels(table.first, "counts the rows, and is read as nodes"));
        }
    }

    /// The doubt that pairs may be an edge's name and a node. One column then repeats its labels
    /// and shares none with the other, or the second comes in runs, as XGI writes it.
    pub fn doubt_pairs(&self, table: &Table<'_>) -> Option<Note> {
        let distinct = |side: usize| self.counts.iter().filter(|counts| counts[side] > 0).count();
        // A graph that is listed by the columns of its upper triangle has such runs too.
        let is_upper = table.sample.iter().all(|row| {
            let number = |at: usize| row.fields.get(table.first + at)?.parse::<usize>().ok();
            number(0).zip(number(1)).is_some_and(|(first, second)| first < second)
        });
        let in_runs = self.runs > 1 && !self.has_short_run && self.run.1 > 1 && !is_upper;
        let side = usize::from(in_runs || distinct(1) < distinct(0));
        let is_apart = self.counts.iter().all(|counts| counts.contains(&0));
        let repeats = distinct(side) > 1 && 3 * distinct(side) <= 2 * self.rows;
        let assumed = "is read as nodes, though it could name the edges";
        (!self.is_wider && self.rows > 3 && (in_runs || is_apart && repeats))
            .then(|| table.doubt_column(DoubtKind::Columns, table.first + side, assumed, CHOOSE))
    }
}
