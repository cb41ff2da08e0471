//! Forms that keep their values when variables change sign.

use beig_global::{Kind, Options, PackedTensor, Proof, extreme};

#[test]
fn a_form_in_the_squares_of_many_variables_is_proved() {
    // With x = y², the form is Σ xᵢ² - 3 Σ xᵢ xⱼ over i < j. On the simplex its least value is at the centre.
    let n = 24;
    let entry = |i: &[usize]| match (i[0] == i[1] && i[2] == i[3], i[0] == i[3]) {
        (true, true) => 1.0,
        (true, false) => -0.5,
        _ => 0.0,
    };
    let a = PackedTensor::from_fn(4, n, entry).unwrap();
    let least = extreme(&a, &Kind::Z, &Options::new().which(beig_global::Which::Smallest)).unwrap();
    assert!(least.proved && least.proof() == Some(Proof::SumOfSquares), "{least}");
    assert!((least.value - (2.5 / n as f64 - 1.5)).abs() < 1e-12);
}
