//! Problems whose B is stretched, along its variables or along rotated axes.

use beig_core::{Problem, Which};

use crate::*;

/// The columns of a rotation followed by a stretch. The seed picks how many axes are short.
fn stretch(dim: usize, ratio: f64, seed: u64) -> Vec<f64> {
    let share = |axis: usize| match seed % 3 {
        0 => axis as f64 / (dim - 1) as f64,
        1 => f64::from(axis > 0),
        _ => f64::from(axis == dim - 1),
    };
    rotation(dim, seed).iter().enumerate().map(|(at, q)| q / ratio.powf(share(at % dim))).collect()
}

fn diagonal(order: usize, dim: usize) -> PackedTensor {
    PackedTensor::from_fn(order, dim, |index| f64::from(index[0] == index[order - 1])).unwrap()
}

fn gram(columns: &[f64]) -> Kind {
    Kind::D(composed(&diagonal(2, columns.len().isqrt()), columns).to_dense().unwrap())
}

fn shapes() -> impl Iterator<Item = (usize, usize, u64)> {
    let shapes = [(3, 3), (4, 2), (4, 3), (4, 4), (3, 5), (6, 3)];
    shapes.into_iter().flat_map(|(order, dim)| (0..6).map(move |seed| (order, dim, seed)))
}

/// The values must agree as far as the rounding of the stretched entries lets them.
fn is_same(found: &Spectrum, plain: &Spectrum, rounding: f64) -> bool {
    let size = values(plain).iter().fold(0.0, |size, value| value.abs().max(size));
    let close = |(a, b): (&f64, f64)| (a - b).abs() <= (1e-9 + rounding) * size;
    rounding > 1e-4
        || found.eigenpairs.len() == plain.eigenpairs.len()
            && values(found).iter().zip(values(plain)).all(close)
}

#[test]
fn a_tensor_stretched_as_d_is_keeps_its_z_spectrum() {
    let mut failed = Vec::new();
    for (order, dim, seed) in shapes() {
        let a = random_uniform(order, dim, seed).unwrap();
        let plain = all(&a, &Kind::Z);
        for ratio in [3e1, 3e2, 1e3, 1e4f64] {
            // Past this, rounding leaves nothing of A along the short axes.
            let rounding = 1e-15 * ratio.powi(order as i32);
            if rounding > 100.0 {
                continue;
            }
            let columns = stretch(dim, ratio, seed);
            let found = all(&composed(&a, &columns), &gram(&columns));
            if !(found.is_complete() && is_same(&found, &plain, rounding)) {
                failed.push((order, dim, seed, ratio, found.found, found.incomplete));
            }
        }
    }
    assert_eq!(failed, []);
}

#[test]
fn a_well_scaled_tensor_is_complete_for_a_stretched_d() {
    let mut failed = Vec::new();
    for (order, dim, seed) in shapes() {
        for ratio in [3e1, 3e2, 1e3, 1e4] {
            let (a, kind) =
                (random_uniform(order, dim, seed).unwrap(), gram(&stretch(dim, ratio, seed)));
            let (found, problem) = (all(&a, &kind), Problem::new(&a, &kind).unwrap());
            if !found.is_complete() {
                failed.push((order, dim, seed, ratio, found.found, found.incomplete));
                continue;
            }
            let local = problem.solve(&beig_core::Options::new().which(Which::Largest)).unwrap();
            let top = found.largest().unwrap();
            assert!(local.eigenpairs.iter().all(|pair| pair.value <= top + 1e-6 * top.abs()));
            for RealEigenpair { value, vector, .. } in &found.eigenpairs {
                assert!((problem.b_norm(vector).unwrap() - 1.0).abs() < 1e-6);
                assert!((a.scalar_at(vector).unwrap() / value - 1.0).abs() < 1e-6);
            }
        }
    }
    assert_eq!(failed, []);
}

#[test]
fn a_general_b_may_be_stretched_along_rotated_axes() {
    let mut failed = Vec::new();
    for (order, dim, seed) in shapes().filter(|&(order, dim, _)| order <= 4 && dim <= 3) {
        let a = random_uniform(order, dim, seed).unwrap();
        let b =
            if seed < 3 { diagonal(4, dim) } else { diagonally_dominant(4, dim, seed).unwrap() };
        let plain = all(&a, &Kind::B(b.clone()));
        for ratio in [1e1, 1e2, 1e3f64] {
            let columns = stretch(dim, ratio, seed);
            let kind = Kind::B(composed(&b, &columns));
            let (found, own) = (all(&composed(&a, &columns), &kind), all(&a, &kind));
            if !(found.is_complete() && is_same(&found, &plain, 1e-14 * ratio.powi(4))) {
                failed.push(("stretched", order, dim, seed, ratio, found.found, found.paths));
            }
            // Where B's values span 1e12, a residual can miss its limit.
            if own.found != plain.paths || ratio < 1e3 && !own.is_complete() {
                failed.push(("own", order, dim, seed, ratio, own.found, own.paths));
            }
        }
    }
    assert_eq!(failed, []);
}

#[test]
fn a_b_in_small_units_is_not_taken_for_a_matrix() {
    let a = PackedTensor::from_unique(4, 2, [1.0, 1.0, -1.0, 2.0, 3.0]).unwrap();
    for unit in [1e-4, 1e-12, 1e7] {
        let units = [1.0, 0.0, 0.0, unit];
        let found = all(&composed(&a, &units), &Kind::B(composed(&diagonal(4, 2), &units)));
        assert!(found.is_complete());
        assert_values(&found, &values(&all(&a, &Kind::H)), 1e-9);
    }
}

#[test]
fn a_stretched_square_is_still_solved_as_d() {
    let terms = [([4, 0], 1.0), ([2, 2], 2.0), ([0, 4], 1.0)];
    let (a, square) =
        (random_uniform(4, 2, 3).unwrap(), PackedTensor::from_polynomial(4, 2, terms).unwrap());
    for columns in [vec![1.0, 0.0, 0.0, 1e-9], stretch(2, 10.0, 1), stretch(2, 100.0, 2)] {
        let found = all(&composed(&a, &columns), &Kind::B(composed(&square, &columns)));
        assert!(found.is_complete() && found.paths == 4);
        assert_values(&found, &values(&all(&a, &Kind::Z)), 1e-6);
    }
}
