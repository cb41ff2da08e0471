//! Starts that run in parts, against the same solve in one piece.

use beig_core::{Kind, Options, Part, Problem, Warning};
use beig_gen::random_uniform;

#[test]
fn parts_merge_to_the_whole_in_any_order_and_with_repeats() {
    for (order, dim, kind) in [(4, 3, Kind::Z), (3, 30, Kind::Z), (4, 14, Kind::H)] {
        let a = random_uniform(order, dim, 1).unwrap();
        let (problem, options) = (Problem::new(&a, &kind).unwrap(), Options::new().starts(90));
        let send = |range| {
            Part::from_bytes(&problem.solve_part(&options, range).unwrap().to_bytes()).unwrap()
        };
        let merged = problem.merge_parts(&options, [50..90, 0..1, 7..7, 1..60].map(send));
        assert_eq!(merged.unwrap(), problem.solve(&options).unwrap());
        let short = problem.merge_parts(&options, [send(0..89)]).unwrap();
        assert!(matches!(short.warnings(), [Warning::Stopped { .. }]));
    }
}

#[test]
fn a_foreign_or_damaged_part_is_refused() {
    let [a, other] = [1, 2].map(|seed| random_uniform(4, 3, seed).unwrap());
    let (problem, options) = (Problem::z(&a).unwrap(), Options::new());
    let part = || problem.solve_part(&options, 0..5).unwrap();
    assert!(Problem::z(&other).unwrap().merge_parts(&options, [part()]).is_err());
    assert!(problem.merge_parts(&Options::new().seed(1), [part()]).is_err());
    assert!(problem.solve_part(&options, 0..101).is_err());
    let bytes = part().to_bytes();
    assert!((0..bytes.len()).all(|len| Part::from_bytes(&bytes[..len]).is_err()));
}
