//! A table is read as it was meant or doubted aloud, and its dialect can be given back as flags.

use std::fmt::Debug;

use crate::*;

/// The options with those that these command-line words give.
fn with_flags(mut options: ReadOptions, flags: &[String]) -> ReadOptions {
    let mut words = flags.iter().flat_map(|word| word.splitn(2, '='));
    while let Some(flag) = words.next() {
        let mut value = || words.next().unwrap();
        options = match flag {
            "--separator" => options.separator(value().parse().unwrap()),
            "--decimal" => options.decimal(value().parse().unwrap()),
            "--comments" => options.comments(value()),
            "--skip-lines" => options.skip_lines(value().parse().unwrap()),
            "--header" | "--no-header" => options.header(flag == "--header"),
            "--row-labels" | "--no-row-labels" => options.row_labels(flag == "--row-labels"),
            "--weighted" | "--unweighted" => options.weighted(flag == "--weighted"),
            "--missing" => options.missing(value()),
            "--layout" if value() == "grid" => options.layout(Layout::Grid),
            "--layout" => options.layout(Layout::Coordinates),
            "--index-base" if value() == "0" => options.index_base(IndexBase::Zero),
            "--index-base" => options.index_base(IndexBase::One),
            "--index-columns" => options.index_columns(value().split(',')),
            "--value-column" => options.value_column(value()),
            "--node-columns" => options.node_columns(value().split(',')),
            "--edge-column" => options.edge_column(value()),
            "--weight-column" => options.weight_column(value()),
            _ => panic!("{flag} is no flag"),
        };
    }
    options
}

/// The doubts that a dialect can settle.
fn doubts(notes: &[Note]) -> Vec<DoubtKind> {
    let kinds = notes.iter().filter_map(|note| match note {
        Note::Doubt(doubt) => Some(doubt.kind),
        _ => None,
    });
    kinds.filter(|kind| !matches!(kind, DoubtKind::Asymmetry | DoubtKind::Triangle)).collect()
}

/// Reads a file, and checks that its dialect's flags give the same content with no doubt.
pub fn checked<T: PartialEq + Debug>(
    path: &Path,
    options: &ReadOptions,
    read: impl Fn(&Path, &ReadOptions) -> Result<Loaded<T>, Error>,
) -> Result<Loaded<T>, Error> {
    let loaded = read(path, options)?;
    if let Some(flags) = loaded.dialect().map(Dialect::flags) {
        let text = String::from_utf8_lossy(&std::fs::read(path).unwrap()).into_owned();
        let again = read(path, &with_flags(options.clone(), &flags));
        let again = again.map(|again| (again.value, doubts(&again.notes)));
        let again = again.as_ref().map(|(value, doubts)| (value, doubts));
        assert_eq!(again, Ok((&loaded.value, &vec![])), "{text:?} {}", flags.join(" "));
    }
    Ok(loaded)
}

/// Reports every case whose content, or whose kinds of doubt, are not as expected.
fn assert_cases(
    cases: &[(&str, &str, &[DoubtKind])],
    read: impl Fn(&str) -> Result<(String, Vec<DoubtKind>), Error>,
) {
    let faults = cases.iter().filter_map(|&(text, clean, kinds)| {
        let (found, expected) = (read(text), read(clean).map(|(value, _)| (value, kinds.to_vec())));
        (found != expected || found.is_err())
            .then(|| format!("{text:?}\n  is {found:?}\n  not {expected:?}"))
    });
    let faults: Vec<String> = faults.collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn tensors_are_read_as_meant_or_doubted() {
    use DoubtKind::*;
    const THREE: &str = "1 1 1 2.5\n1 1 2 -0.75\n2 2 2 3";
    const GRID: &str = "4 1 0 0\n1 3 1 0\n0 1 5 2\n0 0 2 6";
    let cases: &[(&str, &str, &[DoubtKind])] = &[
        (THREE, THREE, &[]),
        ("D = [4 1 0 0\n     1 3 1 0\n     0 1 5 2\n     0 0 2 6];\n", GRID, &[]),
        (
            "% D\nD=[ ...\n4, 1, 0, 0; % top\n1, 3, ...\n 1, 0;\n0, 1, 5, 2\n0, 0, 2, 6\n];",
            GRID,
            &[],
        ),
        ("[4 1 0 0; 1 3 1 0; 0 1 5 2; 0 0 2 6]", GRID, &[]),
        ("D = 2 *\n1 0.25\n0.25 1.5", "2 0.5\n0.5 3", &[]),
        ("2.0e+00 *\n1 0.25\n0.25 1.5", "2 0.5\n0.5 3", &[]),
        ("A = ones(2);\nA(1,1,1) = 2.5;\nA(1,1,2) = -0.75;\nA(2,2,2) = 3;", THREE, &[SkippedLine]),
        ("[2 0,5; 0,5 3]", "2 0.5\n0.5 3", &[]),
        (">> D = [2 .5; .5 3]", "2 0.5\n0.5 3", &[]),
        ("[4,1,0,0;1,3,1,0;0,1,5,2;0,0,2,6]", GRID, &[]),
        ("4 1 0 0; 1 3 1 0; 0 1 5 2; 0 0 2 6", GRID, &[]),
        ("d = {{4, 1, 0, 0}, {1, 3, 1, 0}, {0, 1, 5, 2}, {0, 0, 2, 6}};", GRID, &[]),
        (
            "import numpy\nD = np.array([[4, 1, 0, 0], [1, 3, 1, 0],\n [0, 1, 5, 2], [0, 0, 2, 6]])",
            GRID,
            &[],
        ),
        ("D <- rbind(c(4,1,0,0), c(1,3,1,0), c(0,1,5,2), c(0,0,2,6))", GRID, &[]),
        ("D =\n\n[4 1 0 0\n1 3 1 0\n0 1 5 2\n0 0 2 6]", GRID, &[]),
        ("A = [1 1 1 2.5\n 1 1 2 -0.75\n 2 2 2 3];", THREE, &[]),
        ("1 1 1 5/2\n1 1 2 -3/4 # a/b\n2 2 2 3", THREE, &[]),
        ("A(1,1,1) = 5/2;\nA(1, 1, 2)=-0.75; A(2,2,2) = 3 % last", THREE, &[]),
        ("a[1,1,1] := 2.5\na[1,1,2] := -0.75\na[2,2,2] := 3", THREE, &[]),
        ("f(x) = 2 x^2 + 3 y^2\n1 1 1 2.5\n1 1 2 -0.75\n2 2 2 3", THREE, &[SkippedLine]),
        ("   (1,1,1)   2.5\n   (1,1,2)  -0.75\n   (2,2,2)   3", THREE, &[]),
        ("{{1, 1, 1} -> 2.5, {1, 1, 2} -> -0.75, {2, 2, 2} -> 3}", THREE, &[]),
        (
            "A = zeros(2,2,2);\nA(1,1,1) = 2.5;\nA(1,1,2) = -0.75;\nA(2,2,2) = 3;",
            THREE,
            &[SkippedLine],
        ),
        ("X,Y,Z,value\n1,1,1,2\n2,2,3,3\n3,3,3,4", "1 1 1 2\n2 2 3 3\n3 3 3 4", &[]),
        ("1 1 1 2\n2 2 2 3\n3 3 3 4", "3 3 3 4\n1 1 1 2\n2 2 2 3", &[]),
        (",,,0\n1,1,1,2.5\n1,1,2,-0.75\n2,2,2,3", THREE, &[]),
        (",,,value\n1,1,1,2.5\n1,1,2,-0.75\n2,2,2,3", THREE, &[]),
        (",i,j,k,value\n0,1,1,1,2.5\n1,1,1,2,-0.75\n2,2,2,2,3", THREE, &[]),
        (",i,j,k,value\n0,1,1,1,2.5\n4,1,1,2,-0.75\n7,2,2,2,3", THREE, &[RowLabels]),
        ("row,i,j,k,value\n0,1,1,1,2.5\n1,1,1,2,-0.75\n2,2,2,2,3", THREE, &[RowLabels]),
        ("X,i,j,k,value\n1,1,1,1,2.5\n2,1,1,2,-0.75\n3,2,2,2,3", THREE, &[RowLabels]),
        ("i,j,k,value,error\n1,1,1,2.5,0.1\n1,1,2,-0.75,0.1\n2,2,2,3,0.2", THREE, &[Columns]),
        ("i j k value\n1,1,1,2.5\n1,1,2,-0.75\n2,2,2,3", THREE, &[]),
        ("1 1 1 2.5\n1,1,2,-0.75\n2;2;2;3", THREE, &[]),
        ("first entry: 1 1 and so on\n1 1 1 2.5\n1 1 2 -0.75\n2 2 2 3", THREE, &[SkippedLine]),
        ("i,j,k,count,value\n1,1,2,3,5", "1 1 2 3 5", &[Columns]),
        ("0,1,1,1,2\n1,1,1,2,3\n2,2,2,2,4", "2 2 2 2 4\n0 1 1 1 2\n1 1 1 2 3", &[RowLabels]),
        ("4 1 0 0\n1 3 1 0\n0 1 5 2\n0 0 3 6", "4 1 0 0\n0 1 5 2\n0 0 3 6", &[Layout]),
    ];
    assert_cases(cases, |text| {
        let loaded =
            on_file(text, |path| checked(path, &ReadOptions::new(), |p, o| read_tensor(p, o)))?;
        let values: Vec<f64> = loaded.value.to_packed().unwrap().values().collect();
        Ok((format!("{values:?}"), doubts(&loaded.notes)))
    });
}

#[test]
fn arithmetic_around_brackets_is_refused() {
    for text in [
        "D = 2*[4 1\n1 3];",
        "D = 2 * [4 1 0\n1 3 0\n0 0 1];",
        "D = [4 1; 1 3]/2",
        "D = [4 1; 1 3] * 2",
        "D = [4 1; 1 3];\nE = [1 1; 1 1];",
        "D = [4 1 0 0\n1 3 1 0\n0 1 5 2\n0 0 2 6",
        "[2 0, 5; 0, 5 3]",
        "A(1,1) = 2\nB(1,2) = 3",
        "A(1,1) = sqrt(2)\nA(1,2) = 3",
        "A(1,1) = 2\nA(1,2) = 3 + 1",
        "A(1,1) = 0,5",
        "1 1 1 1/0",
    ] {
        assert!(tensor(text).is_err(), "{text}");
    }
}

#[test]
fn edges_are_read_as_meant_or_doubted() {
    use DoubtKind::*;
    const FOUR: &str = "1 2 3\n2 3 4\n3 4 5\n1 4 5";
    const PATH: &str = "ann bob\nbob cy";
    let cases: &[(&str, &str, &[DoubtKind])] = &[
        (FOUR, FOUR, &[]),
        ("1E+00 2\n1 3", "1 2\n1 3", &[]),
        ("1 2\n2 3\n3 4\n4 1", "1,2\n2,3\n3,4\n4,1", &[]),
        ("E = [1 2 3; 2 3 4; 3 4 5; 1 4 5];", FOUR, &[]),
        ("E = [1 2 3\n2 3 4\n3 4 5\n1 4 5];", FOUR, &[]),
        ("E = {[1 2 3], [2 3 4], [3 4 5], [1 4 5]};", FOUR, &[]),
        ("list(c(1, 2, 3), c(2, 3, 4), c(3, 4, 5), c(1, 4, 5))", FOUR, &[]),
        ("e1: [1, 2, 3]\ne2: [2, 3, 4]\ne3: [3, 4, 5]\ne4: [1, 4, 5]", FOUR, &[]),
        ("E = {'ann', 'bob'; 'bob', 'cy'}", PATH, &[]),
        ("BRCA1,BRCA2\nTP53,MDM2\nTP53,ATM", "BRCA1 BRCA2\nTP53 MDM2\nTP53 ATM", &[]),
        ("gene1,gene2\nann,bob\nbob,cy", PATH, &[]),
        ("char1,char2\nann,bob\nbob,cy", PATH, &[Header]),
        ("author,paper,venue\n1,2,3\n2,3,4\n3,4,5\n1,4,5", FOUR, &[]),
        ("source,target,kind\nann,bob,x\nbob,cy,y", PATH, &[Columns]),
        ("node1,node2,foo\n1,2,3", "1 2 3", &[Columns]),
        ("user,movie\nann,1\nbob,1\nbob,2\ncy,2", PATH, &[Columns]),
        ("edge_id,node_id\n1,ann\n1,bob\n2,bob\n2,cy", PATH, &[]),
        ("order_id,product_id\n7,1\n7,2", "7 1\n7 2", &[Columns]),
        ("5 0\n6 0\n5 1\n8 1", "u,v\n5,0\n6,0\n5,1\n8,1", &[Columns]),
        ("0,a,b\n1,b,c\n2,c,d", "0 a b\n1 b c\n2 c d", &[RowLabels]),
        ("  a b\n0 ann bob\n1 bob cy", PATH, &[]),
        ("id,u,v\n1,ann,bob\n2,bob,cy", PATH, &[RowLabels]),
        ("ann - bob\nbob - cy", PATH, &[Label]),
        ("ann -- bob\nbob -- cy", PATH, &[Label]),
        ("a -> b\nb -> c", "a,->,b\nb,->,c", &[Label]),
        ("a=1 b\nb c", "a=1,b\nb,c", &[Label]),
        ("atp[c],adp[c]\nadp[c],amp[c]", "atp[c] adp[c]\nadp[c] amp[c]", &[Label]),
        ("s|1|a s|2|b\ns|2|b s|3|c", "s|1|a\ts|2|b\ns|2|b\ts|3|c", &[Separator]),
        ("node1,node2,node3\nZA,BW,NA\nZA,BW,ZW", "ZA BW\nZA BW ZW", &[Label]),
        ("V1,V2,V3\n1,2,NA\n1,2,3", "1 2\n1 2 3", &[]),
        ("ann,bob\n%fat,bob\nbob,cy", PATH, &[SkippedLine]),
        ("ann bob\n1 2\n2 3", "1 2\n2 3", &[SkippedLine]),
    ];
    assert_cases(cases, |text| {
        let loaded =
            on_file(text, |path| checked(path, &ReadOptions::new(), |p, o| read_edges(p, o)))?;
        Ok((format!("{:?}", loaded.value.iter().collect::<Vec<_>>()), doubts(&loaded.notes)))
    });
}

#[test]
fn options_overrule_each_guess() {
    let new = ReadOptions::new;
    let clean = tensor("1 1 2.5\n1 2 1500");
    assert_eq!(
        tensor_with(
            "9 9 9\n1:1:2.5\n1:2:1500",
            &new().skip_lines(1).separator(Separator::Char(':'))
        ),
        clean
    );
    assert_eq!(tensor_with("0 1 1 2.5\n1 1 2 1500", &new().row_labels(true)), clean);
    assert_eq!(
        tensor_with("2.5 7 1 1\n1500 7 1 2", &new().index_columns(["3", "4"]).value_column("1")),
        clean
    );
    assert_eq!(tensor_with("1 1 2.5 ! x\n1 2 1500", &new().comments("!")), clean);
    assert_eq!(tensor_with("1 1 1,500", &new().decimal(Decimal::Comma)), tensor("1 1 1.5"));
    assert_error(
        tensor_with("1 1 0,5", &new().decimal(Decimal::Point)),
        ErrorKind::Malformed,
        "decimal point",
    );
    assert!(tensor_with("1,1,2", &new().separator(Separator::Char(';'))).is_err());
}

#[test]
fn a_warning_quotes_the_text_and_names_the_flag() {
    let notes =
        on_file("ann,bob\n%fat,bob", |path| read_edges(path, &ReadOptions::new())).unwrap().notes;
    assert_eq!(
        notes.iter().filter_map(Note::warning).collect::<Vec<_>>(),
        [
            "line 2: \"%fat,bob\" is skipped as a comment, though it could be an edge; choose with --comments '#%/' or --comments none"
        ]
    );
}

fn read_as_edges(text: &str) -> Result<Loaded<EdgeList>, Error> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("edges.txt");
    std::fs::write(&path, text).unwrap();
    checked(&path, &ReadOptions::new(), |path, options| read_edges(path, options))
}

#[test]
fn a_missing_weight_is_refused_under_any_name() {
    for text in ["n1,n2,n3,wt\n1,2,3,\n2,3,4,2", "source,target,value\n1,2,\n2,3,4"] {
        assert_error(read_as_edges(text), ErrorKind::Malformed, "the weight is missing");
    }
}

#[test]
fn every_word_for_an_empty_cell_counts() {
    let padded = read_as_edges("1,2,NA\n2,3,nan\n1,3,4").unwrap();
    assert_eq!(
        (padded.value, doubts(&padded.notes)),
        (read_as_edges("1,2\n2,3\n1,3,4").unwrap().value, vec![])
    );
    let among_words = read_as_edges("ann bob NA\nann cy\nbob cy dee").unwrap();
    assert_eq!(doubts(&among_words.notes), [DoubtKind::Label]);
}

#[test]
fn clean_pairs_are_not_doubted() {
    for (text, edges) in [("1 3\n2 3\n1 4\n2 4\n3 4", 5), ("eid,node\ne1,a\ne1,b\ne1,c", 1)] {
        let read = read_as_edges(text).unwrap();
        assert_eq!((read.value.iter().count(), doubts(&read.notes)), (edges, vec![]), "{text}");
    }
}
