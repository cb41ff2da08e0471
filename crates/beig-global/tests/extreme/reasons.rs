//! The reason given for a missing proof is what stopped it.

use beig_gen::random_uniform;
use symtensor::SparseTensor;

use crate::*;

#[test]
fn few_variables_are_never_too_many() {
    let a = random_uniform(66, 2, 1).unwrap();
    assert_eq!(solved(&a, &Kind::Z, Which::Largest).obstacle, Some(Obstacle::OrderTooHigh));
}

#[test]
fn many_variables_are() {
    let a = SparseTensor::from_entries(4, 90, [([0; 4], 2.0), ([0, 1, 2, 3], -1.0)]).unwrap();
    let result = extreme(&a, &Kind::Z, &Options::new().seconds(0.1)).unwrap();
    assert_eq!(result.obstacle, Some(Obstacle::TooLarge));
}

#[test]
fn the_time_is_blamed_only_if_more_would_help() {
    let hurried =
        extreme(&random_uniform(4, 20, 1).unwrap(), &Kind::Z, &Options::new().seconds(1e-3));
    assert_eq!(hurried.unwrap().obstacle, Some(Obstacle::OutOfTime));
    // No units even out this form, whose least value is 1.
    let a = PackedTensor::from_polynomial(4, 2, [([4, 0], 1.0), ([2, 2], 1e24), ([0, 4], 1.0)])
        .unwrap();
    let result =
        extreme(&a, &Kind::Z, &Options::new().which(Which::Smallest).seconds(0.5)).unwrap();
    assert_eq!(result.obstacle, Some(Obstacle::Rounding), "{result}");
}
