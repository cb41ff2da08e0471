//! The Hypergraph Interchange Format: JSON with one record for each incidence of a node and an edge.

use std::collections::HashMap;

use serde::Deserialize;
use serde_json::Value;

use super::ids::{Id, Nodes, directed, label, weight};
use crate::edges::labelled::EdgeList;
use crate::error::Error;
use crate::loaded::Note;

#[derive(Deserialize)]
pub(super) struct Document {
    #[serde(rename = "network-type")]
    network_type: Option<String>,
    incidences: Vec<Incidence>,
    #[serde(default)]
    edges: Vec<Edge>,
    #[serde(default)]
    nodes: Value,
}

#[derive(Deserialize)]
struct Incidence {
    edge: Value,
    node: Value,
    weight: Option<Value>,
    direction: Option<Value>,
}

#[derive(Deserialize)]
struct Edge {
    edge: Value,
    #[serde(default)]
    weight: Value,
    #[serde(default)]
    attrs: Value,
}

pub(super) fn read(document: Document, notes: &mut Vec<Note>) -> Result<EdgeList, Error> {
    let Document { network_type, incidences, edges: records, nodes: declared } = document;
    let has_direction = incidences.iter().any(|incidence| incidence.direction.is_some());
    match network_type.map(|name| name.trim().to_ascii_lowercase()).as_deref() {
        Some("directed") => return Err(directed()),
        None if has_direction => return Err(directed()),
        Some("asc") => notes.push(Note::SimplicialComplex),
        _ => {}
    }
    notes.extend(has_direction.then_some(Note::IgnoredDirection));
    let has_weights = incidences.iter().any(|incidence| {
        incidence.weight.as_ref().is_some_and(|weight| weight.as_f64() != Some(1.0))
    });
    notes.extend(has_weights.then_some(Note::IncidenceWeights));

    let (mut nodes, mut positions) = (Nodes::default(), HashMap::new());
    let mut edges: Vec<(&Value, Vec<usize>, Option<f64>)> = Vec::new();
    for Incidence { edge, node, .. } in &incidences {
        let position = *positions.entry(Id::new(edge)?).or_insert(edges.len());
        if position == edges.len() {
            edges.push((edge, Vec::new(), None));
        }
        edges[position].1.push(nodes.number(node)?);
    }
    let mut unmatched = 0;
    for Edge { edge, weight: own, attrs } in &records {
        // XGI keeps weights among the attributes.
        let Some(weight) = weight(edge, [own, &attrs["weight"]])? else { continue };
        let Some(&position) = positions.get(&Id::new(edge)?) else {
            unmatched += 1;
            continue;
        };
        if edges[position].2.replace(weight).is_some_and(|earlier| earlier != weight) {
            return Err(Error::malformed(format!("edge {edge} has two different weights")));
        }
    }
    notes.extend((unmatched > 0).then_some(Note::UnmatchedWeights(unmatched)));
    edges.into_iter().try_for_each(|(id, members, weight)| nodes.edge(id, members, weight))?;
    let declared = declared.as_array().into_iter().flatten();
    Ok(nodes.finish(declared.filter_map(|record| label(&record["node"])), notes))
}
