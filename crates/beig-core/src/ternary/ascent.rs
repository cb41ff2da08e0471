//! Newton's method on the sphere in three variables.

use super::form::{exponents, position};
use super::grid::{ORDERS, SPACING};

/// No step is longer than this over the order, so none leaves the slope that it began on.
const LONGEST_STEP: f64 = 0.8;
/// A search near one sample takes steps of this many spacings, which do not cross the dip beside a
/// faint maximum, and ends this many away, where other samples are nearer.
const NEARBY: (f64, f64) = (0.5, 1.0);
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

/// How far a climb may go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    Nearby,
    Anywhere,
}

pub(super) enum Outcome {
    Summit(Summit),
    /// It came near the known summit with this number.
    Known(usize),
    Saddle,
    /// It went beyond its reach.
    Left,
    Flat(f64),
    Lost(f64),
}

pub(super) struct Ascent {
    order: usize,
    /// For each monomial of degree m - 2, its coefficients in xx, xy, xz, yy, yz and zz of A u^(m-2),
    /// and where each comes from, with what factor.
    matrix: Vec<[f64; 6]>,
    sources: Vec<[(usize, f64); 6]>,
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
        Self { order, matrix: vec![[0.0; 6]; sources.len()], sources }
    }

    pub fn load(&mut self, coefficients: &[f64]) {
        for (row, sources) in self.matrix.iter_mut().zip(&self.sources) {
            *row = sources.map(|(at, factor)| factor * coefficients[at]);
        }
    }

    /// The six entries of A u^(m-2).
    #[inline(always)]
    fn matrix_at(&self, [x, y, z]: [f64; 3]) -> [f64; 6] {
        let (mut whole, mut rows, mut y_powers) =
            ([0.0; 6], &self.matrix[..], [1.0; *ORDERS.end()]);
        // Horner's rule in x, over the forms in y and z of each degree.
        for degree in 0..self.order - 1 {
            let (mut part, mut z_power) = ([0.0; 6], 1.0);
            for (row, y_power) in rows.iter().zip(y_powers[..=degree].iter().rev()) {
                (0..6).for_each(|k| part[k] += row[k] * (y_power * z_power));
                z_power *= z;
            }
            (0..6).for_each(|k| whole[k] = whole[k] * x + part[k]);
            (rows, y_powers[degree + 1]) = (&rows[degree + 1..], y_powers[degree] * y);
        }
        whole
    }

    /// Climbs until ‖F‖ is within `tolerance` of the height or of `range`, whichever is larger.
    #[inline(always)]
    pub fn climb(
        &self,
        start: [f64; 3],
        reach: Reach,
        range: f64,
        tolerance: f64,
        known: impl Fn([f64; 3]) -> Option<usize>,
    ) -> Outcome {
        let (degree, mut height) = ((self.order - 1) as f64, 0.0);
        let (mut u, spacing) = (start, SPACING / self.order as f64);
        let (longest, least_cosine) = match reach {
            Reach::Nearby => (NEARBY.0 * spacing, 1.0 - 0.5 * (NEARBY.1 * spacing).powi(2)),
            Reach::Anywhere => (LONGEST_STEP / self.order as f64, f64::NEG_INFINITY),
        };
        for steps in 0..MOST_STEPS {
            let h = self.matrix_at(u);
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
            let solve = |shift: f64| {
                let inverse = ((a + shift) * (c + shift) - b * b).recip();
                [((c + shift) * p - b * q) * inverse, ((a + shift) * q - b * p) * inverse]
            };
            let mut step = solve(0.0);
            if least <= 0.0 || step[0] * step[0] + step[1] * step[1] > longest * longest {
                step = solve(slope / longest - least);
            }
            (0..3).for_each(|i| u[i] += step[0] * s[i] + step[1] * t[i]);
            let inverse = dot(u, u).sqrt().recip();
            u.iter_mut().for_each(|x| *x *= inverse);
            if dot(u, start) < least_cosine {
                return Outcome::Left;
            }
            if let Some(number) = known(u) {
                return Outcome::Known(number);
            }
        }
        Outcome::Lost(height)
    }
}
