//! Hypergraphs whose edges differ in size, as their own adjacency tensors.

use std::collections::BTreeMap;

use beig_linalg::scale;

use super::group::{Contraction, Group};
use super::partition::Partition;
use super::uniform::{Hypergraph, checked_edge};
use crate::error::Error;
use crate::index::check_shape;
use crate::scratch::Scratch;
use crate::tensor::{Hints, SymmetricTensor};
use crate::terms::add_transposed;

/// A weighted hypergraph with edges of any sizes, which is also its adjacency tensor.
///
/// The order m is the size of the largest edge. An edge of l nodes and weight w puts w l / α at each
/// of the α indices that use all its nodes and no other, so A takes the vector of ones to the
/// degrees. This is the tensor of Banerjee, Char and Mondal, and for l = m that of
/// [`Hypergraph::adjacency`]. A contraction takes about l (m - l + 1)² steps for an edge.
///
/// ```
/// use symtensor::{MixedHypergraph, SymmetricTensor};
///
/// let graph = MixedHypergraph::new(4, [(vec![0, 1], 1.0), (vec![1, 2, 3], 2.0)])?;
/// assert_eq!(graph.order(), 3);
/// assert_eq!(graph.vector_at(&[1.0; 4])?, [1.0, 3.0, 2.0, 2.0]);
/// # Ok::<(), symtensor::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct MixedHypergraph {
    order: usize,
    node_count: usize,
    groups: Vec<Group>,
}

impl MixedHypergraph {
    /// The hypergraph with these `(nodes, weight)` edges.
    ///
    /// The weights of a repeated edge add up, and an edge of weight 0 is no edge.
    ///
    /// # Errors
    /// If an edge has fewer than 2 or more than [`MAX_ORDER`](crate::MAX_ORDER) nodes, a repeated
    /// or unknown node, or a negative weight.
    pub fn new<I: AsRef<[usize]>>(
        node_count: usize,
        edges: impl IntoIterator<Item = (I, f64)>,
    ) -> Result<Self, Error> {
        check_shape(2, node_count)?;
        let mut by_size = BTreeMap::<usize, (Vec<u32>, Vec<f64>)>::new();
        for (edge, (nodes, weight)) in edges.into_iter().enumerate() {
            let size = nodes.as_ref().len();
            check_shape(size, node_count)?;
            let nodes = checked_edge(size, node_count, edge, nodes.as_ref(), weight)?;
            if weight > 0.0 {
                let (members, weights) = by_size.entry(size).or_default();
                members.extend(nodes.iter().map(|&node| node as u32));
                weights.push(weight);
            }
        }
        let order = by_size.keys().last().copied().unwrap_or(2);
        let groups = by_size
            .into_iter()
            .map(|(size, (members, weights))| Group::new(order, size, &members, &weights));
        Ok(Self { order, node_count, groups: groups.collect() })
    }

    /// The number of distinct edges.
    pub fn edge_count(&self) -> usize {
        self.groups.iter().map(|group| group.weights.len()).sum()
    }

    /// The ascending nodes and the weight of each distinct edge.
    pub fn edges(&self) -> impl Iterator<Item = (&[u32], f64)> {
        self.groups.iter().flat_map(|group| {
            group.members.chunks_exact(group.size).zip(group.weights.iter().copied())
        })
    }

    /// An edge of l nodes adds to (A x^(m-1))ᵥ its weight, times the product of x over its other nodes,
    /// times a *cofactor*, which is a polynomial of degree m - l in the edge's nodes.
    ///
    /// `x` gives a value for each node of each of [`edges`](Self::edges) in turn, and the cofactors come
    /// in the same order. So each edge can have a scale of its own, where one for all would underflow.
    pub fn cofactors(&self, x: impl IntoIterator<Item = f64>) -> Vec<f64> {
        let (mut x, mut all) = (x.into_iter(), Vec::new());
        self.groups.iter().for_each(|group| group.cofactors(self.order, &mut x, &mut all));
        all
    }

    /// Whether one connected component holds every node.
    pub fn is_connected(&self) -> bool {
        self.partition().is_connected()
    }

    fn partition(&self) -> Partition {
        Partition::new(self.node_count, self.edges().map(|(nodes, _)| nodes))
    }

    /// The connected components that have an edge, in the order of their first nodes: each one's
    /// ascending nodes, and its hypergraph. Each keeps the order m of the whole.
    pub fn components(&self) -> Vec<(Vec<usize>, Self)> {
        let partition = self.partition();
        if partition.is_connected() {
            return partition.components.into_iter().zip([self.clone()]).collect();
        }
        let Partition { components, places } = partition;
        let empty = |nodes: &Vec<usize>| Self {
            order: self.order,
            node_count: nodes.len(),
            groups: Vec::new(),
        };
        let mut graphs: Vec<Self> = components.iter().map(empty).collect();
        for &Group { size, ref members, ref weights, normaliser } in &self.groups {
            for (edge, &weight) in members.chunks_exact(size).zip(weights) {
                let groups = &mut graphs[places[edge[0] as usize].component].groups;
                let mut group = groups.pop_if(|group| group.size == size).unwrap_or(Group {
                    size,
                    members: Vec::new(),
                    weights: Vec::new(),
                    normaliser,
                });
                group.members.extend(edge.iter().map(|&node| places[node as usize].node));
                group.weights.push(weight);
                groups.push(group);
            }
        }
        components.into_iter().zip(graphs).collect()
    }

    /// About the number of steps in a contraction.
    fn work(&self) -> usize {
        self.groups
            .iter()
            .map(|group| group.members.len() * (1 + (self.order - group.size).pow(2) / 8))
            .sum()
    }

    fn contract(
        &self,
        x: &[f64],
        contraction: Contraction<'_>,
        out: &mut [f64],
        scratch: &mut Scratch,
    ) {
        let parts = scratch.part_count(self.work(), out.len());
        scratch.sum_parts(parts, 0, out, |part, out, _| {
            out.fill(0.0);
            for group in &self.groups {
                group.add(self.order, (part, parts), x, contraction, out);
            }
        });
    }
}

impl From<&Hypergraph> for MixedHypergraph {
    fn from(uniform: &Hypergraph) -> Self {
        let (order, node_count) = (uniform.order(), uniform.node_count());
        let members: Vec<u32> = uniform.edges().flat_map(|(edge, _)| edge).copied().collect();
        let weights: Vec<f64> = uniform.edges().map(|(_, weight)| weight).collect();
        Self { order, node_count, groups: vec![Group::new(order, order, &members, &weights)] }
    }
}

impl SymmetricTensor for MixedHypergraph {
    fn order(&self) -> usize {
        self.order
    }

    fn dim(&self) -> usize {
        self.node_count
    }

    fn contract_vector(&self, x: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        self.contract(x, Contraction::Vector, out, scratch);
    }

    fn contract_product(&self, x: &[f64], v: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        self.contract(x, Contraction::Product(v), out, scratch);
        scale(((self.order - 1) as f64).recip(), out);
    }

    fn contract_matrix(&self, x: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        self.contract(x, Contraction::HalfMatrix, out, scratch);
        add_transposed(x.len(), out);
        scale(((self.order - 1) as f64).recip(), out);
    }

    fn hints(&self) -> Hints {
        // One entry of a matrix product costs about a twentieth of one step of `work`.
        Hints::default().forms_matrix(self.node_count.saturating_pow(2) <= 16 * self.work())
    }

    fn diagonal_entries(&self) -> Option<Vec<f64>> {
        Some(vec![0.0; self.node_count])
    }
}
