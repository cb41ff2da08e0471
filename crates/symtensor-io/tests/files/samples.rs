//! Tables of samples.

use crate::*;

fn samples(text: &str) -> (Vec<f64>, String) {
    let read = on_file(text, |path| read_samples(path, &ReadOptions::new())).unwrap();
    (read.value.values, Remarks::new(None, &read.notes).warnings.concat())
}

#[test]
fn an_empty_cell_of_a_lone_column_is_missing() {
    let (values, _) = samples("a\r\n1.5\r\n\"\"\r\n\"\"\r\n2.5\r\n");
    assert_eq!(values.iter().map(|x| x.is_nan()).collect::<Vec<_>>(), [false, true, true, false]);
}

#[test]
fn a_first_row_that_counts_the_columns_is_doubted() {
    for text in ["0,1,2\n5,3,8\n2,9,4\n", "0\n0.5\n1.5\n"] {
        assert!(samples(text).1.contains("--header"), "{text}");
    }
    assert_eq!(samples("1,1,2\n5,3,8\n2,9,4\n").1, "");
}
