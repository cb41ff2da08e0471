//! Bounds a form in few variables, by halving boxes until its Bernstein coefficients show the bound.
//!
//! By homogeneity it is enough to look at the faces of the cube, one orthant at a time. On a box, the
//! pair (f, g) = (±A xᵐ, a power of B x^m') lies in the convex hull of its pairs of Bernstein
//! coefficients. So the bound holds there if those pairs lie below a line that is itself below the
//! curve f = h gʳ, where r is the ratio of the degrees.
//!
//! The coefficients are floats. All that is done to them is to add and to halve, so their error is a
//! small share of what the same steps would make of the terms' sizes. Each term is moved by that share
//! beforehand, in the direction that is safe.

use symtensor::SymmetricTensor;

use crate::certificate::{Rejection, Subdivision, require};
use crate::end::End;
use crate::entries::Entries;
use crate::interval::Interval;
use crate::monomials::Monomials;
use crate::polynomial::Polynomial;
use crate::transform::check_transform;

/// The most variables, and the most coefficients of one box.
const MOST_VARIABLES: usize = 8;
const MOST_COEFFICIENTS: f64 = 3e5;
/// The most times that a box is halved along one axis. Its coefficients are then the form's values, to
/// rounding error. Each halving leaves a box open, so the largest problem may hold a gigabyte of them.
const MOST_HALVINGS: usize = 40;
/// A damaged certificate may ask for any amount of work. No solver of ours uses this many operations.
const MOST_WORK: f64 = 1e12;
/// Added to the constant term, and so to every coefficient. It covers what halving loses to underflow.
const UNDERFLOW: f64 = 1e-300;
/// Halving adds two coefficients, which must not overflow. An earlier overflow leaves one that is not finite.
const LARGEST_COEFFICIENT: f64 = 1e300;

/// How a subdivision ended.
#[derive(Debug, Clone, PartialEq)]
pub enum Outcome {
    /// Every height is strictly below the bound.
    Holds,
    /// The form seems to reach the bound at this vector, which is in the variables u.
    Reached(Vec<f64>),
    /// The boxes ran out or got too small, a coefficient overflowed, or the caller stopped the work.
    Undecided,
}

impl Subdivision {
    /// About the operations that one box takes, or `None` if the problem is too large.
    pub fn box_work(dim: usize, (order, b_order): (usize, usize)) -> Option<f64> {
        let degree = order.max(b_order) as f64;
        let coefficients = (dim <= MOST_VARIABLES).then(|| (degree + 1.0).powi(dim as i32 - 1))?;
        (coefficients <= MOST_COEFFICIENTS).then_some(coefficients * degree)
    }

    /// Confirms that B is positive definite.
    ///
    /// # Errors
    /// If the boxes do not show that.
    pub fn check_definite(&self, b: &dyn SymmetricTensor) -> Result<(), Rejection> {
        let outcome = self.run(b, b, End::Smallest, 0.0, &|| false)?;
        if outcome == Outcome::Holds { Ok(()) } else { Err(Rejection::Fails) }
    }

    /// Tries to show that every height is below `height`. `should_stop` is asked now and then.
    ///
    /// # Errors
    /// If the problem does not suit this proof.
    pub fn run(
        &self,
        a: &dyn SymmetricTensor,
        b: &dyn SymmetricTensor,
        end: End,
        height: f64,
        should_stop: &dyn Fn() -> bool,
    ) -> Result<Outcome, Rejection> {
        let (dim, orders) = (a.dim(), (a.order(), b.order()));
        let work = Self::box_work(dim, orders).map(|work| work * self.boxes as f64);
        require(work.is_some_and(|work| work <= MOST_WORK), "the subdivision is too large")?;
        require(b.dim() == dim && orders.1 % 2 == 0, "a subdivision needs a B of even order")?;
        self.transform.iter().try_for_each(|rows| check_transform(rows, dim))?;

        let degree = orders.0.max(orders.1);
        let monomials = &Monomials::new(dim, degree);
        let form = |tensor, factor: f64| {
            let form = Polynomial::of_tensor(monomials, tensor, factor.into(), Entries::Rounded);
            let substitute =
                |form: Polynomial, rows: &Vec<Vec<f64>>| form.substitute(monomials, rows);
            form.map(|form| self.transform.iter().fold(form, substitute))
                .ok_or(Rejection::MatrixFree)
        };
        let (f, g) = (form(a, end.sign())?, form(b, 1.0)?.pow(monomials, degree / orders.1));
        let (curve, mut boxes) = (Curve { height, degrees: (f.degree, g.degree) }, self.boxes);
        // Bit i of `negative` is the sign of xᵢ. An even form needs only one of each two opposite faces.
        for (fixed, negative) in
            (0..dim).flat_map(|fixed| (0..1 << dim).map(move |signs| (fixed, signs)))
        {
            if orders.0 % 2 == 0 && negative >> fixed & 1 == 1 {
                continue;
            }
            let corner =
                (0..dim).map(|i| if negative >> i & 1 == 1 { -1.0 } else { 1.0 }).collect();
            let face = Face { degree, fixed, corner };
            let side_of_g = if height >= 0.0 { -1.0 } else { 1.0 };
            let (Some(f), Some(g)) = (
                face.coefficients(monomials, &f, 1.0),
                face.coefficients(monomials, &g, side_of_g),
            ) else {
                return Ok(Outcome::Undecided);
            };
            match face.subdivide([f, g], curve, &mut boxes, should_stop) {
                Outcome::Holds => {}
                other => return Ok(other),
            }
        }
        Ok(Outcome::Holds)
    }
}

/// The curve f = h gʳ, with r the ratio of the degrees of f and g.
#[derive(Clone, Copy)]
struct Curve {
    height: f64,
    degrees: (usize, usize),
}

impl Curve {
    fn at(self, g: f64) -> Option<Interval> {
        Some(Interval::from(g).root(self.degrees.1)?.pow(self.degrees.0) * self.height.into())
    }

    /// A line that is nowhere above the curve between these g: a g, the line's value there, and its slope.
    fn line_below(self, g: &[f64]) -> Option<(f64, Interval, Interval)> {
        let (of_f, of_g) = self.degrees;
        if of_f == of_g {
            return Some((0.0, Interval::ZERO, self.height.into()));
        }
        let (low, high) =
            g.iter().fold((f64::INFINITY, 0.0), |(low, high), &g| (g.min(low), g.max(high)));
        if low <= 0.0 {
            return None;
        }
        if (self.height >= 0.0) == (of_f > of_g) || low == high {
            // The curve is convex, so it is above its tangents.
            let middle = 0.5 * (low + high);
            let (value, run) = (self.at(middle)?, Interval::from(middle) * (of_g as f64).into());
            return Some((middle, value, value * (of_f as f64).into() * run.recip()));
        }
        let [first, last] = [self.at(low)?.low, self.at(high)?.low].map(Interval::from);
        Some((low, first, (last - first) * (Interval::from(high) - low.into()).recip()))
    }

    fn is_above(self, [f, g]: &[Vec<f64>; 2]) -> bool {
        self.line_below(g).is_some_and(|(from, value, slope)| {
            f.iter()
                .zip(g)
                .all(|(&f, &g)| f < (value + slope * (Interval::from(g) - from.into())).low)
        })
    }

    /// Whether this pair seems to be on the curve or above it.
    fn is_reached_by(self, f: f64, g: f64) -> bool {
        f >= self.height * g.max(0.0).powf(self.degrees.0 as f64 / self.degrees.1 as f64)
    }
}

/// The points x with xᵢ = tᵢ `corner[i]`, where t is 1 for the `fixed` variable and otherwise in [0, 1].
/// The corner's components are 1 or -1.
///
/// A polynomial on it has `degree` + 1 coefficients along each axis, and the first axis runs fastest.
struct Face {
    degree: usize,
    fixed: usize,
    corner: Vec<f64>,
}

/// A box of a face, with the Bernstein coefficients of f and g.
struct Patch {
    coefficients: [Vec<f64>; 2],
    lowest: Vec<f64>,
    /// The number of halvings, which take the axes in turn.
    depth: usize,
}

impl Face {
    fn axes(&self) -> usize {
        self.corner.len() - 1
    }

    fn stride(&self, axis: usize) -> usize {
        (self.degree + 1).pow(axis as u32)
    }

    /// Bernstein coefficients that stay above the true ones through every halving if `side` is 1, and
    /// below if it is -1. It is `None` if they could overflow.
    fn coefficients(
        &self,
        monomials: &Monomials,
        form: &Polynomial,
        side: f64,
    ) -> Option<Vec<f64>> {
        let degree = self.degree;
        let split = |k: usize| (0..degree).map(|place| usize::from(place >= k)).collect::<Vec<_>>();
        let shares: Vec<Interval> =
            (0..=degree).map(|k| Interval::multiplicity(&split(k)).recip()).collect();
        // This counts ε for each rounding, which is twice what it can be.
        let error = (self.axes() * degree * (MOST_HALVINGS + 1)) as f64 * f64::EPSILON;
        let mut all = vec![0.0; self.stride(self.axes())];
        monomials.for_each(form.degree, |number, monomial| {
            let (mut term, mut place) = (form.coefficients[number] * side.into(), 0);
            for run in monomial.chunk_by(|i, j| i == j) {
                if self.corner[run[0]] < 0.0 && run.len() % 2 == 1 {
                    term = -term;
                }
                if run[0] != self.fixed {
                    term = term * shares[run.len()];
                    place += run.len() * self.stride(run[0] - usize::from(run[0] > self.fixed));
                }
            }
            let floor = if place == 0 { UNDERFLOW } else { 0.0 };
            all[place] =
                side * (term + Interval::from(term.magnitude()) * error.into() + floor.into()).high;
        });
        for stride in (0..self.axes()).map(|axis| self.stride(axis)) {
            for line in all.chunks_exact_mut((degree + 1) * stride) {
                for round in 1..=degree {
                    (round * stride..line.len()).rev().for_each(|at| line[at] += line[at - stride]);
                }
            }
        }
        all.iter().all(|coefficient| coefficient.abs() < LARGEST_COEFFICIENT).then_some(all)
    }

    /// De Casteljau's algorithm: leaves the coefficients of the upper half, and returns the lower's.
    fn halve(&self, upper: &mut [f64], axis: usize) -> Vec<f64> {
        let (stride, mut lower) = (self.stride(axis), upper.to_vec());
        let len = (self.degree + 1) * stride;
        for (upper, lower) in upper.chunks_exact_mut(len).zip(lower.chunks_exact_mut(len)) {
            for round in 1..=self.degree {
                (0..len - round * stride)
                    .for_each(|at| upper[at] = 0.5 * (upper[at] + upper[at + stride]));
                lower[round * stride..][..stride].copy_from_slice(&upper[..stride]);
            }
        }
        lower
    }

    fn width(&self, depth: usize, axis: usize) -> f64 {
        0.5f64.powi(((depth + self.axes() - 1 - axis) / self.axes()) as i32)
    }

    /// A vertex of the box where the form reaches the curve. The coefficients there are its values.
    fn reached_vertex(&self, patch: &Patch, curve: Curve) -> Option<Vec<f64>> {
        let [f, g] = &patch.coefficients;
        let is_far = |vertex: usize, axis: usize| vertex >> axis & 1;
        let vertex = (0..1 << self.axes()).find(|&vertex| {
            let at: usize = (0..self.axes())
                .map(|axis| is_far(vertex, axis) * self.degree * self.stride(axis))
                .sum();
            curve.is_reached_by(f[at], g[at])
        })?;
        let along =
            |axis| patch.lowest[axis] + is_far(vertex, axis) as f64 * self.width(patch.depth, axis);
        let mut t: Vec<f64> = (0..self.axes()).map(along).collect();
        t.insert(self.fixed, 1.0);
        Some(t.iter().zip(&self.corner).map(|(t, corner)| t * corner).collect())
    }

    fn subdivide(
        &self,
        coefficients: [Vec<f64>; 2],
        curve: Curve,
        boxes: &mut usize,
        should_stop: &dyn Fn() -> bool,
    ) -> Outcome {
        /// `should_stop` may read a clock, which takes as long as a small box.
        const BOXES_PER_QUESTION: usize = 32;
        let mut open = vec![Patch { coefficients, lowest: vec![0.0; self.axes()], depth: 0 }];
        while let Some(mut patch) = open.pop() {
            if curve.is_above(&patch.coefficients) {
                continue;
            }
            if let Some(x) = self.reached_vertex(&patch, curve) {
                return Outcome::Reached(x);
            }
            let is_stopped =
                *boxes == 0 || boxes.is_multiple_of(BOXES_PER_QUESTION) && should_stop();
            if is_stopped || patch.depth >= MOST_HALVINGS * self.axes() {
                return Outcome::Undecided;
            }
            *boxes -= 1;
            let (axis, depth) = (patch.depth % self.axes(), patch.depth + 1);
            let coefficients = patch.coefficients.each_mut().map(|all| self.halve(all, axis));
            open.push(Patch { coefficients, lowest: patch.lowest.clone(), depth });
            patch.lowest[axis] += self.width(depth, axis);
            open.push(Patch { depth, ..patch });
        }
        Outcome::Holds
    }
}

#[cfg(test)]
mod tests {
    use symtensor::{DiagonalTensor, PackedTensor};

    use super::*;

    #[test]
    fn an_overflow_in_the_sums_proves_nothing() {
        // The form is about 2.6e287 at (1, 0.4).
        let terms = [([54, 46], 1e306), ([48, 52], -1e308), ([46, 54], -1e308)];
        let (a, b) = (
            PackedTensor::from_polynomial(100, 2, terms).unwrap(),
            DiagonalTensor::identity(100, 2).unwrap(),
        );
        let outcome =
            Subdivision { transform: None, boxes: 1000 }.run(&a, &b, End::Largest, 1.0, &|| false);
        assert_eq!(outcome, Ok(Outcome::Undecided));
    }
}
