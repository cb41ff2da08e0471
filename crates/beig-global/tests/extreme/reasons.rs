//! The reason given for a missing proof is what stopped it.

use beig_gen::random_uniform;
use symtensor::SparseTensor;

use crate::*;

#[test]
fn few_variables_are_never_too_many() {
    let a = random_uniform(66, 2, 1).unwrap();
    assert_eq!(solved(&a, &Kind::Z, Which::Largest).obstacle, None);
}

#[test]
fn many_variables_are() {
    let band = (3..90).map(|i| ([i - 3, i - 2, i - 1, i], (i as f64).sin()));
    let a = SparseTensor::from_entries(4, 90, band).unwrap();
    let result = extreme(&a, &Kind::Z, &Options::new().seconds(0.1)).unwrap();
    assert_eq!(result.obstacle, Some(Obstacle::TooLarge));
}

#[test]
fn a_b_that_is_too_large_to_prove_is_said_to_be_assumed() {
    let entries = (0..400).map(|i| ([i; 4], 1.0)).chain([([0, 0, 1, 1], 0.1)]);
    let b = SparseTensor::from_entries(4, 400, entries).unwrap();
    let zero = SparseTensor::from_entries(4, 400, [([0; 4], 0.0)]).unwrap();
    let result = extreme(&zero, Constraint::B(&b), &Options::new()).unwrap();
    assert!(result.proved && result.assumes_b_definite && result.warnings()[0].contains("assumes"));
}

#[test]
fn the_time_is_blamed_only_if_more_would_help() {
    let hurried =
        extreme(&random_uniform(4, 20, 1).unwrap(), &Kind::Z, &Options::new().seconds(1e-3));
    assert_eq!(hurried.unwrap().obstacle, Some(Obstacle::OutOfTime));
    // No units even out this form, and it has too many variables to be subdivided.
    let entry = |index: &[usize]| {
        if index == [0, 0, 1, 1] { 1e24 } else { f64::from(index[0] == index[3]) }
    };
    let a = PackedTensor::from_fn(4, 7, entry).unwrap();
    let result = extreme(&a, &Kind::Z, &briefly().which(Which::Smallest)).unwrap();
    assert_eq!(result.obstacle, Some(Obstacle::Rounding), "{result}");
}
