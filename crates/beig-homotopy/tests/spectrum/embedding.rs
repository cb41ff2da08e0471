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
    let expected = [ConcernKind::Stopped, ConcernKind::Stopped, ConcernKind::Incomplete];
    assert_eq!(kinds.map(|concerns| concerns[0].kind), expected);
}
