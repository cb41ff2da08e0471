//! A certificate of each proof, and of each form of a sum of squares, from `beig extreme`.

use std::fs;

use beig_global::{Certificate, Kind, Proof, Rejection, Which};
use serde_json::Value;
use symtensor::{PackedTensor, SymmetricTensor};

use crate::{stored, tensor};

struct Case {
    name: &'static str,
    a: PackedTensor,
    kind: Kind,
    which: Which,
    proof: Proof,
    json: Value,
    certificate: Certificate,
}

fn cases() -> [Case; 8] {
    use Proof::{Perron, SumOfSquares, Zero};
    use Which::{Largest, Smallest};

    let d = Kind::D(tensor("d.txt").to_dense().unwrap());
    [
        ("direct-z.json", "quartic.txt", Kind::Z, Largest, SumOfSquares),
        ("direct-h.json", "quartic.txt", Kind::H, Smallest, SumOfSquares),
        ("direct-d.json", "quartic.txt", d, Largest, SumOfSquares),
        ("lifted.json", "cubic.txt", Kind::Z, Largest, SumOfSquares),
        ("powers.json", "d.txt", Kind::B(tensor("b.txt")), Smallest, SumOfSquares),
        ("multiplier.json", "motzkin.txt", Kind::Z, Smallest, SumOfSquares),
        ("perron.json", "nonnegative.txt", Kind::H, Largest, Perron),
        ("zero.json", "zero.txt", Kind::Z, Largest, Zero),
    ]
    .map(|(name, a, kind, which, proof)| {
        let text = fs::read_to_string(stored(name)).unwrap();
        let json = serde_json::from_str(&text).unwrap();
        let certificate = serde_json::from_str(&text).expect(name);
        Case { name, a: tensor(a), kind, which, proof, json, certificate }
    })
}

#[test]
fn each_proves_its_bound() {
    for Case { name, a, kind, which, proof, json, certificate } in cases() {
        assert_eq!((certificate.which(), certificate.proof()), (which, proof), "{name}");
        assert_eq!(json["bound"], certificate.bound(), "{name}");
        assert_eq!(certificate.check(&a, &kind), Ok(()), "{name}");
    }
}

#[test]
fn each_fails_for_a_tensor_that_passes_its_bound() {
    for Case { name, mut a, kind, which, certificate, .. } in cases() {
        // The last unit vector is feasible in every case, so the last entry is a value of A xᵐ.
        let last = vec![a.dim() - 1; a.order()];
        let outward = if which == Which::Largest { 1.0 } else { -1.0 };
        a.set(&last, certificate.bound() + outward).unwrap();
        assert_eq!(certificate.check(&a, &kind), Err(Rejection::Fails), "{name}");
    }
}

#[test]
fn each_is_written_back_with_its_keys() {
    for Case { name, json, certificate, .. } in cases() {
        let today = serde_json::to_value(&certificate).unwrap();
        for (key, released) in json.as_object().unwrap() {
            assert_eq!(today.get(key), Some(released), "{key} of {name}");
        }
    }
}
