//! A bound is never on the wrong side.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use beig_gen::strategies::*;
use proptest::prelude::*;
use symtensor::CpTensor;

use crate::*;

/// Lets the work go on for this many calls of the observer.
fn cut_short(a: &dyn SymmetricTensor, kind: &Kind, options: Options, calls: usize) -> Extreme {
    let made = AtomicUsize::new(0);
    let stop =
        |_| if made.fetch_add(1, Relaxed) < calls { Control::Continue } else { Control::StopAll };
    extreme_observed(a, kind, &options.threads(1), &stop).unwrap()
}

proptest! {
    #[test]
    fn near_ties(order in 3usize..=6, digits in 3i32..=12, seed: u64, calls in 0usize..400) {
        // The rows of a Hadamard matrix over 2 are exactly orthonormal, so the maxima are the weights.
        let rows = (0..16u32).map(|at| if ((at / 4) & (at % 4)).count_ones() % 2 == 0 { 0.5 } else { -0.5 });
        let mut weights = vec![1.0, 1.0 - 10f64.powi(-digits), 0.7, 0.4];
        weights.rotate_left(seed as usize % 4);
        let (a, options) = (CpTensor::new(order, 4, weights, rows.collect()).unwrap(), Options::new().seed(seed));
        let whole = extreme(&a, &Kind::Z, &options).unwrap();
        prop_assert!(whole.proved && whole.bound.unwrap() >= 1.0, "{whole}");
        prop_assert!(whole.value >= 1.0 - 1e-6, "{whole}");
        let cut = cut_short(&a, &Kind::Z, options, calls);
        prop_assert!(cut.bound.is_none_or(|bound| bound >= 1.0), "{cut}");
        prop_assert!(!cut.proved || cut.value >= 1.0 - 1e-6, "{cut}");
    }

    #[test]
    fn no_local_extreme_passes_the_bound((a, _) in tensor_and_vector(2..=6, 1..=4), choice in 0..4u64, largest: bool, calls in 0usize..1000) {
        let kind = match choice {
            0 => Kind::D(beig_gen::random_positive_definite(a.dim(), calls as u64).unwrap()),
            1 => Kind::B(beig_gen::diagonally_dominant(4, a.dim(), calls as u64).unwrap()),
            2 if a.order() % 2 == 0 => Kind::H,
            _ => Kind::Z,
        };
        let which = ENDS[usize::from(!largest)];
        let local = beig_core::Problem::new(&a, &kind).unwrap().solve(&beig_core::Options::new().which(which)).unwrap();
        let result = cut_short(&a, &kind, Options::new().which(which), calls);
        let best = local.eigenpairs[0].value;
        prop_assert!(result.bound.is_none_or(|bound| sign(which) * (bound - best) >= -1e-14 * best.abs()), "{result}, {best}");
    }
}
