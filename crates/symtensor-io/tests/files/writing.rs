use symtensor_io::symtensor::{CpTensor, SparseTensor, TuckerTensor};

use crate::*;

fn tucker() -> TuckerTensor {
    let core = PackedTensor::from_unique(3, 2, [1.0, -0.5, 0.0, 2.0]).unwrap();
    TuckerTensor::new(core, 3, vec![0.1, 0.2, 0.3, 1.0, 0.0, -0.4]).unwrap()
}

#[test]
fn a_tucker_tensor_keeps_its_factors_in_an_npz() {
    let folder = tempfile::tempdir().unwrap();
    let (path, tensor) = (folder.path().join("a.npz"), Tensor::Tucker(tucker()));
    write_tensor(&path, &tensor).unwrap();
    assert_eq!(read_tensor(&path, &ReadOptions::new()).unwrap().value, tensor);
}

#[test]
fn every_form_survives_every_format() {
    let awkward = |index: &[usize]| (index.iter().sum::<usize>() as f64 + 0.1).powi(-70) / 3.0;
    let tensors = [
        Tensor::Packed(PackedTensor::from_fn(4, 3, awkward).unwrap()),
        Tensor::Packed(PackedTensor::zeros(3, 2).unwrap()),
        Tensor::Packed(PackedTensor::from_unique(2, 1, [5.0]).unwrap()),
        Tensor::Packed(PackedTensor::from_unique(2, 3, [2.0, 3.0, 0.0, 0.0, 5.0, 0.0]).unwrap()),
        Tensor::Sparse(
            SparseTensor::from_entries(4, 6, [([1, 3, 1, 2], 0.1), ([2; 4], -7.0)]).unwrap(),
        ),
        Tensor::Tucker(tucker()),
        Tensor::Cp(
            CpTensor::new(3, 3, vec![0.7, -1.0], vec![0.1, 0.2, 0.3, 1.0, 0.0, -0.4]).unwrap(),
        ),
    ];
    let folder = tempfile::tempdir().unwrap();
    for (tensor, extension) in
        tensors.iter().flat_map(|t| ["npy", "npz", "mat", "tns", "txt", "CSV"].map(|e| (t, e)))
    {
        let path = folder.path().join("a").with_extension(extension);
        write_tensor(&path, tensor).unwrap();
        let read = read_tensor(&path, &ReadOptions::new()).unwrap().value;
        assert_eq!(read.to_packed().unwrap(), tensor.to_packed().unwrap(), "{extension}");
    }
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.npy");
    std::fs::write(&path, "old").unwrap();
    let huge = Tensor::Sparse(SparseTensor::from_entries(4, 100_000, [([0; 4], 1.0)]).unwrap());
    assert_error(write_tensor(&path, &huge), ErrorKind::TooLarge, "too large");
    let half = |out: &mut dyn std::io::Write| {
        out.write_all(&[0; 1 << 20]).and(Err(std::io::Error::other("disk full")))
    };
    assert_error(write_with(&path, half), ErrorKind::Io, "disk full");
    assert_error(write_tensor(path.with_extension("xyz"), &huge), ErrorKind::Unsupported, ".npz");
    assert_eq!(std::fs::read(&path).unwrap(), b"old");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}
