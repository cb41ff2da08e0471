//! Certificates and parts that a release wrote are still accepted.
//!
//! `v0_2` holds those of commit e162f47, with their tensors. When a test fails, restore the product
//! and leave the files alone.

mod certificates;
mod parts;

use std::path::{Path, PathBuf};

use symtensor::PackedTensor;
use symtensor_io::{ReadOptions, read_tensor};

fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/v0_2").join(name)
}

fn tensor(name: &str) -> PackedTensor {
    let loaded = read_tensor(stored(name), &ReadOptions::new()).unwrap();
    loaded.value.to_packed().unwrap().into_owned()
}
