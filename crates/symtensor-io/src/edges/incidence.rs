//! Gathers edges from an incidence table, which has a row for each edge and node.

use std::collections::HashMap;

use super::labelled::Builder;
use crate::text::room;
use crate::{Error, Note};

#[derive(Default)]
pub(super) struct Incidences {
    numbers: HashMap<String, usize>,
    /// For each edge, the weight and the line number of its first row.
    edges: Vec<(f64, usize)>,
    /// Pairs of an edge and a node.
    pairs: Vec<(usize, usize)>,
    /// The rows of some edge differ in weight. The weights then belong to incidences, and are
    /// ignored.
    uneven: bool,
}

impl Incidences {
    pub fn add(
        &mut self,
        line: usize,
        edge: &str,
        nodes: &[usize],
        weight: f64,
    ) -> Result<(), Error> {
        if edge.is_empty() {
            return Err(Error::malformed("the row names no edge"));
        }
        let number = self.numbers.get(edge).copied().unwrap_or(self.edges.len());
        if number == self.edges.len() {
            self.numbers.try_reserve(1).map_err(room::exhausted)?;
            self.numbers.insert(room::owned(edge)?, number);
            room::push(&mut self.edges, (weight, line))?;
        }
        self.uneven |= self.edges[number].0 != weight;
        nodes.iter().try_for_each(|&node| room::push(&mut self.pairs, (number, node)))
    }

    pub fn finish(mut self, builder: &mut Builder, notes: &mut Vec<Note>) -> Result<(), Error> {
        let listed = self.pairs.len();
        self.pairs.sort_unstable();
        self.pairs.dedup();
        let repeats = listed - self.pairs.len();
        notes.extend((repeats > 0).then_some(Note::RepeatedIncidences(repeats)));
        notes.extend(self.uneven.then_some(Note::IncidenceWeights));
        for group in self.pairs.chunk_by(|a, b| a.0 == b.0) {
            let ((weight, line), mut nodes) =
                (self.edges[group[0].0], room::reserved(group.len())?);
            nodes.extend(group.iter().map(|&(_, node)| node));
            let weight = if self.uneven { 1.0 } else { weight };
            builder.edge(&mut nodes, weight).map_err(|error| error.at_line(line))?;
        }
        Ok(())
    }
}
