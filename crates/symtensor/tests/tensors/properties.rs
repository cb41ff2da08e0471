//! Every form and every kernel against a naive contraction of the dense array.

use beig_linalg::fill_uniform;
use proptest::prelude::*;
use symtensor::*;

use crate::high_order::Minimal;

pub fn random(seed: u64, stream: u64, len: usize) -> Vec<f64> {
    let mut values = vec![0.0; len];
    fill_uniform(seed, stream, &mut values);
    values
}

fn random_packed(order: usize, dim: usize, seed: u64) -> PackedTensor {
    let values = random(seed, 100, unique_len(order, dim).unwrap());
    PackedTensor::from_unique(order, dim, values).unwrap()
}

fn shapes() -> impl Strategy<Value = (usize, usize)> {
    const LARGEST_DIM: [usize; 8] = [70, 30, 14, 8, 6, 4, 4, 3];
    (2..=9usize).prop_flat_map(|order| (Just(order), 1..=LARGEST_DIM[order - 2]))
}

fn unrank(mut flat: usize, order: usize, dim: usize) -> Vec<usize> {
    let mut index = vec![0; order];
    for i in index.iter_mut().rev() {
        (*i, flat) = (flat % dim, flat / dim);
    }
    index
}

pub fn dense_from(order: usize, dim: usize, entry: impl Fn(&[usize]) -> f64) -> Vec<f64> {
    (0..dim.pow(order as u32)).map(|flat| entry(&unrank(flat, order, dim))).collect()
}

fn naive(dense: &[f64], x: &[f64], times: usize) -> Vec<f64> {
    (0..times).fold(dense.to_vec(), |array, _| {
        array.chunks(x.len()).map(|row| row.iter().zip(x).map(|(a, x)| a * x).sum()).collect()
    })
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64]) {
    assert_eq!(found.len(), expected.len());
    let size = expected.iter().fold(1.0, |most: f64, value| most.max(value.abs()));
    for (i, (a, b)) in found.iter().zip(expected).enumerate() {
        assert!((a - b).abs() <= 1e-10 * size, "component {i}: found {a}, expected {b}");
    }
}

/// Scratch full of NaN, so that a kernel which reads what it has not written fails.
fn poisoned(mut scratch: Scratch) -> Scratch {
    scratch.with(1 << 17, |memory, _| memory.fill(f64::NAN));
    scratch
}

pub fn assert_matches_dense(tensor: &dyn SymmetricTensor, dense: &[f64], seed: u64, count: usize) {
    let (m, n) = (tensor.order(), tensor.dim());
    let points: Vec<Vec<f64>> = (0..count as u64 * 2).map(|i| random(seed, i, n)).collect();
    let points: Vec<&[f64]> = points.iter().map(Vec::as_slice).collect();
    let (xs, ds) = points.split_at(count);
    type Outs<'a, 'b> = &'a mut [&'b mut [f64]];
    let batch = |len: usize, run: &dyn Fn(Outs<'_, '_>, &mut Scratch)| {
        let mut outs = vec![vec![f64::NAN; len]; count];
        let mut slices: Vec<&mut [f64]> = outs.iter_mut().map(Vec::as_mut_slice).collect();
        run(&mut slices, &mut poisoned(Scratch::new()));
        outs
    };
    let vectors = batch(n, &|outs, s| tensor.contract_vector_batch(xs, outs, s));
    let matrices = batch(n * n, &|outs, s| tensor.contract_matrix_batch(xs, outs, s));
    let lines = batch(m + 1, &|outs, s| tensor.contract_line_batch(xs, ds, outs, s));
    for (i, (x, d)) in xs.iter().zip(ds).enumerate() {
        let matrix = naive(dense, x, m - 2);
        let vector = naive(&matrix, x, 1);
        let mut binomial = 1.0;
        let line: Vec<f64> = (0..=m)
            .map(|k| {
                let coefficient = binomial * naive(&naive(dense, x, m - k), d, k)[0];
                binomial *= (m - k) as f64 / (k + 1) as f64;
                coefficient
            })
            .collect();
        assert_close(&vectors[i], &vector);
        assert_close(&matrices[i], &matrix);
        assert_close(&lines[i], &line);
        if i == 0 {
            let single = |expected: &[f64], run: &dyn Fn(&mut [f64], &mut Scratch)| {
                let mut out = vec![f64::NAN; expected.len()];
                run(&mut out, &mut poisoned(Scratch::parallel()));
                assert_close(&out, expected);
            };
            single(&vector, &|out, s| tensor.contract_vector(x, out, s));
            single(&matrix, &|out, s| tensor.contract_matrix(x, out, s));
            single(&line, &|out, s| tensor.contract_line(x, d, out, s));
            single(&naive(&matrix, d, 1), &|out, s| tensor.contract_product(x, d, out, s));
            single(&line[..1], &|out, s| out[0] = tensor.contract_scalar(x, s));
        }
    }
}

proptest! {
    #[test]
    fn packed_kernels_on_every_instruction_set((m, n) in shapes(), seed: u64, count in 1..11usize) {
        let mut tensor = random_packed(m, n, seed);
        let dense = dense_from(m, n, |index| tensor.get(index).unwrap());
        for set in InstructionSet::available() {
            tensor.set_instruction_set(set).unwrap();
            assert_matches_dense(&tensor, &dense, seed, count);
        }
    }

    #[test]
    fn a_batch_result_ignores_its_companions((m, n) in shapes(), seed: u64) {
        let (tensor, x, other) = (random_packed(m, n, seed), random(seed, 0, n), random(seed, 1, n));
        let (mut alone, mut first, mut second) = (vec![0.0; n], vec![0.0; n], vec![0.0; n]);
        let scratch = &mut Scratch::new();
        tensor.contract_vector_batch(&[&x], &mut [&mut alone], scratch);
        tensor.contract_vector_batch(&[&other, &x], &mut [&mut first, &mut second], scratch);
        prop_assert_eq!(alone, second);
        let [mut alone, mut first, mut second] = [(); 3].map(|()| vec![0.0; n * n]);
        tensor.contract_matrix_batch(&[&x], &mut [&mut alone], scratch);
        tensor.contract_matrix_batch(&[&other, &x], &mut [&mut first, &mut second], scratch);
        prop_assert_eq!(alone, second);
    }

    #[test]
    fn default_methods((m, n) in shapes(), seed: u64) {
        let tensor = Minimal(random_packed(m, n, seed));
        assert_matches_dense(&tensor, &tensor.0.to_dense().unwrap(), seed, 1);
        check_derivatives(&tensor).unwrap();
    }

    #[test]
    fn ranking_round_trips((m, n) in shapes(), seed: u64, exponent in -320..290i32) {
        let mut values = random(seed, 0, unique_len(m, n).unwrap());
        values.iter_mut().for_each(|value| *value *= 10f64.powf(exponent.into()));
        let tensor = PackedTensor::from_unique(m, n, values.clone()).unwrap();
        let sorted: Vec<Vec<usize>> = (0..n.pow(m as u32))
            .map(|flat| unrank(flat, m, n))
            .filter(|index| index.is_sorted())
            .collect();
        prop_assert_eq!(tensor.entries().map(|entry| entry.index).collect::<Vec<_>>(), &sorted[..]);
        prop_assert_eq!(tensor.values().collect::<Vec<_>>(), &values[..]);
        let mut rebuilt = PackedTensor::zeros(m, n).unwrap();
        for (mut index, value) in sorted.into_iter().zip(values) {
            index.rotate_left(seed as usize % m);
            prop_assert_eq!(tensor.get(&index).unwrap(), value);
            rebuilt.set(&index, value).unwrap();
        }
        prop_assert_eq!(&rebuilt, &tensor);
        let total: f64 = tensor.entries().map(|entry| entry.multiplicity).sum();
        prop_assert_eq!(total, n.pow(m as u32) as f64);
    }

    #[test]
    fn dense_round_trips_in_pieces((m, n) in shapes(), seed: u64, piece in 1..50usize) {
        let tensor = random_packed(m, n, seed);
        let dense = dense_from(m, n, |index| tensor.get(index).unwrap());
        prop_assert_eq!(&tensor.to_dense().unwrap(), &dense);
        let mut builder = DenseBuilder::new(m, n, Symmetry::Check).unwrap();
        dense.chunks(piece).try_for_each(|piece| builder.push(piece)).unwrap();
        prop_assert_eq!(&builder.finish().unwrap(), &tensor);
        assert_close(&[tensor.norm()], &[dense.iter().map(|a| a * a).sum::<f64>().sqrt()]);
    }

    #[test]
    fn symmetrizing_keeps_the_form((m, n) in shapes(), seed: u64) {
        let (dense, x) = (random(seed, 0, n.pow(m as u32)), random(seed, 1, n));
        let tensor = PackedTensor::from_dense(m, n, &dense, Symmetry::Symmetrize).unwrap();
        assert_close(&[tensor.scalar_at(&x).unwrap()], &naive(&dense, &x, m));
    }

    #[test]
    fn general_contraction((m, n) in shapes(), seed: u64, k in 0..10usize) {
        let (tensor, x, k) = (random_packed(m, n, seed), random(seed, 0, n), k.min(m));
        let full = naive(&tensor.to_dense().unwrap(), &x, k);
        let unique = full.iter().enumerate().filter(|(flat, _)| unrank(*flat, m - k, n).is_sorted());
        assert_close(&tensor.contract(&x, k).unwrap(), &unique.map(|(_, v)| *v).collect::<Vec<_>>());
    }

    #[test]
    fn sparse_kernels((m, n) in shapes(), seed: u64) {
        let packed = random_packed(m, n, seed);
        let kept = packed.entries().filter(|entry| entry.value > 0.5);
        let reversed = kept.map(|e| (e.index.into_iter().rev().collect::<Vec<_>>(), e.value));
        let sparse = SparseTensor::from_entries(m, n, reversed).unwrap();
        let mut dense = packed.to_dense().unwrap();
        dense.iter_mut().filter(|value| **value <= 0.5).for_each(|value| *value = 0.0);
        assert_matches_dense(&sparse, &dense, seed, 1);
        prop_assert_eq!(sparse.to_packed().unwrap().to_dense().unwrap(), dense);
    }

    #[test]
    fn cp_kernels(m in 2..6usize, n in 1..6usize, rank in 0..300usize, seed: u64) {
        let (weights, factors) = (random(seed, 50, rank), random(seed, 51, rank * n));
        let term = |index: &[usize], r: usize| index.iter().map(|i| factors[r * n + i]).product::<f64>();
        let dense = dense_from(m, n, |index| (0..rank).map(|r| weights[r] * term(index, r)).sum());
        let tensor = CpTensor::new(m, n, weights, factors).unwrap();
        assert_matches_dense(&tensor, &dense, seed, 1);
        assert_close(&tensor.to_packed().unwrap().to_dense().unwrap(), &dense);
    }

    #[test]
    fn diagonal_kernels((m, n) in shapes(), seed: u64) {
        let weights = random(seed, 50, n);
        let dense = dense_from(m, n, |i| if i.iter().all(|&j| j == i[0]) { weights[i[0]] } else { 0.0 });
        assert_matches_dense(&DiagonalTensor::new(m, weights).unwrap(), &dense, seed, 1);
    }

    #[test]
    fn quadratic_power_kernels((m, n) in shapes(), seed: u64, identity: bool) {
        let m = m / 2 * 2;
        let c = if identity { vec![0.0; n] } else { random(seed, 50, n) };
        let d = dense_from(2, n, |i| c[i[0]] * c[i[1]] + f64::from(i[0] == i[1]));
        let outer = dense_from(m, n, |index| index.chunks(2).map(|i| d[i[0] * n + i[1]]).product());
        let dense = PackedTensor::from_dense(m, n, &outer, Symmetry::Symmetrize).unwrap();
        let tensor = if identity { QuadraticPower::identity(m, n) } else { QuadraticPower::new(m, n, &d) };
        assert_matches_dense(&tensor.unwrap(), &dense.to_dense().unwrap(), seed, 1);
    }
}

#[test]
fn tensors_large_enough_for_threads_and_shared_passes() {
    for (m, n) in [(2, 800), (3, 120), (4, 50), (3, 295)] {
        let tensor = random_packed(m, n, 7);
        assert_matches_dense(&tensor, &tensor.to_dense().unwrap(), 7, 2);
    }
    let packed = random_packed(3, 90, 7);
    let sparse = SparseTensor::from_entries(3, 90, packed.entries().map(|e| (e.index, e.value)));
    assert_matches_dense(&sparse.unwrap(), &packed.to_dense().unwrap(), 7, 1);
    let cp = CpTensor::moments(3, 4, random(7, 9, 400_000)).unwrap();
    assert_matches_dense(&cp, &cp.to_packed().unwrap().to_dense().unwrap(), 7, 1);
}
