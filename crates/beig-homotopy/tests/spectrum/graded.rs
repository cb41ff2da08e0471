//! Extremes that are small beside the largest eigenvalue.

use beig_core::{Kind, PackedTensor, Which};
use beig_homotopy::{Options, all_eigenpairs};

#[test]
fn a_value_with_few_digits_comes_with_a_warning() {
    // 1e13 (x - y)² + x², whose least value is within 1e-13 of a half.
    let a = PackedTensor::from_unique(2, 2, [1e13 + 1.0, -1e13, 1e13]).unwrap();
    let spectrum = all_eigenpairs(&a, &Kind::Z, &Options::new()).unwrap();
    let [low, high] = spectrum.interval(Which::Smallest).unwrap().ends();
    assert!(low < 0.5 && 0.5 < high && spectrum.warnings().concat().contains("known only as"));
}

#[test]
fn the_small_end_is_right_at_any_grading() {
    for (large, small) in
        [1e6, 1e10, 1e14, 1e24].into_iter().flat_map(|large| [(large, 1.0), (large, -1.0)])
    {
        let a = PackedTensor::from_unique(4, 2, [large, 0.0, 0.0, 0.0, small]).unwrap();
        let spectrum = all_eigenpairs(&a, &Kind::Z, &Options::new()).unwrap();
        let exact = if small > 0.0 { large / (large + 1.0) } else { small };
        let listed = spectrum.eigenpairs.last().unwrap().value;
        for found in [spectrum.smallest().unwrap(), listed] {
            assert!((found - exact).abs() < 1e-7, "{found} for {large:e} and {small}");
        }
        assert_eq!(spectrum.positive_definite(), Some(small > 0.0));
    }
}
