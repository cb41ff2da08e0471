//! `extreme` as a user calls it, against closed forms, published values and dense sampling.

#[cfg(feature = "serde")]
mod damage;
mod graded;
mod orthant;
mod perron;
mod properties;
mod reasons;
mod search;
mod signs;
mod squares;
mod structure;
mod zeros;

use beig_core::SymmetricTensor;
use beig_global::*;

const ENDS: [Which; 2] = [Which::Largest, Which::Smallest];

fn sign(which: Which) -> f64 {
    if which == Which::Largest { 1.0 } else { -1.0 }
}

/// A budget that ends a long search early, and is ample for a cheap bound. The work has its own thread,
/// since in the shared pool it would spend its time waiting for other tests.
fn briefly() -> Options {
    Options::new().seconds(2.0).threads(1)
}

/// Checks what must hold of any result: the vector gives the value, and the certificate the bound.
#[track_caller]
fn solved(a: &dyn SymmetricTensor, kind: &Kind, which: Which) -> Extreme {
    let result = extreme(a, kind, &Options::new().which(which)).unwrap();
    let terms = beig_check::form_at(a, &result.vector).map_or(0.0, |form| form.term_sizes);
    let size = terms.max(result.value.abs());
    assert!(
        (a.scalar_at(&result.vector).unwrap() - result.value).abs() <= 1e-12 * size,
        "{result}"
    );
    if let Some(certificate) = &result.certificate {
        let checked = check(a, kind, certificate);
        assert_eq!((checked.rejection, Some(checked.bound)), (None, result.bound));
        assert_eq!(checked.attained, result.attained);
        assert_eq!(checked.assumes_b_definite, result.assumes_b_definite);
    }
    result
}

/// The bound must be on the far side of the true extreme, which is known to a few roundings.
#[track_caller]
fn assert_proved(result: &Extreme, exact: f64, scale: f64) {
    assert!(result.proved && result.converged, "{result}");
    assert!((result.value - exact).abs() <= 1e-8 * scale, "{result}, not {exact}");
    let beyond = sign(result.which) * (result.bound.unwrap() - exact);
    assert!((-1e-15 * scale..=1e-6 * scale).contains(&beyond), "{result}, not {exact}");
}

/// The tensor of u ↦ A (Q u)ᵐ for a seeded orthogonal Q.
fn rotated(a: &PackedTensor, seed: u64) -> PackedTensor {
    let (order, dim) = (a.order(), a.dim());
    let basis = beig_gen::orthogonally_decomposable(2, dim, seed).unwrap();
    let mut dense = a.to_dense().unwrap();
    for _ in 0..order {
        let along = |u| dense.chunks(dim).map(move |row| symtensor::arithmetic::dot(row, u));
        dense = basis.factors().chunks(dim).flat_map(along).collect();
    }
    PackedTensor::from_dense(order, dim, &dense, symtensor::Symmetry::Symmetrize).unwrap()
}

fn diagonal(order: usize, entries: &[f64]) -> PackedTensor {
    let entry =
        |index: &[usize]| if index[0] == index[order - 1] { entries[index[0]] } else { 0.0 };
    PackedTensor::from_fn(order, entries.len(), entry).unwrap()
}

/// (Σ wᵢ xᵢ²)².
fn squared_quadric(w: &[f64]) -> PackedTensor {
    let terms = (0..w.len() * w.len()).map(|at| {
        let (i, j) = (at / w.len(), at % w.len());
        (
            (0..w.len())
                .map(|k| 2 * usize::from(k == i) + 2 * usize::from(k == j))
                .collect::<Vec<_>>(),
            w[i] * w[j],
        )
    });
    PackedTensor::from_polynomial(4, w.len(), terms).unwrap()
}
