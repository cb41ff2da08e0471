//! The homotopy μ₀ aₛ(x) - μ₁ bₛ(x) = 0, where aₛ = s γ a₀ + (1 - s) A x^(m-1), and bₛ likewise.
//!
//! It runs from the start system at s = 1 to the problem at s = 0. Both x and μ are projective, so
//! no path goes to infinity; a random γ keeps the paths apart for s > 0.

use std::borrow::Cow;

use beig_core::{Kind, Problem};
use num_complex::Complex64 as C;
use symtensor::{PackedTensor, SymmetricTensor, Symmetry};

use crate::form::{Form, Jet, Workspace};
use crate::frame::Frame;
use crate::linear::{Augmented, ONE, random_phases};
use crate::start::Start;

/// The problem in one choice of variables.
pub(crate) struct Target {
    pub dim: usize,
    pub a: Form,
    pub b: Form,
    /// `None` for the given variables.
    pub frame: Option<Frame>,
    tensor: PackedTensor,
    kind: Kind,
}

impl Target {
    /// The problem as it is given.
    pub fn new(tensor: PackedTensor, kind: Kind) -> Result<Self, symtensor::Error> {
        let (order, dim) = (tensor.order(), tensor.dim());
        let b = match stored_b(&kind, dim)? {
            Some(b) => Form::new(&b)?,
            None => Form::identity(if kind == Kind::H { order } else { 2 }, dim),
        };
        Ok(Self { dim, a: Form::new(&tensor)?, b, frame: None, tensor, kind })
    }

    /// The same problem in each frame that may scale it better, unless it overflows there.
    pub fn alternatives(&self) -> Result<Vec<Self>, symtensor::Error> {
        let Some(b) = stored_b(&self.kind, self.dim)? else { return Ok(Vec::new()) };
        let in_frame = |frame: Frame| {
            let (a, b) = (frame.tensor(&self.tensor).ok()?, frame.tensor(&b).ok()?);
            let target = Self { frame: Some(frame), ..Self::new(a, Kind::B(b)).ok()? };
            target.problem().is_ok().then_some(target)
        };
        Ok(Frame::candidates(&b).into_iter().filter_map(in_frame).collect())
    }

    pub fn problem(&self) -> Result<Problem<'_>, beig_core::Error> {
        Problem::new(&self.tensor, &self.kind)
    }
}

fn stored_b(kind: &Kind, dim: usize) -> Result<Option<Cow<'_, PackedTensor>>, symtensor::Error> {
    Ok(match kind {
        Kind::D(d) => Some(Cow::Owned(PackedTensor::from_dense(2, dim, d, Symmetry::Check)?)),
        Kind::B(b) => Some(Cow::Borrowed(b)),
        _ => None,
    })
}

pub(crate) struct Homotopy<'a> {
    pub target: &'a Target,
    start: Start,
    gamma: C,
}

impl<'a> Homotopy<'a> {
    pub fn new(target: &'a Target, seed: u64) -> Self {
        let (p, q) = (target.a.order - 1, target.b.order - 1);
        // γ is kept away from the negative real axis, where s γ + 1 - s would pass near zero.
        let gamma = C::cis(1.3 + 0.2 * random_phases(seed, u64::MAX, 1)[0].arg());
        Self { target, start: Start::new(target.dim, p.max(q), p.min(q), seed), gamma }
    }

    fn a_is_higher(&self) -> bool {
        self.target.a.order >= self.target.b.order
    }

    pub fn start_point(&self, path: usize) -> Projective {
        let (x, lambda) = self.start.solution(path);
        self.point(x, if self.a_is_higher() { [ONE, lambda] } else { [lambda, ONE] })
    }

    pub fn point(&self, x: Vec<C>, mu: [C; 2]) -> Projective {
        let mut point = Projective { x, mu, fixed: 0, free: 0 };
        self.normalise(&mut point);
        point
    }

    /// Scales the largest components of x and of μ to 1, which makes them the chart's fixed ones.
    pub fn normalise(&self, point: &mut Projective) {
        let Projective { x, mu, .. } = point;
        let fixed =
            (0..x.len()).max_by(|&i, &j| x[i].norm_sqr().total_cmp(&x[j].norm_sqr())).unwrap_or(0);
        if x[fixed] != ONE {
            let factor = x[fixed].inv();
            x.iter_mut().for_each(|x| *x *= factor);
            mu[1] *= factor.powi(self.target.a.order as i32 - self.target.b.order as i32);
        }
        let free = usize::from(mu[1].norm_sqr() <= mu[0].norm_sqr());
        mu[free] /= mu[1 - free];
        (x[fixed], mu[1 - free], point.fixed, point.free) = (ONE, ONE, fixed, free);
    }
}

/// A point (x, μ) in an affine chart, in which one component of x and one of μ are held at 1.
///
/// A vector of the chart has n components. They are the changes in x, except at position `fixed`,
/// which holds the change in the free component of μ.
#[derive(Debug, Clone)]
pub(crate) struct Projective {
    pub x: Vec<C>,
    pub mu: [C; 2],
    /// The component of x that is 1.
    fixed: usize,
    /// The component of μ that varies.
    free: usize,
}

impl Projective {
    /// Moves by `weight` times a vector of the chart.
    pub fn shift(&mut self, weight: f64, change: &[C]) {
        self.x.iter_mut().zip(change).for_each(|(x, change)| *x += change * weight);
        self.x[self.fixed] = ONE;
        self.mu[self.free] += change[self.fixed] * weight;
    }

    /// `clone_from`, without allocating.
    pub fn set(&mut self, other: &Self) {
        self.x.copy_from_slice(&other.x);
        (self.mu, self.fixed, self.free) = (other.mu, other.fixed, other.free);
    }

    /// The largest difference from the other's x, once that is scaled to this chart.
    pub fn distance(&self, other: &Self) -> f64 {
        let factor = other.x[self.fixed].inv();
        let gaps = self
            .x
            .iter()
            .zip(&other.x)
            .map(|(x, y)| (x - y * factor).norm_sqr().min(f64::INFINITY));
        gaps.fold(0.0, f64::max).sqrt()
    }
}

/// One thread's memory for evaluating a homotopy.
pub(crate) struct Evaluator<'a> {
    pub homotopy: &'a Homotopy<'a>,
    pub a: Jet,
    pub b: Jet,
    start_a: Jet,
    start_b: Jet,
    workspace: Workspace,
    pub system: Augmented,
}

impl<'a> Evaluator<'a> {
    pub fn new(homotopy: &'a Homotopy<'a>) -> Self {
        let dim = homotopy.target.dim;
        let [a, b, start_a, start_b] = std::array::from_fn(|_| Jet::new(dim));
        Self {
            homotopy,
            a,
            b,
            start_a,
            start_b,
            workspace: Workspace::default(),
            system: Augmented::new(dim),
        }
    }

    /// Evaluates the problem's own maps into `a` and `b`.
    pub fn evaluate_target(&mut self, x: &[C]) {
        self.homotopy.target.a.evaluate(x, &mut self.a, &mut self.workspace);
        self.homotopy.target.b.evaluate(x, &mut self.b, &mut self.workspace);
    }

    /// Fills `system` with the Jacobian of the homotopy h, and the two right-hand sides -h and
    /// ∂h/∂s.
    pub fn linearise(&mut self, point: &Projective, s: f64) {
        self.evaluate_target(&point.x);
        let Self { homotopy, a, b, start_a, start_b, system, .. } = self;
        match homotopy.a_is_higher() {
            true => homotopy.start.evaluate(&point.x, start_a, start_b),
            false => homotopy.start.evaluate(&point.x, start_b, start_a),
        }
        let (dim, [mu_a, mu_b], gamma) = (point.x.len(), point.mu, homotopy.gamma);
        let (old, new) = (gamma * s, 1.0 - s);
        let weights = [mu_a * new, mu_a * old, mu_b * new, mu_b * old];
        for (i, row) in system.rows().enumerate() {
            let [a_row, a0_row, b_row, b0_row] =
                [&*a, start_a, b, start_b].map(|jet| &jet.jacobian[i * dim..][..dim]);
            for (j, entry) in row[..dim].iter_mut().enumerate() {
                *entry = weights[0] * a_row[j] + weights[1] * a0_row[j]
                    - weights[2] * b_row[j]
                    - weights[3] * b0_row[j];
            }
            let (a_now, b_now) = (
                a.value[i] * new + old * start_a.value[i],
                b.value[i] * new + old * start_b.value[i],
            );
            row[point.fixed] = if point.free == 0 { a_now } else { -b_now };
            row[dim] = mu_b * b_now - mu_a * a_now;
            row[dim + 1] = mu_a * (gamma * start_a.value[i] - a.value[i])
                - mu_b * (gamma * start_b.value[i] - b.value[i]);
        }
    }

    /// The Newton correction, and the path's velocity as s falls.
    pub fn solve(&mut self, point: &Projective, s: f64) -> &[Vec<C>; 2] {
        self.linearise(point, s);
        self.system.solve();
        &self.system.solutions
    }
}
