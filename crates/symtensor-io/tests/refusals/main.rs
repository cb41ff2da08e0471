//! A file that cannot be used is refused by name.
#![cfg(all(feature = "gzip", feature = "hif", feature = "mat", feature = "npz"))]

use symtensor_io::*;

fn refusal(bytes: &[u8]) -> Error {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    read_tensor(&file, &ReadOptions::new()).unwrap_err()
}

#[test]
fn what_cannot_be_read_may_be_the_tensor() {
    assert_eq!(
        refusal(include_bytes!("struct-beside-matrix.mat")).kind(),
        ErrorKind::WhichVariable
    );
    assert_eq!(
        refusal(include_bytes!("longdouble-beside-matrix.npz")).kind(),
        ErrorKind::WhichVariable
    );
}
