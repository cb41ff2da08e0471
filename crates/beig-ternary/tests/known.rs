//! Forms whose extrema are known in closed form, and forms that must be declined.

use beig_ternary::{Extremum, Goal, LANES, Search};

const TOLERANCE: f64 = 1e-10;

/// The unique entries of a xᵐ + b yᵐ + c zᵐ.
fn diagonal(order: usize, [a, b, c]: [f64; 3]) -> Vec<f64> {
    let mut entries = vec![0.0; (order + 1) * (order + 2) / 2];
    let last = entries.len() - 1;
    (entries[0], entries[last - order], entries[last]) = (a, b, c);
    entries
}

fn solve(order: usize, goal: Goal, entries: &[f64], d: Option<&[f64; 9]>) -> Option<Vec<Extremum>> {
    let mut result = None;
    Search::new().solve(
        order,
        goal,
        [entries],
        |entries, lane| lane.load(entries.iter().copied(), d),
        |_, found| result = found.map(<[_]>::to_vec),
    );
    result
}

#[track_caller]
fn assert_values(found: Option<Vec<Extremum>>, expected: &[f64]) {
    let values: Vec<f64> = found.unwrap().iter().map(|extremum| extremum.value).collect();
    assert_eq!(values.len(), expected.len(), "{values:?}");
    assert!(values.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12), "{values:?}");
}

#[test]
fn a_diagonal_form_has_its_maxima_on_the_axes() {
    for order in 3..=16 {
        let entries = diagonal(order, [2.0, 3.0, 1.0]);
        assert_values(solve(order, Goal::maxima(3, TOLERANCE), &entries, None), &[3.0, 2.0, 1.0]);
        assert_values(solve(order, Goal::peaks(3, TOLERANCE, 1.5), &entries, None), &[3.0, 2.0]);
    }
}

#[test]
fn a_quadratic_form_on_an_ellipsoid_has_the_generalised_eigenvalues() {
    // The eigenvalues of D are 1, 3 and 2.
    let (identity, d) = (diagonal(2, [1.0; 3]), [2.0, 1.0, 0.0, 1.0, 2.0, 0.0, 0.0, 0.0, 2.0]);
    assert_values(solve(2, Goal::maxima(0, TOLERANCE), &identity, Some(&d)), &[1.0]);
    assert_values(solve(2, Goal::minima(1, TOLERANCE), &identity, Some(&d)), &[1.0 / 3.0]);
}

#[test]
fn invalid_forms_and_rings_are_declined() {
    let (goal, valid) = (Goal::maxima(1, TOLERANCE), diagonal(4, [1.0, 2.0, 3.0]));
    assert!(solve(4, goal, &valid, None).is_some());
    assert!(solve(4, goal, &valid[1..], None).is_none());
    assert!(solve(4, goal, &valid, Some(&[1.0; 9])).is_none());
    for (order, weights) in [
        (4, [0.0; 3]),
        (4, [1.0, f64::NAN, 1.0]),
        (1, [1.0; 3]),
        (17, [1.0; 3]),
        (2, [2.0, 2.0, 1.0]),
    ] {
        assert!(solve(order, goal, &diagonal(order, weights), None).is_none(), "{weights:?}");
    }
}

#[test]
fn every_item_comes_back_in_order_and_an_empty_lane_has_no_result() {
    let mut search = Search::new();
    for (order, count) in [(4, 0), (4, LANES), (6, 2 * LANES + 5)] {
        let mut results = Vec::new();
        search.solve(
            order,
            Goal::maxima(1, TOLERANCE),
            0..count,
            |&i, lane| {
                if i % 3 != 0 {
                    lane.load(diagonal(order, [0.5, i as f64, 0.25]), None);
                }
            },
            |i, found| results.push((i, found.map(|found| found[0].value.round() as usize))),
        );
        assert!(results.into_iter().eq((0..count).map(|i| (i, (i % 3 != 0).then_some(i)))));
    }
}

#[test]
fn the_sampled_range_is_just_inside_the_true_one() {
    let mut ranges = Vec::new();
    Search::new().sample(
        8,
        [[3.0, -2.0, 1.0], [0.0; 3]],
        |&weights, lane| lane.load(diagonal(8, weights), None),
        |_, range| ranges.push(range),
    );
    let [Some(range), None] = &ranges[..] else { panic!("{ranges:?}") };
    assert!((-2.0..-1.8).contains(range.start()) && (2.8..3.0).contains(range.end()), "{range:?}");
}
