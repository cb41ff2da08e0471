//! The Hypergraph Interchange Format: JSON with one record for each incidence of a node and an edge.

use std::collections::HashMap;

use serde::Deserialize;
use serde_json::Value;

use super::labelled::{Builder, EdgeList};
use crate::error::quote;
use crate::{Error, ErrorKind, Note};

#[derive(Deserialize)]
struct Document {
    #[serde(rename = "network-type")]
    network_type: Option<String>,
    incidences: Vec<Incidence>,
    #[serde(default)]
    edges: Vec<Edge>,
}

#[derive(Deserialize)]
struct Incidence {
    edge: Value,
    node: Value,
    weight: Option<f64>,
}

#[derive(Deserialize)]
struct Edge {
    edge: Value,
    weight: Option<f64>,
    #[serde(default)]
    attrs: Value,
}

fn label(id: &Value) -> Result<String, Error> {
    match id {
        Value::String(text) => Ok(text.clone()),
        Value::Number(number) => Ok(number.to_string()),
        other => Err(Error::malformed(format!(
            "{} is not a string or a number",
            quote(&other.to_string())
        ))),
    }
}

pub(super) fn parse(text: &str, notes: &mut Vec<Note>) -> Result<EdgeList, Error> {
    let document: Document = serde_json::from_str(text).map_err(|error| match error.is_eof() {
        true => Error::new(ErrorKind::Truncated, format!("the JSON is truncated: {error}")),
        false => Error::malformed(format!("this is not valid HIF: {error}")),
    })?;
    if document.network_type.as_deref() == Some("directed") {
        return Err(Error::unsupported(
            "the hypergraph is directed, so it has no symmetric adjacency tensor",
        ));
    }
    if document
        .incidences
        .iter()
        .any(|incidence| incidence.weight.is_some_and(|weight| weight != 1.0))
    {
        notes.push(Note::IncidenceWeights);
    }
    let (mut builder, mut ids) = (Builder::default(), Vec::new());
    let mut positions = HashMap::new();
    let mut edges: Vec<(&Value, Vec<usize>, Option<f64>)> = Vec::new();
    for Incidence { edge, node, .. } in &document.incidences {
        let number = builder.node(&label(node)?);
        if number == ids.len() {
            ids.push(node);
        } else if ids[number] != node {
            return Err(Error::malformed(format!(
                "the nodes {} and {node} would have the same label",
                ids[number]
            )));
        }
        let position = *positions.entry(edge).or_insert(edges.len());
        if position == edges.len() {
            edges.push((edge, Vec::new(), None));
        }
        edges[position].1.push(number);
    }
    for Edge { edge, weight, attrs } in &document.edges {
        let fault = |what: &str| Error::malformed(format!("edge {edge} has {what}"));
        // XGI keeps weights among the attributes.
        let weight = match (weight, &attrs["weight"]) {
            (Some(weight), _) => *weight,
            (None, Value::Null) => continue,
            (None, other) => {
                other.as_f64().ok_or_else(|| fault("a weight that is not a number"))?
            }
        };
        if let Some(&position) = positions.get(edge)
            && edges[position].2.replace(weight).is_some_and(|earlier| earlier != weight)
        {
            return Err(fault("two different weights"));
        }
    }
    for (id, mut nodes, weight) in edges {
        nodes.sort_unstable();
        nodes.dedup();
        builder
            .edge(&mut nodes, weight.unwrap_or(1.0))
            .map_err(|error| Error::malformed(format!("edge {id}: {error}")))?;
    }
    Ok(builder.list)
}
