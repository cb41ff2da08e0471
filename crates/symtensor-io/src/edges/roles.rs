//! Gives each column of a table its role in a hypergraph, from the options or from its name.

use std::borrow::Cow;

use crate::text::names::{self, Meaning, meaning};
use crate::text::{CLOSING, OPENING, Table, column, filled, is_numeral};
use crate::{Column, DoubtKind, Error, ErrorKind, Note, ReadOptions, Role};

pub(super) const CHOOSE: &str = "choose with --node-columns and --edge-column";

/// Sets the roles in the table's dialect, and whether its rows end in a weight.
pub(super) fn guess(
    table: &mut Table<'_>,
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<(), Error> {
    let (first, named, earlier) = (table.first, table.names.len(), notes.len());
    let lists = unnamed_lists(table);
    if named == 0 && options.columns().next().is_none() && lists.is_none() {
        table.rows.dialect.weighted |= options.weighted == Some(true);
        return Ok(());
    }
    let (mut width, mut is_ragged) = (named, false);
    table.rows.each(|_, fields| {
        width = width.max(filled(fields).len());
        is_ragged |= fields.len() < named || filled(fields).len() > named;
        Ok(true)
    })?;
    let mut roles = given(table, options, width)?;
    if let Some(at) = lists.filter(|_| options.node_columns.is_empty()) {
        match options.weighted {
            None if options.columns().next().is_none() => {
                let problem = "holds lists, and it is not clear what the numbers beside them are";
                return Err(table.columns_error(&format!("column {} {problem}", at + 1)));
            }
            Some(false) => {}
            _ => roles[at] = Role::Node,
        }
    }
    let weight = match options.weight_column.is_some() || options.weighted == Some(false) {
        true => None,
        false => named_weight(table, &roles, options, notes)?,
    };
    // Edges may differ in size, so a weight that is named last is each row's last field.
    let mut weighted = options.weight_column.is_none()
        && weight.map_or(table.rows.dialect.weighted || options.weighted == Some(true), |at| {
            at + 1 == named
        });
    if let Some(at) = weight.or(width.checked_sub(1).filter(|_| weighted)) {
        roles[at] = if roles[at] == Role::Unused { Role::Weight } else { roles[at] };
    }
    if !roles.contains(&Role::Node) {
        refuse_directed(table)?;
        guess_nodes(table, options, &mut roles, notes);
    }
    if weighted && (is_ragged || weight.is_none()) && roles.contains(&Role::Weight) {
        roles.iter_mut().filter(|role| **role == Role::Weight).for_each(|role| *role = Role::Node);
        roles[width - 1] = Role::Weight;
    }
    let unused: Vec<usize> = (first..width).filter(|&at| roles[at] == Role::Unused).collect();
    table.note_unused(&unused, options.node_columns.is_empty().then_some("--node-columns"), notes);
    // The roles are spelled out unless every field is a node or a last weight, beyond doubt.
    let nodes = roles.iter().filter(|&&role| role == Role::Node).count();
    let is_plain = nodes > 1
        && first + nodes + usize::from(weighted) == width
        && options.columns().next().is_none()
        && notes[earlier..].iter().all(|note| note.warning().is_none());
    if is_plain {
        roles.clear();
    } else if weighted && (is_ragged || weight.is_none()) {
        roles.pop_if(|role| *role == Role::Weight);
    } else {
        weighted = false;
    }
    (table.rows.dialect.columns, table.rows.dialect.weighted) = (roles, weighted);
    Ok(())
}

/// The roles that the options give.
fn given(table: &Table<'_>, options: &ReadOptions, width: usize) -> Result<Vec<Role>, Error> {
    let mut roles = vec![Role::Unused; width];
    let mut give = |columns: &[Column], role| {
        columns.iter().try_for_each(|column| {
            match std::mem::replace(&mut roles[table.find(column, width)?], role) {
                old if old == Role::Unused || old == role => Ok(()),
                _ => Err(table.columns_error("one column is given two roles")),
            }
        })
    };
    give(&options.node_columns, Role::Node)?;
    give(options.edge_column.as_slice(), Role::Edge)?;
    give(options.weight_column.as_slice(), Role::Weight)?;
    Ok(roles)
}

/// The named columns that have no role yet, and one of these meanings.
fn open(table: &Table<'_>, roles: &[Role], wanted: &[Meaning]) -> Vec<usize> {
    let means = |name: &str| {
        if name.is_empty() && table.first == 0 && table.names[0].is_empty() {
            Meaning::Unknown
        } else if names::is_unnamed(name) {
            Meaning::Remark
        } else {
            meaning(name)
        }
    };
    (table.first..table.names.len())
        .filter(|&at| roles[at] == Role::Unused && wanted.contains(&means(&table.names[at])))
        .collect()
}

/// The column that is called a weight, or else a value or a count beside two others.
fn named_weight(
    table: &Table<'_>,
    roles: &[Role],
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<Option<usize>, Error> {
    let mut found = open(table, roles, &[Meaning::Weight]);
    if let Some(&at) = found.iter().find(|&&at| table.names[at].eq_ignore_ascii_case("weight")) {
        return Ok(Some(at));
    }
    if found.is_empty() && table.names.len() > table.first + 2 {
        found = open(table, roles, &[Meaning::Value, Meaning::Count]);
        if let [at] = found[..] {
            notes.push(Note::Weights(table.name(at)));
            if options.weighted.is_none() && meaning(&table.names[at]) == Meaning::Count {
                let remedy = "choose with --weight-column or --unweighted";
                notes.push(table.doubt_column(
                    DoubtKind::Columns,
                    at,
                    "is read as the weights",
                    remedy,
                ));
            }
        }
    }
    match found[..] {
        [_, _, ..] => Err(table.columns_error("several columns could be the weights")),
        _ => Ok(found.pop()),
    }
}

/// Chooses the columns of nodes among those without a role, and perhaps one that names the edges.
fn guess_nodes(
    table: &Table<'_>,
    options: &ReadOptions,
    roles: &mut [Role],
    notes: &mut Vec<Note>,
) {
    use Meaning::{Count, Edge, Group, Node, Remark, Unknown, Value, Weight};
    let (names, has_edge) = (&table.names, roles.contains(&Role::Edge));
    let with = |wanted: &[Meaning]| open(table, roles, wanted);
    let all = with(&[Count, Edge, Group, Node, Remark, Unknown, Value, Weight]);
    // If two columns precede the weights, unknown ones after them are attributes of the edge.
    let weight = roles.iter().position(|&role| role == Role::Weight);
    let cut =
        weight.filter(|&at| all.get(1).is_some_and(|&second| second < at)).unwrap_or(usize::MAX);
    let (known, edges, groups) = (with(&[Node]), with(&[Edge]), with(&[Group]));
    let mut likely = with(&[Node, Unknown]);
    likely.retain(|at| *at < cut || known.contains(at));
    let naming = [&edges[..], &groups].concat();
    let is_mixed = !known.is_empty() && known.len() < likely.len();
    let nodes = match (likely.len(), naming.len()) {
        _ if options.weighted == Some(false) && with(&[Edge, Group, Remark]).is_empty() => all,
        _ if known.len() == 2 && known.iter().all(|&at| names::is_end(&names[at])) => known,
        _ if known.len() == 1 && (has_edge || !edges.is_empty()) => known,
        (0, 2) if edges.len() == 1 && !has_edge => groups,
        (0, 1) => naming.clone(),
        (1, 0) if holds_lists(table, likely[0], false) => likely,
        (0, _) | (1, 0) if !has_edge => all.into_iter().filter(|&at| at < cut).collect(),
        (count, kinds)
            if edges.is_empty()
                && !has_edge
                && (count == 1 && kinds > 1 || known.len() == 1 && is_mixed) =>
        {
            [likely, groups].concat()
        }
        _ => likely,
    };
    nodes.iter().for_each(|&at| roles[at] = Role::Node);
    // Fields beyond the header continue its last column of nodes.
    let named = names.len().max(table.first);
    if roles[..named.min(roles.len())]
        .iter()
        .rfind(|&&role| role != Role::Weight)
        .is_none_or(|&role| role == Role::Node)
        || names.is_empty()
    {
        roles
            .iter_mut()
            .skip(named)
            .filter(|role| **role == Role::Unused)
            .for_each(|role| *role = Role::Node);
    }
    let is_single = roles.iter().filter(|&&role| role == Role::Node).count() == 1;
    match (&nodes[..], naming.iter().find(|&&at| roles[at] == Role::Unused)) {
        (&[only], Some(&at)) if is_single && !has_edge && !holds_lists(table, only, true) => {
            roles[at] = Role::Edge;
            notes.push(Note::Incidences(table.name(at)));
            if !edges.contains(&at) {
                let assumed = "is read as the names of edges, though it could hold nodes";
                notes.push(table.doubt_column(DoubtKind::Columns, at, assumed, CHOOSE));
            }
        }
        (&[a, b], _) if naming.contains(&a) || naming.contains(&b) => {
            let assumed = "is read as nodes, though it could name the edges";
            notes.push(table.doubt_column(DoubtKind::Columns, naming[0], assumed, CHOOSE));
        }
        _ => {
            let assumed = "is read as nodes, though its name is unlike the others";
            let odd = nodes.iter().filter(|&&at| {
                meaning(&names[at]) != Node && names::is_outsider(&names[at], names)
            });
            notes.extend(
                odd.take(1).map(|&at| table.doubt_column(DoubtKind::Columns, at, assumed, CHOOSE)),
            );
        }
    }
}

/// Whether the one column of nodes holds a list in each cell. Where another column may name the
/// edges, a cell such as `Ann Lee` is one node, unless the column's name is a plural.
pub(super) fn holds_lists(table: &Table<'_>, at: usize, has_edge: bool) -> bool {
    let is_plural = table
        .names
        .get(at)
        .is_some_and(|name| name.ends_with('s') && meaning(name) == Meaning::Node);
    let has_marks = |marks: &[char]| column(&table.sample, at).any(|cell| cell.contains(marks));
    let is_repeated = || {
        (0..at).any(|other| other >= table.first && !crate::text::is_distinct(&table.sample, other))
    };
    column(&table.sample, at).all(is_bracketed)
        || (!has_edge || is_plural && !is_repeated()) && has_marks(&[',', ';', '|', ' '])
}

/// The one column of lists in a table with no header, if all others hold numbers.
fn unnamed_lists(table: &Table<'_>) -> Option<usize> {
    let is_list = |cell: &str| is_bracketed(cell) && cell.contains(',');
    let at = table.sample.first()?.fields.iter().position(|cell| is_list(cell))?;
    let fits =
        |(k, cell): (usize, &Cow<'_, str>)| if k == at { is_list(cell) } else { is_numeral(cell) };
    let all_fit = table.sample.iter().all(|row| filled(&row.fields).iter().enumerate().all(fits));
    (table.names.is_empty() && all_fit).then_some(at)
}

pub(super) fn is_bracketed(cell: &str) -> bool {
    let cell = cell.strip_prefix("frozenset").unwrap_or(cell);
    cell.starts_with(OPENING) && cell.ends_with(CLOSING)
}

/// Refuses a table in which Gephi's `Type` column marks an edge as directed.
fn refuse_directed(table: &Table<'_>) -> Result<(), Error> {
    let Some(at) = table.names.iter().position(|name| name.eq_ignore_ascii_case("type")) else {
        return Ok(());
    };
    table.rows.each(|_, fields| match fields.get(at).is_some_and(|f| f.eq_ignore_ascii_case("directed")) {
        true => Err(Error::new(
            ErrorKind::WhichColumns,
            "the edge is directed, and an adjacency tensor is symmetric; to ignore directions, name the columns of nodes",
        )),
        false => Ok(true),
    })
}
