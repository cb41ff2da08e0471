//! A table of edges: one edge to a row, or one row for each edge and node.

use std::borrow::Cow;

use super::incidence::Incidences;
use super::labelled::{Builder, EdgeList};
use super::roles::{Roles, Weight, is_bracketed};
use crate::error::quote;
use crate::text::{
    Cells, NumberReader, Separator, Table, counts_columns, is_missing, is_numeral, list_items,
    room, undo_resaving,
};
use crate::{Column, Error, ErrorKind, Note, ReadOptions};

pub(super) fn parse(
    text: &str,
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<EdgeList, Error> {
    refuse_other_formats(text)?;
    let text = undo_resaving(text, Cells::Labels, notes)?;
    let table = table(&text, options, notes)?;
    refuse_cut_brackets(&table)?;
    let roles = Roles::new(&table, options, notes)?;
    let survey = Survey::new(&table, &roles)?;
    if roles.weight == Weight::None && !roles.certain && roles.edge.is_none() {
        survey.check_last_column(notes)?;
    }
    if table.names.is_empty() && options.header.is_none() && !table.is_printed() {
        notes.extend(doubtful_first_row(&table, survey.rows).map(Note::NotHeading));
    }
    let floats = survey.all_whole && survey.floats > 0;
    notes.extend((floats && survey.floats < survey.labels).then_some(Note::WholeLabels));

    let (mut builder, mut reader) = (Builder::default(), NumberReader::default());
    let (mut incidences, mut nodes, mut padding) = (Incidences::default(), Vec::new(), None);
    if table.separator() == Separator::Char(';') {
        reader.saw_semicolons();
    }
    let ignores_weights = table.ends_in_value() && options.weighted == Some(false);
    table.rows(|line, fields| {
        let (labels, weight) = roles.pick(fields);
        let weight = match weight.filter(|_| !ignores_weights) {
            Some("") => return Err(Error::malformed("the weight is missing")),
            Some(field) => reader.read(line, field)?,
            None => 1.0,
        };
        nodes.clear();
        for label in labels {
            if roles.lists {
                for item in members(label)? {
                    room::push(&mut nodes, builder.node(&item)?)?;
                }
            } else if survey.padded && is_missing(label) {
                padding.get_or_insert_with(|| label.to_owned());
            } else {
                let label = if floats { without_fraction(label) } else { label.into() };
                room::push(&mut nodes, builder.node(&label)?)?;
            }
        }
        match roles.edge {
            Some(at) => incidences.add(line, fields.get(at).map_or("", |f| f), &nodes, weight)?,
            None => builder.edge(&mut nodes, weight)?,
        }
        Ok(true)
    })?;
    reader.finish()?;
    let is_unsure = table.names.is_empty() && options.header.is_none() && !table.is_printed();
    if is_unsure && table.separator() != Separator::Blanks && first_edge_is_isolated(&builder.list)
    {
        notes.push(Note::NotHeading(table.sample[0].line));
    }
    notes.extend(padding.map(Note::Missing));
    incidences.finish(&mut builder, notes)?;
    builder.finish()
}

/// Detects the table. If the options name a column, the first row is a header even where it does
/// not look like one.
fn table<'a>(
    text: &'a str,
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<Table<'a>, Error> {
    let mut columns =
        options.node_columns.iter().chain(&options.edge_column).chain(&options.weight_column);
    let by_name = columns.any(|column| matches!(column, Column::Name(_)));
    let earlier = notes.len();
    let table = Table::new(text, 1, Cells::Labels, options.header, notes)?;
    if by_name && table.names.is_empty() && options.header.is_none() {
        notes.truncate(earlier);
        return Table::new(text, 1, Cells::Labels, Some(true), notes);
    }
    Ok(table)
}

/// Refuses graph formats that would otherwise be misread as lists of labels.
fn refuse_other_formats(text: &str) -> Result<(), Error> {
    const OPENINGS: [(&str, &str); 5] = [
        ("%%MatrixMarket", "Matrix Market"),
        ("*Vertices ", "Pajek"),
        ("*Network ", "Pajek"),
        ("graph [", "GML"),
        ("nodedef>", "GDF"),
    ];
    let text = text.trim_start();
    let opens =
        |opening: &str| text.get(..opening.len()).is_some_and(|s| s.eq_ignore_ascii_case(opening));
    match OPENINGS.iter().find(|(opening, _)| opens(opening)) {
        Some((_, name)) => {
            Err(Error::unsupported(format!("{name} files cannot be read; save an edge list")))
        }
        None => Ok(()),
    }
}

/// Refuses bracketed lists that were split as plain fields, which gives labels such as `[1` and
/// `3]`.
fn refuse_cut_brackets(table: &Table<'_>) -> Result<(), Error> {
    const OPENING: [char; 3] = ['(', '[', '{'];
    const CLOSING: [char; 3] = [')', ']', '}'];
    let is_half = |label: &str, other: [char; 3]| {
        label.contains(char::is_alphanumeric) && !label.contains(other)
    };
    let opens = |label: &str| label.starts_with(OPENING) && is_half(label, CLOSING);
    let closes = |label: &str| label.ends_with(CLOSING) && is_half(label, OPENING);
    let cut = table.sample.iter().find_map(|row| {
        row.fields.iter().find(|label| opens(label)).map(|label| (row.line, label))
    });
    let Some((line, label)) = cut.filter(|_| !table.is_printed()) else { return Ok(()) };
    table.rows(|_, fields| match fields.iter().find(|label| closes(label)) {
        Some(last) => Err(Error::malformed(format!(
            "{} and {} look like the ends of a list; write one edge to a line, without brackets",
            quote(label),
            quote(last)
        ))
        .at_line(line)),
        None => Ok(true),
    })
}

/// The labels in a cell such as `['a', 'b']` or `a; b`.
fn members(cell: &str) -> Result<Vec<Cow<'_, str>>, Error> {
    if is_bracketed(cell) {
        return list_items(cell);
    }
    let mark = [';', '|', ','].into_iter().find(|&mark| cell.contains(mark)).unwrap_or(' ');
    Ok(cell.split(mark).map(str::trim).filter(|item| !item.is_empty()).map(Cow::from).collect())
}

/// Turns `3.0` from pandas, or `3.0e+00` from NumPy, into `3`.
fn without_fraction(label: &str) -> Cow<'_, str> {
    match label.split_once('.') {
        None => label.into(),
        Some((whole, zeros)) if !whole.is_empty() && zeros.bytes().all(|b| b == b'0') => {
            whole.into()
        }
        Some(_) => label.parse::<f64>().map_or(label.into(), |number| number.to_string().into()),
    }
}

/// The line of the first row, if it is read as an edge but may be a header: the column numbers
/// 0, 1, 2, …, or counts of nodes and edges.
fn doubtful_first_row(table: &Table<'_>, rows: usize) -> Option<usize> {
    /// Among fewer edges than this, a label may equal their number by chance.
    const MANY: usize = 10;
    let (top, below) = table.sample.split_first().filter(|(_, below)| !below.is_empty())?;
    let numbered = table.separator() != Separator::Blanks
        && counts_columns(top)
        && below.iter().all(|row| row.fields.len() == top.width());
    let counts = (2..=3).contains(&top.width())
        && top.fields.iter().all(|field| field.parse::<usize>().is_ok())
        && top.fields[..2].iter().any(|field| field.parse() == Ok(rows - 1))
        && (rows > MANY || below.iter().all(|row| row.width() > top.width()));
    (numbered || counts).then_some(top.line)
}

/// Whether the first edge may be a header: its labels are words that no other edge uses, although
/// the other edges share nodes among themselves.
fn first_edge_is_isolated(list: &EdgeList) -> bool {
    let Some((first, _)) = list.edges().next() else { return false };
    let others = || list.edges().skip(1).flat_map(|(nodes, _)| nodes);
    first.iter().all(|&node| !is_numeral(&list.labels[node]))
        && others().all(|&node| node >= first.len())
        && others().count() > list.labels.len() - first.len()
}

/// What the labels of the whole file look like.
struct Survey {
    rows: usize,
    labels: usize,
    /// Every label is a whole number.
    all_whole: bool,
    /// The number of labels that are written as floats, such as `3.0`.
    floats: usize,
    /// Words such as `NA` are not labels: they only pad the rows of small edges to the full width.
    padded: bool,
    /// Each row ends in a number, and none of its other labels is written as a float.
    ends_in_numbers: bool,
    /// The line and text of the first float that ends a row.
    fraction: Option<(usize, String)>,
    /// Each row is two words or more, and then a number.
    words_first: bool,
}

impl Survey {
    fn new(table: &Table<'_>, roles: &Roles) -> Result<Self, Error> {
        let mut survey = Self {
            rows: 0,
            labels: 0,
            all_whole: true,
            floats: 0,
            padded: true,
            ends_in_numbers: true,
            fraction: None,
            words_first: true,
        };
        let width = table.sample.first().map_or(0, |row| row.fields.len());
        let (mut has_words, mut only_trailing) = (false, true);
        table.rows(|line, fields| {
            let (mut count, mut numbers, mut fractions, mut missing) = (0, 0, 0, false);
            let (mut last, mut last_is_numeral, mut last_is_fraction) = ("", false, false);
            for label in roles.pick(fields).0 {
                count += 1;
                if is_missing(label) {
                    missing = true;
                    only_trailing &= count > 1 || roles.edge.is_some();
                    continue;
                }
                only_trailing &= !missing;
                let digits = label.bytes().all(|b| b.is_ascii_digit());
                let numeral = digits || is_numeral(label);
                let fraction =
                    !digits && numeral && (label.contains(['.', ',']) || label.contains("e-"));
                survey.all_whole &=
                    digits || numeral && label.parse().is_ok_and(|n: f64| n.fract() == 0.0);
                survey.floats += usize::from(fraction);
                survey.labels += 1;
                has_words |= !numeral;
                (numbers, fractions) =
                    (numbers + usize::from(numeral), fractions + usize::from(fraction));
                (last, last_is_numeral, last_is_fraction) = (label, numeral, fraction);
            }
            survey.rows += 1;
            survey.padded &= fields.len() == width;
            survey.ends_in_numbers &= last_is_numeral && fractions == usize::from(last_is_fraction);
            survey.words_first &= last_is_numeral && numbers == 1 && count > 2;
            if last_is_fraction && survey.fraction.is_none() {
                survey.fraction = Some((line, quote(last)));
            }
            Ok(true)
        })?;
        let may_be_label = has_words && (table.names.is_empty() || width <= 2);
        survey.padded &= only_trailing && !may_be_label;
        Ok(survey)
    }

    /// Guards against reading weights as nodes. A last column with floats is an error, and one of
    /// whole numbers after words gets a note.
    fn check_last_column(&self, notes: &mut Vec<Note>) -> Result<(), Error> {
        if let Some((line, field)) = self.fraction.as_ref().filter(|_| self.ends_in_numbers) {
            let message = format!("{field} looks like a weight, not a node");
            return Err(Error::new(ErrorKind::MaybeWeights, message).at_line(*line));
        }
        notes.extend((self.words_first && self.rows > 0).then_some(Note::NotWeights));
        Ok(())
    }
}
