//! Every reader refuses, averages and warns by one rule.

use symtensor_io::*;

use crate::tensor;

fn digits(at: usize, order: usize, dim: usize) -> Vec<usize> {
    (0..order as u32).rev().map(|k| at / dim.pow(k) % dim).collect()
}

/// Reads an array, a stack and coordinate text, and checks that each gives the mean over the
/// permutations. Returns the warning.
#[track_caller]
fn warning(order: usize, dim: usize, entry: impl Fn(&[usize]) -> f64) -> Option<Note> {
    let (mut array, mut text) = (Vec::new(), String::new());
    for at in 0..dim.pow(order as u32) {
        let index = digits(at, order, dim);
        array.push(entry(&index));
        text.extend(index.iter().map(|i| format!("{} ", i + 1)));
        text += &format!("{:e}\n", array[at]);
    }
    let (shape, options) = (vec![dim; order], ReadOptions::new());
    let (two, both) = ([&[2], &shape[..]].concat(), array.repeat(2));
    let read = |options| Tensor::from_array(&shape, &array, Precision::Double, &options).unwrap();
    let dense = |tensor: &Tensor| tensor.to_packed().unwrap().to_dense().unwrap();
    let (checked, mean) = (read(options.clone()), dense(&read(options.clone().symmetrize(true))));
    let stack = Stack::from_array(&two, &both, Precision::Double, &options).unwrap();
    for found in [
        dense(&checked),
        stack.item(1).unwrap().to_dense().unwrap(),
        tensor(text).unwrap().to_dense().unwrap(),
    ] {
        assert!(found.iter().zip(&mean).all(|(a, b)| (a - b).abs() <= 1e-12 * b.abs().max(1.0)));
    }
    checked.asymmetry_note()
}

/// A number from 1 to 2 that is the same for each permutation.
fn ordinary(index: &[usize]) -> f64 {
    1.0 + (index.iter().map(|i| i * i * 7 + i).sum::<usize>() % 11) as f64 / 11.0
}

/// A few ε that differ between permutations.
fn noise(index: &[usize]) -> f64 {
    (index.iter().fold(3, |hash, i| (hash * 31 + i * i + 5) % 101) as f64 - 50.5) * 1e-17
}

fn is_permutation(index: &[usize], sorted: &[usize]) -> bool {
    let mut index = index.to_vec();
    index.sort_unstable();
    index == sorted
}

#[test]
fn an_asymmetry_beside_a_huge_entry_is_averaged_with_a_warning() {
    for dim in [3, 9] {
        for odd in [[2, 0, 1, 1], [2, 1, 0, 1], [0, 1, 1, 2]] {
            let found = warning(4, dim, |index| match index {
                [0, 0, 0, 0] => 1e30,
                _ if index == odd => ordinary(index) + 0.5,
                _ => ordinary(index),
            });
            assert_eq!(found, Some(Note::Averaged(vec![0, 1, 1, 2])));
        }
    }
}

#[test]
fn a_huge_component_does_not_make_factors_parallel() {
    let text = "ktensor\n2\n2 2\n1\n1\nmatrix\n2\n2 1\n1e14\n1\nmatrix\n2\n2 1\n1e14\n-3\n";
    let found = tensor(text).unwrap().to_dense().unwrap();
    assert_eq!(found[1..], [-1e14, -1e14, -3.0]);
}

#[test]
fn noise_in_place_of_zeros_gives_no_warning() {
    let is_diagonal = |index: &[usize]| index.iter().all(|&i| i == index[0]);
    assert_eq!(warning(3, 4, |index| f64::from(is_diagonal(index)) + noise(index)), None);
    for dim in [4, 17] {
        let found = warning(3, dim, |index| match index {
            _ if is_diagonal(index) => 0.0,
            _ if is_permutation(index, &[0, 1, 2]) => noise(index),
            _ => ordinary(index) + noise(index),
        });
        assert_eq!(found, None);
    }
}

#[test]
fn a_variable_that_is_all_noise_is_accepted() {
    warning(2, 3, |index| {
        noise(index) + if index[0] == index[1] { 2.0 - index[0] as f64 } else { 0.0 }
    });
}

#[test]
fn a_sparse_array_in_memory_is_checked_as_a_file_is() {
    let options = ReadOptions::new();
    let read = |indices: &[usize], values: &[f64]| {
        Tensor::from_sparse_array(&[3, 3], indices, values, &options)
    };
    let tensor = read(&[0, 2, 2, 0, 1, 1], &[4.0, 4.0, 5.0]).unwrap().value;
    assert_eq!(tensor.as_dyn().scalar_at(&[1.0, 2.0, 3.0]), Ok(44.0));
    assert_eq!(read(&[], &[]).unwrap().value.as_dyn().dim(), 3);
    crate::assert_error(read(&[0, 2], &[4.0]), ErrorKind::NotSymmetric, "entry [0, 2] is 4.0");
    crate::assert_error(read(&[0, 3], &[4.0]), ErrorKind::Shape, "out of range");
    crate::assert_error(read(&[0, 0], &[f64::NAN]), ErrorKind::NotFinite, "[0, 0]");
}
