//! Proofs by a Perron vector.

use symtensor::{DiagonalTensor, Hypergraph, SparseTensor};

use crate::*;

/// Sunflowers side by side, and one node more. With d petals of size m, the radius is d^(1/m).
fn sunflowers(order: usize, petals: &[usize]) -> SparseTensor {
    let (mut edges, mut nodes) = (Vec::new(), 0);
    for &count in petals {
        let petal = |k: usize| {
            [nodes]
                .into_iter()
                .chain((1..order).map(|i| nodes + k * (order - 1) + i))
                .collect::<Vec<_>>()
        };
        edges.extend((0..count).map(|k| (petal(k), 1.0)));
        nodes += 1 + count * (order - 1);
    }
    Hypergraph::new(order, nodes + 1, edges).unwrap().adjacency().unwrap()
}

#[test]
fn a_reducible_adjacency_tensor_of_any_order() {
    for order in [2, 3, 4, 5, 16] {
        let result = solved(&sunflowers(order, &[3, 500, 499]), &Kind::H, Which::Largest);
        assert_proved(&result, 500f64.powf(1.0 / order as f64), 10.0);
        assert_eq!(result.proof(), Some(Proof::Perron));
    }
}

#[test]
fn laplacians_and_m_tensors() {
    let adjacency = sunflowers(4, &[81, 16]);
    let (dim, degrees) =
        (adjacency.dim(), adjacency.vector_at(&vec![1.0; adjacency.dim()]).unwrap());
    let less_adjacency = |diagonal: &dyn Fn(usize) -> f64| {
        let others = adjacency.entries().map(|entry| (entry.index, -entry.value));
        SparseTensor::from_entries(
            4,
            dim,
            others.chain((0..dim).map(|i| (vec![i; 4], diagonal(i)))),
        )
        .unwrap()
    };
    assert_proved(&solved(&less_adjacency(&|i| degrees[i]), &Kind::H, Which::Smallest), 0.0, 81.0);
    for (shift, verdict) in [(3.5, true), (2.5, false)] {
        let result = solved(&less_adjacency(&|_| shift), &Kind::H, Which::Smallest);
        assert_proved(&result, shift - 3.0, 10.0);
        assert_eq!(result.positive_definite, Some(verdict));
    }
}

#[test]
fn a_diagonal_b_that_is_not_packed() {
    let a = sunflowers(4, &[256]);
    // Weighting the centre by 16 is scaling its variable, and so the form, by 1/2.
    let b = DiagonalTensor::new(4, (0..a.dim()).map(|i| if i == 0 { 16.0 } else { 1.0 }).collect())
        .unwrap();
    assert_proved(&extreme(&a, Constraint::B(&b), &Options::new()).unwrap(), 2.0, 2.0);
}

#[test]
fn odd_order_needs_one_sign() {
    let result = extreme(&beig_gen::kolda_mayo_cubic(), &Kind::H, &Options::new());
    assert!(matches!(result, Err(Error::OddOrderForH { order: 3, .. })));
}
