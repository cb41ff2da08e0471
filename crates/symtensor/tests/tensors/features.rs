//! The optional features.

#[cfg(feature = "serde")]
#[test]
fn stored_tensors_come_back_from_json_and_are_checked() {
    use serde_json::{from_str, to_string};
    use symtensor::{CpTensor, DiagonalTensor, PackedTensor, SparseTensor, TuckerTensor};

    let text = r#"{"version":1,"order":3,"dim":2,"values":[1.0,0.1,0.0,-2.0]}"#;
    let packed = PackedTensor::from_unique(3, 2, [1.0, 0.1, 0.0, -2.0]).unwrap();
    assert_eq!(
        (to_string(&packed).unwrap(), from_str(text).unwrap()),
        (text.into(), packed.clone())
    );
    let sparse = SparseTensor::from_entries(3, 9, [([8, 0, 1], 0.1)]).unwrap();
    let cp = CpTensor::new(3, 2, vec![2.0], vec![1.0, 3.0]).unwrap();
    let tucker = TuckerTensor::new(packed, 3, vec![1.0, 2.0, 3.0, 4.0, 5.0, 6.0]).unwrap();
    let all = (sparse, cp, tucker, DiagonalTensor::new(4, vec![1.0, 2.0]).unwrap());
    assert_eq!(all, from_str(&to_string(&all).unwrap()).unwrap());

    for (old, new, cause) in [(":1,", ":2,", "version 2"), ("0.1,", "", "expected 4")] {
        let error = from_str::<PackedTensor>(&text.replace(old, new)).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}
