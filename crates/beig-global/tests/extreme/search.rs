//! The search, where no proof ends it.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use beig_gen::*;

use crate::*;

#[test]
fn any_number_of_threads_gives_the_same_bits() {
    // A matrix-free tensor gets the whole search.
    struct Hidden(PackedTensor);
    impl SymmetricTensor for Hidden {
        fn order(&self) -> usize {
            self.0.order()
        }
        fn dim(&self) -> usize {
            self.0.dim()
        }
        fn contract_vector(&self, x: &[f64], out: &mut [f64], scratch: &mut symtensor::Scratch) {
            self.0.contract_vector(x, out, scratch);
        }
    }
    let hidden = Hidden(random_uniform(4, 12, 3).unwrap());
    let on = |a: &dyn SymmetricTensor| {
        [1, 3].map(|threads| extreme(a, &Kind::H, &Options::new().threads(threads)).unwrap())
    };
    let ([searched, again], [proved, proved_again]) = (on(&hidden), on(&hidden.0));
    assert_eq!((&searched, &proved), (&again, &proved_again));
    assert_eq!((searched.obstacle, searched.bound), (Some(Obstacle::MatrixFree), None));
    assert!(proved.proved && (searched.value / proved.value - 1.0).abs() < 1e-10);
}

#[test]
fn a_large_tensor_with_two_factors() {
    // Xu, Li and Li, Table 3.
    let result = solved(&arctan_reciprocal(4, 10_000).unwrap(), &Kind::Z, Which::Largest);
    assert!(result.converged && result.proved && (result.value - 1_420_065.6).abs() < 0.1);
}

#[test]
fn an_observer_keeps_the_best_so_far() {
    let (a, calls) = (random_uniform(4, 80, 1).unwrap(), AtomicUsize::new(0));
    let stop =
        |_| if calls.fetch_add(1, Relaxed) < 300 { Control::Continue } else { Control::StopAll };
    let result =
        extreme_observed(&a, &Kind::Z, &Options::new().seconds(1e6).threads(1), &stop).unwrap();
    assert_eq!(result.obstacle, Some(Obstacle::Stopped));
    assert!(
        result.value > 0.0 && (a.scalar_at(&result.vector).unwrap() - result.value).abs() < 1e-12
    );
    assert!(result.warnings()[0].contains("not proved"));
}

#[test]
fn the_observer_sees_the_best_value_and_may_stop_there() {
    let a = beig_gen::random_uniform(3, 40, 1).unwrap();
    let starts = beig_core::Options::new().which(Which::Smallest).starts(1000);
    let least = beig_core::Problem::z(&a).unwrap().solve(&starts).unwrap().eigenpairs[0].value;
    let is_least = |value: f64| (value / least - 1.0).abs() < 1e-9;
    let stop = |progress: Progress| match progress.value.is_some_and(is_least) {
        true => Control::StopAll,
        false => Control::Continue,
    };
    let options = Options::new().which(Which::Smallest).seed(1);
    let result = extreme_observed(&a, &Kind::Z, &options, &stop).unwrap();
    assert!(is_least(result.value) && result.converged, "{result}");
    assert_eq!(result.obstacle, Some(Obstacle::Stopped));
}

#[test]
fn a_sufficient_value_ends_the_work() {
    let a = random_uniform(4, 12, 3).unwrap();
    for (which, sign) in [(Which::Largest, 1.0), (Which::Smallest, -1.0)] {
        let until = |value| extreme(&a, &Kind::Z, &Options::new().which(which).sufficient(value));
        let early = until(0.0).unwrap();
        assert!(early.converged && sign * early.value > 0.0 && !early.proved, "{early}");
        assert_eq!(early.obstacle, Some(Obstacle::Sufficient));
        assert!(until(sign * 1e9).unwrap().proved);
    }
}
