//! Gives each column of a table its role in a hypergraph, from the options or from its name.

use std::borrow::Cow;
use std::collections::HashSet;

use crate::error::quote;
use crate::loaded::list;
use crate::text::names::{self, Meaning, meaning};
use crate::text::{Table, filled, is_numeral};
use crate::{Column, Error, ErrorKind, Note, ReadOptions};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Weight {
    None,
    Column(usize),
    /// The weight is each row's last filled field, since edges may differ in size. The number is
    /// the width of a header that ends in the weight's name, or else 0. An empty field within that
    /// width is a missing weight, and not padding.
    Last(usize),
}

pub(super) struct Roles {
    /// Whether each of the first columns holds nodes.
    nodes: Vec<bool>,
    /// Whether all the columns after those hold nodes.
    rest: bool,
    /// The rows that agree in this column make one edge.
    pub edge: Option<usize>,
    pub weight: Weight,
    /// The options or the header say that the last column is no weight.
    pub certain: bool,
    /// The one column of nodes holds a list in each cell.
    pub lists: bool,
}

/// The error for columns whose roles are unclear. It lists their names.
fn columns_error(table: &Table<'_>, problem: &str) -> Error {
    let names: Vec<String> = (0..table.names.len()).map(|at| table.name(at)).collect();
    let known = match names.is_empty() {
        true => "no header was found".into(),
        false => format!("the columns are {}", list(&names)),
    };
    Error::new(ErrorKind::WhichColumns, format!("{problem}; {known}"))
}

fn find(table: &Table<'_>, column: &Column, width: usize) -> Result<usize, Error> {
    let (found, text) = match column {
        Column::Number(number) => {
            (number.checked_sub(1).filter(|&at| at < width), number.to_string())
        }
        Column::Name(name) => {
            let loose = || table.names.iter().position(|known| known.eq_ignore_ascii_case(name));
            (table.names.iter().position(|known| known == name).or_else(loose), quote(name))
        }
    };
    found.ok_or_else(|| columns_error(table, &format!("there is no column {text}")))
}

impl Roles {
    pub fn new(
        table: &Table<'_>,
        options: &ReadOptions,
        notes: &mut Vec<Note>,
    ) -> Result<Self, Error> {
        let named = table.names.len();
        let width = table.sample.iter().map(|row| row.width()).max().unwrap_or(0).max(named);
        let given =
            |column: &Option<Column>| column.as_ref().map(|c| find(table, c, width)).transpose();
        let (mut edge, weight) = (given(&options.edge_column)?, given(&options.weight_column)?);
        let mut chosen: Vec<usize> =
            options.node_columns.iter().map(|c| find(table, c, width)).collect::<Result<_, _>>()?;
        if edge.is_some() && edge == weight
            || chosen.iter().any(|&at| [edge, weight].contains(&Some(at)))
        {
            return Err(columns_error(table, "one column is given two roles"));
        }
        if let Some(at) = unnamed_lists(table).filter(|_| chosen.is_empty()) {
            match options.weighted {
                None if edge.or(weight).is_none() => {
                    let problem =
                        "holds lists, and it is not clear what the numbers beside them are";
                    return Err(columns_error(table, &format!("column {} {problem}", at + 1)));
                }
                Some(false) => {}
                _ => chosen.push(at),
            }
        }
        let meanings: Vec<Meaning> = table
            .names
            .iter()
            .map(|name| if names::is_unnamed(name) { Meaning::Remark } else { meaning(name) })
            .collect();
        let free: Vec<usize> = (table.first..named)
            .filter(|&at| ![edge, weight].contains(&Some(at)) && !chosen.contains(&at))
            .collect();
        let with = |wanted: &[Meaning]| -> Vec<usize> {
            free.iter().copied().filter(|&at| wanted.contains(&meanings[at])).collect()
        };
        let mut weights = with(&[Meaning::Weight]);
        if let Some(&at) =
            weights.iter().find(|&&at| table.names[at].eq_ignore_ascii_case("weight"))
        {
            weights = vec![at];
        }
        if weights.is_empty() && named - table.first.min(named) > 2 {
            weights = with(&[Meaning::Amount]);
        }
        let column = match (weight, &weights[..]) {
            (Some(at), _) => Some(at),
            _ if options.weighted == Some(false) => None,
            (None, []) => None,
            (None, &[at]) => {
                notes.extend(
                    (meanings[at] == Meaning::Amount).then(|| Note::Weights(table.name(at))),
                );
                Some(at)
            }
            _ => return Err(columns_error(table, "several columns could be the weights")),
        };
        let mut roles = Self {
            nodes: vec![false; named.max(table.first)],
            rest: chosen.is_empty(),
            edge: None,
            weight: match column {
                _ if table.ends_in_value() && weight.is_none() => Weight::Last(0),
                Some(at) if at + 1 == named && weight.is_none() && chosen.is_empty() => {
                    Weight::Last(named)
                }
                Some(at) => Weight::Column(at),
                None if options.weighted == Some(true) => Weight::Last(0),
                None => Weight::None,
            },
            certain: options.weighted.is_some() || !chosen.is_empty(),
            lists: false,
        };
        let last = (roles.weight == Weight::Last(0) && !table.ends_in_value())
            .then(|| width.saturating_sub(1));
        let mut nodes = chosen;
        if nodes.is_empty() {
            let open: Vec<usize> =
                free.iter().copied().filter(|&at| ![column, last].contains(&Some(at))).collect();
            nodes = match options.weighted {
                // The caller says that there are no weights, and no name suggests another role.
                Some(false)
                    if with(&[Meaning::Edge, Meaning::Group, Meaning::Remark]).is_empty() =>
                {
                    open
                }
                _ => guess_nodes(table, &meanings, &open, column, &mut edge)?,
            };
            roles.rest = nodes.last().is_none_or(|&at| {
                at + 1 == named || at + 2 == named && matches!(roles.weight, Weight::Last(_))
            }) || column.is_some_and(|at| at + 1 == named && weight.is_none());
            roles.certain |= nodes.last().is_some_and(|&at| meanings[at] == Meaning::Node);
            refuse_directed(table)?;
        }
        roles
            .nodes
            .resize(nodes.iter().map(|at| at + 1).fold(roles.nodes.len(), usize::max), false);
        nodes.iter().for_each(|&at| roles.nodes[at] = true);
        if let &[only] = &nodes[..] {
            let cells = || table.sample.iter().filter_map(|row| row.fields.get(only));
            let plural = table.names.get(only).is_some_and(|name| names::is_plural(name));
            roles.lists = cells().all(|cell| is_bracketed(cell))
                || (plural && !edge.is_some_and(|at| repeats(table, at)) || edge.is_none())
                    && width <= named.max(only + 1)
                    && cells().any(|cell| cell.contains([',', ';', '|', ' ']));
        }
        // A column that names the edges groups the rows only if each row holds a single node, or if
        // the caller asked for it.
        let one_node_per_row = nodes.len() == 1 && !roles.lists && !(roles.rest && width > named);
        roles.edge = edge.filter(|_| one_node_per_row || options.edge_column.is_some());
        if let Some(at) = roles.edge.filter(|_| options.edge_column.is_none()) {
            notes.push(Note::Incidences(table.name(at)));
        }
        let is_unused = |&at: &usize| {
            let may_be_weight =
                at >= named && matches!(roles.weight, Weight::Last(_)) && roles.rest;
            !(roles.is_node(at) || may_be_weight || [column, last, roles.edge].contains(&Some(at)))
        };
        notes.extend(table.unused((table.first..width).filter(is_unused)));
        Ok(roles)
    }

    fn is_node(&self, at: usize) -> bool {
        let holds = match self.weight {
            // In a row longer than the header, the field under the weight's name is a node.
            Weight::Last(named) if at + 1 == named => self.rest,
            Weight::Last(0) if at + 1 == self.nodes.len() && self.rest && at > 1 => true,
            _ => self.nodes.get(at).copied().unwrap_or(self.rest),
        };
        holds && self.weight != Weight::Column(at) && self.edge != Some(at)
    }

    /// A row's nodes, and its weight if there are weights.
    pub fn pick<'f>(
        &self,
        fields: &'f [Cow<'_, str>],
    ) -> (impl Iterator<Item = &'f str> + Clone, Option<&'f str>) {
        let (end, weight) = match self.weight {
            Weight::None => (fields.len(), None),
            Weight::Column(at) => (fields.len(), Some(at)),
            Weight::Last(named) => {
                let last = filled(fields).len().max(named.min(fields.len())).saturating_sub(1);
                (last, Some(last))
            }
        };
        let nodes =
            fields[..end].iter().enumerate().filter(|(at, f)| !f.is_empty() && self.is_node(*at));
        (nodes.map(|(_, field)| &**field), weight.map(|at| fields.get(at).map_or("", |f| &**f)))
    }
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

fn repeats(table: &Table<'_>, column: usize) -> bool {
    let mut seen = HashSet::new();
    table.sample.iter().any(|row| !seen.insert(row.fields.get(column)))
}

pub(super) fn is_bracketed(cell: &str) -> bool {
    let cell = cell.strip_prefix("frozenset").unwrap_or(cell);
    cell.starts_with(['[', '(', '{']) && cell.ends_with([']', ')', '}'])
}

/// Returns the columns of nodes among the `open` ones, which have no role yet. Sets `edge` if one
/// of them names the edges.
fn guess_nodes(
    table: &Table<'_>,
    meanings: &[Meaning],
    open: &[usize],
    weight: Option<usize>,
    edge: &mut Option<usize>,
) -> Result<Vec<usize>, Error> {
    let with = |wanted: &[Meaning]| -> Vec<usize> {
        open.iter().copied().filter(|&at| wanted.contains(&meanings[at])).collect()
    };
    // If two or more open columns precede the weights, unknown columns after the weights are
    // attributes of the edge, and not nodes.
    let leads = |at: usize| open.iter().filter(|&&other| other < at).count() >= 2;
    let cut = weight.filter(|&at| leads(at)).unwrap_or(usize::MAX);
    let (known, mut unknown) = (with(&[Meaning::Node]), with(&[Meaning::Unknown]));
    unknown.retain(|&at| at < cut);
    let mut all = [&known[..], &unknown].concat();
    all.sort_unstable();
    let ends: Vec<usize> =
        known.iter().copied().filter(|&at| names::is_end(&table.names[at])).collect();
    let numbered = known.iter().filter(|&&at| names::stem(&table.names[at]).is_some()).count();
    let (edges, groups) = (with(&[Meaning::Edge]), with(&[Meaning::Group]));
    let unclear = || Err(columns_error(table, "it is not clear which columns hold the nodes"));
    let (is_sure, naming) = (edge.is_some() || !edges.is_empty(), [&edges[..], &groups].concat());
    match (all.len(), naming.len()) {
        _ if ends.len() == 2 && known.len() == 2 => return Ok(ends),
        (0, 1) if edge.is_none() => return Ok(naming),
        (0, 2) if edges.len() == 1 && edge.is_none() => all = groups,
        (0, _) | (1, 0) if edge.is_none() => {
            let lone = all.first().is_some_and(|&at| names::is_plural(&table.names[at]));
            return Ok(if lone {
                all
            } else {
                open.iter().copied().filter(|&at| at < cut).collect()
            });
        }
        (1, 2..) if edges.len() != 1 && edge.is_none() => return unclear(),
        _ if unknown.is_empty() || known.is_empty() => {}
        _ if known.len() == 1 && is_sure => all = known,
        _ if numbered >= 2 || known.len() == 1 && !groups.is_empty() => return unclear(),
        _ => {}
    }
    *edge = edge.or(naming.first().copied());
    Ok(all)
}

/// Refuses a table in which Gephi's `Type` column marks an edge as directed.
fn refuse_directed(table: &Table<'_>) -> Result<(), Error> {
    let Some(at) = table.names.iter().position(|name| name.eq_ignore_ascii_case("type")) else {
        return Ok(());
    };
    table.rows(|_, fields| match fields.get(at).is_some_and(|f| f.eq_ignore_ascii_case("directed")) {
        true => Err(Error::new(
            ErrorKind::WhichColumns,
            "the edge is directed, and an adjacency tensor is symmetric; to ignore directions, name the columns of nodes",
        )),
        false => Ok(true),
    })
}
