//! Ids, weights and edges from JSON values.

use std::collections::HashSet;
use std::fmt::Display;

use serde_json::Value;

use crate::edges::labelled::{Builder, EdgeList};
use crate::error::{Error, quote};
use crate::loaded::Note;

/// The id of a node or an edge. Numbers are normalised, because 2.0 and 2 are the same in JSON.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Id {
    label: String,
    is_number: bool,
}

impl Id {
    pub fn new(value: &Value) -> Result<Self, Error> {
        let label = match (value, value.as_f64()) {
            (Value::String(text), _) => text.clone(),
            (_, Some(number)) if value.is_f64() => (number + 0.0).to_string(),
            (_, Some(_)) => value.to_string(),
            _ => {
                return Err(Error::malformed(format!(
                    "{} is not a string or a finite number",
                    quote(&value.to_string())
                )));
            }
        };
        Ok(Self { label, is_number: value.is_number() })
    }
}

/// The label of a node in a file's list of nodes. That list is only counted, so a record without a
/// valid id is no error.
pub(super) fn label(node: &Value) -> Option<String> {
    Id::new(node).ok().map(|id| id.label)
}

pub(super) fn directed() -> Error {
    Error::unsupported("the hypergraph is directed, so it has no symmetric adjacency tensor")
}

/// An edge's weight: the first of `places` that is not null.
pub(super) fn weight<'a>(
    edge: impl Display,
    places: impl IntoIterator<Item = &'a Value>,
) -> Result<Option<f64>, Error> {
    let fault =
        || Error::malformed(format!("edge {edge} has a weight that is not a finite number"));
    places
        .into_iter()
        .find(|value| !value.is_null())
        .map(|value| value.as_f64().ok_or_else(fault))
        .transpose()
}

#[derive(Default)]
pub(super) struct Nodes {
    builder: Builder,
    is_number: Vec<bool>,
}

impl Nodes {
    pub fn number(&mut self, node: &Value) -> Result<usize, Error> {
        let Id { label, is_number } = Id::new(node)?;
        let number = self.builder.node(&label)?;
        match self.is_number.get(number) {
            None => self.is_number.push(is_number),
            Some(&earlier) if earlier != is_number => {
                return Err(Error::malformed(format!(
                    "the nodes {label} and {} would have the same label",
                    quote(&label)
                )));
            }
            Some(_) => {}
        }
        Ok(number)
    }

    pub fn edge(
        &mut self,
        id: impl Display,
        mut members: Vec<usize>,
        weight: Option<f64>,
    ) -> Result<(), Error> {
        members.sort_unstable();
        members.dedup();
        self.builder
            .edge(&mut members, weight.unwrap_or(1.0))
            .map_err(|error| Error::malformed(format!("edge {id}: {error}")))
    }

    /// Adds an edge that is a list of nodes. A pair of lists is a directed edge, and is refused.
    pub fn listed_edge(
        &mut self,
        id: impl Display,
        members: &Value,
        weight: Option<f64>,
    ) -> Result<(), Error> {
        let members = match members {
            Value::Array(pair) if pair.len() == 2 && pair.iter().all(Value::is_array) => {
                return Err(directed());
            }
            Value::Array(members) => members,
            _ => return Err(Error::malformed(format!("edge {id} is not a list of nodes"))),
        };
        let members = members.iter().map(|node| self.number(node)).collect::<Result<_, _>>()?;
        self.edge(id, members, weight)
    }

    /// The edges. A note counts the nodes that the file declares and no edge holds.
    pub fn finish(self, declared: impl Iterator<Item = String>, notes: &mut Vec<Note>) -> EdgeList {
        let mut isolated: HashSet<String> = declared.collect();
        for label in &self.builder.list.labels {
            isolated.remove(label);
        }
        notes.extend((!isolated.is_empty()).then_some(Note::NodesLeftOut(isolated.len())));
        self.builder.list
    }
}
