//! Files that release 0.1.0 wrote, with `beig convert`, read back to the last bit.

use std::path::Path;

use symtensor::{CpTensor, SparseTensor, SymmetricTensor};
use symtensor_io::{ReadOptions, Tensor, read_tensor};

const THIRD: f64 = 1.0 / 3.0;
const SEVENTEEN_DIGITS: f64 = 1.2345678901234566e-9;

#[track_caller]
fn read(name: &str) -> Tensor {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released/v0_1").join(name);
    read_tensor(path, &ReadOptions::new()).unwrap().value
}

#[track_caller]
fn assert_holds_the_packed_tensor(name: &str) {
    let expected = [
        0.1,
        -THIRD,
        1e150,
        5e-324,
        0.0,
        f64::MIN_POSITIVE,
        -7.0,
        0.1 + 0.2,
        SEVENTEEN_DIGITS,
        9007199254740991.0,
    ];
    let Tensor::Packed(tensor) = read(name) else { panic!("{name} is no longer read as packed") };
    assert_eq!((tensor.order(), tensor.dim()), (3, 3), "{name}");
    assert_eq!(tensor.values().collect::<Vec<_>>(), expected, "{name}");
}

#[test]
fn dense_files_read_back() {
    for name in ["packed.npy", "packed.tns", "packed.txt", "packed.csv"] {
        assert_holds_the_packed_tensor(name);
    }
}

#[test]
#[cfg(feature = "npz")]
fn a_packed_archive_reads_back() {
    assert_holds_the_packed_tensor("packed.npz");
}

#[test]
#[cfg(feature = "mat")]
fn a_matlab_file_reads_back() {
    assert_holds_the_packed_tensor("packed.mat");
}

#[test]
fn sparse_files_read_back_with_a_dimension_that_no_entry_reaches() {
    let expected = [([0, 0, 0], 0.1), ([0, 1, 1], -THIRD), ([2, 16, 38], SEVENTEEN_DIGITS)];
    let expected = Tensor::Sparse(SparseTensor::from_entries(3, 40, expected).unwrap());
    for name in ["sparse.tns", "sparse.txt", "sparse.csv"] {
        assert_eq!(read(name), expected, "{name}");
    }
}

#[test]
fn factors_read_back() {
    let factors = vec![0.6, 0.8, 0.0, -THIRD, SEVENTEEN_DIGITS, 2.0];
    assert_eq!(read("cp.tns"), Tensor::Cp(CpTensor::new(3, 3, vec![0.1, -7.0], factors).unwrap()));
}
