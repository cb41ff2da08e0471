//! One observer and one type of warning serve the solvers of three crates.

use beig_core::{ConcernKind, Concerns, Control, Kind, Monitor, Problem};
use beig_homotopy::{Options, all_eigenpairs_observed};

#[test]
fn one_monitor_stops_every_solver() {
    let (a, stop) =
        (beig_gen::random_uniform(4, 6, 1).unwrap(), Monitor::new(|_| Control::StopAll));
    let local = Problem::z(&a).unwrap().solve_observed(&Default::default(), &stop).unwrap();
    let global = beig_global::extreme_observed(&a, &Kind::Z, &Default::default(), &stop.callback());
    let all = all_eigenpairs_observed(&a, &Kind::Z, &Options::new(), &stop.callback());
    let kinds = [local.concerns(), global.unwrap().concerns(), all.unwrap().concerns()];
    assert_eq!(kinds.map(|concerns| concerns[0].kind), [ConcernKind::Stopped; 3]);
}

#[cfg(feature = "serde")]
#[test]
fn options_and_results_come_back_from_json() {
    use beig_core::{FcgOptions, InitialStep, Method};
    macro_rules! assert_returns {
        ($($value:expr),+) => {$({
            let value = $value;
            let mut both = [value.clone(), value];
            both[1] = serde_json::from_str(&serde_json::to_string(&both[0]).unwrap()).unwrap();
            assert_eq!(both[0], both[1]);
        })+};
    }
    let a = beig_gen::random_uniform(4, 3, 1).unwrap();
    let fcg = FcgOptions::new().initial_step(InitialStep::Constant(0.5));
    let local = beig_core::Options::new().method(Method::Fcg).fcg(fcg).max_iterations(30);
    let global = beig_global::Options::new().seed(3);
    assert_returns!(
        Problem::z(&a).unwrap().solve(&local).unwrap(),
        beig_global::extreme(&a, &Kind::Z, &global).unwrap(),
        beig_homotopy::all_eigenpairs(&a, &Kind::Z, &Options::new()).unwrap(),
        local.start_vectors([[1.0, 2.0, 3.0]]),
        global,
        Options::new().seed(2)
    );
    let read = serde_json::from_str::<beig_core::Options>;
    assert_eq!(read(r#"{"seed": 7}"#).unwrap(), beig_core::Options::new().seed(7));
    assert!(read(r#"{"sead": 7}"#).is_err());
}
