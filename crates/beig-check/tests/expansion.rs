//! The solvers use the checker's expansion of F and G, so a fault in it would mislead both. Here it
//! is held against the formulas of the manual, evaluated on dense arrays.

use beig_check::symtensor::{PackedTensor, SymmetricTensor};
use beig_check::{Claim, End, Form, height_at};
use beig_gen::random_uniform;
use proptest::prelude::*;

/// A xᵐ, by contracting one axis of the dense array at a time.
fn dense_form(a: &PackedTensor, x: &[f64]) -> f64 {
    let along = |row: &[f64]| row.iter().zip(x).map(|(entry, x)| entry * x).sum();
    (0..a.order())
        .fold(a.to_dense().unwrap(), |array, _| array.chunks(x.len()).map(along).collect())[0]
}

/// F and G at u.
fn by_the_manual(
    claim: &Claim,
    a: &PackedTensor,
    b: &PackedTensor,
    end: End,
    u: &[f64],
) -> [f64; 2] {
    let times_u = |row: &Vec<f64>| row.iter().zip(u).map(|(entry, u)| entry * u).sum();
    let x: Vec<f64> =
        claim.transform.as_ref().map_or(u.to_vec(), |rows| rows.iter().map(times_u).collect());
    let (x, t) = (&x[..a.dim()], x[x.len() - 1]);
    let (f, g) = (end.sign() * claim.unit * dense_form(a, x), dense_form(b, x));
    let (m, b_order) = (a.order() as i32, b.order() as i32);
    let plain = match claim.form {
        Form::Direct => [f, g.powi(m / b_order)],
        Form::Lifted => {
            let k = (m..).find(|k| k % b_order == 0).unwrap();
            let mean = (f64::from(m) * g + f64::from(k - m) * t.powi(b_order)) / f64::from(k);
            [t.powi(k - m) * f, mean.powi(k / b_order)]
        }
        _ => {
            let k = (m..).find(|k| k % m == 0 && k % b_order == 0).unwrap();
            [-(-f).powi(k / m), g.powi(k / b_order)]
        }
    };
    plain.map(|value| value * u.iter().map(|u| u * u).sum::<f64>().powi(claim.multiplier as i32))
}

mod properties {
    use super::*;

    proptest! {
        #[test]
        fn the_pencil_is_that_of_the_manual(
            (order, half, dim) in (2usize..=6, 1usize..=2, 1usize..=3),
            (takes_powers, is_transformed, is_largest) in any::<(bool, bool, bool)>(),
            multiplier in 0usize..=2,
            numbers in proptest::collection::vec(-1.0..1.0f64, 20),
            seed: u64,
        ) {
            let (a, b) = (random_uniform(order, dim, seed)?, random_uniform(2 * half, dim, !seed)?);
            let form = match order % b.order() {
                0 => Form::Direct,
                _ if takes_powers && order % 2 == 0 => Form::Powers,
                _ => Form::Lifted,
            };
            let variables = form.variables(dim);
            let row = |i| (0..variables).map(|j| if j < i { 0.0 } else { numbers[4 * i + j] }).collect();
            let transform = is_transformed.then(|| (0..variables).map(row).collect());
            let claim = Claim::new(form, 0.7, transform, multiplier);
            let (end, u) = (if is_largest { End::Largest } else { End::Smallest }, &numbers[16..][..variables]);

            let pencil = claim.pencil(&a, &b, end).unwrap();
            let monomials = pencil.monomials().list(claim.degree((order, b.order())));
            for (polynomial, expected) in pencil.rounded().iter().zip(by_the_manual(&claim, &a, &b, end, u)) {
                let term = |(monomial, &c): (&Vec<usize>, &f64)| monomial.iter().fold(c, |term, &i| term * u[i]);
                let terms: Vec<f64> = monomials.iter().zip(&polynomial.coefficients).map(term).collect();
                let size: f64 = terms.iter().map(|term| term.abs()).sum();
                prop_assert!((terms.iter().sum::<f64>() - expected).abs() <= 1e-11 * size + 1e-20);
            }
        }

        #[test]
        fn a_height_is_enclosed(order in 2usize..=5, half in 1usize..=2, x in [0.1..3.0, -3.0..3.0f64], seed: u64) {
            let (a, b) = (random_uniform(order, 2, seed)?, beig_gen::diagonally_dominant(2 * half, 2, seed)?);
            let expected = -dense_form(&a, &x) / dense_form(&b, &x).powf(order as f64 / b.order() as f64);
            let height = height_at(&a, &b, End::Smallest, &x).unwrap();
            let (low, high) = (height.enclosure.low, height.enclosure.high);
            prop_assert!(low <= expected && expected <= high && high - low < 1e-12 * height.term_sizes);
        }
    }
}
