//! The released items of `beig-bench`.

fn free_items() {
    let _: fn(&[f64]) -> f64 = beig_bench::read;
    let _: fn(&[f64], &[f64]) -> Vec<f64> = beig_bench::dense_contraction;
}
