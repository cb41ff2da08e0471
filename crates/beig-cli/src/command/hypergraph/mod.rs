//! `beig hypergraph`: the spectral radius and the centrality of the nodes.

mod report;

use beig_core::{
    Bracket, PerronOptions, Ranking, SymmetricTensor, ZCentrality, mixed_centrality, z_centrality,
};
use report::{Report, write_csv, write_text};
use symtensor_io::{ReadOptions, Selected, Selection, read_edges, write_with};

use crate::args::{CentralityKind, Hypergraph};
use crate::failure::Failure;
use crate::input::{headline, remark_on, with};
use crate::output::{self, count};
use crate::progress::{Timing, Watch};
use crate::stderr::warn;

pub fn run(args: &Hypergraph) -> Result<(), Failure> {
    let edges = read_edges(&args.file, &args.edges.apply(args.table.apply(ReadOptions::new())))?;
    let selection = with(Selection::new().unique(args.unique), args.order, Selection::order);
    let selected = edges.value.select(with(selection, args.max_size, Selection::max_size))?;
    drop(edges.value);
    let notes = [edges.notes, selected.notes.clone()].concat();
    let remarks = remark_on(&args.file, &notes);

    let mut report = solve(args, &selected.value)?;
    report.notes.splice(..0, remarks.notes.clone());
    report.warnings.splice(..0, remarks.warnings.clone());

    let sizes = match selected.value.sizes.keys().next() {
        Some(&smallest) if smallest < report.order => {
            format!("sizes {smallest} to {}", report.order)
        }
        _ => format!("size {}", report.order),
    };
    let content =
        format!("{} of {sizes}, over {}", count(report.edges, "edge"), count(report.nodes, "node"));
    let printed = output::report(args.json, &report, |out| {
        write_text(out, &headline(&args.file, &content, &remarks), &report)?;
        report.notes[notes.len()..].iter().try_for_each(|note| writeln!(out, "{note}."))
    });
    warn(&report.warnings[remarks.warnings.len()..]);
    let outcome = match report.ranking.failure() {
        Some(failure) if !report.interrupted => {
            Err(Failure::NoResult(format!("{failure}; raise --max-iter or --tol")))
        }
        _ => Ok(()),
    };
    output::save_last([printed, outcome], args.out.as_deref(), |path| {
        Ok(write_with(path, |out| write_csv(out, &report.ranking))?)
    })
}

fn solve<'a>(
    args: &Hypergraph,
    Selected { graph, labels, sizes, .. }: &'a Selected,
) -> Result<Report<'a>, Failure> {
    let options = with(
        PerronOptions::new().tolerance(args.tol),
        args.max_iter,
        PerronOptions::max_iterations,
    );
    let options = with(options, args.threads, PerronOptions::threads);
    let digits = |error: f64| (-error.log10()).clamp(0.0, 16.0).ceil() as usize;
    let watch = Watch::new(0, "digits");
    let show = |error: f64| {
        watch.show(digits(error).min(digits(args.tol)), digits(args.tol));
        watch.control()
    };
    let label = |node: usize| labels[node].as_str();
    let (ranking, notes, mut warnings) = match args.kind {
        CentralityKind::H => {
            let result =
                mixed_centrality(graph, &options, &|at: Bracket| show(1.0 - at.lower / at.upper))?;
            (Ranking::h(&result, label), Vec::new(), result.warnings())
        }
        CentralityKind::Z => {
            // Z-centrality's only warning is that it did not converge, which `run` gives as an error.
            let result = z_centrality(graph, &options, &show)?;
            (Ranking::z(&result, graph, label), vec![ZCentrality::NOTE.into()], Vec::new())
        }
    };
    let Timing { seconds: solve_seconds, interrupted } = watch.finish();
    warnings.extend(interrupted.then(|| "interrupted; this is the result so far".into()));
    let (order, nodes, edges) = (graph.order(), labels.len(), sizes.values().sum());
    Ok(Report { ranking, solve_seconds, order, nodes, edges, interrupted, notes, warnings })
}
