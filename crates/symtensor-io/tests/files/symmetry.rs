//! Every reader tells rounding from asymmetry by one rule, in any units.

use symtensor_io::*;

use crate::tensor;

fn digits(at: usize, order: usize, dim: usize) -> Vec<usize> {
    (0..order as u32).rev().map(|k| at / dim.pow(k) % dim).collect()
}

/// Checks the verdict on an array, a stack and coordinate text, in two sets of units.
#[track_caller]
fn assert_accepted(expected: bool, order: usize, dim: usize, entry: impl Fn(&[usize]) -> f64) {
    for units in [[1.0; 3], [1e-9, 1e7, 3.0]] {
        let (mut array, mut text) = (Vec::new(), String::new());
        for at in 0..dim.pow(order as u32) {
            let index = digits(at, order, dim);
            array.push(index.iter().fold(entry(&index), |value, i| value * units[i % 3]));
            text.extend(index.iter().map(|i| format!("{} ", i + 1)));
            text += &format!("{:e}\n", array[at]);
        }
        let (shape, options) = (vec![dim; order], ReadOptions::new());
        let (two, both) = ([&[2], &shape[..]].concat(), array.repeat(2));
        let results = [
            Tensor::from_array(&shape, &array, Precision::Double, &options).err(),
            Stack::from_array(&two, &both, Precision::Double, &options).unwrap().item(1).err(),
            tensor(text).err(),
        ];
        let kinds = results.map(|error| error.map(|error| error.kind()));
        assert_eq!(kinds, [(!expected).then_some(ErrorKind::NotSymmetric); 3], "{units:?}");
    }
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
fn a_huge_entry_hides_no_asymmetry() {
    for dim in [3, 17] {
        for huge in [[0, 0, 0], [0, 1, 2], [0, 2, 2], [1, 1, 2]] {
            assert_accepted(false, 3, dim, |index| match index {
                _ if is_permutation(index, &huge) => 1e30,
                [2, 2, 1] => ordinary(index) + 1e-6,
                _ => ordinary(index),
            });
        }
    }
    let array = [1e6, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, -3.0, 1.0];
    for precision in [Precision::Single, Precision::Half] {
        assert!(Tensor::from_array(&[3, 3], &array, precision, &ReadOptions::new()).is_err());
    }
}

#[test]
fn noise_in_place_of_zeros_is_rounding() {
    let is_diagonal = |index: &[usize]| index.iter().all(|&i| i == index[0]);
    assert_accepted(true, 3, 4, |index| f64::from(is_diagonal(index)) + noise(index));
    assert_accepted(true, 3, 3, |index| {
        f64::from(is_permutation(index, &[0, 1, 2])) + noise(index)
    });
    assert_accepted(true, 4, 2, |index| {
        f64::from(is_permutation(index, &[0, 0, 0, 1])) + noise(index)
    });
    for dim in [4, 17] {
        assert_accepted(true, 3, dim, |index| match index {
            _ if is_diagonal(index) => 0.0,
            _ if is_permutation(index, &[0, 1, 2]) => noise(index),
            _ => ordinary(index) + noise(index),
        });
    }
}
