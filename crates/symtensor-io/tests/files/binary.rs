use std::io::Write;

use crate::*;

pub fn npy(descr: &str, fortran: bool, shape: &str, data: impl IntoIterator<Item = u8>) -> Vec<u8> {
    let order = if fortran { "True" } else { "False" };
    let header =
        format!("{{'descr': '{descr}', 'fortran_order': {order}, 'shape': ({shape}), }}\n");
    [
        b"\x93NUMPY\x01\0",
        &(header.len() as u16).to_le_bytes()[..],
        header.as_bytes(),
        &Vec::from_iter(data),
    ]
    .concat()
}

pub fn doubles(values: &[f64]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

pub fn npz(arrays: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in arrays {
        zip.start_file(format!("{name}.npy"), zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn element(kind: u32, body: &[u8]) -> Vec<u8> {
    let padding = vec![0; if kind == 15 { 0 } else { body.len().next_multiple_of(8) - body.len() }];
    [&kind.to_le_bytes(), &(body.len() as u32).to_le_bytes(), body, &padding].concat()
}

/// A 2×2 variable with these flags, whose values are stored as 16-bit integers.
pub fn variable(name: &str, flags: u32, values: [i16; 4]) -> Vec<u8> {
    let words = |words: [u32; 2]| words.map(u32::to_le_bytes).concat();
    let data = element(3, &values.map(i16::to_le_bytes).concat());
    element(
        14,
        &[
            element(6, &words([flags, 0])),
            element(5, &words([2, 2])),
            element(1, name.as_bytes()),
            data,
        ]
        .concat(),
    )
}

pub fn compressed(variable: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(variable).unwrap();
    element(15, &encoder.finish().unwrap())
}

pub fn mat(variables: &[Vec<u8>]) -> Vec<u8> {
    [format!("{:<124}\0\x01IM", "MATLAB 5.0 MAT-file").into_bytes(), variables.concat()].concat()
}

const VALUES: [i16; 4] = [1, -2, -2, 3];

fn expected() -> Result<PackedTensor, Error> {
    Ok(PackedTensor::from_unique(2, 2, [1.0, -2.0, 3.0]).unwrap())
}

pub fn plain_npy() -> Vec<u8> {
    npy("<f8", false, "2, 2", doubles(&VALUES.map(f64::from)))
}

#[test]
fn npy_in_every_type_and_order() {
    let files = [
        plain_npy(),
        npy(">f8", true, "2, 2", VALUES.map(|v| f64::from(v).to_be_bytes()).concat()),
        npy(">f4", false, "2L, 2L", VALUES.map(|v| f32::from(v).to_be_bytes()).concat()),
        npy(
            "<f2",
            false,
            "2, 2",
            [0x3c00u16, 0xc000, 0xc000, 0x4200].map(u16::to_le_bytes).concat(),
        ),
        npy("<i8", false, "2, 2", VALUES.map(|v| i64::from(v).to_le_bytes()).concat()),
        npy(">i4", false, "2, 2", VALUES.map(|v| i32::from(v).to_be_bytes()).concat()),
        npy("|i1", false, "2, 2", VALUES.map(|v| v as u8)),
    ];
    files.iter().for_each(|file| assert_eq!(tensor(file), expected()));
}

#[test]
fn rounding_is_judged_by_the_type() {
    let noisy = [1.0, 2.0, 2.0000002, 3.0];
    assert!(
        tensor(npy("<f4", false, "2, 2", noisy.map(|v| (v as f32).to_le_bytes()).concat())).is_ok()
    );
    let file = |fortran| npy("<f8", fortran, "2, 2", doubles(&noisy));
    assert_error(tensor(file(false)), ErrorKind::NotSymmetric, "[1, 0] is 2.0000002");
    assert_error(tensor(file(true)), ErrorKind::NotSymmetric, "[0, 1] is 2.0000002");
}

#[test]
fn npy_faults() {
    use ErrorKind::*;
    for len in 1..plain_npy().len() {
        assert_error(tensor(&plain_npy()[..len]), Truncated, "truncated");
    }
    assert_error(tensor(npy("<f8", false, "2, 3", [0; 48])), Shape, "2×3");
    assert_error(tensor(npy("<f8", false, "4,", [0; 32])), Shape, "a vector of 4");
    assert_error(tensor(npy("<c16", false, "1, 1", [0; 16])), Unsupported, "complex");
    assert_error(
        tensor(npy("<f8", false, "2, 2", doubles(&[0.0, 0.0, f64::NAN, 0.0]))),
        NotFinite,
        "[1, 0] is NaN",
    );
    assert_error(tensor(npy("<f8", false, "99999, 99999, 99999", [])), TooLarge, "too large");
    assert_error(tensor(npy("<f8", false, "400, 400, 400, 400", [])), Truncated, "truncated");
}

#[test]
fn npz_archives() {
    let count = |n: i64| npy("<i8", false, "", n.to_le_bytes());
    assert_eq!(tensor(npz(&[("A", plain_npy()), ("n", count(2))])), expected());
    let two = npz(&[("A", plain_npy()), ("D", plain_npy())]);
    assert_error(tensor(&two), ErrorKind::WhichVariable, "\"A\" (2×2), \"D\" (2×2)");
    assert_eq!(tensor_with(&two, &ReadOptions::new().variable("D")), expected());
    assert_error(tensor(&two[..100]), ErrorKind::Malformed, "truncated");
    let packed = |dim| {
        npz(&[
            ("values", npy("<f8", false, "3,", doubles(&[1.0, -2.0, 3.0]))),
            ("order", count(2)),
            ("dim", count(dim)),
        ])
    };
    assert_eq!(tensor(packed(2)), expected());
    assert_error(tensor(packed(3)), ErrorKind::Shape, "6 `values`");
    assert_error(tensor(packed(1 << 40)), ErrorKind::TooLarge, "limit");
}

#[test]
fn matlab_files() {
    let a = variable("A", 6, VALUES);
    assert_eq!(tensor(mat(std::slice::from_ref(&a))), expected());
    assert_eq!(tensor(mat(&[compressed(&a)])), expected());
    let beside_struct = mat(&[compressed(&variable("info", 2, VALUES)), compressed(&a)]);
    assert_error(tensor(beside_struct), ErrorKind::WhichVariable, "a struct");
    let with_object = mat(&[variable("T", 3, VALUES), a.clone()]);
    assert_error(tensor(&with_object), ErrorKind::WhichVariable, "\"T\" (an object)");
    assert_error(
        tensor_with(&with_object, &ReadOptions::new().variable("T")),
        ErrorKind::Unsupported,
        "double(full(T))",
    );
    assert_error(tensor(mat(&[variable("A", 0x806, VALUES)])), ErrorKind::Unsupported, "complex");
    assert_error(tensor(&mat(&[a])[..150]), ErrorKind::Truncated, "truncated");
    assert_error(tensor("MATLAB 7.3 MAT-file"), ErrorKind::Unsupported, "-v7");
    for text in ["MATLAB 5.0 MAT-file", "MATLAB 7.0 MAT-file", ""] {
        for version in ["\0\x02IM", "\x02\0MI"] {
            assert_error(tensor(format!("{text:124}{version}")), ErrorKind::Unsupported, "h5py");
        }
    }
}

#[test]
fn stacks_in_both_orders_fail_item_by_item() {
    let by_rows =
        npy("<f8", false, "2, 2, 2", doubles(&[1.0, -2.0, -2.0, 3.0, 0.0, 5.0, 6.0, 0.0]));
    let by_columns =
        npy("<f8", true, "2, 2, 2", doubles(&[1.0, 0.0, -2.0, 6.0, -2.0, 5.0, 3.0, 0.0]));
    for file in [by_rows, by_columns] {
        let stack = on_file(file, |path| read_stack(path, &ReadOptions::new())).unwrap().value;
        assert_eq!(stack.item(0), expected());
        assert_error(stack.item(1), ErrorKind::NotSymmetric, "[0, 1] is 5.0");
        let mut unique = [0.0; 3];
        assert_eq!((stack.write_item(0, &mut unique), unique), (Ok(()), [1.0, -2.0, 3.0]));
        assert_error(stack.write_item(1, &mut unique), ErrorKind::NotSymmetric, "[0, 1] is 5.0");
        assert_error(stack.write_item(0, &mut [0.0; 4]), ErrorKind::Shape, "3 unique entries");
    }
    assert_error(
        on_file(plain_npy(), |path| read_stack(path, &ReadOptions::new())),
        ErrorKind::Shape,
        "count×n",
    );
}

#[test]
fn reading_and_packing_end_when_the_flag_is_set() {
    let options = ReadOptions::new().interrupt(std::sync::Arc::new(true.into()));
    assert_error(tensor_with("1 1 1 0.5", &options), ErrorKind::Interrupted, "interrupted");
    for (dim, symmetrize) in [(2, false), (20, false), (20, true)] {
        let (options, ones) = (options.clone().symmetrize(symmetrize), vec![1.0; dim * dim * dim]);
        let packed = Tensor::from_array(&[dim; 3], &ones, Precision::Double, &options);
        assert_error(packed, ErrorKind::Interrupted, "interrupted");
    }
}
