//! Tables whose rows are vectors or samples.

use symtensor_io::*;

use crate::{assert_error, on_file};

fn vectors(text: impl AsRef<[u8]>) -> Result<Loaded<Vec<Vec<f64>>>, Error> {
    on_file(text, |path| read_vectors(path, 3, &ReadOptions::new()))
}

#[test]
fn vectors_are_read_however_they_were_saved() {
    for text in [
        "0 1 2\n0.5 -1 3\n",
        "x,y,z\r\n0,1,2\r\n0.5,-1,3\r\n",
        ",0,1,2\n0,0.0,1.0,2.0\n1,0.5,-1.0,3.0\n",
        "\"V1\" \"V2\" \"V3\"\n\"1\" 0 1 2\n\"2\" 0.5 -1 3\n",
        "# my starts\n0;1;2\n0,5;-1;3 # the second\n",
        "[[0, 1, 2], [0.5, -1, 3]]",
    ] {
        let found = vectors(text).unwrap();
        assert_eq!(found.value, [[0.0, 1.0, 2.0], [0.5, -1.0, 3.0]], "{text}");
        assert!(found.notes.iter().all(|note| note.warning().is_none()), "{text}");
    }
    let counting: String = (1..=9).map(|i| format!("{i} 1 1\n")).collect();
    assert_eq!(vectors(counting).unwrap().value[8], [9.0, 1.0, 1.0]);
    assert_eq!(vectors("1\n2\n3\n").unwrap().value, [[1.0, 2.0, 3.0]]);
}

#[test]
fn vectors_of_another_shape_are_refused() {
    assert_error(vectors("1 2\n3 4\n5 6\n"), ErrorKind::Shape, "found 3×2");
    assert_error(
        vectors("1,2,3\n1,,3\n4,5,6\n"),
        ErrorKind::Malformed,
        "line 2: a component is missing",
    );
    assert_error(
        vectors("1 2 3\n1 2\n4 5 6\n"),
        ErrorKind::Malformed,
        "line 2: there are 2 fields",
    );
}
