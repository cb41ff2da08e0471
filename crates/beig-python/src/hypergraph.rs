//! The centrality of a hypergraph's nodes.

use beig_core::{
    KindName, PerronOptions, Ranking, SymmetricTensor, ZCentrality, mixed_centrality, z_centrality,
};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use symtensor_io::{EdgeList, Remarks, Selected, Selection};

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
    let label = |node: usize| labels[node].as_str();
    let (ranking, mut warnings) = match settings.choice("kind")? {
        None | Some(KindName::H) => {
            let found = run(py, |stop| {
                mixed_centrality(graph, &options, &|_| stop.control()).map_err(refuse)
            })?;
            let ranking = Ranking::h(&found, label);
            let warnings = found.warnings().into_iter().chain(ranking.failure()).collect();
            (ranking, warnings)
        }
        Some(KindName::Z) => {
            let found =
                run(py, |stop| z_centrality(graph, &options, &|_| stop.control()).map_err(refuse))?;
            notes.push(ZCentrality::NOTE.into());
            (Ranking::z(&found, graph, label), found.warnings())
        }
        Some(other) => return Err(refuse(format!("a centrality is of kind h or z, not {other}"))),
    };
    warnings.extend(Remarks::new(None, &selected.notes).warnings);
    dict!(py, ..ranking,
        "order" => graph.order(),
        "nodes" => labels.len(),
        "edges" => sizes.values().sum::<usize>(),
        "notes" => notes,
        "warnings" => warnings,
    )
}
