//! Whole spectra against closed forms, counts from theory, topology and the local solvers.

mod embedding;
mod ends;
mod graded;
mod properties;
mod stretched;

use beig_core::{Control, SymmetricTensor};
use beig_gen::*;
use beig_homotopy::*;

fn all(a: &PackedTensor, kind: &Kind) -> Spectrum {
    all_eigenpairs(a, kind, &Options::new()).unwrap()
}

fn values(spectrum: &Spectrum) -> Vec<f64> {
    spectrum.eigenpairs.iter().map(|pair| pair.value).collect()
}

#[track_caller]
fn assert_values(spectrum: &Spectrum, expected: &[f64], tolerance: f64) {
    let found = values(spectrum);
    let close = found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(close && found.len() == expected.len(), "found {found:?}, expected {expected:?}");
}

/// A x^(m-1) from the dense array, at a complex point.
fn naive(a: &PackedTensor, x: &[Complex64]) -> Vec<Complex64> {
    let dense = a.to_dense().unwrap().iter().map(Complex64::from).collect();
    (1..a.order()).fold(dense, |array: Vec<Complex64>, _| {
        array.chunks(x.len()).map(|row| row.iter().zip(x).map(|(a, x)| a * x).sum()).collect()
    })
}

#[test]
fn the_spectrum_of_example_2() {
    // From an independent homotopy code.
    let known =
        [0.8893, 0.8169, 0.5105, 0.3633, 0.2682, 0.2628, 0.2433, 0.1735, -0.0451, -0.5629, -1.0954];
    let spectrum = all(&kofidis_regalia(), &Kind::Z);
    assert_values(&spectrum, &known, 5e-5);
    let count = |wanted| spectrum.eigenpairs.iter().filter(|pair| pair.pair_type == wanted).count();
    assert_eq!([PairType::Maximum, PairType::Saddle, PairType::Minimum].map(count), [3, 5, 3]);
    assert_eq!(spectrum.extremes.unwrap().positive_definite, Some(false));
    let ends = [spectrum.largest(), spectrum.smallest()].map(Option::unwrap);
    assert!((ends[0] - known[0]).abs() < 5e-5 && (ends[1] - known[10]).abs() < 5e-5);
    assert_eq!(spectrum.positive_definite(), Some(false));
}

#[test]
fn complex_pairs_satisfy_the_equations() {
    let (a, b) = (
        random_uniform(5, 3, 1).unwrap().scaled(1e3).unwrap(),
        diagonally_dominant(4, 3, 1).unwrap(),
    );
    let spectrum = all(&a, &Kind::B(b.clone()));
    assert!(!spectrum.complex.is_empty());
    for ComplexEigenpair { value, vector, .. } in spectrum.complex {
        let (ax, bx) = (naive(&a, &vector), naive(&b, &vector));
        assert!(ax.iter().zip(&bx).all(|(a, b)| (a - value * b).norm() < 1e-9 * (1e3 + a.norm())));
        assert!(
            (bx.iter().zip(&vector).map(|(b, x)| b * x).sum::<Complex64>() - 1.0).norm() < 1e-9
        );
    }
}

#[test]
fn reported_residuals_match_a_dense_contraction() {
    let length = |v: &[Complex64]| v.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt();
    let a = random_uniform(4, 4, 2).unwrap().scaled(1e6).unwrap();
    let gap = |value: Complex64, x: &[Complex64]| {
        length(&naive(&a, x).iter().zip(x).map(|(image, x)| image - value * x).collect::<Vec<_>>())
    };
    let (spectrum, size) = (all(&a, &Kind::Z), a.norm() / 2.0);
    let real = spectrum.eigenpairs.iter().map(|pair| {
        let x: Vec<_> = pair.vector.iter().map(Complex64::from).collect();
        // A typical ‖A u³‖ on the unit sphere is about ‖A‖ / n^(3/2).
        (pair.residual, gap(pair.value.into(), &x) / pair.value.abs().max(a.norm() / 8.0))
    });
    let complex = spectrum.complex.iter().map(|pair| {
        let x = length(&pair.vector);
        (pair.residual, gap(pair.value, &pair.vector) / (size * x.powi(3) + pair.value.norm() * x))
    });
    for residuals in [real.collect::<Vec<_>>(), complex.collect()] {
        // The reported and the recomputed residual are both rounding errors, so they agree closely
        // only when summed over the pairs.
        assert!(residuals.iter().all(|&(reported, found)| reported.max(found) < 1e-14));
        let (reported, found) = residuals.iter().fold((0.0, 0.0), |s, r| (s.0 + r.0, s.1 + r.1));
        assert!((0.1..10.0).contains(&(reported / found)), "{reported:e} for {found:e}");
    }
}

#[test]
fn a_diagonal_tensor_has_its_closed_form() {
    let a =
        PackedTensor::from_polynomial(4, 3, [([4, 0, 0], 1.0), ([0, 4, 0], 2.0), ([0, 0, 4], 3.0)])
            .unwrap();
    // Each set of nonzero components gives λ = 1 / Σ (1 / wᵢ) over the set, for every choice of signs.
    let mut expected = vec![3.0, 2.0, 1.2, 1.2, 1.0, 0.75, 0.75, 2.0 / 3.0, 2.0 / 3.0];
    expected.extend([6.0 / 11.0; 4]);
    assert_values(&all(&a, &Kind::Z), &expected, 1e-13);
    let h = all(&a, &Kind::H);
    assert_values(&h, &[3.0, 2.0, 1.0], 1e-11);
    assert_eq!((h.incomplete, h.extremes), (Some(Incomplete::Singular), None));
}

#[test]
fn tensors_that_are_not_generic() {
    let harmonic = alternating_harmonic(3, 5).unwrap().to_packed().unwrap();
    let rank_one = PackedTensor::from_fn(4, 4, |_| 1.0).unwrap();
    let sphere =
        PackedTensor::from_polynomial(4, 2, [([4, 0], 1.0), ([2, 2], 2.0), ([0, 4], 1.0)]).unwrap();
    // The sine form is Im (Σ eⁱᵏ xₖ)⁴; its values are the extremes on a fine grid over that plane.
    let cases: [(PackedTensor, &[f64]); 5] = [
        (harmonic, &[9.9779, 4.2876, 0.0]),
        (rank_one, &[16.0, 0.0]),
        (sphere, &[1.0]),
        (PackedTensor::zeros(3, 3).unwrap(), &[0.0]),
        (sine(4, 5).unwrap(), &[7.2595, 4.6408, 0.0, -3.9204, -8.8463]),
    ];
    for (a, expected) in cases {
        for (seed, scale) in [(0, 1.0), (1, 1e-9), (2, 1e9)] {
            let spectrum =
                all_eigenpairs(&a.scaled(scale).unwrap(), &Kind::Z, &Options::new().seed(seed))
                    .unwrap();
            assert_values(
                &spectrum,
                &expected.iter().map(|v| v * scale).collect::<Vec<_>>(),
                1e-4 * scale,
            );
            assert_eq!(spectrum.incomplete, Some(Incomplete::Singular));
            assert_eq!(
                spectrum
                    .eigenpairs
                    .iter()
                    .filter(|pair| pair.pair_type == PairType::Degenerate)
                    .count(),
                1
            );
        }
    }
}

#[test]
fn the_square_of_a_quadratic_form_is_solved_as_d() {
    let square = [([4, 0], 1.0), ([2, 2], 4.0), ([0, 4], 4.0)];
    let (a, b) =
        (random_uniform(4, 2, 3).unwrap(), PackedTensor::from_polynomial(4, 2, square).unwrap());
    let spectrum = all(&a, &Kind::B(b));
    assert!(spectrum.is_complete());
    assert_values(&spectrum, &values(&all(&a, &Kind::D(vec![1.0, 0.0, 0.0, 2.0]))), 1e-12);
}

#[test]
fn limits_threads_and_stopping() {
    let message = all_eigenpairs(&PackedTensor::zeros(4, 12).unwrap(), &Kind::Z, &Options::new())
        .unwrap_err();
    assert_eq!(
        message.to_string(),
        "this problem has 265720 paths to follow, and the limit is 100000"
    );
    let a = random_uniform(4, 5, 1).unwrap();
    let [one, three] =
        [1, 3].map(|threads| all_eigenpairs(&a, &Kind::Z, &Options::new().threads(threads)));
    assert_eq!(one, three);
    let stop =
        |progress: Progress| if progress.done < 20 { Control::Continue } else { Control::StopAll };
    let cut = all_eigenpairs_observed(&a, &Kind::Z, &Options::new(), &stop).unwrap();
    assert!(cut.incomplete == Some(Incomplete::Stopped) && (20..100).contains(&cut.found));
}

#[test]
fn a_variables_unit_changes_neither_values_nor_types() {
    let (a, plain) = (kofidis_regalia(), all(&kofidis_regalia(), &Kind::Z));
    let types = |spectrum: &Spectrum| {
        spectrum.eigenpairs.iter().map(|pair| pair.pair_type).collect::<Vec<_>>()
    };
    for unit in [1e-5, 1e2, 1e4] {
        let entry = |index: &[usize]| {
            index
                .iter()
                .fold(a.get(index).unwrap(), |value, &i| if i == 2 { value * unit } else { value })
        };
        let d = vec![1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, unit * unit];
        let spectrum = all(&PackedTensor::from_fn(4, 3, entry).unwrap(), &Kind::D(d));
        assert_values(&spectrum, &values(&plain), 1e-9);
        assert!(spectrum.is_complete() && types(&spectrum) == types(&plain));
    }
}

#[test]
fn one_huge_entry_adds_no_false_eigenvalue() {
    let matrix =
        PackedTensor::from_fn(2, 4, |i| f64::from(i[0] == i[1]) * [-1e10, 1.0, 2.0, 3.0][i[0]])
            .unwrap();
    assert_values(&all(&matrix, &Kind::Z), &[3.0, 2.0, 1.0, -1e10], 1e-5);
    let mut spiked = kofidis_regalia();
    spiked.set(&[2; 4], -1e12).unwrap();
    let pairs = all(&spiked, &Kind::Z).eigenpairs;
    // The spike's own eigenvalue differs from it by the size of the other entries at most.
    assert!((pairs.last().unwrap().value + 1e12).abs() < 1.0);
    for RealEigenpair { value, vector, .. } in pairs {
        let image = spiked.vector_at(&vector).unwrap();
        assert!(image.iter().zip(vector).all(|(y, x)| (y - value * x).abs() < 1e-6 * value.abs()));
    }
}

/// The tensor of x ↦ A (Mx)ᵐ, for the columns of M, from the dense array.
fn composed(a: &PackedTensor, columns: &[f64]) -> PackedTensor {
    let (dim, dense) = (a.dim(), a.to_dense().unwrap());
    let contract = |array: Vec<f64>, &i: &usize| {
        let along = |fibre: &[f64]| fibre.iter().zip(&columns[i * dim..]).map(|(a, m)| a * m).sum();
        array.chunks(dim).map(along).collect()
    };
    PackedTensor::from_fn(a.order(), dim, |index| index.iter().fold(dense.clone(), contract)[0])
        .unwrap()
}

fn rotation(dim: usize, seed: u64) -> Vec<f64> {
    orthogonally_decomposable(2, dim, seed).unwrap().factors().to_vec()
}

#[test]
fn a_stack_finds_the_ends_of_complete_spectra() {
    let item = |i: usize| {
        let mut d = beig_gen::random_positive_definite(3, i as u64)?;
        d.iter_mut().step_by(4).for_each(|entry| *entry -= 0.1 - [1.0, 0.1, 1e-3, 1e-6][i % 4]);
        Ok::<_, beig_core::Error>((beig_gen::random_uniform(4, 3, i as u64)?, Kind::D(d)))
    };
    let [largest, smallest] =
        [beig_core::Which::Largest, beig_core::Which::Smallest].map(|which| {
            beig_core::solve_stack(2000, &beig_core::Options::new().which(which), item).unwrap()
        });
    for (i, found) in largest.into_iter().zip(smallest).enumerate() {
        let (a, kind) = item(i).unwrap();
        let ends = all_eigenpairs(&a, &kind, &Options::new()).unwrap().extremes.unwrap();
        for (found, exact) in [(found.0, ends.largest), (found.1, ends.smallest)] {
            assert!((found.unwrap().value / exact - 1.0).abs() < 1e-8, "item {i}");
        }
    }
}
