//! Extremes against the moments of the projected samples, summed plainly.

use beig_linalg::{dot, fill_uniform};
use beig_moments::{Error, MomentTensor, Options, Order, Samples, Which, moment_tensor, moments};

/// Mixtures of sources, of which the later have the heavier and more lopsided tails.
fn mixed(rows: usize, columns: usize) -> Vec<f64> {
    let (mut sources, mut mixing) = (vec![0.0; rows * columns], vec![0.0; columns * columns]);
    fill_uniform(1, 0, &mut sources);
    fill_uniform(2, 0, &mut mixing);
    for (at, source) in sources.iter_mut().enumerate() {
        *source = (*source * (1 + at % columns) as f64).exp_m1() / (1 + at % columns).pow(3) as f64;
    }
    sources
        .chunks(columns)
        .flat_map(|row| mixing.chunks(columns).map(|mix| dot(mix, row)))
        .collect()
}

fn centred(values: &[f64], weights: &[f64]) -> Vec<f64> {
    let projected: Vec<f64> = values.chunks(weights.len()).map(|row| dot(row, weights)).collect();
    let mean = moment(&projected, 1);
    projected.iter().map(|value| value - mean).collect()
}

fn moment(values: &[f64], order: i32) -> f64 {
    values.iter().map(|value| value.powi(order)).sum::<f64>() / values.len() as f64
}

fn standardized(values: &[f64], weights: &[f64], order: Order) -> f64 {
    let (centred, order) = (centred(values, weights), order.number() as i32);
    moment(&centred, order) / moment(&centred, 2).sqrt().powi(order)
}

#[test]
fn no_angle_beats_the_proved_extreme_of_two_columns() {
    let values = mixed(300, 2);
    for order in [Order::Third, Order::Fourth] {
        for (which, sign) in [(Which::Largest, 1.0), (Which::Smallest, -1.0)] {
            let options = Options::new().order(order).which(which);
            let found = moments(&Samples::new(2, &values).unwrap(), &options).unwrap();
            let angles = (0..62_832).map(|step| f64::from(step) * 1e-4);
            let heights = angles
                .map(|angle| sign * standardized(&values, &[angle.cos(), angle.sin()], order));
            let gap = sign * found.first().value - heights.fold(f64::MIN, f64::max);
            assert!(found.first().proved && (-1e-12..1e-4).contains(&gap), "{gap}: {found}");
        }
    }
}

#[test]
fn the_directions_are_white_and_have_their_values() {
    let values = mixed(5000, 5);
    let samples = Samples::new(5, &values).unwrap();
    for order in [Order::Third, Order::Fourth] {
        let options = Options::new().order(order).num(5);
        let found = moments(&samples, &options.clone().threads(1)).unwrap();
        assert_eq!(found, moments(&samples, &options.threads(2)).unwrap());
        let projected = found.project(&samples).unwrap();
        for (i, one) in found.directions.iter().enumerate() {
            assert!(
                one.proved && (standardized(&values, &one.weights, order) - one.value).abs() < 1e-9
            );
            let own = centred(&values, &one.weights);
            assert!(
                own.iter().zip(projected[i..].iter().step_by(5)).all(|(a, b)| (a - b).abs() < 1e-9)
            );
            for (j, other) in found.directions.iter().enumerate() {
                let covariance = dot(&own, &centred(&values, &other.weights)) / 5000.0;
                assert!((covariance - f64::from(i == j)).abs() < 1e-9);
            }
        }
    }
}

#[test]
fn units_and_offsets_change_nothing() {
    // Multiples of 2⁻¹⁰ survive the offset exactly.
    let values: Vec<f64> =
        mixed(400, 3).iter().map(|value| (value * 1024.0).round() / 1024.0).collect();
    let moved: Vec<f64> =
        values.chunks(3).flat_map(|row| [row[0] * 1e200, row[1] * 1e-200, row[2] + 1e11]).collect();
    let [plain, moved] = [values, moved]
        .map(|values| moments(&Samples::new(3, &values).unwrap(), &Options::new()).unwrap());
    assert!(moved.first().proved && (plain.first().value - moved.first().value).abs() < 1e-11);
    assert!(
        ((moved.first().weights[1] / plain.first().weights[1]).abs() / 1e200 - 1.0).abs() < 1e-6
    );
}

#[test]
fn the_tensor_gives_the_central_moments_stored_or_not() {
    for (columns, order, is_stored) in
        [(4, Order::Third, true), (7, Order::Fourth, true), (60, Order::Fourth, false)]
    {
        let (mut values, mut weights) = (vec![0.0; 2500 * columns], vec![0.0; columns]);
        fill_uniform(3, 0, &mut values);
        fill_uniform(4, 0, &mut weights);
        values.iter_mut().for_each(|value| *value = (3.0 * *value).exp());
        let tensor = moment_tensor(&Samples::new(columns, &values).unwrap(), order).unwrap();
        assert_eq!(matches!(tensor, MomentTensor::Packed(_)), is_stored);
        let expected = moment(&centred(&values, &weights), order.number() as i32);
        assert!((tensor.as_dyn().scalar_at(&weights).unwrap() / expected - 1.0).abs() < 1e-11);
    }
}

#[test]
fn a_wide_table_gives_up_its_heavy_tailed_column() {
    let mut values = vec![0.0; 2000 * 50];
    fill_uniform(5, 0, &mut values);
    values.iter_mut().step_by(50).for_each(|value| *value = value.powi(41));
    let found =
        moments(&Samples::new(50, &values).unwrap(), &Options::new().seconds(2.0).threads(1))
            .unwrap();
    let first: Vec<f64> = (0..50).map(|column| f64::from(column == 0)).collect();
    assert!(found.first().value >= standardized(&values, &first, Order::Fourth));
    assert!(
        (standardized(&values, &found.first().weights, Order::Fourth) - found.first().value).abs()
            < 1e-9
    );
}

#[test]
fn rows_with_missing_values_are_left_out_with_a_warning() {
    let mut values = mixed(50, 2);
    let whole = moments(&Samples::new(2, &values[2..]).unwrap(), &Options::new()).unwrap();
    values[1] = f64::NAN;
    let samples = Samples::new(2, &values).unwrap().named(["a", "b"]).unwrap();
    let found = moments(&samples, &Options::new()).unwrap();
    assert_eq!((found.samples, &found.directions), (49, &whole.directions));
    assert_eq!(found.warnings(), [r#"1 of 50 rows is left out, for missing values in "b""#]);
    assert!(found.project(&samples).unwrap()[0].is_nan());
}

#[test]
fn bad_columns_are_named() {
    let run = |last: fn(&[f64]) -> f64| {
        let values: Vec<f64> =
            mixed(40, 3).chunks(3).flat_map(|row| [row[0], row[1], row[2], last(row)]).collect();
        moments(&Samples::new(4, &values)?.named(["a", "b", "c", "d"])?, &Options::new())
    };
    let message = |last| run(last).unwrap_err().to_string();
    assert!(
        message(|row| if row[0] > 0.0 { 0.3 } else { 0.1 + 0.2 }).ends_with(r#"leave out "d""#)
    );
    assert!(message(|_| 0.0).contains("constant"));
    assert!(
        message(|row| row[0] - 2.0 * row[2] + 5.0)
            .contains(r#""d" is a linear combination of "a", "c";"#)
    );
    assert!(message(|_| f64::NAN).ends_with(r#"there are 0; values are missing in "d""#));
    assert!(message(|_| f64::INFINITY).starts_with(r#"sample 1 of "d" is inf"#));
    assert!(message(|row| row[0].sin() * 1e-310).starts_with(r#""d" varies too little"#));
    let rounded = run(|row| ((row[0] + row[1]) * 1e5).round() / 1e5).unwrap();
    assert!(
        rounded.warnings()[0].starts_with(r#""d" is a linear combination of "a", "b" but for"#)
    );
    assert_eq!(Order::try_from(5), Err(Error::Order(5)));
    let samples = Samples::new(2, &[1.0, 2.0, 4.0, 3.0]).unwrap();
    assert!(matches!(moments(&samples, &Options::new()), Err(Error::TooFewRows { rows: 2, .. })));
    assert!(matches!(moments(&samples, &Options::new().num(3)), Err(Error::Num { .. })));
}
