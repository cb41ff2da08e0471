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

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    std::io::Write::write_all(&mut packer, bytes).unwrap();
    packer.finish().unwrap()
}

#[test]
fn a_foreign_file_is_named() {
    let nifti = [&[0; 344][..], b"n+1\0"].concat();
    for (bytes, name) in [
        (&nifti[..], "NIfTI"),
        (&gzipped(&nifti), "NIfTI"),
        (&gzipped(b"\x93NUMPY"), "unpack"),
        (br#"{"a": [1, 2]}"#, "JSON"),
        (b"\x80\x04\x95", "pickle"),
        (b"<!DOCTYPE html>", "web page"),
    ] {
        let message = refusal(bytes).to_string();
        assert!(message.contains(name), "{message}");
    }
}

#[test]
fn gzip_is_unpacked_up_to_the_limit() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, [gzipped(b"1 1 1 2.5\n"), gzipped(b"2 2 2 1\n")].concat()).unwrap();
    assert_eq!(
        read_tensor(&file, &ReadOptions::new()).unwrap().value.as_dyn().scalar_at(&[1.0, 1.0]),
        Ok(3.5)
    );
    assert_eq!(refusal(&gzipped(&vec![b' '; 1 << 24]).repeat(257)).kind(), ErrorKind::TooLarge);
}

#[test]
fn a_plain_tensor_is_read_and_the_rest_named() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/refusals/struct-beside-tensor.mat");
    let loaded = read_tensor(path, &ReadOptions::new()).unwrap();
    assert!(
        loaded.value.as_dyn().order() == 3 && loaded.notes.contains(&Note::Unread("info".into()))
    );
}

#[test]
fn zeros_may_follow_gzip_and_nothing_else_may() {
    let (first, second) = (gzipped(b"1 1 1 2.5\n"), gzipped(b"2 2 2 1\n"));
    let file = tempfile::NamedTempFile::new().unwrap();
    for padding in [1, 9, 10240] {
        let zeros = vec![0; padding];
        std::fs::write(&file, [&first[..], &zeros, &second, &zeros].concat()).unwrap();
        let tensor = read_tensor(&file, &ReadOptions::new()).unwrap().value;
        assert_eq!(tensor.as_dyn().scalar_at(&[1.0, 1.0]), Ok(3.5));
    }
    let message = refusal(&[&first[..], b"\x002 2 2 1\n"].concat()).to_string();
    assert!(message.contains("not gzip"), "{message}");
    assert_eq!(refusal(&first[..first.len() - 4]).kind(), ErrorKind::Truncated);
}
