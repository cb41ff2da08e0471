//! The format of hMETIS: a line of counts, a line for each edge, and perhaps the nodes' weights.

use std::path::Path;

use super::labelled::{Builder, EdgeList};
use crate::error::quote;
use crate::text::{Cells, NumberReader, Table, room};
use crate::{Error, ErrorKind, Note};

/// Whether the extension is that of hMETIS. The content alone looks like a plain edge list.
pub(crate) fn has_extension(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    [".hgr", ".hmetis"].iter().any(|end| name.trim_end_matches(".gz").ends_with(end))
}

struct Counts {
    edges: usize,
    nodes: usize,
    edge_weights: bool,
    node_weights: bool,
}

fn counts(fields: &[&str]) -> Result<Counts, Error> {
    let numbers: Option<Vec<usize>> = fields.iter().map(|field| field.parse().ok()).collect();
    let (edges, nodes, code) = match numbers.as_deref() {
        Some(&[edges, nodes]) => (edges, nodes, 0),
        Some(&[edges, nodes, code @ (0 | 1 | 10 | 11)]) => (edges, nodes, code),
        _ => {
            return Err(Error::malformed(
                "an hMETIS file starts with the numbers of edges and nodes, and perhaps the code 1, 10 or 11",
            ));
        }
    };
    Ok(Counts { edges, nodes, edge_weights: code % 10 == 1, node_weights: code >= 10 })
}

pub(crate) fn parse(text: &str, notes: &mut Vec<Note>) -> Result<EdgeList, Error> {
    let table = Table::new(text, Cells::Numbers, &crate::ReadOptions::new().header(false), notes)?;
    let (mut builder, mut reader) = (Builder::default(), NumberReader::default());
    let (mut header, mut rows, mut edge) = (None, 0, Vec::new());
    let mut repeats = 0;
    table.rows.each(|line, fields| {
        let fields: Vec<&str> = fields.iter().map(|f| &**f).filter(|f| !f.is_empty()).collect();
        let Some(Counts { edges, nodes, edge_weights, node_weights }) = header else {
            header = Some(counts(&fields)?);
            return Ok(true);
        };
        rows += 1;
        if rows > edges {
            let is_weight = node_weights && rows - edges <= nodes && fields.len() == 1;
            let surplus = || Error::malformed(format!("the header declares only {edges} edges"));
            return is_weight.then_some(true).ok_or_else(surplus);
        }
        let (weight, members) = match fields.split_first() {
            Some((weight, members)) if edge_weights => (reader.read(line, weight)?, members),
            _ => (1.0, &fields[..]),
        };
        edge.clear();
        for member in members {
            if !member.parse().is_ok_and(|node: usize| (1..=nodes).contains(&node)) {
                let message = format!("{} is not a node: those are 1 to {nodes}", quote(member));
                return Err(Error::malformed(message));
            }
            room::push(&mut edge, builder.node(member.trim_start_matches(['0', '+']))?)?;
        }
        // Netlists repeat a pin where a net meets one cell twice.
        edge.sort_unstable();
        edge.dedup();
        repeats += members.len() - edge.len();
        builder.edge(&mut edge, weight).map(|()| true)
    })?;
    reader.finish()?;
    notes.extend((repeats > 0).then_some(Note::RepeatedIncidences(repeats)));
    if let Some(Counts { edges, nodes, node_weights, .. }) = header {
        let wanted = edges.saturating_add(if node_weights { nodes } else { 0 });
        if rows < wanted {
            let message = format!(
                "the file is truncated: the header declares {wanted} lines, but {rows} follow it"
            );
            return Err(Error::new(ErrorKind::Truncated, message));
        }
        notes.extend(node_weights.then_some(Note::NodeWeights));
        let unused = nodes - builder.list.labels.len();
        notes.extend((unused > 0).then_some(Note::NodesLeftOut(unused)));
    }
    builder.finish()
}
