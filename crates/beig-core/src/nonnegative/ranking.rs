//! Either kind of centrality as a user reads it: labelled nodes, highest first.

use symtensor::MixedHypergraph;

use super::centrality::{Centrality, ComponentCentrality};
use super::z_centrality::ZCentrality;

/// An H- or Z-centrality, with a label of type `L` for each node.
///
/// With the feature `serde`, it has the keys of `beig hypergraph --json` from `value` to `components`.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(bound = "L: serde::Serialize"))]
#[non_exhaustive]
pub struct Ranking<L> {
    /// The H-spectral radius, or the Z-eigenvalue.
    pub value: f64,
    /// For H, a lower bound on the radius.
    pub lower: Option<f64>,
    /// For H, an upper bound on the radius.
    pub upper: Option<f64>,
    /// For H, the [estimated error](crate::Perron::vector_error) of the centralities.
    pub centrality_error: Option<f64>,
    /// For Z, the [residual](ZCentrality::residual).
    pub residual: Option<f64>,
    /// Whether the iteration reached its tolerance.
    pub converged: bool,
    /// The number of iterations.
    pub iterations: usize,
    /// Each node's label and centrality, highest first. Ties keep the order of the nodes.
    #[cfg_attr(feature = "serde", serde(serialize_with = "as_map"))]
    pub centrality: Vec<(L, f64)>,
    /// Whether one connected component holds every node.
    pub connected: bool,
    /// For H in a disconnected hypergraph, each component, largest radius first. Otherwise empty.
    pub components: Vec<ComponentRanking<L>>,
}

/// The ranking within one connected component.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(bound = "L: serde::Serialize"))]
#[non_exhaustive]
pub struct ComponentRanking<L> {
    /// The component's H-spectral radius.
    pub value: f64,
    /// The labels and centralities of its nodes, highest first. The centralities have the sum 1.
    #[cfg_attr(feature = "serde", serde(serialize_with = "as_map"))]
    pub centrality: Vec<(L, f64)>,
}

impl<L> Ranking<L> {
    /// Ranks by H-centrality. `label(i)` is the label of node i.
    pub fn h(result: &Centrality, label: impl Fn(usize) -> L) -> Self {
        let (whole, connected) = (&result.whole, result.is_connected());
        let rank = |ComponentCentrality { nodes, result }: &ComponentCentrality| ComponentRanking {
            value: result.value,
            centrality: highest_first(nodes.iter().map(|&node| label(node)), &result.vector),
        };
        Self {
            value: whole.value,
            lower: Some(whole.lower),
            upper: Some(whole.upper),
            centrality_error: Some(whole.vector_error),
            residual: None,
            converged: whole.converged,
            iterations: whole.iterations,
            centrality: highest_first((0..whole.vector.len()).map(&label), &whole.vector),
            connected,
            components: result.components.iter().filter(|_| !connected).map(rank).collect(),
        }
    }

    /// Ranks by the Z-centrality of `graph`. `label(i)` is the label of node i.
    pub fn z(result: &ZCentrality, graph: &MixedHypergraph, label: impl Fn(usize) -> L) -> Self {
        Self {
            value: result.value,
            lower: None,
            upper: None,
            centrality_error: None,
            residual: Some(result.residual),
            converged: result.converged,
            iterations: result.iterations,
            centrality: highest_first((0..result.vector.len()).map(label), &result.vector),
            connected: graph.is_connected(),
            components: Vec::new(),
        }
    }

    /// If the iteration did not converge, a sentence that says so. A program should show it to its user.
    pub fn failure(&self) -> Option<String> {
        let iterations = self.iterations;
        (!self.converged).then(|| match self.residual {
            None => super::perron::unmet_bounds(iterations),
            Some(_) => {
                format!("the residual did not reach the tolerance in {iterations} iterations")
            }
        })
    }
}

fn highest_first<L>(labels: impl Iterator<Item = L>, vector: &[f64]) -> Vec<(L, f64)> {
    let mut scores: Vec<_> = labels.zip(vector.iter().copied()).collect();
    scores.sort_by(|a, b| b.1.total_cmp(&a.1));
    scores
}

#[cfg(feature = "serde")]
fn as_map<L: serde::Serialize, S: serde::Serializer>(
    scores: &[(L, f64)],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_map(scores.iter().map(|(label, score)| (label, score)))
}
