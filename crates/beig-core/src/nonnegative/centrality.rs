//! The centrality of a hypergraph, component by component.

use rayon::prelude::*;
use symtensor::{Hypergraph, MixedHypergraph, SymmetricTensor};

use super::options::{DEFAULT_ITERATIONS, PerronOptions};
use super::perron::{Bracket, Perron, beside_convergence, iterate};
use super::terms::Terms;
use crate::concern::{Concern, ConcernKind, Concerns};
use crate::error::Error;
use crate::observer::Control;
use crate::threads::on_threads;

/// Radii within this relative distance count as equal. Rounding makes the radii of two copies of one
/// component differ by less, if their nodes are numbered differently.
const TIE: f64 = 1e-12;

/// By default a hypergraph gets as many iterations as make this many visits to edges, so that a small
/// one, whose iterations are cheap, can take more than [`DEFAULT_ITERATIONS`].
const DEFAULT_EDGE_VISITS: usize = 1_000_000_000;
/// An iteration has a fixed cost too, so it is charged for at least this many edges.
const FEWEST_EDGES_CHARGED: usize = 100;

/// The H-spectral radius and H-eigenvector centrality of a hypergraph.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Centrality {
    /// The result for the whole adjacency tensor. It has converged if every component has.
    ///
    /// In a disconnected hypergraph, the vector is zero outside the component of largest radius.
    /// Components that tie for it share the total in proportion to their numbers of nodes.
    pub whole: Perron,
    /// Each connected component's own result, largest radius first.
    pub components: Vec<ComponentCentrality>,
}

impl Centrality {
    pub(super) fn is_connected(&self) -> bool {
        self.components.first().is_some_and(|part| part.nodes.len() == self.whole.vector.len())
    }

    /// What a program should tell its user, even one who reads only the numbers.
    pub fn warnings(&self) -> Vec<String> {
        beside_convergence(self)
    }
}

impl Concerns for Centrality {
    fn concerns(&self) -> Vec<Concern> {
        /// A smaller error in the centralities gets no warning, since nobody reads so many digits.
        const NOTICEABLE: f64 = 1e-7;
        let Perron { vector_error, converged, unresolved, .. } = self.whole;
        let disconnected = (!self.is_connected()).then(|| {
            format!(
                "disconnected, so solved by component ({} with edges); the centrality is 0 outside those of the largest radius",
                self.components.len()
            )
        });
        let imprecise = (converged && unresolved == 0 && vector_error > NOTICEABLE).then(|| {
            format!(
                "the centrality is determined only to about {vector_error:.0e} of its largest value: \
                 the tolerance is loose, or weakly joined parts have nearly the same radius"
            )
        });
        let small = self.components.iter().enumerate().flat_map(|(number, part)| {
            let place = match self.components.len() {
                1 => String::new(),
                _ => format!("in component {}, ", number + 1),
            };
            let placed = move |concern: Concern| concern.kind.saying(format!("{place}{concern}"));
            part.result.concerns().into_iter().map(placed)
        });
        let disconnected = disconnected.map(|text| ConcernKind::Input.saying(text));
        let imprecise = imprecise.map(|text| ConcernKind::Imprecise.saying(text));
        disconnected.into_iter().chain(imprecise).chain(small).collect()
    }
}

/// The result for one connected component.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct ComponentCentrality {
    /// Its nodes, in the order of the vector in `result`.
    pub nodes: Vec<usize>,
    /// Its own radius, and its own centrality with sum 1.
    pub result: Perron,
}

/// Runs [`perron`](crate::perron) on the adjacency tensor of each connected component.
///
/// ```
/// use beig_core::symtensor::Hypergraph;
/// use beig_core::{PerronOptions, centrality};
///
/// // Eight edges of size three that meet in node 0 have the radius ∛8.
/// let star = Hypergraph::new(3, 17, (0..8).map(|k| ([0, 2 * k + 1, 2 * k + 2], 1.0)))?;
/// let result = centrality(&star, &PerronOptions::new())?.whole;
/// assert!(result.converged && (result.value - 2.0).abs() < 1e-9);
/// # Ok::<(), beig_core::Error>(())
/// ```
///
/// # Errors
/// If there is no edge, an option is invalid, or the weights overflow.
pub fn centrality(graph: &Hypergraph, options: &PerronOptions) -> Result<Centrality, Error> {
    mixed_centrality(&graph.into(), options, &|_| Control::Continue)
}

/// [`centrality`] for edges of any sizes. `observer` is called often, from any thread, with the
/// bracket of some component. An answer other than [`Control::Continue`] ends the iteration of that
/// component.
///
/// # Errors
/// As [`centrality`].
pub fn mixed_centrality(
    graph: &MixedHypergraph,
    options: &PerronOptions,
    observer: &(dyn Fn(Bracket) -> Control + Sync),
) -> Result<Centrality, Error> {
    let affordable = (DEFAULT_EDGE_VISITS / graph.edge_count().max(FEWEST_EDGES_CHARGED))
        .max(DEFAULT_ITERATIONS);
    let options = options.clone().max_iterations(options.max_iterations.unwrap_or(affordable));
    let solve = |(nodes, part)| {
        let result = iterate(&part, &|| Terms::of_graph(&part), &options, observer)?;
        Ok(ComponentCentrality { nodes, result })
    };
    let components: Result<Vec<_>, Error> =
        on_threads(options.threads, || graph.components().into_par_iter().map(solve).collect())?;
    let mut components = components?;
    components.sort_by(|a, b| b.result.value.total_cmp(&a.result.value));
    let top = &components.first().ok_or(Error::EmptyHypergraph)?.result;

    // A component ties for the largest radius if its value, or its converged bracket, meets the top one.
    let ties = |part: &&ComponentCentrality| {
        let gap = top.value - part.result.value;
        gap <= TIE * top.value
            || part.result.converged && top.converged && part.result.upper >= top.lower
    };
    let tied_nodes: usize = components.iter().filter(ties).map(|part| part.nodes.len()).sum();
    let mut vector = vec![0.0; graph.dim()];
    for part in components.iter().filter(ties) {
        let share = part.nodes.len() as f64 / tied_nodes as f64;
        part.nodes.iter().zip(&part.result.vector).for_each(|(&node, x)| vector[node] = share * x);
    }
    let results = || components.iter().map(|part| &part.result);
    let whole = Perron {
        value: top.value,
        lower: results().map(|result| result.lower).fold(0.0, f64::max),
        upper: results().map(|result| result.upper).fold(0.0, f64::max),
        vector,
        vector_error: components
            .iter()
            .filter(ties)
            .map(|part| part.result.vector_error)
            .fold(0.0, f64::max),
        iterations: results().map(|result| result.iterations).max().unwrap_or(0),
        converged: results().all(|result| result.converged),
        unresolved: components.iter().filter(ties).map(|part| part.result.unresolved).sum(),
    };
    Ok(Centrality { whole, components })
}
