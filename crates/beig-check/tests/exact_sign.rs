//! Signs that floats cannot resolve.

use beig_check::exact_sign;
use symtensor::{CpTensor, PackedTensor};

#[test]
fn entries_and_rank_one_terms_give_the_sign_of_a_cube() {
    // Both are the form -(x/2 - 3y)³.
    let packed = PackedTensor::from_unique(3, 2, [-0.125, 0.75, -4.5, 27.0]).unwrap();
    let cp = CpTensor::new(3, 2, vec![-1.0], vec![0.5, -3.0]).unwrap();
    for offset in [-1, 0, 1] {
        let x = [(6 << 58) + offset, 1 << 58];
        assert_eq!([exact_sign(&packed, &x), exact_sign(&cp, &x)], [Some(0.cmp(&offset)); 2]);
    }
}
