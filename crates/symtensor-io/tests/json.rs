//! Hypergraphs in JSON, as their programs write them.
#![cfg(feature = "hif")]

use symtensor_io::*;

fn read(text: &str) -> Result<(String, Vec<Note>), Error> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let Loaded { value, notes, .. } = read_edges(&file, &ReadOptions::new())?;
    Ok((
        value.iter().map(|(labels, weight)| format!("{}*{weight} ", labels.concat())).collect(),
        notes,
    ))
}

const INCIDENCES: &str = r#""incidences": [{"edge": 0, "node": 1}, {"edge": 0.0, "node": 2},
    {"edge": 1, "node": 2.0}, {"edge": 1, "node": 3}]"#;

#[test]
fn every_dialect_gives_the_same_edges() {
    for text in [
        format!(r#"{{"edges": [{{"edge": 1.0, "weight": 5}}], "nodes": [{{"NaN\"": NaN, "b": -Infinity}}], {INCIDENCES}}}"#),
        r#"{"edge-data": {"b": {"weight": 5}}, "edge-dict": {"a": ["1", "2"], "b": ["2", "3"]}}"#.into(),
        r#"{"nodes": [1, 2, 3], "edges": [[1, 2], [2, 3]], "weights": [1, 5]}"#.into(),
        r#"[{"hypergraph_type": "Hypergraph"}, {"type": "node", "idx": 1}, {"type": "edge", "interaction": [1, 2]},
            {"type": "edge", "interaction": [2, 3], "metadata": {"weight": 5}}]"#.into(),
    ] {
        assert_eq!(read(&text), Ok(("12*1 23*5 ".into(), vec![])), "{text}");
    }
    for text in ["[[1, 2],\n [2.0, 3]]", r#"{"e1": [1, 2], "e2": [2, 3]}"#] {
        assert_eq!(read(text), Ok(("12*1 23*1 ".into(), vec![])), "{text}");
    }
}

#[test]
fn nothing_is_dropped_silently() {
    let unmatched = read(&format!(r#"{{"edges": [{{"edge": "1", "weight": 5}}], {INCIDENCES}}}"#));
    assert_eq!(unmatched.unwrap().1, [Note::UnmatchedWeights(1)]);
    for (text, cause) in [
        (format!(r#"{{"network-type": "Directed", {INCIDENCES}}}"#), "directed"),
        (r#"{"incidences": [{"edge": 0, "node": 1, "direction": "head"}]}"#.into(), "directed"),
        ("[[[1], [2, 3]]]".into(), "directed"),
        (
            format!(r#"{{"edges": [{{"edge": 1, "weight": NaN}}], {INCIDENCES}}}"#),
            "not a finite number",
        ),
        (r#"{"nodes": [{"id": 1}], "links": []}"#.into(), "not a hypergraph"),
        ("[[1, 2], [2,".into(), "truncated"),
    ] {
        let message = read(&text).unwrap_err().to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
}

#[test]
fn labels_that_look_alike_stay_distinct_with_a_note() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, r#"[["Ann", "ann"], ["bob", "bob "], ["Zo\u00eb", "Zoe\u0308"]]"#)
        .unwrap();
    let selected =
        read_edges(&file, &ReadOptions::new()).unwrap().value.select(Selection::new()).unwrap();
    assert_eq!(selected.value.labels.len(), 6);
    assert_eq!(selected.notes, [Note::SimilarLabels("Ann".into(), "ann".into(), 2)]);
}

#[test]
fn isolated_nodes_are_counted() {
    for text in [
        format!(
            r#"{{"nodes": [{{"node": 1.0}}, {{"node": 8}}, {{"node": "z"}}, {{"node": 8}}], {INCIDENCES}}}"#
        ),
        r#"{"node-data": {"1": {}, "8": {}, "z": {}}, "edge-dict": {"a": [1, 2], "b": [2, 3]}}"#
            .into(),
        r#"{"nodes": [1, 2, 3, 8, 9], "edges": [[1, 2], [2, 3]]}"#.into(),
        r#"[{"type": "node", "idx": 8}, {"type": "node", "name": 9}, {"type": "node", "idx": 1},
            {"type": "edge", "interaction": [1, 2]}, {"type": "edge", "interaction": [2, 3]}]"#
            .into(),
    ] {
        assert_eq!(read(&text), Ok(("12*1 23*1 ".into(), vec![Note::NodesLeftOut(2)])), "{text}");
    }
}

#[test]
fn a_simplicial_complex_is_noted() {
    let complex = read(&format!(r#"{{"network-type": "asc", {INCIDENCES}}}"#));
    assert_eq!(complex, Ok(("12*1 23*1 ".into(), vec![Note::SimplicialComplex])));
}
