use crate::*;

const CLEAN: &str = "1 1 1 0.5\n1 1 2 -1.25\n2 2 2 3\n";

fn expected() -> PackedTensor {
    PackedTensor::from_unique(3, 2, [0.5, -1.25, 0.0, 3.0]).unwrap()
}

#[test]
fn ordinary_variants_give_the_clean_tensor() {
    let variants = [
        CLEAN.to_owned(),
        format!("\u{feff}{}\u{1a}", CLEAN.replace('\n', "\r\n")),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace(' ', "\t").replace('.', ","),
        CLEAN.replace(' ', ", "),
        CLEAN.replace(' ', "\u{a0}").replace('-', "\u{2212}"),
        format!(
            "sep=;\nMy tensor, 2026;;;\ni;j;k;value\n;;;\n{};;;",
            CLEAN.replace(' ', ";").replace('.', ",")
        ),
        format!("# order 3\n% dim 2\n\n{}", CLEAN.replace('\n', "  # note\n\n")),
        format!("tensor\n{CLEAN}"),
        "\"i\",\"j\",\"k\",\"value\"\n\"1\",\"1\",\"1\",\"0,5\"\n2,1,1,\"-1,25\",\n2,2,2,3".into(),
        ",i,j,k,value\n0,1,1,1,0.5\n1,1,1,2,-1.25\n2,2,2,2,3\n".into(),
        ",,1,1,1,0.5\n,,1,1,2,-1.25\n,,2,2,2,3\n".into(),
        "i,j,k,value,remark\n1,1,1,0.5,checked twice\n1,1,2,-1.25\n2,2,2,3,7\n".into(),
        "1.0;1.0;1.0;0,5\n1.0;1.0;2.0;-1,25\n2.0;2.0;2.0;3\n".into(),
        "value,i,j,k\n0.5,1,1,1\n-1.25,1,1,2\n3,2,2,2\n".into(),
        "0.0e+00 0 0 5D-1\n0 1.0e+00 0 -1.25\n1 0 0 -1.25\n1 1 1 +3.".into(),
        "tensor\n3\n2 2 2\n0.5\n-1.25\n-1.25\n0\n-1.25\n0\n0\n3\n".into(),
        "sptensor\n3\n2 2 2\n5\n1 1 1 0.5\n1 1 2 -1.25\n1 2 1 -1.25\n2 1 1 -1.25\n2 2 2 3\n".into(),
    ];
    for text in variants {
        assert_eq!(tensor(&text), Ok(expected()), "{text:?}");
    }
    let units = || format!("\u{feff}{CLEAN}").encode_utf16().collect::<Vec<_>>().into_iter();
    for skip in [0, 1] {
        assert_eq!(
            tensor(units().skip(skip).flat_map(u16::to_le_bytes).collect::<Vec<_>>()),
            Ok(expected())
        );
        assert_eq!(
            tensor(units().skip(skip).flat_map(u16::to_be_bytes).collect::<Vec<_>>()),
            Ok(expected())
        );
    }
    assert_eq!(tensor([b"Donn\xe9es\n", CLEAN.as_bytes()].concat()), Ok(expected()));
}

#[test]
fn faults_name_their_cause_and_line() {
    use ErrorKind::*;
    let cases = [
        ("", Truncated, "empty"),
        ("i j value\n", Malformed, "no entries"),
        ("1 1 1 0.5x\n2 2 2 3", Malformed, "line 1: \"0.5x\" is not a number"),
        ("l 1 1 0.5\n2 2 2 3", Malformed, "line 1: \"l\" is not a number"),
        ("1 1 1 0.5\n2 2 3", Malformed, "line 2: there are 3 numbers, but line 1 has 4"),
        ("1,1,1,0.5\n2,,2,3", Malformed, "line 2: a field is empty"),
        ("1 1 1 0.5\n2 2.5 2 3", Malformed, "line 2: 2.5 is not an index"),
        ("1 1 1 0.5\n2 -1 2 3", Malformed, "line 2: -1.0 is not an index"),
        ("1,1,1,about 0.5\n2,2,2,3", Malformed, "line 1: \"about 0.5\" is not a number"),
        ("1;1;1;5\n#REF!;2;2;3", Malformed, "line 2: \"#REF!\" is not a number"),
        (",1,1,5\n2,2,2,3", Malformed, "line 1: a field is empty"),
        ("i,j,k,value\n1,1,5,", Malformed, "header on line 1 names 4"),
        ("1 1 1 5%", Malformed, "not a number"),
        ("1 1 1 NaN", NotFinite, "line 1: \"NaN\""),
        ("1 1 1 1+2j", Unsupported, "complex"),
        (
            "1 1 2 1\n1 1 1 1\n2 1 1 2",
            NotSymmetric,
            "line 1 gives entry (1,1,2) as 1.0, but line 3",
        ),
        ("1 1 4000000000 1", TooLarge, "limit"),
        ("1 1 1 1,500\n2 2 2 2", Malformed, "thousands"),
        ("1;1;1;1,5\n2;2;2;2.500", Malformed, "has a comma"),
        ("i,j,k,value\n1,1,1,0,5", Malformed, "header on line 1"),
        ("0,1,2,3\n0,1,1,0.5", MaybeHeader, "column numbers"),
        ("1 1 2\n1 2 3\n2 3 5", WhichLayout, "both"),
        ("tensor\n3\n2 2 3\n1", Shape, "2×2×3"),
        ("tensor\n2\n2 2\n1\n2\n2", Truncated, "fewer numbers"),
        ("tensor\n2\n2 2\n1\n2\n2\n1\n9", Malformed, "line 8"),
        ("tensor\n4\n9000 9000 9000 9000\n1", TooLarge, "too large"),
        ("tensor\n2\n2 2\n1\n2\n5\n1", NotSymmetric, "entry (2,1) is 2.0, but entry (1,2) is 5.0"),
        ("sptensor\n2\n2 2\n1\n1 2 5", NotSymmetric, "not listed"),
        ("sptensor\n2\n2 2\n99999999999\n1 1 5", Truncated, "fewer numbers"),
        ("%%MatrixMarket matrix coordinate\n2 2 1\n1 1 5", Unsupported, "Matrix Market"),
    ];
    for (text, kind, message) in cases {
        assert_error(tensor(text), kind, message);
    }
}

#[test]
fn options_set_the_base_the_dimension_and_the_layout() {
    let loaded = on_file("1 1 2.5", |path| {
        read_tensor(path, &ReadOptions::new().index_base(IndexBase::Zero).dim(3))
    })
    .unwrap();
    assert!(loaded.value.to_packed().unwrap().values().eq([0.0, 0.0, 0.0, 2.5, 0.0, 0.0]));
    assert_eq!(loaded.notes, [Note::IndexBase(IndexBase::Zero)]);
    assert_error(
        tensor_with("0 1 2.5", &ReadOptions::new().index_base(IndexBase::One)),
        ErrorKind::Malformed,
        "from 1 up",
    );
    assert_error(tensor_with(CLEAN, &ReadOptions::new().dim(1)), ErrorKind::Shape, "line 2");
    let grid =
        tensor_with("1 1 2\n1 2 3\n2 3 5", &ReadOptions::new().layout(Layout::Grid)).unwrap();
    assert!(grid.values().eq([1.0, 1.0, 2.0, 2.0, 3.0, 5.0]));
}

#[test]
fn symmetrizing_follows_each_formats_meaning() {
    let off_diagonal = |text: &str| {
        tensor_with(text, &ReadOptions::new().symmetrize(true)).unwrap().get(&[0, 1]).unwrap()
    };
    assert_eq!(off_diagonal("1 2 5"), 5.0);
    assert_eq!(off_diagonal("1 2 5\n2 1 6"), 5.5);
    assert_eq!(off_diagonal("sptensor\n2\n2 2\n1\n1 2 5"), 2.5);
}

#[test]
fn a_matrix_is_a_grid_or_entries() {
    let d = [2.0, 1.0, 0.0, 1.0, 2.0, 0.0, 0.0, 0.0, 4.0];
    for text in [
        "2 1 0\n1 2 0\n0 0 4",
        "[2, 1, 0;\n 1, 2, 0;\n 0, 0, 4]",
        ",0,1,2\n0,2,1,0\n1,1,2,0\n2,0,0,4",
        "1 1 2\n1 2 1\n2 2 2\n3 3 4",
        "matrix\n2\n3 3\n2 1 0\n1 2 0\n0 0 4",
    ] {
        assert_eq!(tensor(text).unwrap().to_dense().unwrap(), d);
        assert_eq!(
            on_file(text, |path| read_matrix(path, &ReadOptions::new())).unwrap().value,
            d,
            "{text}"
        );
    }
}

#[test]
fn a_ktensor_stays_in_cp_form_if_its_terms_are_symmetric() {
    let file = |second: &str| {
        format!("ktensor\n2\n2 2\n2\n1 1\nmatrix\n2\n2 2\n1 0\n2 1\nmatrix\n2\n2 2\n{second}")
    };
    let loaded =
        on_file(file("-2 0\n-4 1"), |path| read_tensor(path, &ReadOptions::new())).unwrap().value;
    assert!(
        matches!(loaded, Tensor::Cp(_))
            && loaded.to_packed().unwrap().values().eq([-2.0, -4.0, -7.0])
    );
    assert!(tensor(file("0 1\n1 2")).unwrap().values().eq([0.0, 1.0, 4.0]));
    assert_error(tensor(file("1 0\n0 1")), ErrorKind::NotSymmetric, "entry");
}

#[test]
fn a_sparse_file_stays_sparse() {
    let loaded = on_file("1 2 3 4 5 1000000 1.5", |path| read_tensor(path, &ReadOptions::new()))
        .unwrap()
        .value;
    assert!(matches!(loaded, Tensor::Sparse(_)) && loaded.as_dyn().dim() == 1_000_000);
}
