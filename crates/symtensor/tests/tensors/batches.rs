//! Batches on tensors that are large enough to be cut into parts.

use symtensor::*;

use crate::properties::random;

/// A x^(m-1) and A x^(m-2) at each vector, and A (x + αd)ᵐ along it reversed.
fn batches(a: &dyn SymmetricTensor, xs: &[&[f64]], scratch: &mut Scratch) -> [Vec<f64>; 3] {
    let dim = a.dim();
    let [mut vectors, mut matrices, mut lines] =
        [dim, dim * dim, a.order() + 1].map(|len| vec![f64::NAN; len * xs.len()]);
    a.contract_vector_batch(xs, &mut vectors.chunks_mut(dim).collect::<Vec<_>>(), scratch);
    a.contract_matrix_batch(xs, &mut matrices.chunks_mut(dim * dim).collect::<Vec<_>>(), scratch);
    let ds: Vec<Vec<f64>> = xs.iter().map(|x| reversed(x)).collect();
    let ds: Vec<&[f64]> = ds.iter().map(Vec::as_slice).collect();
    a.contract_line_batch(
        xs,
        &ds,
        &mut lines.chunks_mut(a.order() + 1).collect::<Vec<_>>(),
        scratch,
    );
    [vectors, matrices, lines]
}

fn reversed(x: &[f64]) -> Vec<f64> {
    x.iter().rev().copied().collect()
}

fn line_at(a: &PackedTensor, x: &[f64]) -> Result<Vec<f64>, Error> {
    let mut line = vec![0.0; a.order() + 1];
    a.contract_line(x, &reversed(x), &mut line, &mut Scratch::new());
    Ok(line)
}

#[track_caller]
fn assert_batches(a: &dyn SymmetricTensor, exact: &PackedTensor, tolerance: f64) {
    let points = random(2, 0, 19 * a.dim());
    let xs: Vec<&[f64]> = points.chunks(a.dim()).collect();
    let found = batches(a, &xs, &mut Scratch::new());
    assert!(found == batches(a, &xs, &mut Scratch::parallel()));
    // The second vector must give the same bits alone as it did in a full batch.
    let alone = batches(a, &xs[1..2], &mut Scratch::new());
    let expected = [SymmetricTensor::vector_at, SymmetricTensor::matrix_at, line_at]
        .map(|at| xs.iter().flat_map(|x| at(exact, x).unwrap()).collect::<Vec<_>>());
    for ((found, alone), expected) in found.iter().zip(alone).zip(expected) {
        let size = expected.iter().fold(0.0, |most: f64, x| most.max(x.abs()));
        assert!(found[alone.len()..].starts_with(&alone));
        assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance * size));
    }
}

fn assert_single_matrices(single: &dyn SinglePrecision, exact: &PackedTensor) {
    let (dim, scratch) = (exact.dim(), &mut Scratch::new());
    let (points, mut matrices) = (random(2, 0, 19 * dim), vec![SingleMatrix::default(); 19]);
    matrices.iter_mut().for_each(|matrix| matrix.reserve(dim).unwrap());
    let xs: Vec<&[f64]> = points.chunks(dim).collect();
    single.contract_single_matrices(&xs, &mut matrices.iter_mut().collect::<Vec<_>>(), scratch);
    let close = |found: &[f64], expected: &[f64]| {
        let size = expected.iter().fold(0.0, |most: f64, x| most.max(x.abs()));
        assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= 2e-5 * size));
    };
    // This vector would underflow to zero in `f32`.
    let v: Vec<f64> = random(3, 0, dim).iter().map(|v| v * 1e-60).collect();
    for (x, matrix) in xs.iter().zip(&matrices) {
        let (expected, mut found) = (exact.matrix_at(x).unwrap(), vec![f64::NAN; dim * dim]);
        matrix.write_dense(1.0, &mut found);
        close(&found, &expected);
        matrix.multiply(-2.0, &v, &mut found[..dim], scratch);
        let row = |row: &[f64]| row.iter().zip(&v).map(|(a, v)| -2.0 * a * v).sum();
        close(&found[..dim], &expected.chunks(dim).map(row).collect::<Vec<f64>>());
    }
}

fn on_every_instruction_set(order: usize, dim: usize, scale: f64, check: impl Fn(&PackedTensor)) {
    let values = random(1, 0, unique_len(order, dim).unwrap());
    let mut a = PackedTensor::from_unique(order, dim, values).unwrap().scaled(scale).unwrap();
    for set in InstructionSet::available() {
        a.set_instruction_set(set).unwrap();
        check(&a);
    }
}

#[test]
fn parts_and_threads_change_nothing() {
    for (order, dim) in [(3, 190), (4, 64)] {
        on_every_instruction_set(order, dim, 1.0, |a| assert_batches(a, a, 1e-12));
    }
}

#[test]
fn single_precision_at_any_scale() {
    for (order, dim, scale) in
        [(3, 190, 1.0), (3, 23, 1e-200), (4, 17, 1e200), (7, 9, 1.0), (12, 6, 1e-50)]
    {
        on_every_instruction_set(order, dim, scale, |a| match a.single_precision() {
            Some(single) => {
                assert_batches(&single, a, 2e-5);
                assert_single_matrices(&*single, a);
            }
            None => assert_eq!(a.instruction_set(), InstructionSet::Portable),
        });
    }
}
