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

#[cfg(feature = "ndarray")]
#[test]
fn arrays_of_any_layout_convert_both_ways() {
    use ndarray::{Array3, ArrayD, array, s};
    use symtensor::{CpTensor, PackedTensor, SymmetricTensor};

    let whole = Array3::from_shape_fn((6, 6, 6), |(i, j, k)| (i * j * k + i + j + k) as f64);
    let strided = whole.slice(s![..;2, ..;2, ..;2]);
    let a = PackedTensor::try_from(&strided).unwrap();
    assert_eq!(a.get(&[2, 1, 1]), Ok(24.0));
    assert_eq!(ArrayD::try_from(&a).unwrap(), strided.into_dyn());
    assert!(PackedTensor::try_from(&whole.slice(s![..2, ..4, ..1])).is_err());
    assert!(PackedTensor::try_from(&array![[1.0, 2.0], [3.0, 4.0]]).is_err());

    let cp =
        CpTensor::from_columns(3, vec![1.0, -1.0], &array![[1.0, 2.0], [3.0, 4.0], [0.0, 1.0]]);
    assert_eq!(cp.unwrap().scalar_at(&[1.0, 1.0, 1.0]), Ok(64.0 - 343.0));
}

#[cfg(all(feature = "nalgebra", feature = "faer"))]
#[test]
fn matrices_convert_both_ways() {
    use symtensor::{AsMatrix, PackedTensor};

    let a = PackedTensor::try_from(&nalgebra::Matrix2::new(1.0, 2.0, 2.0, 3.0)).unwrap();
    let matrix = faer::Mat::try_from(&a).unwrap();
    assert_eq!(matrix, faer::mat![[1.0, 2.0], [2.0, 3.0]]);
    assert_eq!(PackedTensor::try_from(&matrix.as_ref()).unwrap(), a);
    assert_eq!(nalgebra::DMatrix::try_from(&a).unwrap().as_slice(), [1.0, 2.0, 2.0, 3.0]);

    let wide = nalgebra::Matrix2x3::new(1.0, 2.0, 3.0, 4.0, 5.0, 6.0);
    assert_eq!(wide.row_by_row(), [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
    assert_eq!(wide.column_by_column(), wide.as_slice());
    assert!(PackedTensor::try_from(&wide).is_err());
    assert!(faer::Mat::try_from(&PackedTensor::zeros(3, 2).unwrap()).is_err());
}
