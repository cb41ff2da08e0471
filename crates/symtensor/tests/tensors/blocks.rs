//! Dense arrays that are large enough to be packed in blocks.

use proptest::prelude::*;
use symtensor::*;

use crate::properties::random;

fn both_ways(
    order: usize,
    dim: usize,
    array: &[f64],
    symmetry: Symmetry,
) -> Result<PackedTensor, Error> {
    let mut builder = DenseBuilder::new(order, dim, symmetry).unwrap();
    let streamed = array
        .chunks(1001)
        .try_for_each(|piece| builder.push(piece))
        .and_then(|()| builder.finish());
    let whole = PackedTensor::from_dense(order, dim, array, symmetry);
    assert_eq!(
        streamed.as_ref().err().map(Error::to_string),
        whole.as_ref().err().map(Error::to_string)
    );
    assert!(streamed.ok().as_ref() == whole.as_ref().ok());
    whole
}

mod properties {
    use super::*;

    proptest! {
        #[test]
        fn one_changed_entry_is_found_and_named(shape in 0..6usize, seed: u64, place: prop::sample::Index) {
            let (order, dim) = [(2, 70), (3, 17), (3, 65), (4, 9), (6, 5), (13, 2)][shape];
            let mut values = random(seed, 0, unique_len(order, dim).unwrap());
            values[0] = 1.0;
            let a = PackedTensor::from_unique(order, dim, values).unwrap();
            let (mut array, within) = (a.to_dense().unwrap(), Symmetry::CheckWithin(1e-6));
            prop_assert!(both_ways(order, dim, &array, Symmetry::CheckWithin(0.0)).unwrap() == a);

            let at = place.index(array.len());
            let index: Vec<usize> = (0..order).rev().map(|k| at / dim.pow(k as u32) % dim).collect();
            array[at] += 0.99e-6;
            prop_assert!(both_ways(order, dim, &array, within).is_ok());
            array[at] += 0.02e-6;
            match both_ways(order, dim, &array, within) {
                Err(Error::NotSymmetric { first, second, .. }) => prop_assert!(first == index || second == index),
                other => prop_assert!(other.is_ok() && multiplicity(&index) == 1.0),
            }
            for fault in [f64::NAN, f64::INFINITY] {
                array[at] = fault;
                let found = both_ways(order, dim, &array, within);
                let is_named = matches!(found, Err(Error::NotFinite { index: named, .. }) if named == index);
                prop_assert!(is_named);
            }
        }
    }
}

#[test]
fn symmetry_on_each_side_of_a_cut_is_not_enough() {
    for (order, dim) in [(3, 65), (4, 33), (6, 5)] {
        for cut in 1..order {
            let entry = |at: usize| {
                let index = (0..order).map(|k| at / usize::pow(dim, k as u32) % dim);
                index.enumerate().map(|(k, i)| if k < cut { i } else { 2 * i }).sum::<usize>()
                    as f64
            };
            let array: Vec<f64> = (0..usize::pow(dim, order as u32)).map(entry).collect();
            let found = both_ways(order, dim, &array, Symmetry::Check);
            assert!(matches!(found, Err(Error::NotSymmetric { .. })), "{order} {cut}");
        }
    }
}
