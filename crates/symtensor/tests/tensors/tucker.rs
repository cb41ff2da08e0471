//! Tucker storage against its definition, and the search for few directions.

use symtensor::*;

use crate::properties::random;

fn tucker(order: usize, rank: usize, dim: usize) -> TuckerTensor {
    let core =
        PackedTensor::from_unique(order, rank, random(1, 0, unique_len(order, rank).unwrap()));
    TuckerTensor::new(core.unwrap(), dim, random(2, 0, rank * dim)).unwrap()
}

#[track_caller]
fn assert_same_form(a: &dyn SymmetricTensor, b: &dyn SymmetricTensor) {
    let x = random(3, 0, a.dim());
    let (found, expected) = (a.vector_at(&x).unwrap(), b.vector_at(&x).unwrap());
    let size = expected.iter().fold(0.0, |most: f64, x| most.max(x.abs()));
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= 1e-10 * size));
}

#[test]
fn the_form_is_the_core_at_the_projected_vector() {
    for (order, rank, dim) in [(2, 3, 5), (3, 1, 4), (4, 3, 14), (5, 4, 2)] {
        let (a, x) = (tucker(order, rank, dim), random(3, 0, dim));
        let y: Vec<f64> =
            a.factors().chunks(dim).map(|u| u.iter().zip(&x).map(|(u, x)| u * x).sum()).collect();
        assert!((a.scalar_at(&x).unwrap() / a.core().scalar_at(&y).unwrap() - 1.0).abs() < 1e-11);
        check_derivatives(&a).unwrap();
        assert_same_form(&a.to_packed().unwrap(), &a);
    }
}

#[test]
fn few_directions_are_found_in_every_storage() {
    for (order, rank) in [(3, 2), (4, 6)] {
        let a = tucker(order, rank, 15);
        let in_span: Vec<f64> =
            (0..40).flat_map(|r| a.combination(&random(4, r, rank)).unwrap()).collect();
        let cp = CpTensor::new(order, 15, random(5, 0, 40), in_span).unwrap();
        for stored in [&a as &dyn SymmetricTensor, &a.to_packed().unwrap(), &cp] {
            assert!(low_rank(stored, rank - 1).is_none_or(|near| near.core().dim() < rank));
            let found = low_rank(stored, 10).unwrap();
            assert_eq!(found.core().dim(), rank);
            assert_same_form(&found.with_null_direction().unwrap(), stored);
        }
    }
    assert!(low_rank(tucker(4, 15, 15).core(), 14).is_none());
}
