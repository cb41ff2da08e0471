//! 100 starts on random tensors, on all cores.

use beig_core::{Method, Options, Problem};
use criterion::{Criterion, criterion_group, criterion_main};

fn solve(criterion: &mut Criterion) {
    for (order, dim) in [(3, 50), (4, 20), (4, 50), (6, 15), (8, 8)] {
        let a = beig_gen::random_uniform(order, dim, 0).unwrap();
        let mut group =
            criterion.benchmark_group(format!("100 starts, order {order}, dimension {dim}"));
        for method in [Method::Auto, Method::Fcg] {
            let options = Options::new().method(method);
            group
                .sample_size(10)
                .bench_function(method.to_string(), |b| b.iter(|| Problem::z(&a)?.solve(&options)));
        }
    }
}

criterion_group!(benches, solve);
criterion_main!(benches);
