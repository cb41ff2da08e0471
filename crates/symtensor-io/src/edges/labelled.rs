//! Edges with labelled nodes, and the uniform hypergraph among them.

use std::collections::{BTreeMap, HashMap, HashSet};

use symtensor::Hypergraph;

use crate::text::room;
use crate::{Error, ErrorKind, Loaded, Note};

/// The weighted edges of a file, which may differ in size.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct EdgeList {
    pub(super) labels: Vec<String>,
    /// The sorted nodes of one edge after another, and where each edge ends.
    members: Vec<usize>,
    ends: Vec<usize>,
    weights: Vec<f64>,
}

/// A uniform hypergraph, and the label of each of its nodes.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LabelledHypergraph {
    /// The hypergraph.
    pub graph: Hypergraph,
    /// The labels, in the order of their first use in the file.
    pub labels: Vec<String>,
}

impl EdgeList {
    /// The list of these edges, each with its labels and its weight.
    ///
    /// # Errors
    /// If an edge holds a node twice, or a weight is negative or not finite.
    pub fn from_edges<E: IntoIterator<Item: AsRef<str>>>(
        edges: impl IntoIterator<Item = (E, f64)>,
    ) -> Result<Self, Error> {
        let mut builder = Builder::default();
        for (number, (labels, weight)) in edges.into_iter().enumerate() {
            let in_edge = |fault: String| Error::malformed(format!("edge {number}: {fault}"));
            if !weight.is_finite() {
                return Err(in_edge(format!("the weight is {weight}")));
            }
            let nodes: Result<Vec<_>, _> =
                labels.into_iter().map(|label| builder.node(label.as_ref())).collect();
            builder.edge(&mut nodes?, weight).map_err(|error| in_edge(error.to_string()))?;
        }
        builder.finish()
    }

    pub(super) fn edges(&self) -> impl Iterator<Item = (&[usize], f64)> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts
            .zip(&self.ends)
            .map(|(&start, &end)| &self.members[start..end])
            .zip(self.weights.iter().copied())
    }

    /// Each edge's labels and weight, in the order of the file.
    pub fn iter(&self) -> impl Iterator<Item = (Vec<&str>, f64)> {
        self.edges().map(|(nodes, weight)| {
            (nodes.iter().map(|&node| &*self.labels[node]).collect(), weight)
        })
    }

    /// The number of edges of each size.
    pub fn sizes(&self) -> BTreeMap<usize, usize> {
        let mut sizes = BTreeMap::new();
        self.edges().for_each(|(nodes, _)| *sizes.entry(nodes.len()).or_default() += 1);
        sizes
    }

    pub(super) fn which_order(&self, problem: &str) -> Error {
        let listed: Vec<String> =
            self.sizes().iter().map(|(size, count)| format!("{count} of size {size}")).collect();
        Error::new(ErrorKind::WhichOrder, format!("{problem}; there are {}", listed.join(", ")))
    }

    /// Renumbers the nodes that these edges use, from 0 and without gaps. Returns their labels, and
    /// a function that gives an edge in the new numbers.
    pub(super) fn renumbering<'a>(
        &self,
        edges: impl Iterator<Item = &'a [usize]>,
    ) -> (Vec<String>, impl Fn(&[usize]) -> Vec<usize>) {
        let (mut numbers, mut labels) = (vec![None; self.labels.len()], Vec::new());
        edges.flatten().for_each(|&node| numbers[node] = Some(0));
        for (number, label) in
            numbers.iter_mut().zip(&self.labels).filter(|(number, _)| number.is_some())
        {
            *number = Some(labels.len());
            labels.push(label.clone());
        }
        (labels, move |nodes: &[usize]| nodes.iter().filter_map(|&node| numbers[node]).collect())
    }

    /// The hypergraph of the edges with `order` nodes, over the nodes that they use. Without an
    /// order, all edges must have the same size.
    ///
    /// # Errors
    /// If there is no such edge, or the sizes are mixed and no order is given. The message lists
    /// the sizes.
    pub fn uniform(&self, order: Option<usize>) -> Result<Loaded<LabelledHypergraph>, Error> {
        let sizes = self.sizes();
        let refuse = |problem: String| Err(self.which_order(&problem));
        let order = match (order, sizes.keys().next()) {
            (_, None) => {
                return Err(Error::new(
                    ErrorKind::Shape,
                    "the hypergraph is empty: it has no edges",
                ));
            }
            (Some(order), _) if sizes.contains_key(&order) => order,
            (Some(order), _) => return refuse(format!("no edge has size {order}")),
            (None, Some(&only)) if sizes.len() == 1 => only,
            (None, _) => return refuse("the edges differ in size".into()),
        };
        if order < 2 {
            return Err(Error::new(
                ErrorKind::Shape,
                "an edge needs at least two nodes, but these have one",
            ));
        }
        let chosen = || self.edges().filter(|(nodes, _)| nodes.len() == order);
        let (labels, renumber) = self.renumbering(chosen().map(|(nodes, _)| nodes));
        let graph = Hypergraph::new(
            order,
            labels.len(),
            chosen().map(|(nodes, weight)| (renumber(nodes), weight)),
        )?;
        let repeats =
            sizes[&order] - chosen().map(|(nodes, _)| nodes).collect::<HashSet<_>>().len();
        let notes = (repeats > 0).then_some(Note::RepeatedEdges(repeats)).into_iter().collect();
        Ok(Loaded::new(LabelledHypergraph { graph, labels }, notes))
    }
}

/// Builds an [`EdgeList`], and numbers the labels in the order of their first use.
#[derive(Default)]
pub(super) struct Builder {
    pub list: EdgeList,
    /// The nodes whose labels are small whole numbers, by that number. Each is one more than its
    /// node, or 0. Once a hash map of strings outgrows the cache, each look-up waits for memory
    /// twice, and the time grows faster than the file. This table is a tenth of the size.
    by_value: Vec<u32>,
    /// The nodes with other short labels, which are kept in the map itself.
    short: HashMap<[u8; SHORT], usize>,
    long: HashMap<String, usize>,
}

/// Whole numbers of up to seven digits are looked up directly, in at most 40 MB.
const DIRECT_DIGITS: usize = 7;
/// A short label and its length fit in this many bytes.
const SHORT: usize = 16;

impl Builder {
    pub fn node(&mut self, label: &str) -> Result<usize, Error> {
        let (bytes, new) = (label.as_bytes(), self.list.labels.len());
        let is_direct = (1..=DIRECT_DIGITS).contains(&bytes.len())
            && bytes[0] != b'0'
            && bytes.iter().all(u8::is_ascii_digit);
        let number = if is_direct {
            let value = bytes.iter().fold(0, |value, digit| 10 * value + usize::from(digit - b'0'));
            if let Some(more) = (value + 1).checked_sub(self.by_value.len()) {
                self.by_value.try_reserve(more).map_err(room::exhausted)?;
                self.by_value.resize(value + 1, 0);
            }
            if self.by_value[value] == 0 {
                let too_many = |_| Error::new(ErrorKind::TooLarge, "there are too many nodes");
                self.by_value[value] = u32::try_from(new + 1).map_err(too_many)?;
            }
            self.by_value[value] as usize - 1
        } else if bytes.len() < SHORT {
            let mut key = [bytes.len() as u8; SHORT];
            key[..bytes.len()].copy_from_slice(bytes);
            self.short.try_reserve(1).map_err(room::exhausted)?;
            *self.short.entry(key).or_insert(new)
        } else if let Some(&number) = self.long.get(label) {
            number
        } else {
            self.long.try_reserve(1).map_err(room::exhausted)?;
            *self.long.entry(room::owned(label)?).or_insert(new)
        };
        if number == new {
            room::push(&mut self.list.labels, room::owned(label)?)?;
        }
        Ok(number)
    }

    /// The edges, if there is memory left to make a hypergraph of them.
    pub fn finish(self) -> Result<EdgeList, Error> {
        let Self { list, by_value, short, long } = self;
        drop((by_value, short, long));
        // These are estimates of the bytes that selecting, sorting and solving need for each label,
        // edge and member.
        let labels: usize = list.labels.iter().map(|label| 200 + 2 * label.len()).sum();
        room::check(labels + 100 * list.ends.len() + 32 * list.members.len())?;
        Ok(list)
    }

    pub fn edge(&mut self, nodes: &mut [usize], weight: f64) -> Result<(), Error> {
        nodes.sort_unstable();
        if let Some(pair) = nodes.windows(2).find(|pair| pair[0] == pair[1]) {
            let label = crate::error::quote(&self.list.labels[pair[0]]);
            return Err(Error::malformed(format!("the edge holds node {label} more than once")));
        }
        if weight < 0.0 {
            return Err(Error::malformed(format!("the weight {weight} is negative")));
        }
        self.list.members.try_reserve(nodes.len()).map_err(room::exhausted)?;
        self.list.members.extend_from_slice(nodes);
        room::push(&mut self.list.ends, self.list.members.len())?;
        room::push(&mut self.list.weights, weight)
    }
}
