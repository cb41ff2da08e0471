use std::sync::atomic::{AtomicBool, Ordering};

use beig_core::symtensor::{CpTensor, DiagonalTensor, Scratch, SparseTensor};
use beig_core::*;
use beig_gen::*;

use crate::Z_METHODS;

#[track_caller]
fn assert_error<T: std::fmt::Debug>(result: Result<T, Error>, expected: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(expected), "{message}");
}

#[test]
fn invalid_problems() {
    let (cubic, quartic) = (kolda_mayo_cubic(), kofidis_regalia());
    assert_error(Problem::h(&cubic), "even order");
    assert_error(Problem::b(&quartic, &cubic), "B must have even order");
    assert_error(Problem::b(&quartic, &sine(4, 2).unwrap()), "dimension 3, but B has dimension 2");
    assert_error(Problem::d(&quartic, &[1.0, 0.0, 0.0, 1.0]), "dimension 3, but B has dimension 2");
    assert_error(Problem::d(&quartic, &[1.0; 9]), "not positive definite");
    assert_error(Problem::d(&quartic, &[f64::NAN; 9]), "NaN");
    assert_error(Problem::b(&cubic, &quartic), "not positive definite");
    let semidefinite =
        CpTensor::new(4, 3, vec![1.0; 2], vec![1.0, 2.0, 3.0, 1.0, -1.0, 0.5]).unwrap();
    assert_error(Problem::b(&cubic, &semidefinite.to_packed().unwrap()), "not positive definite");
    assert_error(
        Problem::b(&cubic, &DiagonalTensor::new(4, vec![1.0, 1.0, 0.0]).unwrap()),
        "not positive definite",
    );
    let mut dented = diagonally_dominant(4, 3, 1).unwrap();
    dented.set(&[2; 4], -1e-3).unwrap();
    assert_error(Problem::b(&cubic, &dented), "not positive definite");
}

#[test]
fn a_large_b_is_checked_too() {
    for (order, dim) in [(2, 1025), (4, 1025), (4, 30_000)] {
        let a = DiagonalTensor::identity(4, dim).unwrap();
        for entry in [-1e-3, 0.0] {
            let diagonal = (0..dim).map(|i| if i == 700 { entry } else { 1.0 });
            let b = DiagonalTensor::new(order, diagonal.collect()).unwrap();
            assert_error(Problem::b(&a, &b), "not positive definite");
        }
    }
    let (a, identity) =
        (DiagonalTensor::identity(4, 2000).unwrap(), (0..2000).map(|i| ([i, i], 1.0)));
    let indefinite = SparseTensor::from_entries(2, 2000, identity.chain([([3, 9], 1.5)])).unwrap();
    assert_error(Problem::b(&a, &indefinite), "not positive definite");
}

#[test]
fn b_is_watched_during_a_run() {
    /// xᵀx, which turns negative once the checks are over.
    struct Turning(AtomicBool);
    impl SymmetricTensor for Turning {
        fn order(&self) -> usize {
            2
        }
        fn dim(&self) -> usize {
            2000
        }
        fn contract_vector(&self, x: &[f64], out: &mut [f64], _: &mut Scratch) {
            let sign = if self.0.load(Ordering::Relaxed) { -1.0 } else { 1.0 };
            out.iter_mut().zip(x).for_each(|(out, x)| *out = sign * x);
        }
    }
    let (a, b) = (DiagonalTensor::identity(4, 2000).unwrap(), Turning(false.into()));
    let problem = Problem::b(&a, &b).unwrap();
    b.0.store(true, Ordering::Relaxed);
    for method in [Method::Fcg, Method::TrustRegion] {
        assert_error(problem.solve(&Options::new().method(method)), "not positive definite");
    }
}

#[test]
fn invalid_options() {
    let a = kolda_mayo_cubic();
    let solve = |options: Options| Problem::z(&a).unwrap().solve(&options);
    assert_error(solve(Options::new().starts(0)), "number of starts");
    assert_error(solve(Options::new().threads(0)), "threads");
    assert_error(solve(Options::new().tolerance(f64::NAN)), "tolerance");
    assert_error(solve(Options::new().fcg(FcgOptions::new().rho(1.0))), "rho");
    assert_error(solve(Options::new().start_vectors([[1.0; 3], [0.0; 3]])), "vector 1 is zero");
    assert_error(solve(Options::new().start_vectors([[1.0; 2]])), "has 2 components");
    assert_error(
        solve(Options::new().start_vectors([[1.0, f64::INFINITY, 0.0]])),
        "inf at component 1",
    );
    let d = Problem::d(&a, &random_positive_definite(3, 0).unwrap()).unwrap();
    assert_error(d.solve(&Options::new().method(Method::Geap)), "orders are 3 and 2");
    assert_error(d.solve(&Options::new().method(Method::Sshopm)), "Z-eigenpairs only");
}

#[test]
fn an_operator_that_gives_nan() {
    struct Faulty;
    impl SymmetricTensor for Faulty {
        fn order(&self) -> usize {
            2
        }
        fn dim(&self) -> usize {
            2
        }
        fn contract_vector(&self, x: &[f64], out: &mut [f64], _: &mut Scratch) {
            out.copy_from_slice(&[x[0], x[1] * x[1] / x[1]]);
        }
    }
    for method in Z_METHODS {
        let options = Options::new().method(method).start_vectors([[1.0, 0.0]]).shift(1.0);
        assert_error(Problem::z(&Faulty).unwrap().solve(&options), "NaN or infinity");
    }
}

#[test]
fn a_b_that_does_not_suit() {
    let stack = || StackProblem::new(10, 4, 3).unwrap();
    assert!(stack().kind(Kind::D(vec![0.0; 9])).is_ok());
    assert_error(stack().kind(Kind::D(vec![0.0; 4])), "dimension is 2");
    assert_error(stack().each_b(KindName::D, 9, 2, 3), "9 items");
    assert_error(stack().each_b(KindName::B, 10, 4, 2), "dimension is 2");
    assert_error(stack().each_b(KindName::D, 10, 4, 3), "needs matrices");
    assert_error(KindName::B.with_b(None), "needs the tensor B");
    assert_error(KindName::H.with_b(Some(kofidis_regalia())), "takes no B");
}

#[test]
fn work_that_cannot_fit_is_refused_with_its_size() {
    let stack =
        solve_stack(1 << 50, &Options::new(), |_| Ok::<_, Error>((kofidis_regalia(), Kind::Z)));
    assert_error(stack, "GB of memory");
    struct Hungry;
    impl SymmetricTensor for Hungry {
        fn order(&self) -> usize {
            2
        }
        fn dim(&self) -> usize {
            2
        }
        fn contract_vector(&self, x: &[f64], out: &mut [f64], _: &mut Scratch) {
            out.copy_from_slice(x);
        }
        fn hints(&self) -> symtensor::Hints {
            symtensor::Hints::default().scratch_bytes(1 << 60)
        }
    }
    assert_error(Problem::z(&Hungry), "1152921504.6 GB");
}
