use crate::*;

/// Each label with its weighted degree.
fn degrees_with(text: &str, options: &ReadOptions, order: Option<usize>) -> Result<String, Error> {
    let edges =
        on_file(text, |path| dialects::checked(path, options, |p, o| read_edges(p, o)))?.value;
    let LabelledHypergraph { graph, labels, .. } = edges.uniform(order)?.value;
    Ok(labels
        .iter()
        .zip(graph.degrees())
        .map(|(label, degree)| format!("{label}={degree} "))
        .collect())
}

fn degrees(text: &str) -> Result<String, Error> {
    degrees_with(text, &ReadOptions::new(), None)
}

pub const HIF: &str = r#"{"incidences": [
    {"edge": 1, "node": "a"}, {"edge": 1, "node": 7}, {"edge": "x", "node": 7}, {"edge": "x", "node": "c"},
    {"edge": 3, "node": "z"}],
  "edges": [{"edge": 1, "weight": 2}, {"edge": "x", "attrs": {"weight": 0.5}}]}"#;

#[test]
fn ordinary_variants_give_the_same_hypergraph() {
    for text in [
        "1 2 3\n2 3 4",
        "\u{feff}# edges\r\n1,2,3,\r\n\r\n2, 3, 4\r\n",
        "My edges;;\na;b;c\n1;2;3\n;;\n2;3;4",
        "1 2 3 {}\n2 3 4 {}",
        "1\t2\t3 # first\n2\t3\t4",
        "1.0e+00 2.0e+00 3.0e+00\n2.0e+00 3.0e+00 4.0e+00",
    ] {
        assert_eq!(degrees(text).unwrap(), "1=1 2=2 3=2 4=1 ", "{text:?}");
    }
}

#[test]
fn labels_may_be_any_text() {
    assert_eq!(degrees("c# c++\nc++ é").unwrap(), "c#=1 c++=2 é=1 ");
    assert_eq!(degrees("# tags\n#a #b\n#b #c").unwrap(), "#a=1 #b=2 #c=1 ");
    assert_eq!(
        degrees("node1,node2\nNew York,\"a, \"\"b\"\"\"").unwrap(),
        "New York=1 a, \"b\"=1 "
    );
    assert_eq!(degrees("#a b\nb #c").unwrap(), "#a=1 b=2 #c=1 ");
    assert_eq!(degrees("node1 node2\nnode2 node3").unwrap(), "node1=1 node2=2 node3=1 ");
    assert_eq!(degrees("a b\n1 2\na 1").unwrap(), "a=2 b=1 1=2 2=1 ");
    assert_eq!(degrees("a b\na 1\n1 2").unwrap(), "a=2 b=1 1=2 2=1 ");
}

#[test]
fn weights() {
    assert_eq!(degrees("from,to,weight\na,b,2\nb,a,0.5").unwrap(), "a=2.5 b=2.5 ");
    assert_eq!(
        degrees_with("a b 2", &ReadOptions::new().weighted(true), None).unwrap(),
        "a=2 b=2 "
    );
    assert_eq!(degrees("weight,u,v\n2,a,b").unwrap(), "a=2 b=2 ");
    assert_eq!(degrees("u,v,weight,remark\na,b,2,checked").unwrap(), "a=2 b=2 ");
    assert_eq!(degrees("weight diet\ndiet sport").unwrap(), "weight=1 diet=2 sport=1 ");
    assert_error(degrees("u,v,weight"), ErrorKind::Shape, "no edges");
    assert_error(degrees("a b 2\nb c 0.5"), ErrorKind::MaybeWeights, "line 2");
    assert_error(
        degrees("u v weight\na b -1"),
        ErrorKind::Malformed,
        "line 2: the weight -1 is negative",
    );
    assert_eq!(degrees_with(HIF, &ReadOptions::new(), Some(2)).unwrap(), "a=2 7=2.5 c=0.5 ");
}

#[test]
fn faults() {
    assert_error(degrees(HIF), ErrorKind::WhichOrder, "1 of size 1, 2 of size 2");
    assert_error(
        degrees_with(HIF, &ReadOptions::new(), Some(5)),
        ErrorKind::WhichOrder,
        "no edge has size 5",
    );
    assert_error(degrees("# nothing"), ErrorKind::Shape, "no edges");
    assert_error(
        degrees("a b c\nd e d"),
        ErrorKind::Malformed,
        "line 2: the edge holds node \"d\"",
    );
    assert_error(degrees(&HIF[..40]), ErrorKind::Truncated, "truncated");
    assert_error(
        degrees(r#"{"network-type": "directed", "incidences": []}"#),
        ErrorKind::Unsupported,
        "directed",
    );
}

#[test]
fn a_selection_counts_what_it_leaves_out() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("edges.txt");
    std::fs::write(&path, "a b\nb a\nb c d\nz\nc d e f\n").unwrap();
    let edges = read_edges(&path, &ReadOptions::new()).unwrap().value;
    let small = Note::EdgesLeftOut(1, LeftOut::TooSmall);
    let whole = edges.select(Selection::new()).unwrap();
    assert_eq!(whole.notes, [small.clone(), Note::NodesLeftOut(1), Note::RepeatedEdges(1)]);
    assert_eq!((whole.value.labels.concat(), whole.value.sizes[&2]), ("abcdef".into(), 2));
    let cut = edges.select(Selection::new().max_size(3).unique(true)).unwrap();
    let [large, repeated] =
        [LeftOut::LargerThan(3), LeftOut::Repeated].map(|reason| Note::EdgesLeftOut(1, reason));
    assert_eq!(cut.notes, [small, large, repeated, Note::NodesLeftOut(3)]);
    assert_eq!(edges.select(Selection::new().order(5)).unwrap_err().kind(), ErrorKind::WhichOrder);
}

#[test]
fn bensons_pair_of_files_gzipped_or_not() {
    use std::io::Write;
    let folder = tempfile::tempdir().unwrap();
    let [nodes, sizes] =
        ["toy-simplices.txt.gz", "toy-nverts.txt"].map(|name| folder.path().join(name));
    let mut packer =
        flate2::write::GzEncoder::new(std::fs::File::create(&nodes).unwrap(), Default::default());
    packer.write_all(b"1\n2\n3\n3\n4\n").and_then(|()| packer.try_finish()).unwrap();
    let read = |path| {
        read_edges(path, &ReadOptions::new()).and_then(|edges| edges.value.select(Selection::new()))
    };
    assert!(read(&nodes).unwrap_err().to_string().contains("-nverts"));
    std::fs::write(&sizes, "3\r\n2\r\n").unwrap();
    assert_eq!(read(&nodes).unwrap().value.sizes, [(2, 1), (3, 1)].into());
    assert!(read(&sizes).unwrap_err().to_string().contains("toy-simplices"));
    std::fs::write(&sizes, "3\n3\n").unwrap();
    assert!(read(&nodes).unwrap_err().to_string().contains("add up to 6"));
}

#[test]
fn a_repeated_pin_in_hmetis_counts_once() {
    let file = tempfile::Builder::new().suffix(".hgr").tempfile().unwrap();
    std::fs::write(&file, "2 3 1\n2 1 2 1\n3 3 2 3 3\n").unwrap();
    let loaded = read_edges(&file, &ReadOptions::new()).unwrap();
    assert!(loaded.value.iter().eq([(vec!["1", "2"], 2.0), (vec!["2", "3"], 3.0)]));
    assert_eq!(loaded.notes, [Note::RepeatedIncidences(3)]);
}

#[test]
fn labels_are_compared_exactly_whatever_their_form() {
    let labels = [
        "7",
        "07",
        "0",
        "9999999",
        "10000000",
        "a",
        "a\0",
        "fifteen letters",
        "fifteen letters.",
        "",
    ];
    let list = EdgeList::from_edges([(labels, 1.0), (labels, 2.0)]).unwrap();
    assert!(list.iter().eq([(labels.to_vec(), 1.0), (labels.to_vec(), 2.0)]));
}
