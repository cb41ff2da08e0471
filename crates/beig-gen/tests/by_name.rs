//! Families chosen by name, against the functions that they stand for.

use beig_gen::*;

#[test]
fn each_name_builds_its_family() {
    let packed = |sum: Result<SumTensor, _>| sum.unwrap().to_packed().unwrap();
    let matrix = random_positive_definite(5, 7).unwrap();
    let expected = [
        ("kolda-mayo-cubic", kolda_mayo_cubic()),
        ("kofidis-regalia", kofidis_regalia()),
        ("sine", sine(4, 5).unwrap()),
        ("random-uniform", random_uniform(4, 5, 7).unwrap()),
        ("arctan", packed(arctan(4, 5))),
        ("arctan-reciprocal", packed(arctan_reciprocal(4, 5))),
        ("random-sum", packed(random_sum(4, 5, 7))),
        (
            "random-positive-definite",
            symtensor::PackedTensor::from_fn(2, 5, |i| matrix[5 * i[0] + i[1]]).unwrap(),
        ),
        ("diagonally-dominant", diagonally_dominant(4, 5, 7).unwrap()),
        (
            "orthogonally-decomposable",
            orthogonally_decomposable(4, 5, 7).unwrap().to_packed().unwrap(),
        ),
        ("alternating-harmonic", packed(alternating_harmonic(3, 5))),
    ];
    assert_eq!(Family::ALL.len(), expected.len());
    for (&family, (name, tensor)) in Family::ALL.iter().zip(expected) {
        assert_eq!((name.parse(), family.to_string()), (Ok(family), name.to_owned()));
        let built = family.build(None, None, 7).unwrap();
        let shape = (built.as_dyn().order(), built.as_dyn().dim());
        assert_eq!(shape, (family.default_order(), family.default_dim()));
        assert_eq!(built.into_packed().unwrap(), tensor);
    }
    assert_eq!("random".parse(), Ok(Family::RandomUniform));
    let message = "cosine".parse::<Family>().unwrap_err().to_string();
    assert!(message.contains("\"cosine\"") && message.contains(", sine, "), "{message}");
}

#[test]
fn a_shape_that_the_family_lacks_is_refused() {
    let refusal = |family: Family, order, dim| family.build(order, dim, 0).unwrap_err();
    assert_eq!(refusal(Family::KoldaMayoCubic, Some(4), None), FamilyError::FixedOrder(3));
    assert_eq!(refusal(Family::KofidisRegalia, None, Some(99_999)), FamilyError::FixedDim(3));
    assert_eq!(refusal(Family::RandomPositiveDefinite, Some(4), None), FamilyError::FixedOrder(2));
    assert_eq!(refusal(Family::Sine, Some(1), None), symtensor::Error::Order(1).into());
    assert_eq!(Family::KofidisRegalia.shape(Some(4), Some(3)), Ok((4, 3)));
}

#[test]
fn size_is_judged_by_what_is_stored() {
    assert!(symtensor::unique_len(12, 100).is_err());
    let built = Family::OrthogonallyDecomposable.build(Some(12), Some(100), 0).unwrap();
    assert!(matches!(built, FamilyTensor::Cp(cp) if cp.factors().len() == 100 * 100));
    assert_eq!(Family::OrthogonallyDecomposable.shape(None, Some(1000)), Ok((4, 1000)));
    for family in Family::ALL.iter().filter(|family| family.default_dim() == 5 && !family.is_sum())
    {
        let message = family.build(None, Some(100_000), 0).unwrap_err().to_string();
        assert!(message.contains("too large"), "{family}: {message}");
    }
}

#[test]
fn a_sum_that_is_too_large_to_pack_comes_with_its_factors() {
    let built = Family::ArctanReciprocal.build(Some(3), Some(100_000), 0).unwrap();
    assert_eq!(built, FamilyTensor::Tucker(arctan_reciprocal(3, 100_000).unwrap().into_tucker()));
    assert!(matches!(
        Family::ArctanReciprocal.build(Some(3), Some(10), 0),
        Ok(FamilyTensor::Packed(_))
    ));
}
