//! Arrays with any sides, in text.

use crate::*;

/// The shape, the values, and the doubts as one text.
fn array(text: &str, options: &ReadOptions) -> (Vec<usize>, Vec<f64>, String) {
    let read = on_file(text, |path| read_array(path, options)).unwrap();
    (read.value.shape, read.value.values, Remarks::new(None, &read.notes).warnings.concat())
}

#[test]
fn a_table_that_has_two_readings_is_doubted() {
    for (text, doubt) in [
        ("10 200 0.5\n20 300 1.5\n30 100 2.5\n40 250 3.5\n", "could be a row of a matrix"),
        ("00 0.6\n01 0.0\n10 0.0\n11 0.8\n", "could be labels"),
        ("1 1 1 0.5\n2 1 1 0.25\n2 2 1 1.5\n", "--unlisted symmetric"),
        ("0\n0.6\n0.8\n", "--no-header"),
    ] {
        let doubts = array(text, &ReadOptions::new()).2;
        assert!(doubts.contains(doubt), "{text}: {doubts}");
    }
}

#[test]
fn a_grid_keeps_its_columns_whatever_they_are_called() {
    let read = array("a,b,value,d\n1,2,3,4\n5,6,7,8\n", &ReadOptions::new().layout(Layout::Grid));
    assert_eq!((read.0, read.1), (vec![2, 4], (1..=8).map(f64::from).collect()));
    assert_eq!(array("0.5 2\n3 4\n", &ReadOptions::new().unlisted(Unlisted::Zero)).0, [2, 2]);
}

#[test]
fn a_vector_may_have_a_name() {
    let expected = (vec![2], vec![0.6, 0.8], String::new());
    assert_eq!(array("amplitude\n0.6\n0.8\n", &ReadOptions::new()), expected);
    assert_eq!(array("0\n0.6\n0.8\n", &ReadOptions::new().header(true)), expected);
}

#[test]
fn a_toolbox_matrix_in_one_column_has_two_orders() {
    let text = "matrix\n2\n2 3\n1\n2\n3\n4\n5\n6\n";
    let (by_rows, matlab) = ([1.0, 2.0, 3.0, 4.0, 5.0, 6.0], array(text, &ReadOptions::new()));
    assert!(matlab.1 == [1.0, 3.0, 5.0, 2.0, 4.0, 6.0] && matlab.2.contains("pyttb"));
    assert_eq!(array(text, &ReadOptions::new().layout(Layout::Grid)).1, by_rows);
    assert_eq!(array("matrix\n2\n2 3\n1 2 3\n4 5 6\n", &ReadOptions::new()).1, by_rows);
}

#[test]
fn complex_text_is_refused_with_a_remedy() {
    let read =
        on_file("(1+2j) (0-1j)\n(3+0j) (1+1j)\n", |path| read_array(path, &ReadOptions::new()));
    assert!(read.unwrap_err().to_string().contains("save the array as .npy"));
}

#[test]
fn a_first_entry_that_is_no_plain_number_is_not_dropped_in_silence() {
    for text in ["sqrt(2)/2\n0\n0\n0.7071\n", "O.6\n0\n0\n0.8\n"] {
        let read = on_file(text, |path| read_array(path, &ReadOptions::new()));
        let is_silent = read.is_ok_and(|read| Remarks::new(None, &read.notes).warnings.is_empty());
        assert!(!is_silent, "{text}");
    }
    assert_eq!(array("x^2 + y^2\n+ 3 x y\n", &ReadOptions::new()).0, [2, 2]);
}

#[test]
fn ordinary_arrays_are_not_doubted() {
    for text in
        ["2 -1\n-1 2\n", "1 0.5\n0 1\n", "0\n", "1 1 1 0.5\n9 9 9 0.25\n5 3 2 0.1\n2 7 4 0.3\n"]
    {
        assert_eq!(array(text, &ReadOptions::new()).2, "", "{text}");
    }
    assert_eq!(array("0\n0.5\n0.5\n0.7\n", &ReadOptions::new().shape([2, 2])).2, "");
}
