//! Which of a file's edges make the hypergraph, and the count of those that do not.

use std::collections::{BTreeMap, HashMap, HashSet};

use symtensor::{MAX_ORDER, MixedHypergraph};
use unicode_normalization::UnicodeNormalization;

use super::labelled::EdgeList;
use crate::error::{Error, ErrorKind};
use crate::loaded::{LeftOut, Loaded, Note};

/// Which edges to take. By default, all that have at least two nodes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[must_use]
pub struct Selection {
    order: Option<usize>,
    max_size: Option<usize>,
    unique: bool,
}

impl Selection {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes only the edges with this many nodes.
    pub fn order(self, order: usize) -> Self {
        Self { order: Some(order), ..self }
    }

    /// Leaves out the edges with more nodes than this.
    pub fn max_size(self, max_size: usize) -> Self {
        Self { max_size: Some(max_size), ..self }
    }

    /// Whether to take only the first of a repeated edge, in place of adding the weights.
    pub fn unique(self, unique: bool) -> Self {
        Self { unique, ..self }
    }

    fn reason_to_leave_out(self, size: usize, weight: f64) -> Option<LeftOut> {
        match (self.order, self.max_size) {
            _ if size < 2 => Some(LeftOut::TooSmall),
            (Some(order), _) if size != order => Some(LeftOut::NotOfSize(order)),
            (_, Some(most)) if size > most => Some(LeftOut::LargerThan(most)),
            _ => (weight == 0.0).then_some(LeftOut::Weightless),
        }
    }
}

/// The hypergraph of the edges that were taken, and the label of each of its nodes.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Selected {
    /// The hypergraph, which is its own adjacency tensor.
    pub graph: MixedHypergraph,
    /// The labels, in the order of their first use in the file.
    pub labels: Vec<String>,
    /// The number of edges taken of each size, repeats included.
    pub sizes: BTreeMap<usize, usize>,
}

impl EdgeList {
    /// The hypergraph of some of the edges, over the nodes that they use. The notes count whatever
    /// is left out.
    ///
    /// # Errors
    /// If no edge is left, or one has more than [`MAX_ORDER`] nodes.
    pub fn select(&self, selection: Selection) -> Result<Loaded<Selected>, Error> {
        let (mut left_out, mut sizes, mut seen) =
            (BTreeMap::new(), BTreeMap::new(), HashSet::new());
        let mut reasons = Vec::new();
        for (nodes, weight) in self.edges() {
            let repeated =
                || (selection.unique && !seen.insert(nodes)).then_some(LeftOut::Repeated);
            let reason = selection.reason_to_leave_out(nodes.len(), weight).or_else(repeated);
            match reason {
                Some(reason) => *left_out.entry(reason).or_insert(0) += 1,
                None => *sizes.entry(nodes.len()).or_insert(0) += 1,
            }
            reasons.push(reason);
        }
        let mut notes: Vec<Note> =
            left_out.into_iter().map(|(reason, count)| Note::EdgesLeftOut(count, reason)).collect();
        match (sizes.keys().last(), selection.order) {
            (None, Some(order)) if !self.sizes().contains_key(&order) && !reasons.is_empty() => {
                return Err(self.which_order(&format!("no edge has size {order}")));
            }
            (None, _) => {
                let mut causes: String = notes.iter().map(|note| format!("; {note}")).collect();
                if self.sizes().keys().eq([&1]) {
                    causes += "; a -simplices file needs its -nverts file beside it";
                }
                return Err(Error::new(
                    ErrorKind::Shape,
                    format!("the hypergraph is empty: it has no edges{causes}"),
                ));
            }
            (Some(&largest), _) if largest > MAX_ORDER => {
                let count: usize = sizes.range(MAX_ORDER + 1..).map(|(_, count)| count).sum();
                let message = format!(
                    "the largest edge has {largest} nodes, and the limit is {MAX_ORDER}; edges past it: {count}"
                );
                return Err(Error::new(ErrorKind::EdgeTooLarge, message));
            }
            _ => {}
        }
        let edges = |keep: fn(Option<LeftOut>) -> bool| {
            self.edges()
                .zip(&reasons)
                .filter(move |(_, reason)| keep(**reason))
                .map(|(edge, _)| edge)
        };
        // An edge of weight 0 is left out, but its nodes stay in the hypergraph.
        let named = edges(|reason| matches!(reason, None | Some(LeftOut::Weightless)));
        let (labels, renumber) = self.renumbering(named.map(|(nodes, _)| nodes));
        let taken =
            edges(|reason| reason.is_none()).map(|(nodes, weight)| (renumber(nodes), weight));
        let graph = MixedHypergraph::new(labels.len(), taken)?;
        let (repeats, unused) =
            (sizes.values().sum::<usize>() - graph.edge_count(), self.labels.len() - labels.len());
        notes.extend((unused > 0).then_some(Note::NodesLeftOut(unused)));
        notes.extend((repeats > 0).then_some(Note::RepeatedEdges(repeats)));
        notes.extend(similar_labels(&labels));
        Ok(Loaded::new(Selected { graph, labels, sizes }, notes))
    }
}

/// A note on labels that differ only in case, padding or Unicode form. They stay separate nodes,
/// but were probably meant as one.
fn similar_labels(labels: &[String]) -> Option<Note> {
    let mut first_spelling = HashMap::new();
    // Hashing every label is slow, and only a capital, padding or a character beyond ASCII can
    // make two alike.
    let may_vary = |b: u8| !b.is_ascii_graphic() || b.is_ascii_uppercase();
    labels.iter().find(|label| label.bytes().any(may_vary))?;
    let mut pairs = labels.iter().filter_map(|label| {
        let plain = match label.is_ascii() {
            true => label.trim().to_ascii_lowercase(),
            false => label.trim().nfkc().collect::<String>().to_lowercase(),
        };
        Some((*first_spelling.entry(plain).or_insert(label), label))
            .filter(|(first, label)| first != label)
    });
    let (first, second) = pairs.next()?;
    Some(Note::SimilarLabels(first.clone(), second.clone(), pairs.count()))
}
