//! A step of Newton's method on the sphere, in each lane.

use beig_linalg::vectorized;

use crate::form::{dot, exponents, position};
use crate::grid::permutations;
use crate::lanes::{LANES, Lanes, Powers};

/// One term of the sum that gives A u^(m-2): a monomial of degree m - 2, its multiplicity, and the
/// positions of the entries of A that it multiplies for the matrix's xx, xy, xz, yy, yz and zz.
struct Term {
    powers: [usize; 3],
    multiplicity: f64,
    entries: [usize; 6],
}

/// What a step found at one lane's point u.
pub(crate) struct Reading {
    pub u: [f64; 3],
    /// λ = A uᵐ.
    pub height: f64,
    /// The norm of the residual A u^(m-1) - λ u.
    pub slope: f64,
    /// The least eigenvalue of the negated Hessian.
    pub curvature: f64,
    /// Where the step leads.
    pub next: [f64; 3],
}

pub(crate) struct Newton {
    order: usize,
    terms: Vec<Term>,
    powers: Box<Powers>,
    points: [Lanes<f64>; 3],
    longest: Lanes<f64>,
    heights: Lanes<f64>,
    slopes: Lanes<f64>,
    curvatures: Lanes<f64>,
    next: [Lanes<f64>; 3],
}

impl Newton {
    pub fn new(order: usize) -> Self {
        let term = |powers: [usize; 3]| {
            let entries = [(0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2)].map(|(i, j)| {
                let mut raised = powers;
                raised[i] += 1;
                raised[j] += 1;
                position(raised)
            });
            Term { powers, multiplicity: permutations(powers), entries }
        };
        let zero = Lanes::all(0.0);
        Self {
            order,
            terms: exponents(order - 2).map(term).collect(),
            powers: Powers::new(),
            points: [zero; 3],
            longest: zero,
            heights: zero,
            slopes: zero,
            curvatures: zero,
            next: [zero; 3],
        }
    }

    /// Puts a lane at `u`, to take a step of at most `longest`.
    #[inline(always)]
    pub fn place(&mut self, lane: usize, u: [f64; 3], longest: f64) {
        (0..3).for_each(|i| self.points[i].0[lane] = u[i]);
        self.longest.0[lane] = longest;
    }

    #[inline(always)]
    pub fn reading(&self, lane: usize) -> Reading {
        let of = |[x, y, z]: &[Lanes<f64>; 3]| [x.0[lane], y.0[lane], z.0[lane]];
        Reading {
            u: of(&self.points),
            height: self.heights.0[lane],
            slope: self.slopes.0[lane],
            curvature: self.curvatures.0[lane],
            next: of(&self.next),
        }
    }

    pub fn step(&mut self, entries: &[Lanes<f64>]) {
        vectorized(
            LANES * entries.len(),
            #[inline(always)]
            || {
                let matrix = self.matrix(entries);
                self.solve(&matrix);
            },
        );
    }

    /// The six entries of A u^(m-2).
    #[inline(always)]
    fn matrix(&mut self, entries: &[Lanes<f64>]) -> [Lanes<f64>; 6] {
        self.powers.set(&self.points, self.order - 2);
        let mut sums = [Lanes::all(0.0); 6];
        for term in &self.terms {
            let weight = self.powers.monomial(term.powers) * Lanes::all(term.multiplicity);
            for (sum, &at) in sums.iter_mut().zip(&term.entries) {
                *sum = *sum + weight * entries[at];
            }
        }
        sums
    }

    /// Solves for each lane's step in the tangent plane. Where the plain Newton step would be too
    /// long or would not lead to a maximum, the Hessian is shifted, as in a trust-region method.
    ///
    /// The loop has no branch, so that it runs in SIMD registers.
    #[inline(always)]
    fn solve(&mut self, matrix: &[Lanes<f64>; 6]) {
        let degree = (self.order - 1) as f64;
        for lane in 0..LANES {
            let h = |k: usize| matrix[k].0[lane];
            let rows = [[h(0), h(1), h(2)], [h(1), h(3), h(4)], [h(2), h(4), h(5)]];
            let u = [self.points[0].0[lane], self.points[1].0[lane], self.points[2].0[lane]];
            let ([s, t], image) = (tangents(u), times(rows, u));
            let (height, longest) = (dot(image, u), self.longest.0[lane]);
            // The gradient, and the negated Hessian [[a, b], [b, c]], in the tangent plane.
            let (p, q, along_s) = (dot(image, s), dot(image, t), times(rows, s));
            let (a, b) = (height - degree * dot(along_s, s), -degree * dot(along_s, t));
            let c = height - degree * dot(times(rows, t), t);
            let slope = (p * p + q * q).sqrt();
            let least = 0.5 * (a + c) - (0.25 * (a - c) * (a - c) + b * b).sqrt();
            let (plain, limit) = ([c * p - b * q, a * q - b * p], longest * (a * c - b * b));
            let is_plain =
                (least > 0.0) & (plain[0] * plain[0] + plain[1] * plain[1] <= limit * limit);
            let shift = if is_plain { 0.0 } else { slope / longest - least };
            // This is the new point times the 2 × 2 determinant, which normalising removes.
            let (a, c) = (a + shift, c + shift);
            let weights = [a * c - b * b, c * p - b * q, a * q - b * p];
            let next = times([[u[0], s[0], t[0]], [u[1], s[1], t[1]], [u[2], s[2], t[2]]], weights);
            let inverse = dot(next, next).sqrt().recip();
            for (to, component) in self.next.iter_mut().zip(next) {
                to.0[lane] = component * inverse;
            }
            self.heights.0[lane] = height;
            self.slopes.0[lane] = slope;
            self.curvatures.0[lane] = least;
        }
    }
}

#[inline(always)]
fn times(rows: [[f64; 3]; 3], v: [f64; 3]) -> [f64; 3] {
    [dot(rows[0], v), dot(rows[1], v), dot(rows[2], v)]
}

/// An orthonormal basis of the tangent plane, by a reflection.
#[inline(always)]
fn tangents([x, y, z]: [f64; 3]) -> [[f64; 3]; 2] {
    let sign = 1f64.copysign(z);
    let k = -1.0 / (sign + z);
    [[1.0 + sign * x * x * k, sign * x * y * k, -sign * x], [x * y * k, sign + y * y * k, -y]]
}
