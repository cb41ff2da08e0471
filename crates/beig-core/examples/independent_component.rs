//! Recovers an independent component from mixed signals, without forming their moment tensor.
//!
//! With D the covariance, the D-eigenvalues of the fourth moment tensor are the critical values of
//! the kurtosis of xᵀ(mixture). Its maximum singles out the source with the heaviest tails.

use beig_core::symtensor::CpTensor;
use beig_core::{Error, Options, Problem};

const SAMPLES: usize = 20_000;
const MIXING: [[f64; 3]; 3] = [[1.0, 0.6, -0.3], [0.4, -1.0, 0.8], [0.7, 0.2, 1.0]];

/// A train of spikes, a sine wave and a sawtooth, each with mean zero.
fn sources(t: usize) -> [f64; 3] {
    let t = t as f64;
    [(0.37 * t).sin().powi(15), (1.1 * t).sin(), (0.0731 * t).fract() - 0.5]
}

fn dot(x: &[f64], y: &[f64]) -> f64 {
    x.iter().zip(y).map(|(x, y)| x * y).sum()
}

fn main() -> Result<(), Error> {
    let mixed: Vec<f64> =
        (0..SAMPLES).flat_map(|t| MIXING.map(|row| dot(&row, &sources(t)))).collect();
    let covariance = CpTensor::moments(2, 3, mixed.clone())?.to_packed()?.to_dense()?;
    let fourth = CpTensor::moments(4, 3, mixed.clone())?;

    let solution = Problem::d(&fourth, &covariance)?.solve(&Options::new().starts(10))?;
    let best = solution.best().ok_or(Error::NotConverged)?;

    let recovered: Vec<f64> = mixed.chunks(3).map(|sample| dot(sample, &best.vector)).collect();
    let spikes: Vec<f64> = (0..SAMPLES).map(|t| sources(t)[0]).collect();
    let correlation = dot(&recovered, &spikes).abs()
        / (dot(&recovered, &recovered) * dot(&spikes, &spikes)).sqrt();
    println!("kurtosis {:.3}; correlation with the spikes {correlation:.5}", best.value);
    assert!(correlation > 0.999);
    Ok(())
}
