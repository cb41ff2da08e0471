//! From even spherical harmonics up to degree L to the symmetric tensor of order L with the same
//! values on the sphere.

use std::collections::HashMap;
use std::f64::consts::{PI, SQRT_2};

use beig_linalg::matvec;
use symtensor::{Error, PackedTensor};

use crate::convention::Convention;

type Polynomial = HashMap<[usize; 3], f64>;

fn factorial(n: usize) -> f64 {
    (1..=n).map(|k| k as f64).product()
}

fn sign(exponent: usize) -> f64 {
    if exponent.is_multiple_of(2) { 1.0 } else { -1.0 }
}

/// The real or imaginary part of Y_l^m, with Condon and Shortley's phase, as a form of degree `order`.
fn harmonic(order: usize, l: usize, m: usize, is_imaginary: bool) -> Polynomial {
    let size =
        sign(m) * ((2 * l + 1) as f64 / (4.0 * PI) * factorial(l - m) / factorial(l + m)).sqrt();
    let mut terms = Polynomial::new();
    // The m-th derivative of Legendre's polynomial, with powers of r² to fill the degree.
    for k in 0..=(l - m) / 2 {
        let legendre = sign(k) * factorial(2 * l - 2 * k)
            / (2f64.powi(l as i32) * factorial(k) * factorial(l - k) * factorial(l - 2 * k - m));
        let half = k + (order - l) / 2;
        for (a, b) in (0..=half).flat_map(|a| (0..=half - a).map(move |b| (a, b))) {
            let radial = factorial(half) / (factorial(a) * factorial(b) * factorial(half - a - b));
            // The terms of (x + iy)^m with an even or an odd power of y.
            for j in (usize::from(is_imaginary)..=m).step_by(2) {
                let angular = sign(j / 2) * factorial(m) / (factorial(j) * factorial(m - j));
                let exponents = [2 * a + m - j, 2 * b + j, 2 * (half - a - b) + l - m - 2 * k];
                *terms.entry(exponents).or_default() += size * legendre * radial * angular;
            }
        }
    }
    terms
}

/// The degree l and the order m of each coefficient. That of Y_l^m has the index l (l + 1) / 2 + m.
fn indices(order: usize) -> impl Iterator<Item = (usize, isize)> {
    (0..=order as isize).step_by(2).flat_map(|l| (-l..=l).map(move |m| (l as usize, m)))
}

/// The unique entries of each Y_l^|m|: its imaginary part for m < 0, and otherwise its real part.
/// Every basis consists of multiples of these.
pub(crate) struct Harmonics {
    order: usize,
    entries: Vec<Vec<f64>>,
}

impl Harmonics {
    pub fn new(order: usize) -> Result<Self, Error> {
        let entries = indices(order).map(|(l, m)| {
            let form = harmonic(order, l, m.unsigned_abs(), m < 0);
            Ok(Vec::from_iter(PackedTensor::from_polynomial(order, 3, form)?.values()))
        });
        Ok(Self { order, entries: entries.collect::<Result<_, Error>>()? })
    }

    pub fn basis(&self, convention: Convention) -> Basis {
        let len = self.entries.len();
        let mut matrix = vec![0.0; len * len];
        for (column, (l, m)) in indices(self.order).enumerate() {
            // Descoteaux's bases have the imaginary parts at m > 0.
            let part = match convention {
                Convention::Mrtrix | Convention::Tournier07Legacy => m,
                Convention::Dipy | Convention::DipyCli | Convention::Descoteaux07 => -m,
            };
            let factor = match convention {
                _ if m == 0 => 1.0,
                Convention::Tournier07Legacy => 1.0,
                Convention::Descoteaux07 if m < 0 => sign(m.unsigned_abs()) * SQRT_2,
                _ => SQRT_2,
            };
            let entries = &self.entries[(l * (l + 1) / 2).wrapping_add_signed(part)];
            let places = matrix[column..].iter_mut().step_by(len);
            places.zip(entries).for_each(|(to, entry)| *to = factor * entry);
        }
        Basis(matrix)
    }
}

/// The matrix that takes the harmonics' coefficients to the unique entries.
pub(crate) struct Basis(Vec<f64>);

impl Basis {
    pub fn to_entries(&self, coefficients: &[f64], entries: &mut [f64]) {
        matvec(&self.0, coefficients, entries);
    }
}
