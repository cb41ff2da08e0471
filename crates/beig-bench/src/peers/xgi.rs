//! Hypergraph centrality, against XGI at its default tolerance while we keep ours.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;
use std::path::Path;

use anyhow::ensure;
use beig_core::{Control, PerronOptions, mixed_centrality, z_centrality};
use beig_linalg::fill_uniform;
use serde::Deserialize;
use symtensor_io::{ReadOptions, Selected, Selection, read_edges};

use super::python;
use crate::measure::median;
use crate::report::{Cell, Table, row};

/// The relative difference allowed in any node's centrality. XGI's default tolerance gives the
/// least central nodes no more accuracy than this.
const ACCURACY: f64 = 1e-3;
/// The difference allowed where XGI stops at its limit of 100 iterations without converging.
const UNCONVERGED_ACCURACY: f64 = 0.5;

#[derive(Deserialize)]
struct Peer {
    seconds: f64,
    centrality: HashMap<String, f64>,
    converged: bool,
}

/// An edge list like a school's contacts: distinct edges of these sizes, each within one of ten
/// classes of nodes, except that about one edge in 20 has a node from another class.
fn school(edges: usize, class_size: usize, sizes: Range<usize>, seed: u64) -> String {
    // XGI takes only a connected hypergraph, so the first edges join node 0 to every other class.
    let mut found: BTreeSet<BTreeSet<usize>> = (1..10)
        .map(|class| [0].into_iter().chain((class * class_size..).take(sizes.start - 1)).collect())
        .collect();
    for stream in 0.. {
        let mut draws = [0.0; 9];
        fill_uniform(seed, stream, &mut draws);
        let below = |at: usize, count: usize| ((draws[at] + 1.0) / 2.0 * count as f64) as usize;
        let class =
            |k: usize| if k == 0 && below(6, 20) == 0 { below(7, 10) } else { below(8, 10) };
        let edge: BTreeSet<usize> = (0..sizes.start + below(5, sizes.len()))
            .map(|k| class(k) * class_size + below(k, class_size))
            .collect();
        found.extend((edge.len() >= sizes.start).then_some(edge));
        if found.len() == edges {
            break;
        }
    }
    found
        .iter()
        .map(|edge| edge.iter().map(|node| format!("{node} ")).collect::<String>() + "\n")
        .collect()
}

pub fn run(seed: u64, data: &Path, work: &Path) -> anyhow::Result<Table> {
    let columns = [
        "hypergraph",
        "kind",
        "edges",
        "XGI, s",
        "beig, s",
        "ratio",
        "XGI converged",
        "largest relative difference",
    ];
    let mut table = Table::new("Centrality, against XGI", &columns);
    let [classes, few, enron] =
        ["school.txt", "small-school.txt", "enron.txt"].map(|name| work.join(name));
    std::fs::write(&classes, school(8000, 33, 2..6, seed))?;
    // With edges of several sizes, the Z-centrality of XGI 0.10.2 is a few percent from an eigenvector.
    std::fs::write(&few, school(300, 8, 3..4, seed))?;
    let mail = read_edges(data.join("email-Enron-simplices.txt.gz"), &ReadOptions::new())?.value;
    let distinct: BTreeSet<Vec<&str>> =
        mail.iter().map(|(labels, _)| labels).filter(|labels| labels.len() > 1).collect();
    std::fs::write(
        &enron,
        distinct.iter().map(|labels| labels.join(" ") + "\n").collect::<String>(),
    )?;
    for (name, file, kind) in [
        ("school", classes, "h"),
        ("Enron", enron, "h"),
        ("Ask Ubuntu", data.join("ask-ubuntu-4.txt"), "uniform"),
        ("a small school", few, "z"),
    ] {
        let Selected { graph, labels, .. } =
            read_edges(&file, &ReadOptions::new())?.value.select(Selection::new())?.value;
        let (ours, result) = median(1.0, || match kind {
            "z" => z_centrality(&graph, &PerronOptions::new(), &|_| Control::Continue)
                .map(|found| (found.converged, found.vector)),
            _ => mixed_centrality(&graph, &PerronOptions::new(), &|_| Control::Continue)
                .map(|found| (found.whole.converged, found.whole.vector)),
        });
        let ((converged, vector), peer) =
            (result?, python::run::<Peer>("hypergraph.py", &[&file, &kind])?);
        // Z-centrality is 0 at some nodes, so a difference is divided by at least the mean
        // centrality.
        let floor = if kind == "z" { (labels.len() as f64).recip() } else { 0.0 };
        let gaps = labels
            .iter()
            .zip(vector)
            .map(|(label, ours)| (peer.centrality[label] - ours).abs() / ours.max(floor));
        let gap = gaps.fold(0.0, f64::max);
        ensure!(
            converged && gap <= if peer.converged { ACCURACY } else { UNCONVERGED_ACCURACY },
            "on {name}, the centralities differ by {gap}"
        );
        let (letter, met) =
            (if kind == "z" { "Z" } else { "H" }, if peer.converged { "yes" } else { "no" });
        table.rows.push(row![
            name,
            letter,
            graph.edge_count(),
            peer.seconds,
            ours,
            peer.seconds / ours,
            met,
            Cell::number(gap, 2)
        ]);
    }
    Ok(table)
}
