//! Threads, lanes, and the forms that are not packed.

use beig_core::symtensor::SparseTensor;
use beig_core::*;
use beig_gen::*;

use crate::*;

#[test]
fn any_number_of_threads_gives_the_same_bits() {
    for (order, dim, starts) in [(4, 9, 60), (4, 50, 2), (3, 295, 9)] {
        let a = random_uniform(order, dim, 2).unwrap();
        let problem = Problem::z(&a).unwrap();
        for method in GENERAL_METHODS {
            let options = Options::new().method(method).starts(starts);
            let [one, two, five] =
                [1, 2, 5].map(|t| problem.solve(&options.clone().threads(t)).unwrap());
            assert_eq!(one.converged_starts(), starts);
            assert!(one == two && one == five, "{method} at ({order}, {dim})");
        }
    }
}

#[test]
fn a_sparse_tensor_of_large_dimension() {
    let cubic = kolda_mayo_cubic();
    let spread =
        cubic.entries().map(|e| (e.index.iter().map(|i| 1000 * i).collect::<Vec<_>>(), e.value));
    let a = SparseTensor::from_entries(3, 3000, spread).unwrap();
    for method in [Method::Fcg, Method::TrustRegion, Method::Geap] {
        let options = Options::new().method(method).starts(20).max_iterations(300);
        let solution = Problem::z(&a).unwrap().solve(&options).unwrap();
        assert!((solution.eigenpairs[0].value - 0.872_985_144_4).abs() < 1e-9, "{method}");
        assert_eq!(solution.eigenpairs[0].pair_type, PairType::Maximum);
    }
}

#[test]
fn the_cp_form_gives_its_weights() {
    for dim in [6, 80] {
        let a = orthogonally_decomposable(4, dim, 5).unwrap();
        for method in GENERAL_METHODS {
            let solution =
                Problem::z(&a).unwrap().solve(&Options::new().method(method).starts(300)).unwrap();
            assert!((solution.eigenpairs[0].value - dim as f64).abs() < 1e-9);
            assert!(
                solution
                    .eigenpairs
                    .iter()
                    .all(|pair| (pair.value - pair.value.round()).abs() < 1e-9)
            );
        }
    }
}
