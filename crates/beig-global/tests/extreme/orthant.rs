//! The extreme over x ≥ 0.

use beig_core::SymmetricTensor;
use beig_core::symtensor::CpTensor;
use beig_global::{Error, Extreme, Kind, Obstacle, Options, PackedTensor, Which, check, extreme};
use faer::{Mat, Side};

fn least(a: &dyn SymmetricTensor, kind: &Kind) -> Extreme {
    let found = extreme(a, kind, &Options::new().which(Which::Smallest).nonnegative(true)).unwrap();
    assert!(found.vector.iter().all(|&x| x >= 0.0) && found.positive_definite.is_none());
    if let Some(certificate) = &found.certificate {
        let checked = check(a, kind, certificate);
        assert!(checked.holds() && checked.to_string().contains("over x ≥ 0"), "{checked}");
    }
    found
}

/// The least eigenvalue of any principal submatrix that has an eigenvector of one sign.
fn by_submatrices(a: &PackedTensor) -> f64 {
    let mut lowest = f64::INFINITY;
    for subset in 1..1_usize << a.dim() {
        let rows: Vec<usize> = (0..a.dim()).filter(|i| subset >> i & 1 == 1).collect();
        let part = Mat::from_fn(rows.len(), rows.len(), |i, j| a.get(&[rows[i], rows[j]]).unwrap());
        let eigen = part.self_adjoint_eigen(Side::Lower).unwrap();
        for (vector, value) in eigen.U().col_iter().zip(eigen.S().column_vector().iter()) {
            if vector.iter().all(|x| x * vector[0] > 0.0) {
                lowest = lowest.min(*value);
            }
        }
    }
    lowest
}

#[test]
fn matrices_agree_with_all_their_principal_submatrices() {
    for seed in 0..12 {
        let random = beig_gen::random_uniform(2, 1 + seed as usize, seed).unwrap();
        let shift = |i: &[usize]| (seed % 3) as f64 * if i[0] == i[1] { 1.0 } else { 0.4 };
        let a =
            PackedTensor::from_fn(2, random.dim(), |i| random.get(i).unwrap() + shift(i)).unwrap();
        let (found, expected) = (least(&a, &Kind::Z), by_submatrices(&a));
        assert!(found.proved && (found.value - expected).abs() < 1e-9, "{expected}: {found}");
        assert_eq!(found.strictly_copositive, Some(expected > 0.0));
    }
}

#[test]
fn a_zero_on_the_orthant_is_settled_exactly() {
    let horn =
        PackedTensor::from_fn(2, 5, |i| if matches!(i[1] - i[0], 1 | 4) { -1.0 } else { 1.0 });
    // The zero of (2x - y)² is at (1, 2), whose square roots are not rational. That of x y + y² is on an axis.
    let others =
        [[4.0, -2.0, 1.0], [0.0, 0.5, 1.0]].map(|entries| PackedTensor::from_unique(2, 2, entries));
    for a in others.into_iter().chain([horn]) {
        let found = least(&a.unwrap(), &Kind::Z);
        assert!(
            found.proved && found.value == 0.0 && found.strictly_copositive == Some(false),
            "{found}"
        );
    }
}

#[test]
fn odd_orders_and_graded_forms_have_their_closed_forms() {
    let cubes =
        PackedTensor::from_polynomial(3, 2, [([3, 0], 1.0), ([0, 3], 1.0), ([2, 1], 6.0)]).unwrap();
    let graded =
        PackedTensor::from_polynomial(4, 2, [([4, 0], 1e12), ([0, 4], 2.0), ([1, 3], 5.0)])
            .unwrap();
    let sum = PackedTensor::from_fn(3, 3, |i| f64::from(i[0] == i[2])).unwrap();
    for (a, kind, expected) in
        [(&cubes, Kind::H, 1.0), (&graded, Kind::H, 2.0), (&sum, Kind::Z, 3_f64.sqrt().recip())]
    {
        let found = least(a, &kind);
        assert!(found.proved && (found.value / expected - 1.0).abs() < 1e-9, "{found}");
        assert_eq!(found.strictly_copositive, Some(true));
    }
}

#[test]
fn a_certificate_over_the_orthant_proves_nothing_of_another_form() {
    let [a, lower] =
        [3.0, -3.0].map(|entry| PackedTensor::from_unique(2, 2, [1.0, entry, 2.0]).unwrap());
    let certificate = least(&a, &Kind::Z).certificate.unwrap();
    assert!(!check(&lower, &Kind::Z, &certificate).holds());
    #[cfg(feature = "serde")]
    {
        let text =
            serde_json::to_string(&certificate).unwrap().replace("\"nonnegative\":true,", "");
        assert!(!check(&a, &Kind::Z, &serde_json::from_str(&text).unwrap()).holds());
    }
}

#[test]
fn other_kinds_are_refused_and_factors_get_no_proof() {
    let a = CpTensor::new(3, 2, vec![1.0], vec![1.0, -2.0]).unwrap();
    let options = Options::new().nonnegative(true);
    assert_eq!(
        extreme(&a, &Kind::D(vec![1.0, 0.0, 0.0, 1.0]), &options),
        Err(Error::NonnegativeKind)
    );
    let found = least(&a, &Kind::Z);
    assert!((found.value + 8.0).abs() < 1e-9 && found.obstacle == Some(Obstacle::MatrixFree));
    assert_eq!(found.strictly_copositive, Some(false));
}
