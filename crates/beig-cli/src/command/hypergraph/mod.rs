//! `beig hypergraph`: the spectral radius and the centrality of the nodes.

mod report;

use beig_core::{
    Bracket, ComponentCentrality, PerronOptions, SymmetricTensor, ZCentrality, mixed_centrality,
    z_centrality,
};
use report::{Part, Report, Scores, write_csv, write_text};
use symtensor_io::{Note, ReadOptions, Selected, Selection, read_edges, write_with};

use crate::args::{CentralityKind, Hypergraph};
use crate::failure::Failure;
use crate::input::{headline, note_texts, with};
use crate::output::{self, count};
use crate::progress::{Timing, Watch};
use crate::stderr::warn;

pub fn run(args: &Hypergraph) -> Result<(), Failure> {
    args.out.as_deref().map_or(Ok(()), output::check_folder)?;
    let edges = read_edges(&args.file, &read_options(args))?;
    let selection = with(Selection::new().unique(args.unique), args.order, Selection::order);
    let selected = edges.value.select(with(selection, args.max_size, Selection::max_size))?;
    drop(edges.value);
    let notes = [edges.notes, selected.notes.clone()].concat();

    let mut report = solve(args, &selected.value)?;
    report.notes.splice(..0, note_texts(&notes));
    // These are guesses, which a script that reads only the numbers should still hear of.
    let guesses = notes.iter().filter(|note| match note {
        Note::SimilarLabels(..) | Note::NotWeights => true,
        Note::Windows1252
        | Note::Heading(_)
        | Note::NotHeading(_)
        | Note::Comment(_)
        | Note::TrailingComment(_) => args.json,
        _ => false,
    });
    report.warnings.extend(guesses.map(|note| format!("{}: {note}", args.file.display())));

    let saved =
        args.out.as_ref().map_or(Ok(()), |path| write_with(path, |out| write_csv(out, &report)));
    let sizes = match selected.value.sizes.keys().next() {
        Some(&smallest) if smallest < report.order => {
            format!("sizes {smallest} to {}", report.order)
        }
        _ => format!("size {}", report.order),
    };
    let content =
        format!("{} of {sizes}, over {}", count(report.edges, "edge"), count(report.nodes, "node"));
    let printed = output::report(args.json, &report, |out| {
        write_text(out, &headline(&args.file, &content, &note_texts(&notes)), &report)?;
        report.notes[notes.len()..].iter().try_for_each(|note| writeln!(out, "{note}."))
    });
    warn(&report.warnings);
    saved?;
    printed?;
    if report.converged || report.interrupted {
        return Ok(());
    }
    let fault = if args.kind == CentralityKind::H {
        "the bounds did not meet"
    } else {
        "the residual did not reach the tolerance"
    };
    Err(Failure::NoResult(format!(
        "{fault} in {} iterations; raise --max-iter or --tol",
        report.iterations
    )))
}

fn read_options(args: &Hypergraph) -> ReadOptions {
    let weighted = (args.weighted || args.unweighted).then_some(args.weighted);
    let options = with(args.header.apply(ReadOptions::new()), weighted, ReadOptions::weighted)
        .node_columns(args.node_columns.iter().map(String::as_str));
    let options = with(options, args.edge_column.as_deref(), ReadOptions::edge_column);
    with(options, args.weight_column.as_deref(), ReadOptions::weight_column)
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
    let blank = |value, converged, iterations, vector: &[f64]| Report {
        value,
        lower: None,
        upper: None,
        centrality_error: None,
        residual: None,
        converged,
        iterations,
        centrality: Scores::new(labels.iter(), vector),
        connected: true,
        components: Vec::new(),
        solve_seconds: 0.0,
        order: graph.order(),
        nodes: labels.len(),
        edges: sizes.values().sum(),
        interrupted: false,
        notes: Vec::new(),
        warnings: Vec::new(),
    };
    let mut report = match args.kind {
        CentralityKind::H => {
            let result =
                mixed_centrality(graph, &options, &|at: Bracket| show(1.0 - at.lower / at.upper))?;
            let (whole, connected) =
                (&result.whole, result.components[0].nodes.len() == labels.len());
            let part = |ComponentCentrality { nodes, result, .. }: &ComponentCentrality| Part {
                value: result.value,
                centrality: Scores::new(nodes.iter().map(|&node| &labels[node]), &result.vector),
            };
            Report {
                lower: Some(whole.lower),
                upper: Some(whole.upper),
                centrality_error: Some(whole.vector_error),
                connected,
                components: result.components.iter().filter(|_| !connected).map(part).collect(),
                warnings: result.warnings(),
                ..blank(whole.value, whole.converged, whole.iterations, &whole.vector)
            }
        }
        CentralityKind::Z => {
            let result = z_centrality(graph, &options, &show)?;
            Report {
                residual: Some(result.residual),
                connected: graph
                    .components()
                    .first()
                    .is_some_and(|(nodes, _)| nodes.len() == labels.len()),
                notes: vec![ZCentrality::NOTE.into()],
                ..blank(result.value, result.converged, result.iterations, &result.vector)
            }
        }
    };
    Timing { seconds: report.solve_seconds, interrupted: report.interrupted } = watch.finish();
    report
        .warnings
        .extend(report.interrupted.then(|| "interrupted; this is the result so far".into()));
    Ok(report)
}
