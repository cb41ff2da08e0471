//! The packed contractions on one core, beside reading the entries and a dense contraction.

use std::hint::black_box;

use beig_bench::{dense_contraction, read};
use beig_core::symtensor::{Scratch, SymmetricTensor};
use criterion::{Criterion, Throughput, criterion_group, criterion_main};

fn kernels(criterion: &mut Criterion) {
    for (order, dim) in [(3, 200), (4, 50), (4, 80), (4, 200), (6, 15), (8, 8)] {
        let a = beig_gen::sine(order, dim).unwrap();
        let values: Vec<f64> = a.values().collect();
        let x: Vec<f64> = (0..dim).map(|i| (i as f64).cos()).collect();
        let (mut out, scratch) = (vec![0.0; 8 * dim * dim], &mut Scratch::new());
        let mut group = criterion.benchmark_group(format!("order {order}, dimension {dim}"));
        group.throughput(Throughput::Elements(values.len() as u64)).sample_size(20);
        group.bench_function("read", |b| b.iter(|| read(black_box(&values))));
        group.bench_function("vector", |b| {
            b.iter(|| a.contract_vector(&x, &mut out[..dim], scratch))
        });
        group.bench_function("matrix", |b| {
            b.iter(|| a.contract_matrix(&x, &mut out[..dim * dim], scratch))
        });
        let mut outs: Vec<&mut [f64]> = out.chunks_mut(dim).take(8).collect();
        group.bench_function("8 vectors", |b| {
            b.iter(|| a.contract_vector_batch(&[&x[..]; 8], &mut outs, scratch))
        });
        if order > 4 {
            let dense = a.to_dense().unwrap();
            group.bench_function("dense vector", |b| b.iter(|| dense_contraction(&dense, &x)));
        }
    }
}

criterion_group!(benches, kernels);
criterion_main!(benches);
