//! Counts, topology, invariance and known answers, on random problems.

use beig_core::{Problem, SymmetricTensor, Which};
use beig_gen::strategies::{ProblemKind, TestProblem, known_answer};
use proptest::prelude::*;

use crate::*;

fn kind_of(case: &TestProblem) -> Kind {
    match case.kind {
        ProblemKind::Z => Kind::Z,
        ProblemKind::H => Kind::H,
        ProblemKind::D => Kind::D(case.b.to_dense().unwrap()),
        _ => Kind::B(case.b.clone()),
    }
}

/// A random tensor, a B of each kind, and the order of that B. They come from seeds, because the
/// counts hold only for generic problems and a tensor with shrunk entries is not generic.
fn problems() -> impl Strategy<Value = (PackedTensor, Kind, usize)> {
    (2..=5usize, 1..=4usize, 0..5, any::<u64>()).prop_map(|(order, dim, choice, seed)| {
        let (kind, b_order) = match choice {
            0 if order % 2 == 0 => (Kind::H, order),
            1 => (Kind::D(random_positive_definite(dim, seed).unwrap()), 2),
            2 => (Kind::B(diagonally_dominant(4, dim, seed).unwrap()), 4),
            3 if dim < 4 => (Kind::B(diagonally_dominant(6, dim, seed).unwrap()), 6),
            _ => (Kind::Z, 2),
        };
        (random_uniform(order, dim, seed).unwrap(), kind, b_order)
    })
}

proptest! {
    #[test]
    fn random_tensors_reach_the_count_and_include_local_extrema((a, kind, b_order) in problems()) {
        let (m, b_order, n) = (a.order() as i64, b_order as i64, a.dim() as u32);
        let count = match m - b_order {
            0 => i64::from(n) * (m - 1).pow(n - 1),
            gap => ((m - 1).pow(n) - (b_order - 1).pow(n)) / gap,
        };
        let spectrum = all(&a, &kind);
        prop_assert!(spectrum.is_complete());
        prop_assert_eq!(spectrum.eigenpairs.len() + spectrum.complex.len(), count as usize);
        for which in [Which::Largest, Which::Smallest] {
            let options = beig_core::Options::new().which(which).starts(20);
            for local in Problem::new(&a, &kind).unwrap().solve(&options).unwrap().eigenpairs {
                let value = if m % 2 == 1 { local.value.abs() } else { local.value };
                prop_assert!(values(&spectrum).iter().any(|v| (v - value).abs() < 1e-9 * (1.0 + v.abs())));
            }
        }
    }

    #[test]
    fn morse_indices_sum_to_the_euler_characteristic((a, kind, _) in problems()) {
        let (problem, n) = (Problem::new(&a, &kind).unwrap(), a.dim());
        let mut sum = 0;
        for pair in all(&a, &kind).eigenpairs {
            for sign in [1.0, -1.0] {
                let x: Vec<f64> = pair.vector.iter().map(|x| sign * x).collect();
                // H x = 0, so adding x xᵀ leaves the sign of the determinant on the tangent space.
                let hessian = problem.at(&x).unwrap().hessian().unwrap();
                sum += determinant(n, &|i, j| hessian[i * n + j] + x[i] * x[j]).signum() as i32;
            }
        }
        prop_assert_eq!(sum, if n % 2 == 1 { 2 } else { 0 });
    }

    #[test]
    fn rotation_and_scale_leave_the_z_spectrum(order in 3..=4usize, dim in 2..=4usize, seed: u64, exponent in -12..=12i32) {
        let (a, scale) = (random_uniform(order, dim, seed).unwrap(), 10f64.powi(exponent));
        let rotation = orthogonally_decomposable(2, dim, seed).unwrap();
        let rows: Vec<&[f64]> = rotation.factors().chunks(dim).collect();
        let rotated = PackedTensor::from_fn(order, dim, |index| {
            let contract = |array: Vec<f64>, &i: &usize| {
                array.chunks(dim).map(|fibre| fibre.iter().zip(rows[i]).map(|(a, q)| a * q).sum()).collect()
            };
            scale * index.iter().fold(a.to_dense().unwrap(), contract)[0]
        });
        let expected: Vec<f64> = values(&all(&a, &Kind::Z)).iter().map(|value| value * scale).collect();
        assert_values(&all(&rotated.unwrap(), &Kind::Z), &expected, 1e-11 * scale);
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(64))]

    #[test]
    fn the_spectrum_begins_with_a_known_answer(known in known_answer(2..=4, 1..=3)) {
        let spectrum = all(&known.problem.a, &kind_of(&known.problem));
        let is_answer = |value: f64| (value - known.largest).abs() < 1e-8;
        prop_assert!(is_answer(spectrum.eigenpairs[0].value), "{:?}", values(&spectrum));
        prop_assert!(spectrum.largest().is_some_and(is_answer), "{:?}", spectrum.incomplete);
    }
}

fn determinant(size: usize, entry: &dyn Fn(usize, usize) -> f64) -> f64 {
    let term = |j: usize| {
        let minor = determinant(size - 1, &|r, c| entry(r + 1, c + usize::from(c >= j)));
        entry(0, j) * if j.is_multiple_of(2) { minor } else { -minor }
    };
    if size == 0 { 1.0 } else { (0..size).map(term).sum() }
}
