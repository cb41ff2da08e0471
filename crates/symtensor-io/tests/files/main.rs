//! Files as programs and people save them, built here byte by byte.

mod arrays;
mod averaging;
mod binary;
mod columns;
mod dialects;
mod edges;
mod formula;
mod properties;
mod samples;
mod symmetry;
mod tables;
mod text;
mod writing;

use std::path::Path;

use symtensor_io::symtensor::PackedTensor;
use symtensor_io::*;

/// Runs `read` on a temporary file with these bytes.
fn on_file<T>(bytes: impl AsRef<[u8]>, read: impl FnOnce(&Path) -> T) -> T {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), bytes).unwrap();
    read(file.path())
}

fn tensor_with(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<PackedTensor, Error> {
    on_file(bytes, |path| {
        Ok(dialects::checked(path, options, |p, o| read_tensor(p, o))?
            .value
            .to_packed()
            .unwrap()
            .into_owned())
    })
}

fn tensor(bytes: impl AsRef<[u8]>) -> Result<PackedTensor, Error> {
    tensor_with(bytes, &ReadOptions::new())
}

#[track_caller]
fn assert_error<T: std::fmt::Debug>(result: Result<T, Error>, kind: ErrorKind, expected: &str) {
    let error = result.unwrap_err();
    assert!(
        error.kind() == kind && error.to_string().contains(expected),
        "{:?}: {error}",
        error.kind()
    );
}
