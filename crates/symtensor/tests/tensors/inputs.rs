//! Closed forms, and what bad input gets.

use symtensor::*;

#[track_caller]
fn assert_error<T: std::fmt::Debug>(result: Result<T, Error>, expected: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(expected), "{message}");
}

#[test]
fn impossible_shapes_are_refused() {
    assert_error(PackedTensor::zeros(1, 3), "order must be from 2");
    assert_error(PackedTensor::zeros(usize::MAX, 3), "order must be from 2");
    assert_error(PackedTensor::zeros(3, 0), "dimension must be from 1");
    assert_error(PackedTensor::zeros(100, 1 << 30), "too large");
    assert_error(PackedTensor::zeros(4, 10_000), "too large");
    assert_error(PackedTensor::zeros(60, 2).unwrap().to_dense(), "too large");
    assert_error(PackedTensor::from_unique(3, 2, [1.0]), "expected 4, found 1");
    assert_error(PackedTensor::from_dense(3, 2, &[1.0], Symmetry::Check), "expected 8, found 1");
    assert_error(PackedTensor::from_polynomial(3, 2, [([1, 1], 1.0)]), "degree of a term");
    assert_error(CpTensor::moments(3, 2, vec![]), "length of the samples");
}

#[test]
fn bad_values_are_named_and_change_nothing() {
    assert_error(PackedTensor::from_unique(2, 2, [1.0, f64::NAN, 1.0]), "[0, 1] is NaN");
    let mut tensor = PackedTensor::from_unique(2, 2, [1.0, 2.0, 3.0]).unwrap();
    assert_error(tensor.set(&[1, 0], f64::INFINITY), "is inf");
    assert_error(tensor.set(&[1, 0], f64::MAX), "overflows");
    assert_error(tensor.set(&[2, 0], 1.0), "out of range");
    assert_error(tensor.vector_at(&[1.0]), "expected 2, found 1");
    assert_error(tensor.contract(&[1.0, 1.0], 3), "contractions");
    assert!(tensor.values().eq([1.0, 2.0, 3.0]));
}

#[test]
fn asymmetry_names_the_worst_entry() {
    let array = [1.0, 2.0, 3.0, 2.1, 1.0, 4.0, 3.0, 9.0, 1.0];
    let result = PackedTensor::from_dense(2, 3, &array, Symmetry::Check);
    assert_error(result, "entry [1, 2] is 4, but entry [2, 1] is 9");
    assert!(PackedTensor::from_dense(2, 2, &[1.0, 0.3, 0.1 + 0.2, 1.0], Symmetry::Check).is_ok());
    let repeats = [([0, 1], 1.0), ([1, 0], 2.0)];
    assert_error(SparseTensor::from_entries(2, 2, repeats), "[0, 1] is 1, but entry [1, 0] is 2");
}

#[test]
fn d_must_be_positive_definite() {
    assert_error(QuadraticPower::new(2, 2, &[1.0, 2.0, 2.0, 1.0]), "leading 2×2");
    assert_error(QuadraticPower::new(2, 2, &[0.1, 0.3, 0.3, 0.9]), "not positive definite");
    assert_error(QuadraticPower::identity(3, 2), "even order");
}

#[test]
fn scale_and_add() {
    let a = PackedTensor::from_unique(2, 2, [1.0, 2.0, 3.0]).unwrap();
    assert!(a.add_scaled(0.5, &a.scaled(4.0).unwrap()).unwrap().values().eq([3.0, 6.0, 9.0]));
    assert_error(a.add_scaled(1.0, &PackedTensor::zeros(3, 2).unwrap()), "order");
}

#[test]
fn the_highest_order_matches_a_power() {
    let ones = PackedTensor::from_fn(MAX_ORDER, 2, |_| 1.0).unwrap();
    let expected = 1.1f64.powi(MAX_ORDER as i32 - 2);
    for entry in ones.matrix_at(&[0.5, 0.6]).unwrap() {
        assert!((entry / expected - 1.0).abs() < 1e-12);
    }
}

#[test]
fn hypergraph_tensors_and_components() {
    let edges = [([4, 1, 2], 2.0), ([5, 3, 6], 1.0), ([1, 2, 4], 1.0), ([0, 1, 3], 0.0)];
    let graph = Hypergraph::new(3, 7, edges).unwrap();
    let degrees = [0.0, 3.0, 3.0, 1.0, 3.0, 1.0, 1.0];
    let row_sums =
        |tensor: Result<SparseTensor, Error>| tensor.unwrap().vector_at(&[1.0; 7]).unwrap();
    assert_eq!(row_sums(graph.adjacency()), degrees);
    assert_eq!(row_sums(graph.laplacian()), [0.0; 7]);
    assert_eq!(row_sums(graph.signless_laplacian()), degrees.map(|degree| 2.0 * degree));
    let nodes: Vec<_> = graph.components().into_iter().map(|part| part.nodes).collect();
    assert_eq!(nodes, [[1, 2, 4], [3, 5, 6]]);
    assert_error(Hypergraph::new(2, 3, [([1, 1], 1.0)]), "more than once");
    assert_error(Hypergraph::new(2, 3, [([0, 1], -1.0)]), "weight -1");
}

#[test]
fn the_derivative_check_finds_faults() {
    struct Cubic(fn(&[f64], &mut [f64]));
    impl SymmetricTensor for Cubic {
        fn order(&self) -> usize {
            3
        }
        fn dim(&self) -> usize {
            2
        }
        fn contract_vector(&self, x: &[f64], out: &mut [f64], _: &mut Scratch) {
            self.0(x, out);
        }
    }
    let check = |contract| check_derivatives(&Cubic(contract));
    check(|x, out| out.copy_from_slice(&[2.0 * x[0] * x[1], x[0] * x[0]])).unwrap();
    assert_error(
        check(|x, out| out.copy_from_slice(&[x[0] * x[1], x[0] * x[0]])),
        "not a gradient",
    );
    assert_error(check(|x, out| out.copy_from_slice(x)), "not homogeneous");
    assert_error(check(|x, out| out[0] += x[0] * x[0]), "does not overwrite");
}
