//! The centrality of a hypergraph's nodes.

use beig_core::{
    KindName, PerronOptions, SymmetricTensor, ZCentrality, mixed_centrality, z_centrality,
};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use symtensor_io::{EdgeList, Selected, Selection};

use crate::convert::{Dict, Settings, With, dict, refuse, texts};
use crate::running::run;

#[pyfunction]
pub fn centrality<'py>(
    edges: Vec<(Vec<PyBackedStr>, f64)>,
    settings: &Dict<'py>,
) -> PyResult<Dict<'py>> {
    let (py, settings) = (settings.py(), Settings(settings));
    let selection = Selection::new()
        .with(settings.get("unique")?, Selection::unique)
        .with(settings.get("order")?, Selection::order)
        .with(settings.get("max_size")?, Selection::max_size);
    let options = PerronOptions::new()
        .with(settings.get("tol")?, PerronOptions::tolerance)
        .with(settings.get("max_iter")?, PerronOptions::max_iterations)
        .with(settings.get("threads")?, PerronOptions::threads);
    let selected = run(py, |_| {
        let edges = EdgeList::from_edges(edges.iter().map(|(labels, weight)| (labels, *weight)));
        edges.and_then(|edges| edges.select(selection)).map_err(refuse)
    })?;
    let (Selected { graph, labels, sizes, .. }, mut notes) =
        (&selected.value, texts(&selected.notes));
    let report = match settings.choice("kind")? {
        None | Some(KindName::H) => {
            let found = run(py, |stop| {
                mixed_centrality(graph, &options, &|_| stop.control()).map_err(refuse)
            })?;
            let (whole, parts) = (&found.whole, found.components.iter());
            dict!(py, "value" => whole.value, "vector" => &whole.vector, "converged" => whole.converged,
                "iterations" => whole.iterations, "lower" => whole.lower, "upper" => whole.upper,
                "centrality_error" => whole.vector_error, "warnings" => found.warnings(),
                "connected" => found.components[0].nodes.len() == labels.len(),
                "components" => parts.map(|part| (part.result.value, &part.nodes, &part.result.vector)).collect::<Vec<_>>())?
        }
        Some(KindName::Z) => {
            let found =
                run(py, |stop| z_centrality(graph, &options, &|_| stop.control()).map_err(refuse))?;
            notes.push(ZCentrality::NOTE.into());
            dict!(py, "value" => found.value, "vector" => &found.vector, "converged" => found.converged,
                "iterations" => found.iterations, "residual" => found.residual, "warnings" => found.warnings(),
                "connected" => graph.components().first().is_some_and(|(nodes, _)| nodes.len() == labels.len()))?
        }
        Some(other) => return Err(refuse(format!("a centrality is of kind h or z, not {other}"))),
    };
    report.update(dict!(py, "labels" => labels, "order" => graph.order(), "edges" => sizes.values().sum::<usize>(), "notes" => notes)?.as_mapping())?;
    Ok(report)
}
