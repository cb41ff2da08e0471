//! Forms whose variables have different units, and whose terms cancel.

use beig_core::KindName;
use beig_linalg::{dot, fill_uniform};
use proptest::prelude::*;

use crate::*;

#[test]
fn a_huge_term_hides_no_small_one() {
    for (entry, kind) in
        [1.0, -1.0].into_iter().flat_map(|entry| [(entry, Kind::Z), (entry, Kind::H)])
    {
        let least = solved(&diagonal(4, &[1e24, entry]), &kind, Which::Smallest);
        assert_proved(&least, entry, 1.0);
        assert_eq!(least.positive_definite, Some(entry > 0.0));
        assert_proved(&solved(&diagonal(4, &[-1e24, entry]), &kind, Which::Largest), entry, 1.0);
    }
}

#[test]
fn a_variable_without_a_diagonal_entry_gets_a_unit_too() {
    // With s = x², the form is 1e24 s² - 1e12 s (1 - s) on the circle.
    let a = PackedTensor::from_polynomial(4, 2, [([4, 0], 1e24), ([2, 2], -1e12)]).unwrap();
    assert_proved(&solved(&a, &Kind::Z, Which::Smallest), -0.25 / (1.0 + 1e-12), 1.0);
}

#[test]
fn rounding_in_large_terms_hides_no_small_extreme_silently() {
    // 1e16 (x - y)⁴ + c z⁴.
    let form = |c: f64| {
        let entry = |index: &[usize]| match (index[0], index[3]) {
            (2, _) => c,
            (_, 2) => 0.0,
            _ => index.iter().fold(1e16, |entry, &i| if i == 0 { entry } else { -entry }),
        };
        solved(&PackedTensor::from_fn(4, 3, entry).unwrap(), &Kind::Z, Which::Smallest)
    };
    let (negative, positive) = (form(-1.0), form(1.0));
    assert!((negative.value + 1.0).abs() < 1e-6 && !negative.proved, "{negative}");
    assert!(positive.value == 0.0 && positive.warnings()[0].contains("may hide"), "{positive}");
}

#[test]
fn units_that_leave_the_range_of_floats_are_no_error() {
    let least =
        extreme(&diagonal(4, &[1e-300, 1e-310]), &Kind::Z, &Options::new().which(Which::Smallest));
    assert!(least.unwrap().bound.is_some_and(|bound| bound <= 1e-310));
}

#[test]
fn orders_that_do_not_divide() {
    // The least of 1e12 x² + 2 y² on x⁴ + y⁴ = 1 is on the second axis.
    let b = Kind::B(diagonal(4, &[1.0; 2]));
    assert_proved(&solved(&diagonal(2, &[1e12, 2.0]), &b, Which::Smallest), 2.0, 2.0);
    assert_proved(&solved(&diagonal(2, &[1e12, -2.0]), &b, Which::Smallest), -2.0, 2.0);
}

#[test]
fn the_small_end_beside_a_hilbert_matrix() {
    let hilbert = Kind::D((0..100).map(|at| 1.0 / (at / 10 + at % 10 + 1) as f64).collect());
    let identity = diagonal(2, &[1.0; 10]);
    // The reciprocal of the matrix's largest eigenvalue.
    let least = solved(&identity, &hilbert, Which::Smallest);
    assert!(least.proved && (least.value - 0.5708024272).abs() < 1e-9, "{least}");
    assert!(!least.assumes_b_definite);
    // Rounding the entries moves the other end by about 1e-3 of itself.
    assert_eq!(solved(&identity, &hilbert, Which::Largest).obstacle, Some(Obstacle::Rounding));
}

/// A quartic whose smallest eigenvalue is known.
#[derive(Debug)]
struct Planted {
    a: PackedTensor,
    kind: Kind,
    least: f64,
    /// The sum of the sizes of the terms of `a`, at the eigenvector.
    term_sizes: f64,
}

/// An entry of the form (xᵀQx)².
fn entry_of_square(q: &[f64], index: &[usize]) -> f64 {
    let at = |p: usize, r: usize| q[index[p] * q.len().isqrt() + index[r]];
    (at(0, 1) * at(2, 3) + at(0, 2) * at(1, 3) + at(0, 3) * at(1, 2)) / 3.0
}

/// The matrix `q` in variables with these units.
fn in_units(q: &[f64], units: &[f64]) -> Vec<f64> {
    (0..q.len()).map(|at| q[at] * (units[at / units.len()] * units[at % units.len()])).collect()
}

/// λ · B plus squares of quadrics that vanish at one vector. `share` is the size of the first beside
/// the rest there, so a small one makes the terms cancel.
fn planted(name: KindName, a_units: &[f64], b_units: &[f64], share: f64, seed: u64) -> Planted {
    let dim = a_units.len();
    let mut y = vec![0.0; dim];
    fill_uniform(seed, 0, &mut y);
    // Some eigenvectors leave out a variable, so that the extreme has the size of another.
    y[0] = if seed.is_multiple_of(3) { 0.0 } else { y[0] };
    let x: Vec<f64> = y.iter().zip(a_units).map(|(y, unit)| y / unit).collect();
    let quadric = |number: u64| {
        let mut m = vec![0.0; dim * dim];
        fill_uniform(seed, number + 1, &mut m);
        let at_y: f64 = m.chunks(dim).zip(&y).map(|(row, y_i)| y_i * dot(row, &y)).sum();
        let entry = |i: usize, j: usize| {
            0.5 * (m[i * dim + j] + m[j * dim + i]) - at_y * y[i] * y[j] / dot(&y, &y).powi(2)
        };
        in_units(&(0..dim * dim).map(|at| entry(at / dim, at % dim)).collect::<Vec<_>>(), a_units)
    };
    let quadrics: Vec<_> = (0..(dim * dim) as u64).map(quadric).collect();
    let d = in_units(&beig_gen::random_positive_definite(dim, seed).unwrap(), b_units);
    let general = beig_gen::diagonally_dominant(4, dim, seed).unwrap();
    let build = |entry: &dyn Fn(&[usize]) -> f64| PackedTensor::from_fn(4, dim, entry).unwrap();
    let (kind, g) = match name {
        KindName::Z => (Kind::Z, squared_quadric(&vec![1.0; dim])),
        KindName::H => (Kind::H, diagonal(4, &vec![1.0; dim])),
        KindName::D => (Kind::D(d.clone()), build(&|index| entry_of_square(&d, index))),
        _ => {
            let b = build(&|index| {
                index.iter().fold(general.get(index).unwrap(), |entry, &i| entry * b_units[i])
            });
            (Kind::B(b.clone()), b)
        }
    };
    let at_x = g.scalar_at(&x).unwrap();
    let least = share * dot(&y, &y).powi(2) / at_x;
    let squares = |index: &[usize]| quadrics.iter().map(|q| entry_of_square(q, index)).sum::<f64>();
    let a = build(&|index| least * g.get(index).unwrap() + squares(index));
    let sizes = build(&|index| a.get(index).unwrap().abs());
    let term_sizes =
        sizes.scalar_at(&x.iter().map(|x| x.abs()).collect::<Vec<_>>()).unwrap() / at_x;
    Planted { a, kind, least, term_sizes }
}

/// Units up to 1e6 apart, for A and for B, and a value that is up to `digits` digits below its terms.
fn graded(digits: f64) -> impl Strategy<Value = Planted> {
    let name = proptest::sample::select(&[KindName::Z, KindName::H, KindName::D, KindName::B]);
    let exponents = proptest::collection::vec((0.0..=6.0, 0.0..=6.0), 2..=5);
    (name, exponents, 0..3, 0.0..=digits, any::<bool>(), any::<u64>()).prop_map(
        |(name, exponents, b_choice, lost, is_negative, seed)| {
            let a_units: Vec<f64> = exponents.iter().map(|&(of_a, _)| 10f64.powf(of_a)).collect();
            let of_b = |&(of_a, own): &(f64, f64)| 10f64.powf([0.0, of_a, own][b_choice as usize]);
            let b_units: Vec<f64> = exponents.iter().map(of_b).collect();
            let share = if is_negative { -1.0 } else { 1.0 } * 0.1f64.powf(lost);
            planted(name, &a_units, &b_units, share, seed)
        },
    )
}

mod properties {
    use super::*;

    /// What computing the entries in floats may move the planted value by, beside its terms.
    const PLANTING_ERROR: f64 = 1e-12;

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(64))]

        #[test]
        fn both_ends_are_found_and_proved(case in graded(0.0), negate: bool) {
            let (end, other) = (ENDS[usize::from(!negate)], ENDS[usize::from(negate)]);
            let a = case.a.scaled(-sign(end))?;
            let result = solved(&a, &case.kind, end);
            prop_assert!(result.proved && result.converged && !result.assumes_b_definite, "{result}");
            prop_assert!((-sign(end) * result.value / case.least - 1.0).abs() < 1e-8, "{result}");
            let opposite = solved(&a, &case.kind, other);
            prop_assert!(opposite.proved, "{opposite}");
        }

        #[test]
        fn whatever_is_called_proved_is_right(case in graded(18.0)) {
            let Planted { least, term_sizes, .. } = case;
            let (result, error) = (solved(&case.a, &case.kind, Which::Smallest), PLANTING_ERROR * term_sizes);
            prop_assert!(result.bound.is_some_and(|bound| bound <= least + error), "{result}");
            prop_assert!(result.attained.is_some_and(|attained| attained >= least - error), "{result}");
            let allowed = (1e-6 * least.abs()).max(1e-8 * term_sizes);
            prop_assert!(!result.proved || (result.value - least).abs() <= allowed, "{result}");
            if least.abs() > error {
                prop_assert_ne!(result.positive_definite, Some(least < 0.0), "{}", result);
            }
        }
    }
}
