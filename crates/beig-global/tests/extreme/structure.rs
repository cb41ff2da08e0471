//! Proofs from structure, against closed forms, the dense proof and each other.

use beig_core::{Method, Problem};
use beig_gen::*;
use beig_linalg::fill_uniform;
use proptest::prelude::*;
use symtensor::{CpTensor, SparseTensor, TuckerTensor};

use crate::*;

fn uniform(seed: u64, len: usize) -> Vec<f64> {
    let mut values = vec![0.0; len];
    fill_uniform(seed, 7, &mut values);
    values
}

fn tucker(order: usize, rank: usize, dim: usize, seed: u64) -> TuckerTensor {
    TuckerTensor::new(random_uniform(order, rank, seed).unwrap(), dim, uniform(seed, rank * dim))
        .unwrap()
}

/// The best height of many plain starts, which use no structure.
fn searched(a: &dyn SymmetricTensor, kind: &Kind, which: Which) -> f64 {
    let options = beig_core::Options::new().method(Method::Hybrid).which(which).starts(200);
    let runs = Problem::new(a, kind).unwrap().solve(&options).unwrap().runs;
    runs.iter().map(|run| sign(which) * run.value).fold(f64::MIN, f64::max)
}

/// Checks that the extreme is proved in this way, that no plain start beats it, and that the checker
/// refuses the same evidence for a bound on the near side of the value.
#[track_caller]
fn assert_proved_by(a: &dyn SymmetricTensor, kind: &Kind, which: Which, proof: Proof) -> Extreme {
    let result = solved(a, kind, which);
    assert!(result.proved && result.converged && !result.assumes_b_definite, "{result}");
    assert_eq!(result.proof(), Some(proof), "{result}");
    if a.dim() <= 100 {
        let slack = 1e-12 * result.value.abs().max(1.0);
        assert!(
            searched(a, kind, which) <= sign(which) * result.bound.unwrap() + slack,
            "{result}"
        );
    }
    #[cfg(feature = "serde")]
    {
        let mut json = serde_json::to_value(&result.certificate).unwrap();
        let read =
            |json: &serde_json::Value| serde_json::from_value::<Certificate>(json.clone()).unwrap();
        assert_eq!(read(&json).check(a, kind), Ok(()));
        json["bound"] = (result.attained.unwrap() - sign(which) * 1e-300).into();
        assert!(read(&json).check(a, kind).is_err(), "{result}");
    }
    result
}

/// Random quartic couplings along the edges of a tree, where `parent` gives each variable's parent.
fn on_tree(dim: usize, seed: u64, parent: impl Fn(usize) -> usize) -> SparseTensor {
    let (values, mut entries) = (uniform(seed, 4 * dim), Vec::new());
    for (i, values) in values.chunks(4).enumerate() {
        entries.push(([i; 4], 3.0 + values[0]));
        if i > 0 {
            let p = parent(i);
            entries.extend(
                [[p, i, i, i], [p, p, i, i], [p, p, p, i]]
                    .into_iter()
                    .zip(values[1..].iter().map(|v| 0.1 * v)),
            );
        }
    }
    SparseTensor::from_entries(4, dim, entries).unwrap()
}

/// The direct sum of these blocks, whose variables are interleaved.
fn direct_sum(blocks: &[PackedTensor], dim: usize) -> SparseTensor {
    let entries = blocks.iter().enumerate().flat_map(|(at, block)| {
        block.entries().map(move |e| {
            (e.index.iter().map(|i| at + i * blocks.len()).collect::<Vec<_>>(), e.value)
        })
    });
    SparseTensor::from_entries(blocks[0].order(), dim, entries).unwrap()
}

#[test]
fn the_papers_examples_depend_on_two_directions() {
    for (a, printed) in [
        (&sine(4, 50).unwrap() as &dyn SymmetricTensor, 632.8),
        (&sine(5, 20).unwrap(), 359.1),
        (&arctan_reciprocal(3, 100_000).unwrap(), 1.275e5),
        (&arctan_reciprocal(4, 10_000).unwrap(), 1.42e6),
    ] {
        let result = assert_proved_by(a, &Kind::Z, Which::Largest, Proof::LowRank);
        assert!((result.value / printed - 1.0).abs() < 1e-3, "{result}");
        assert_eq!(result.structure().unwrap(), "depends on 2 directions");
    }
}

#[test]
fn few_directions_in_every_storage_and_for_d() {
    for (order, rank) in [(3, 3), (3, 1), (4, 6)] {
        let a = tucker(order, rank, 14, 1);
        let in_span = (0..30).flat_map(|r| a.combination(&uniform(r, rank)).unwrap()).collect();
        let cp = CpTensor::new(order, 14, uniform(2, 30), in_span).unwrap();
        for stored in [&a as &dyn SymmetricTensor, &a.to_packed().unwrap(), &cp] {
            for kind in [Kind::Z, Kind::D(random_positive_definite(14, 1).unwrap())] {
                ENDS.into_iter()
                    .for_each(|which| drop(assert_proved_by(stored, &kind, which, Proof::LowRank)));
            }
        }
    }
}

#[test]
fn a_core_of_one_sign_leaves_zero_as_the_other_extreme() {
    let a = TuckerTensor::new(diagonal(4, &[1.0, 2.0]), 30, uniform(1, 60)).unwrap();
    for stored in [&a as &dyn SymmetricTensor, &a.to_packed().unwrap()] {
        assert_proved(
            &assert_proved_by(stored, &Kind::Z, Which::Smallest, Proof::LowRank),
            0.0,
            100.0,
        );
    }
}

#[test]
fn orthogonal_terms_are_proved_and_others_bounded() {
    for order in [3, 4] {
        let a = orthogonally_decomposable(order, 120, 1).unwrap();
        assert_proved(
            &assert_proved_by(&a, &Kind::Z, Which::Largest, Proof::RankOneTerms),
            120.0,
            120.0,
        );
    }
    let a = CpTensor::new(4, 70, vec![1.0; 90], uniform(1, 6300)).unwrap();
    let result = extreme(&a, &Kind::Z, &briefly()).unwrap();
    assert!(
        !result.proved && result.bound.unwrap() > searched(&a, &Kind::Z, Which::Largest),
        "{result}"
    );
}

#[test]
fn a_diagonal_form_has_the_harmonic_mean_for_its_minimum() {
    let a = SparseTensor::from_entries(4, 200, (0..200).map(|i| ([i; 4], (i + 1) as f64))).unwrap();
    let exact = (1..=200).map(|i| f64::from(i).recip()).sum::<f64>().recip();
    let result = assert_proved_by(&a, &Kind::Z, Which::Smallest, Proof::DirectSum);
    assert_proved(&result, exact, exact);
    assert_eq!(result.positive_definite, Some(true));
}

#[test]
fn direct_sums_take_the_best_block_and_compose() {
    for (order, kind) in [(3, Kind::Z), (4, Kind::Z), (4, Kind::H)] {
        let blocks: Vec<_> = (0..12).map(|seed| random_uniform(order, 3, seed).unwrap()).collect();
        for which in ENDS {
            let best = blocks.iter().map(|block| searched(block, &kind, which)).fold(0.0, f64::max);
            let result = assert_proved_by(&direct_sum(&blocks, 40), &kind, which, Proof::DirectSum);
            assert_proved(&result, sign(which) * best, best);
        }
    }
    let a = direct_sum(&[sine(4, 14).unwrap(), kofidis_regalia()], 28);
    let result = assert_proved_by(&a, &Kind::Z, Which::Largest, Proof::DirectSum);
    assert_eq!(
        result.structure().unwrap(),
        "splits into 2 blocks and 11 lone variables, and a block depends on 2 directions"
    );
}

#[test]
fn trees_are_proved_and_settle_definiteness_for_any_kind() {
    for a in [on_tree(300, 1, |i| i - 1), on_tree(40, 2, |i| i / 3), on_tree(30, 3, |_| 0)] {
        ENDS.into_iter()
            .for_each(|which| drop(assert_proved_by(&a, &Kind::H, which, Proof::Cliques)));
    }
    let (a, options) = (on_tree(70, 1, |i| i - 1), briefly().which(Which::Smallest));
    for kind in [Kind::Z, Kind::D(random_positive_definite(70, 1).unwrap())] {
        let result = extreme(&a, &kind, &options).unwrap();
        assert_eq!(result.positive_definite, Some(true), "{result}");
        assert!(result.bound.unwrap() <= -searched(&a, &kind, Which::Smallest));
    }
}

#[test]
fn a_wider_band_gets_a_bound() {
    let couplings = (2..60).map(|i| ([i - 2, i - 1, i, i], if i % 3 == 0 { 0.1 } else { -0.1 }));
    let a =
        SparseTensor::from_entries(4, 60, couplings.chain((0..60).map(|i| ([i; 4], 2.0)))).unwrap();
    let result = solved(&a, &Kind::H, Which::Smallest);
    assert!(
        result.positive_definite == Some(true)
            && result.bound.unwrap() <= -searched(&a, &Kind::H, Which::Smallest)
    );
}

#[test]
fn few_variables_at_a_high_order() {
    for (order, dim) in [(40, 2), (19, 3), (20, 3), (10, 4)] {
        let (a, b) =
            (random_uniform(order, dim, 1).unwrap(), diagonally_dominant(6, dim, 1).unwrap());
        let kinds =
            [Kind::Z, Kind::D(random_positive_definite(dim, 1).unwrap()), Kind::B(b), Kind::H];
        for kind in &kinds[..4 - order % 2] {
            assert_proved_by(&a, kind, Which::Largest, Proof::Bernstein);
        }
    }
    // The least value of a sum of even powers is positive, which is the other side of the curve.
    let result = assert_proved_by(
        &diagonal(10, &[1.0; 3]),
        &Kind::B(diagonal(4, &[1.0; 3])),
        Which::Smallest,
        Proof::Bernstein,
    );
    assert_proved(&result, 3f64.powf(-1.5), 1.0);
}

#[test]
fn the_second_difference_has_its_known_ends() {
    let entries = (0..150)
        .map(|i| ([i, i], 2.0))
        .chain((1..150).map(|i| ([i - 1, i], if i % 2 == 0 { 1.0 } else { -1.0 })));
    let a = SparseTensor::from_entries(2, 150, entries).unwrap();
    for which in ENDS {
        let exact = 2.0 + sign(which) * 2.0 * (std::f64::consts::PI / 151.0).cos();
        assert_proved(&assert_proved_by(&a, &Kind::Z, which, Proof::Cholesky), exact, exact);
    }
    let d = Kind::D(random_positive_definite(70, 1).unwrap());
    assert_proved_by(&random_uniform(2, 70, 1).unwrap(), &d, Which::Largest, Proof::Cholesky);
}

/// A structured tensor in 11 variables, which is enough for its structure to be sought, and its kind.
fn structured(family: usize, seed: u64) -> (PackedTensor, Kind) {
    match family {
        0 => (tucker(4, 3, 11, seed).to_packed().unwrap(), Kind::Z),
        1 => {
            let blocks = [0, 1, 2].map(|at| random_uniform(4, 3, seed + at).unwrap());
            (direct_sum(&blocks, 11).to_packed().unwrap(), Kind::Z)
        }
        _ => (on_tree(11, seed, |i| i / 2).to_packed().unwrap(), Kind::H),
    }
}

#[test]
fn a_disturbed_low_rank_form_keeps_a_bound_that_is_wider_by_the_noise() {
    // At this size a sum of squares gives only a loose bound, so the tight one is from the directions.
    let (clean, noise) = (sine(3, 45).unwrap(), random_uniform(3, 45, 1).unwrap());
    for share in [1e-14, 1e-9, 1e-5, 1e-2] {
        let a = clean.add_scaled(share * clean.norm() / noise.norm(), &noise).unwrap();
        let result = extreme(&a, &Kind::Z, &briefly()).unwrap();
        let (best, bound) = (searched(&a, &Kind::Z, Which::Largest), result.bound.unwrap());
        assert!(
            best <= bound && bound <= best + 100.0 * share.max(1e-12) * clean.norm(),
            "{share}: {result}"
        );
        assert!(result.proved || share > 1e-9, "{share}: {result}");
    }
}

mod properties {
    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(24))]

        #[test]
        fn a_disturbed_structure_misleads_no_bound(
            family in 0..3usize,
            seed in 0..1000u64,
            exponent in -14..=-2,
            hidden in proptest::option::of(proptest::array::uniform4(0..11usize)),
        ) {
            let (clean, kind) = structured(family, seed);
            let noise = 10f64.powi(exponent) * clean.norm();
            let mut a = clean.clone();
            match hidden {
                Some(index) => a.set(&index, a.get(&index)? + noise)?,
                None => a = a.add_scaled(noise / 20.0, &random_uniform(4, 11, seed)?)?,
            }
            let (before, after) = (solved(&clean, &kind, Which::Largest), solved(&a, &kind, Which::Largest));
            let best = searched(&a, &kind, Which::Largest);
            prop_assert!(before.proved && after.proved, "{after}");
            prop_assert!(best <= after.bound.unwrap() + 1e-14 * best && best >= after.value * (1.0 - 1e-9));
            // The clean tensor's evidence may hold for the disturbed one only if its bound does.
            if before.certificate.unwrap().check(&a, &kind).is_ok() {
                prop_assert!(best <= before.bound.unwrap() + 1e-14 * best);
            }
        }
    }
}
