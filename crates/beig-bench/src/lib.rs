//! The experiments of Xu, Li and Li, and beig's benchmarks. In a checkout, run them with
//! `cargo xtask bench`.
//!
//! The library holds only the baselines that the kernels are measured against.
//!
//! ```
//! let dense = [1.0, 2.0, 2.0, 3.0];
//! assert_eq!(beig_bench::dense_contraction(&dense, &[1.0, 1.0]), [3.0, 5.0]);
//! assert_eq!(beig_bench::read(&dense), 8.0);
//! ```

use beig_linalg::matvec;
use pulp::{Arch, Simd, WithSimd};

/// Adds up an array with the widest SIMD available: the time to just read it.
pub fn read(values: &[f64]) -> f64 {
    struct Sum<'a>(&'a [f64]);
    impl WithSimd for Sum<'_> {
        type Output = f64;
        #[inline(always)]
        fn with_simd<S: Simd>(self, simd: S) -> f64 {
            let (before, aligned) =
                self.0.split_at(self.0.as_ptr().align_offset(64).min(self.0.len()));
            let (blocks, _) = S::as_simd_f64s(aligned).0.as_chunks::<8>();
            let mut sums = [simd.splat_f64s(0.0); 8];
            for block in blocks {
                for (sum, &register) in sums.iter_mut().zip(block) {
                    *sum = simd.add_f64s(*sum, register);
                }
            }
            let mut total = before.iter().chain(&aligned[blocks.len() * 8 * S::F64_LANES..]).sum();
            for sum in sums {
                total += simd.reduce_sum_f64s(sum);
            }
            total
        }
    }
    Arch::new().dispatch(Sum(values))
}

/// A x^(m-1) from the full array, by SIMD matrix-vector products with long rows.
///
/// # Panics
/// If the array's length is not a power of the vector's.
pub fn dense_contraction(dense: &[f64], x: &[f64]) -> Vec<f64> {
    let mut kronecker = x.to_vec();
    while kronecker.len() < 512 && kronecker.len() * x.len() < dense.len() {
        kronecker = kronecker.iter().flat_map(|k| x.iter().map(move |x| k * x)).collect();
    }
    let mut rest = vec![0.0; dense.len() / kronecker.len()];
    matvec(dense, &kronecker, &mut rest);
    if rest.len() == x.len() { rest } else { dense_contraction(&rest, x) }
}
