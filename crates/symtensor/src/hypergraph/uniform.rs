//! Uniform hypergraphs, their tensors and their components.

use super::partition::Partition;
use crate::index::{check_shape, sorted};
use crate::{Error, SparseTensor};

/// A uniform hypergraph with weighted edges: every edge joins the same number of distinct nodes.
///
/// ```
/// use symtensor::{Hypergraph, SymmetricTensor};
///
/// let graph = Hypergraph::new(3, 4, [([0, 1, 2], 1.0), ([1, 2, 3], 1.0)])?;
/// // The adjacency tensor takes the vector of ones to the degrees.
/// assert_eq!(graph.adjacency()?.vector_at(&[1.0; 4])?, [1.0, 2.0, 2.0, 1.0]);
/// # Ok::<(), symtensor::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Hypergraph {
    order: usize,
    node_count: usize,
    /// The sorted nodes of one edge after another.
    members: Vec<u32>,
    weights: Vec<f64>,
}

/// A connected component of a [`Hypergraph`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Component {
    /// Its nodes' numbers in the whole hypergraph, ascending.
    pub nodes: Vec<usize>,
    /// The component as a hypergraph of its own, in which node i is `nodes[i]`.
    pub graph: Hypergraph,
}

impl Hypergraph {
    /// The hypergraph with these `(nodes, weight)` edges of `order` nodes each.
    ///
    /// The weights of a repeated edge add up, and an edge of weight 0 is no edge.
    ///
    /// # Errors
    /// If an edge has the wrong size, a repeated or unknown node, or a negative weight.
    pub fn new<I: AsRef<[usize]>>(
        order: usize,
        node_count: usize,
        edges: impl IntoIterator<Item = (I, f64)>,
    ) -> Result<Self, Error> {
        check_shape(order, node_count)?;
        let mut graph = Self::empty(order, node_count);
        for (edge, (nodes, weight)) in edges.into_iter().enumerate() {
            let nodes = checked_edge(order, node_count, edge, nodes.as_ref(), weight)?;
            if weight > 0.0 {
                graph.members.extend(nodes.iter().map(|&node| node as u32));
                graph.weights.push(weight);
            }
        }
        Ok(graph)
    }

    fn empty(order: usize, node_count: usize) -> Self {
        Self { order, node_count, members: Vec::new(), weights: Vec::new() }
    }

    /// The number of nodes in an edge.
    pub fn order(&self) -> usize {
        self.order
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.node_count
    }

    /// The number of edges of positive weight, repeats included.
    pub fn edge_count(&self) -> usize {
        self.weights.len()
    }

    /// For each node, the sum of the weights of its edges.
    pub fn degrees(&self) -> Vec<f64> {
        let mut degrees = vec![0.0; self.node_count];
        for (edge, weight) in self.edges() {
            edge.iter().for_each(|&node| degrees[node as usize] += weight);
        }
        degrees
    }

    /// The adjacency tensor A, with weight / (m-1)! at every permutation of each edge.
    ///
    /// # Errors
    /// If the weights overflow.
    pub fn adjacency(&self) -> Result<SparseTensor, Error> {
        self.tensor(&[], 1.0)
    }

    /// The Laplacian tensor D - A, where D is diagonal and holds the degrees.
    ///
    /// # Errors
    /// If the weights overflow.
    pub fn laplacian(&self) -> Result<SparseTensor, Error> {
        self.tensor(&self.degrees(), -1.0)
    }

    /// The signless Laplacian tensor D + A.
    ///
    /// # Errors
    /// If the weights overflow.
    pub fn signless_laplacian(&self) -> Result<SparseTensor, Error> {
        self.tensor(&self.degrees(), 1.0)
    }

    /// The connected components that have an edge, in the order of their first nodes.
    pub fn components(&self) -> Vec<Component> {
        let Partition { components, places } =
            Partition::new(self.node_count, self.edges().map(|(edge, _)| edge));
        let empty =
            |nodes: Vec<usize>| Component { graph: Self::empty(self.order, nodes.len()), nodes };
        let mut components: Vec<Component> = components.into_iter().map(empty).collect();
        for (edge, weight) in self.edges() {
            let graph = &mut components[places[edge[0] as usize].component].graph;
            graph.members.extend(edge.iter().map(|&node| places[node as usize].node));
            graph.weights.push(weight);
        }
        components
    }

    pub(super) fn edges(&self) -> impl Iterator<Item = (&[u32], f64)> {
        self.members.chunks_exact(self.order).zip(self.weights.iter().copied())
    }

    /// The tensor with this diagonal, plus `sign` times the adjacency tensor.
    fn tensor(&self, diagonal: &[f64], sign: f64) -> Result<SparseTensor, Error> {
        let factorial: f64 = (1..self.order).map(|k| k as f64).product();
        let mut indices = self.members.clone();
        indices.extend((0..diagonal.len() as u32).flat_map(|i| std::iter::repeat_n(i, self.order)));
        SparseTensor::merge(self.order, self.node_count, &indices, |repeats| {
            Ok(match repeats[0].checked_sub(self.edge_count()) {
                Some(node) => diagonal[node],
                None => sign * repeats.iter().map(|&e| self.weights[e]).sum::<f64>() / factorial,
            })
        })
    }
}

/// Checks an edge and returns its nodes in ascending order. `edge` is its position, for errors.
pub(super) fn checked_edge(
    size: usize,
    node_count: usize,
    edge: usize,
    nodes: &[usize],
    weight: f64,
) -> Result<Vec<usize>, Error> {
    let nodes = sorted(size, node_count, nodes)?;
    if let Some(pair) = nodes.windows(2).find(|pair| pair[0] == pair[1]) {
        return Err(Error::RepeatedNode { edge, node: pair[0] });
    }
    if !(0.0..f64::INFINITY).contains(&weight) {
        return Err(Error::EdgeWeight { edge, weight });
    }
    Ok(nodes)
}
