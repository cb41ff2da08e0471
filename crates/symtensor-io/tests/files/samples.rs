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

#[test]
fn a_title_that_a_spreadsheet_has_padded_is_skipped() {
    let (values, warnings) = samples("Report,,\n,,\nday,a,b\nmon,,\ntue,1.5,2.5\nwed,3.5,0.5\n");
    assert!(values[0].is_nan() && values[2..] == [1.5, 2.5, 3.5, 0.5], "{values:?}");
    assert_eq!(warnings, "");
}

#[test]
fn a_last_row_of_totals_is_doubted() {
    let rows = "day,a,b\nmo,1.5,2.5\ntu,-3.5,0.5\nwe,0.25,NA\nth,4.0,1.0\nfr,2.0,-7.0\n";
    let is_doubted = |last: &str| samples(&format!("{rows}{last}\n")).1.contains("totals");
    assert_eq!(
        ["Summe,4.26,-3.0", ",4.25,", "sa,4.25,3.0", "sa,,"].map(is_doubted),
        [true, true, false, false]
    );
    let centred = "1.5,-0.25\n-1.5,0.25\n".repeat(50_000);
    assert_eq!(samples(&centred).1, "");
}
