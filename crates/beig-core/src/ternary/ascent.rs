//! Newton's method on the sphere in three variables.

use super::form::{exponents, monomials, position};

/// No step is longer than this over the order, so none leaves the slope that it began on.
const LONGEST_STEP: f64 = 0.8;
const MOST_STEPS: usize = 60;
/// Where the slope and the least curvature are below these shares of the form's range, the point is
/// on a ring or a plateau for all that can be told here.
const FLAT: (f64, f64) = (1e-5, 1e-3);

pub(super) struct Summit {
    pub u: [f64; 3],
    pub height: f64,
    /// ‖F‖.
    pub slope: f64,
    pub steps: usize,
}

pub(super) enum Outcome {
    Summit(Summit),
    /// It came near the known summit with this number.
    Known(usize),
    Saddle,
    Flat(f64),
    Lost(f64),
}

pub(super) struct Ascent {
    order: usize,
    /// For each monomial of degree m - 2, its coefficients in xx, xy, xz, yy, yz and zz of A u^(m-2),
    /// and where each comes from, with what factor.
    matrix: Vec<[f64; 6]>,
    sources: Vec<[(usize, f64); 6]>,
    monomials: Vec<f64>,
}

pub(super) fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// An orthonormal basis of the tangent plane, by a reflection.
fn tangents([x, y, z]: [f64; 3]) -> [[f64; 3]; 2] {
    let sign = 1f64.copysign(z);
    let k = -1.0 / (sign + z);
    [[1.0 + sign * x * x * k, sign * x * y * k, -sign * x], [x * y * k, sign + y * y * k, -y]]
}

impl Ascent {
    pub fn new(order: usize) -> Self {
        let source = |powers: [usize; 3]| {
            [(0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2)].map(|(i, j)| {
                let mut raised = powers;
                raised[i] += 1;
                let first = raised[i];
                raised[j] += 1;
                (position(raised), (first * raised[j]) as f64 / (order * (order - 1)) as f64)
            })
        };
        let sources: Vec<_> = exponents(order - 2).map(source).collect();
        Self {
            order,
            matrix: vec![[0.0; 6]; sources.len()],
            monomials: vec![0.0; sources.len()],
            sources,
        }
    }

    pub fn load(&mut self, coefficients: &[f64]) {
        for (row, sources) in self.matrix.iter_mut().zip(&self.sources) {
            *row = sources.map(|(at, factor)| factor * coefficients[at]);
        }
    }

    /// Climbs until ‖F‖ is within `tolerance` of the height or of `range`, whichever is larger.
    pub fn climb(
        &mut self,
        mut u: [f64; 3],
        range: f64,
        tolerance: f64,
        known: impl Fn([f64; 3]) -> Option<usize>,
    ) -> Outcome {
        let (degree, mut height) = ((self.order - 1) as f64, 0.0);
        for steps in 0..MOST_STEPS {
            monomials(self.order - 2, u, &mut self.monomials);
            let mut h = [0.0; 6];
            for (row, monomial) in self.matrix.iter().zip(&self.monomials) {
                (0..6).for_each(|k| h[k] += row[k] * monomial);
            }
            let times = |v: [f64; 3]| {
                [dot([h[0], h[1], h[2]], v), dot([h[1], h[3], h[4]], v), dot([h[2], h[4], h[5]], v)]
            };
            let ([s, t], image) = (tangents(u), times(u));
            height = dot(image, u);
            // The gradient, and the negated Hessian [[a, b], [b, c]], in the tangent plane.
            let (p, q, along_s) = (dot(image, s), dot(image, t), times(s));
            let (a, b, c) = (
                height - degree * dot(along_s, s),
                -degree * dot(along_s, t),
                height - degree * dot(times(t), t),
            );
            let slope = (p * p + q * q).sqrt();
            let least = 0.5 * (a + c) - (0.25 * (a - c) * (a - c) + b * b).sqrt();
            if slope <= FLAT.0 * range && least.abs() <= FLAT.1 * range {
                return Outcome::Flat(height);
            }
            if slope <= tolerance * height.abs().max(range) {
                return if least > 0.0 {
                    Outcome::Summit(Summit { u, height, slope, steps })
                } else {
                    Outcome::Saddle
                };
            }
            let longest = LONGEST_STEP / self.order as f64;
            let solve = |shift: f64| {
                let inverse = ((a + shift) * (c + shift) - b * b).recip();
                [((c + shift) * p - b * q) * inverse, ((a + shift) * q - b * p) * inverse]
            };
            let mut step = solve(0.0);
            if least <= 0.0 || step[0] * step[0] + step[1] * step[1] > longest * longest {
                step = solve(slope / longest - least);
            }
            let moved = [0, 1, 2].map(|i| u[i] + step[0] * s[i] + step[1] * t[i]);
            let inverse = dot(moved, moved).sqrt().recip();
            u = moved.map(|x| x * inverse);
            if let Some(number) = known(u) {
                return Outcome::Known(number);
            }
        }
        Outcome::Lost(height)
    }
}
