//! A table of edges: one edge to a row, or one row for each edge and node.

use std::borrow::Cow;

use super::incidence::Incidences;
use super::labelled::{Builder, EdgeList};
use super::roles::{self, holds_lists, is_bracketed};
use super::survey::{Places, Survey, check_labels, pick};
use crate::text::names::{Meaning, is_end, meaning, stem};
use crate::text::{Cells, Table, counts_rows, list_items, room, undo_resaving};
use crate::{Dialect, Error, Note, ReadOptions, Role};

pub(super) fn parse(
    text: &str,
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<(EdgeList, Dialect), Error> {
    refuse_other_formats(text)?;
    let text = undo_resaving(text, Cells::Labels, notes)?;
    let mut table = Table::new(&text, Cells::Labels, options, notes)?;
    roles::guess(&mut table, options, notes)?;
    let survey = Survey::new(&table, options)?;
    table.rows.dialect.missing =
        options.missing.clone().unwrap_or_else(|| survey.missing(&table, notes));
    let dialect = &table.rows.dialect;
    let has_weights = dialect.weighted || dialect.columns.contains(&Role::Weight);
    let is_open = options.node_columns.is_empty() && !dialect.columns.contains(&Role::Edge);
    let last = dialect.columns.iter().rposition(|&role| role == Role::Node);
    let last = last.map_or(table.names.last(), |at| table.names.get(at));
    if is_open
        && !has_weights
        && options.weighted.is_none()
        && last.is_none_or(|name| meaning(name) != Meaning::Node)
    {
        survey.check_last_column(&table, notes)?;
    }

    let whole_floats = survey.has_whole_floats(notes);
    let (list, places) = read(&mut table, options, whole_floats, notes)?;

    if options.separator.is_none() {
        check_labels(&table, &list, notes)?;
    }
    if table.names.is_empty() && options.header.is_none() && !table.is_bracketed() {
        survey.check_first_row(&table, &list, notes);
    }
    if is_open && table.rows.dialect.columns.is_empty() && !table.is_bracketed() {
        if options.row_labels.is_none() && !table.rows.dialect.row_labels && table.names.is_empty()
        {
            places.check_counter(&table, notes);
        }
        // Names such as `source`, `node1` or `u` say that both columns hold nodes.
        let is_alike = table
            .names
            .get(table.first)
            .is_some_and(|name| is_end(name) || stem(name).is_some() || name.len() == 1);
        if let Some(doubt) =
            places.doubt_pairs(&table).filter(|_| !is_alike && !table.ends_in_value)
        {
            notes.push(doubt);
            table.rows.dialect.columns =
                [vec![Role::Unused; table.first], vec![Role::Node; 2]].concat();
        }
    }
    Ok((list, table.rows.dialect))
}

/// Reads the edges as the table's dialect says.
fn read(
    table: &mut Table<'_>,
    options: &ReadOptions,
    whole_floats: bool,
    notes: &mut Vec<Note>,
) -> Result<(EdgeList, Places), Error> {
    let dialect = &table.rows.dialect;
    let with = |role| (0..dialect.columns.len()).filter(move |&at| dialect.columns[at] == role);
    let edge = with(Role::Edge).next();
    let lists = with(Role::Node).count() == 1
        && with(Role::Node).all(|at| holds_lists(table, at, edge.is_some()));
    let (mut builder, mut reader) = (Builder::default(), table.number_reader(options));
    let (mut incidences, mut places, mut nodes) =
        (Incidences::default(), Places::default(), Vec::new());
    let missing: Vec<&str> = dialect.missing.split(',').filter(|word| !word.is_empty()).collect();
    table.rows.each(|line, fields| {
        let (labels, weight) = pick(table, fields);
        let weight = match weight {
            Some("") => return Err(Error::malformed("the weight is missing")),
            Some(field) => reader.read(line, field)?,
            None => 1.0,
        };
        nodes.clear();
        for label in labels.filter(|&label| !missing.contains(&label)) {
            if lists {
                for item in members(label)? {
                    room::push(&mut nodes, builder.node(&item)?)?;
                }
            } else {
                let label = if whole_floats { without_fraction(label) } else { label.into() };
                room::push(&mut nodes, builder.node(&label)?)?;
            }
        }
        places.add(&nodes)?;
        match edge {
            Some(at) => incidences.add(line, fields.get(at).map_or("", |f| f), &nodes, weight)?,
            None => builder.edge(&mut nodes, weight).map_err(|error| match nodes[..] {
                [a, b] if a == b => {
                    error.adding("; if one column names the edges, give it with --edge-column")
                }
                _ if nodes.windows(2).any(|pair| pair[0] == pair[1])
                    && counts_rows(&table.sample, table.first) =>
                {
                    error.adding("; if the first column counts the rows, give --row-labels")
                }
                _ => error,
            })?,
        }
        Ok(true)
    })?;
    table.rows.dialect.decimal = reader.finish()?;
    incidences.finish(&mut builder, notes)?;
    Ok((builder.finish()?, places))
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
        None if !label.contains('+') => label.into(),
        Some((whole, zeros)) if !whole.is_empty() && zeros.bytes().all(|b| b == b'0') => {
            whole.into()
        }
        _ => label.parse::<f64>().map_or(label.into(), |number| number.to_string().into()),
    }
}
