//! The adjacency tensor of mixed edges, against its definition and against exact integers.

use std::collections::BTreeSet;

use num_bigint::BigUint;
use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use symtensor::*;

use crate::properties::{assert_matches_dense, dense_from};

mod properties {
    use super::*;

    proptest! {
        #[test]
        fn matches_the_dense_tensor(edges in vec((btree_set(0..6usize, 2..=5), 0.1..3.0), 1..24), seed: u64) {
            let graph = MixedHypergraph::new(6, edges.iter().map(|(nodes, w)| (Vec::from_iter(nodes.clone()), *w))).unwrap();
            let mut dense = vec![0.0; 6usize.pow(graph.order() as u32)];
            for (nodes, weight) in &edges {
                let covers = dense_from(graph.order(), 6, |index| f64::from(BTreeSet::from_iter(index.iter().copied()) == *nodes));
                let entry = weight * nodes.len() as f64 / covers.iter().sum::<f64>();
                dense.iter_mut().zip(covers).for_each(|(sum, cover)| *sum += cover * entry);
            }
            assert_matches_dense(&graph, &dense, seed, 1);
        }
    }
}

/// The sum of Π xᵢ over the tuples of this length that use every one of the `needed` values, and
/// may use the `free` one.
fn tuples(length: usize, free: u32, needed: &[u32]) -> BigUint {
    let mut sums: Vec<BigUint> = (0..=length).map(|k| BigUint::from(free).pow(k as u32)).collect();
    for &x in needed {
        let with_x = |total: usize| {
            let (mut ways, mut sum) = (BigUint::from(1u8), BigUint::ZERO);
            for uses in 1..=total {
                ways = ways * x * (total + 1 - uses) / uses;
                sum += &ways * &sums[total - uses];
            }
            sum
        };
        sums = (0..=length).map(with_x).collect();
    }
    sums.swap_remove(length)
}

fn ratio(above: BigUint, below: BigUint) -> f64 {
    let shift = (below.bits() + 80).saturating_sub(above.bits());
    ((above << shift) / below).to_string().parse::<f64>().unwrap()
        * 0.5f64.powi(shift as i32 / 2)
        * 0.5f64.powi(shift.div_ceil(2) as i32)
}

#[test]
fn large_edges_keep_their_digits() {
    for (order, size) in
        [(60, 2), (60, 3), (60, 35), (60, 59), (60, 60), (128, 2), (128, 60), (128, 127)]
    {
        let edges = [Vec::from_iter(0..size), Vec::from_iter(size..size + order)];
        let graph = MixedHypergraph::new(size + order, edges.map(|nodes| (nodes, 1.0))).unwrap();
        // In units of 1/256, which takes the results at order 128 down to 1e-240.
        let whole: Vec<u32> = (0..size + order).map(|i| 2 + (i as u32 * 7) % 5).collect();
        let image = graph
            .vector_at(&whole.iter().map(|&x| f64::from(x) / 256.0).collect::<Vec<_>>())
            .unwrap();
        let count = tuples(order, 0, &vec![1; size]);
        for v in [0, size / 2, size - 1] {
            let others = [&whole[..v], &whole[v + 1..size]].concat();
            let exact = ratio(
                tuples(order - 1, whole[v], &others) * size,
                count.clone() << (8 * (order - 1)),
            );
            assert!(
                (image[v] / exact - 1.0).abs() < 1e-12,
                "({order}, {size}): {} and {exact}",
                image[v]
            );
        }
    }
}

#[test]
fn components_keep_the_order() {
    let graph =
        MixedHypergraph::new(7, [(vec![5, 1], 2.0), (vec![0, 2, 6], 1.0), (vec![1, 5], 1.0)])
            .unwrap();
    let parts = graph.components();
    assert_eq!((&parts[0].0[..], &parts[1].0[..]), (&[0, 2, 6][..], &[1, 5][..]));
    assert_eq!((parts[1].1.order(), parts[1].1.vector_at(&[1.0; 2]).unwrap()), (3, vec![3.0; 2]));
    assert_eq!(MixedHypergraph::new(200, [(Vec::from_iter(0..129), 1.0)]), Err(Error::Order(129)));
}
