//! The checker rejects a certificate that was damaged, or is for another problem.

use beig_gen::*;
use serde_json::{Value, json};

use crate::*;

fn check(certificate: &Value, a: &PackedTensor, kind: &Kind) -> Result<(), Rejection> {
    serde_json::from_value::<Certificate>(certificate.clone()).unwrap().check(a, kind)
}

#[test]
fn any_damage_is_rejected() {
    let positive = PackedTensor::from_fn(4, 3, |index| 1.0 + index[1] as f64).unwrap();
    let (d, b) =
        (Kind::D(random_positive_definite(3, 1).unwrap()), Kind::B(diagonal(4, &[1.0; 3])));
    for (a, kind, which) in [
        (kofidis_regalia(), Kind::Z, Which::Largest),
        (kolda_mayo_cubic(), d, Which::Smallest),
        (diagonal(2, &[1.0, 2.0, 3.0]), b, Which::Smallest),
        (positive, Kind::H, Which::Largest),
    ] {
        let result = solved(&a, &kind, which);
        let whole = serde_json::to_value(result.certificate.unwrap()).unwrap();
        assert_eq!(check(&whole, &a, &kind), Ok(()));
        let times = |pointer: &'static str, factor: f64| {
            (pointer, json!(whole.pointer(pointer).and_then(Value::as_f64).map(|x| x * factor)))
        };
        let damages = [
            ("/bound", json!(result.value - sign(which) * 1e-13 * result.value.abs())),
            ("/which", json!(if which == Which::Largest { "smallest" } else { "largest" })),
            ("/version", json!(3)),
            ("/attained", json!(result.bound)),
            ("/kind", json!(if kind == Kind::Z { "h" } else { "z" })),
            ("/order", json!(8)),
            ("/b_order", json!(8)),
            ("/dim", json!(4)),
            ("/eigenvector", json!([1.0, 0.5, 0.25])),
            ("/eigenvector", json!([1.0])),
            ("/eigenvector", json!([0.0, 0.0, 0.0])),
            ("/b_proof/margin", json!(0.0)),
            ("/b_proof/form", json!("lifted")),
            ("/b_proof/factor/0/0", json!(9.0)),
            ("/margin", json!(0.0)),
            ("/margin", json!(-1.0)),
            ("/multiplier", json!(1)),
            ("/multiplier", json!(usize::MAX)),
            ("/monomials/0/0", json!(9)),
            ("/factor", json!([])),
            ("/factor/1/0", json!(1e300)),
            ("/transform", json!(vec![[0.0; 4]; 4])),
            ("/vector", json!([1.0, 1.0])),
            times("/factor/2/2", 1.0 + 1e-8),
            times("/unit", -1.0),
            times("/unit", 0.0),
            times("/vector/0", 1.0 + 1e-8),
            times("/vector/0", -1.0),
        ];
        for (pointer, value) in
            damages.into_iter().filter(|(pointer, _)| whole.pointer(pointer).is_some())
        {
            let mut damaged = whole.clone();
            *damaged.pointer_mut(pointer).unwrap() = value;
            assert!(check(&damaged, &a, &kind).is_err(), "{pointer} of {}", whole["proof"]);
        }
        let beyond = 1.0 + 1e-8 * (sign(which) * result.value).signum();
        assert_eq!(check(&whole, &a.scaled(beyond).unwrap(), &kind), Err(Rejection::Fails));
        assert!(check(&whole, &random_uniform(a.order(), 2, 1).unwrap(), &Kind::Z).is_err());
    }
}

#[test]
fn b_is_proved_definite_or_said_to_be_assumed() {
    let a = kofidis_regalia();
    let of_d = solved(&a, &Kind::D(random_positive_definite(3, 1).unwrap()), Which::Largest);
    assert!(of_d.proved && !of_d.assumes_b_definite);
    for order in [4, 6] {
        let kind = Kind::B(diagonally_dominant(order, 3, 1).unwrap());
        let result = solved(&a, &kind, Which::Largest);
        assert!(result.proved && !result.assumes_b_definite && result.warnings().is_empty());
        let mut json = serde_json::to_value(result.certificate.unwrap()).unwrap();
        json.as_object_mut().unwrap().remove("b_proof").unwrap();
        let checked = beig_global::check(&a, &kind, &serde_json::from_value(json).unwrap());
        assert!(checked.holds() && checked.warnings()[0].contains("assumes"), "{checked}");
    }
}

#[test]
fn a_perron_bound_of_version_1_allows_for_entries_that_moved_by_a_float() {
    let json = json!({"version": 1, "which": "largest", "bound": 3.0, "proof": "perron", "vector": [1, 1]});
    let certificate: Certificate = serde_json::from_value(json).unwrap();
    let with = |entry: f64| beig_global::check(&diagonal(4, &[entry, 1.0]), &Kind::H, &certificate);
    let moved = with(3f64.next_up());
    assert!(moved.holds() && moved.bound > 3f64.next_up() && !with(3.0 + 1e-11).holds());
}

#[test]
fn an_even_power_does_not_hide_the_sign() {
    let (a, kind) = (diagonal(2, &[1.0, 2.0, 3.0]), Kind::B(diagonal(4, &[1.0; 3])));
    let certificate = solved(&a, &kind, Which::Smallest).certificate.unwrap();
    assert!(certificate.check(&a.scaled(-1.0).unwrap(), &kind).is_err());
}
