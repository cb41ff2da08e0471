//! JSON in which each edge is a list of its nodes: plain, from XGI, or from hypergraphx.

use serde_json::{Map, Value};

use super::ids::{Nodes, directed, label, weight};
use crate::edges::labelled::EdgeList;
use crate::error::Error;
use crate::loaded::Note;

pub(super) fn read(document: &Value, notes: &mut Vec<Note>) -> Result<EdgeList, Error> {
    let (mut nodes, none) = (Nodes::default(), &Value::Null);
    let is_lists = |edges: &Map<String, Value>| edges.values().all(Value::is_array);
    let inner = ["edges", "hyperedges"]
        .map(|key| &document[key])
        .into_iter()
        .find(|edges| edges[0].is_array());
    match (document, inner) {
        (_, Some(Value::Array(edges))) => listed(edges, &document["weights"], &mut nodes)?,
        (Value::Array(records), _) if document[0].is_object() => hypergraphx(records, &mut nodes)?,
        (Value::Array(edges), _) => listed(edges, none, &mut nodes)?,
        (Value::Object(fields), _) => match &document["edge-dict"] {
            Value::Object(edges) => named(edges, &document["edge-data"], &mut nodes, notes)?,
            _ if is_lists(fields) && !fields.contains_key("nodes") => {
                named(fields, none, &mut nodes, notes)?
            }
            _ => return Err(unknown()),
        },
        _ => return Err(unknown()),
    }
    Ok(nodes.finish(declared_nodes(document), notes))
}

/// The labels in XGI's `node-data`, in a plain list `nodes`, or in the node records of hypergraphx.
fn declared_nodes(document: &Value) -> impl Iterator<Item = String> {
    let keys = document["node-data"].as_object().into_iter().flat_map(Map::keys);
    let listed = document["nodes"].as_array().into_iter().flatten();
    let records = (document.as_array().into_iter().flatten())
        .filter(|record| record["type"] == "node")
        .filter_map(|record| record.get("idx").or(record.get("name")));
    keys.cloned().chain(listed.chain(records).filter_map(label))
}

fn unknown() -> Error {
    Error::unsupported(
        "this JSON is not a hypergraph that can be read: HIF with `incidences`, XGI's `edge-dict`, \
         the records of hypergraphx, or a list of lists of nodes",
    )
}

fn listed(edges: &[Value], weights: &Value, nodes: &mut Nodes) -> Result<(), Error> {
    if !weights.is_null() && weights.as_array().is_none_or(|weights| weights.len() != edges.len()) {
        return Err(Error::malformed(format!(
            "`weights` must be a list with one for each of the {} edges",
            edges.len()
        )));
    }
    edges
        .iter()
        .enumerate()
        .try_for_each(|(at, members)| nodes.listed_edge(at, members, weight(at, [&weights[at]])?))
}

fn named(
    edges: &Map<String, Value>,
    data: &Value,
    nodes: &mut Nodes,
    notes: &mut Vec<Note>,
) -> Result<(), Error> {
    let records = data.as_object().into_iter().flatten();
    let unmatched = records
        .filter(|(id, record)| !record["weight"].is_null() && !edges.contains_key(*id))
        .count();
    notes.extend((unmatched > 0).then_some(Note::UnmatchedWeights(unmatched)));
    edges.iter().try_for_each(|(id, members)| {
        nodes.listed_edge(id, members, weight(id, [&data[id]["weight"]])?)
    })
}

fn hypergraphx(records: &[Value], nodes: &mut Nodes) -> Result<(), Error> {
    match records[0]["hypergraph_type"].as_str() {
        Some("DirectedHypergraph") => return Err(directed()),
        Some("Hypergraph") => {}
        Some(other) => {
            return Err(Error::unsupported(format!(
                "a {other} of hypergraphx has times or layers; save one as a Hypergraph"
            )));
        }
        None if records.iter().all(|record| record["type"].is_string()) => {}
        None => return Err(unknown()),
    }
    for (at, record) in records.iter().filter(|record| record["type"] == "edge").enumerate() {
        let members =
            if record["interaction"].is_null() { &record["name"] } else { &record["interaction"] };
        nodes.listed_edge(
            at,
            members,
            weight(at, [&record["weight"], &record["metadata"]["weight"]])?,
        )?;
    }
    Ok(())
}
