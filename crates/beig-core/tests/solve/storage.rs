//! One set of cases through every storage form, lane count and thread count.

use beig_core::symtensor::{CpTensor, Scratch, SparseTensor};
use beig_core::*;

/// Σ wᵢ xᵢᵐ, with only the required methods.
struct Minimal(usize, Vec<f64>);

impl SymmetricTensor for Minimal {
    fn order(&self) -> usize {
        self.0
    }
    fn dim(&self) -> usize {
        self.1.len()
    }
    fn contract_vector(&self, x: &[f64], out: &mut [f64], _: &mut Scratch) {
        (0..x.len()).for_each(|i| out[i] = self.1[i] * x[i].powi(self.0 as i32 - 1));
    }
}

fn forms(order: usize, diagonal: &[f64]) -> [(&'static str, Box<dyn SymmetricTensor>); 4] {
    let dim = diagonal.len();
    let entries = diagonal.iter().enumerate().map(|(i, &value)| (vec![i; order], value));
    let sparse = SparseTensor::from_entries(order, dim, entries).unwrap();
    let axes = (0..dim * dim).map(|at| f64::from(at / dim == at % dim)).collect();
    [
        ("packed", Box::new(sparse.to_packed().unwrap())),
        ("sparse", Box::new(sparse)),
        ("CP", Box::new(CpTensor::new(order, dim, diagonal.to_vec(), axes).unwrap())),
        ("minimal", Box::new(Minimal(order, diagonal.to_vec()))),
    ]
}

#[test]
fn the_storage_form_does_not_change_the_answer() {
    let near_tie = |second: f64, dim: usize| [vec![1.0, second], vec![0.5; dim - 2]].concat();
    let spread = |dim: usize| {
        (0..dim).map(|i| if i < 2 { 1.0 - 1e-6 * i as f64 } else { i as f64 / 200.0 }).collect()
    };
    let negative = |dim: usize| (0..dim).map(|i| -(i.min(1) as f64)).collect();
    let cases: [(usize, Vec<f64>, f64, PairType); 7] = [
        (2, near_tie(0.999999, 32), 1.0, PairType::Maximum),
        (2, near_tie(0.999999, 33), 1.0, PairType::Maximum),
        (2, spread(80), 1.0, PairType::Maximum),
        (2, near_tie(1.0, 33), 1.0, PairType::Degenerate),
        (3, vec![1.0; 34], 1.0, PairType::Maximum),
        (4, vec![1.0; 33], 1.0, PairType::Maximum),
        (4, negative(33), 0.0, PairType::Degenerate),
    ];
    for (case, (order, diagonal, value, pair_type)) in cases.into_iter().enumerate() {
        for (name, a) in forms(order, &diagonal) {
            let problem = Problem::z(&a).unwrap();
            for starts in [7, 8, 32] {
                let [one, three] = [1, 3].map(|threads| {
                    problem.solve(&Options::new().starts(starts).threads(threads)).unwrap()
                });
                let (best, label) = (&one.eigenpairs[0], format!("case {case}, {name}, {starts}"));
                assert_eq!(one, three, "{label}");
                assert_eq!(
                    (best.pair_type, one.converged_starts()),
                    (pair_type, starts),
                    "{label}"
                );
                assert!((best.value - value).abs() < 1e-10, "{label}: {best}");
                assert!(order > 2 || best.occurrences == starts, "{label}: {one}");
            }
        }
    }
}
