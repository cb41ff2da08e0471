//! One claim: its Gram matrices, the search for a semidefinite one, and the certificate.

use beig_check::{Certificate, Claim, End, Evidence, Monomials, Rounded, Squares};
use symtensor::SymmetricTensor;

use super::dense::{self, Matrix};
use super::gram::{GramSpace, combination};
use super::interior_point::InteriorPoint;
use super::plan::{Allowance, from_variables, to_variables};
use super::splitting::Splitting;
use crate::progress::Deadline;

/// A solver stops once the level need rise by no more than this, far less than a proof allows.
const CLOSED: f64 = 1e-9;
/// The same for a degenerate extreme, where splitting converges slowly.
const NEARLY_CLOSED: f64 = 5e-8;
/// Splitting aims at a Gram matrix whose eigenvalues exceed these shares of their mean, in turn. The
/// first proves most random tensors in ten steps.
const MARGINS: [f64; 2] = [1e-2, 1e-3];
const STRICT_PATIENCE: Patience = Patience { steps: 8, share_left: 0.6 };
const DEGENERATE_PATIENCE: Patience = Patience { steps: 25, share_left: 0.85 };
const MOST_INTERIOR_STEPS: usize = 50;
/// The checker's margin is tried at these multiples of the rounding error that is expected.
const SAFETY_FACTORS: [f64; 3] = [2.0, 30.0, 1e3];

/// Splitting is given up when `steps` steps leave more than `share_left` of the gap.
struct Patience {
    steps: usize,
    share_left: f64,
}

pub(crate) struct Relaxation<'a> {
    a: &'a dyn SymmetricTensor,
    b: &'a dyn SymmetricTensor,
    end: End,
    claim: Claim,
    monomials: Monomials,
    space: GramSpace,
    f: Rounded,
    g: Rounded,
    /// A positive definite Gram matrix of G, and its Cholesky factor. Adding a multiple of it
    /// repairs any Gram matrix, at the price of a higher level.
    of_g: Matrix,
    of_g_factor: Matrix,
}

/// A Gram matrix at some level, not necessarily semidefinite, and a vector that may beat the best.
pub(crate) struct Attempt {
    level: f64,
    gram: Matrix,
    pub suggestion: Option<Vec<f64>>,
}

impl<'a> Relaxation<'a> {
    /// `None` if a tensor is matrix-free, or G was not found to be strictly a sum of squares.
    pub fn new(
        a: &'a dyn SymmetricTensor,
        b: &'a dyn SymmetricTensor,
        end: End,
        claim: Claim,
        allowance: Allowance,
        deadline: Deadline<'_>,
    ) -> Option<Self> {
        let pencil = claim.pencil(a, b, end)?;
        let (monomials, [f, g]) = (pencil.monomials().clone(), pencil.rounded());
        drop(pencil);
        if !(f.width.is_finite() && g.width.is_finite()) {
            return None;
        }
        let space = GramSpace::new(&monomials, claim.degree((a.order(), b.order())));
        let of_g = definite_gram(&space, &g.coefficients, allowance.iterations, deadline)?;
        let of_g_factor = dense::cholesky(&of_g)?;
        Some(Self { a, b, end, claim, monomials, space, f, g, of_g, of_g_factor })
    }

    fn orders(&self) -> (usize, usize) {
        (self.a.order(), self.b.order())
    }

    /// level · G - F.
    fn polynomial(&self, level: f64) -> Vec<f64> {
        combination(level, &self.g.coefficients, &self.f.coefficients)
    }

    /// level · (the Gram matrix of G), less the unfolding of F.
    fn first_gram(&self, level: f64) -> Matrix {
        let mut gram = dense::sum(&self.of_g, level - 1.0, &self.of_g);
        self.space.project(&self.polynomial(level), &mut gram);
        gram
    }

    /// By how much the level must rise for this Gram matrix to become semidefinite.
    fn deficit(&self, gram: &Matrix) -> f64 {
        dense::lowest_relative(gram, &self.of_g_factor).map_or(f64::INFINITY, |lowest| -lowest)
    }

    fn suggest(&self, v: &[f64]) -> Option<Vec<f64>> {
        let u = (!v.is_empty()).then(|| self.space.point(&self.monomials, v))?;
        Some(from_variables(&self.claim, &u, self.a.dim()))
    }

    /// Looks by splitting for a semidefinite Gram matrix at the height of the best eigenpair `x`.
    pub fn split(
        &self,
        height: f64,
        x: &[f64],
        aim: Aim,
        mut iterations: usize,
        deadline: Deadline<'_>,
    ) -> Attempt {
        let level = self.claim.level(self.orders(), height).middle();
        let mut best = self.first_gram(level);
        let (margins, patience, goal): (&[f64], _, _) = match aim {
            Aim::Strict => (&MARGINS, STRICT_PATIENCE, CLOSED),
            Aim::Degenerate => (&[0.0], DEGENERATE_PATIENCE, NEARLY_CLOSED),
        };
        let is_closed =
            |gram: &Matrix| dense::cholesky(&dense::sum(gram, goal, &self.of_g)).is_some();
        if iterations == 0 || is_closed(&best) {
            return Attempt { level, gram: best, suggestion: None };
        }
        let (size, z) =
            (dense::mean_diagonal(&best), self.space.vector(&to_variables(&self.claim, x)));
        let mut splitting =
            Splitting::new(&self.space, self.polynomial(level), Some(z), best.clone());
        let mut least = f64::INFINITY;
        'margins: for margin in margins {
            let mut previous = f64::INFINITY;
            for step in 1.. {
                let Some(gram) = splitting.step(margin * size) else { break 'margins };
                if is_closed(&gram) {
                    return Attempt { level, gram, suggestion: None };
                }
                iterations -= 1;
                let is_last = iterations == 0 || deadline.has_passed();
                if step % patience.steps == 0 || is_last {
                    let deficit = self.deficit(&gram);
                    if deficit < least {
                        (least, best) = (deficit, gram);
                    }
                    if is_last {
                        break 'margins;
                    }
                    if deficit >= patience.share_left * std::mem::replace(&mut previous, deficit) {
                        break;
                    }
                }
            }
        }
        Attempt { level, gram: best, suggestion: self.suggest(&splitting.most_negative) }
    }

    /// The interior-point method, which needs no eigenpair.
    pub fn optimize(&self, deadline: Deadline<'_>) -> Attempt {
        let deficit = self.deficit(&self.first_gram(0.0));
        let level = deficit + deficit.abs() + 1.0;
        let mut solver = InteriorPoint::new(
            &self.space,
            &self.g.coefficients,
            &self.f.coefficients,
            level,
            self.first_gram(level),
        );
        let mut best = (level, solver.gram.clone());
        for _ in 0..MOST_INTERIOR_STEPS {
            let is_done =
                solver.level - solver.dual_level() <= 0.01 * CLOSED || deadline.has_passed();
            if is_done || solver.step().is_none() {
                break;
            }
            if solver.level < best.0 {
                best = (solver.level, solver.gram.clone());
            }
        }
        let top = dense::eigen(&solver.moment_matrix());
        let suggestion =
            top.and_then(|(values, vectors)| self.suggest(vectors.col_as_slice(values.len() - 1)));
        Attempt { level: best.0, gram: best.1, suggestion }
    }

    /// The certificate of an attempt, if the checker accepts it.
    pub fn certify(&self, Attempt { level, gram, .. }: &Attempt) -> Option<Certificate> {
        let size = self.space.size() as f64;
        // What the checker must allow for: its dot products, and the widths of the coefficients.
        let mean = dense::mean_diagonal(gram) + level.abs() * dense::mean_diagonal(&self.of_g);
        let rounding =
            (size + 16.0) * f64::EPSILON * size * mean + self.f.width + level.abs() * self.g.width;
        SAFETY_FACTORS
            .into_iter()
            .find_map(|safety| self.certify_with(*level, gram, safety * rounding))
    }

    fn certify_with(&self, level: f64, gram: &Matrix, margin: f64) -> Option<Certificate> {
        // The level rises until the least eigenvalue is twice the margin. One margin is subtracted for
        // the checker, and the other keeps the Cholesky factorization from breaking down.
        let mut gram = gram.clone();
        dense::shift(&mut gram, -2.0 * margin);
        let rise = self.deficit(&gram);
        let height = self.claim.height(self.orders(), level + rise)?;
        dense::add_scaled(&mut gram, rise, &self.of_g);
        dense::shift(&mut gram, margin);
        let lower = dense::cholesky(&gram)?;
        let row = |(i, weight): (usize, &f64)| {
            (0..lower.ncols()).map(|k| if k <= i { weight * lower[(i, k)] } else { 0.0 }).collect()
        };
        let factor = self.space.weights.iter().enumerate().map(row).collect();
        let squares = Squares::new(self.claim.clone(), margin, self.space.basis.clone(), factor);
        let certificate =
            Certificate::new(self.end, self.end.sign() * height, Evidence::SumOfSquares(squares));
        certificate.check(self.a, self.b).is_ok().then_some(certificate)
    }
}

/// What splitting assumes of the extreme.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Aim {
    /// It is taken at one point, with a definite Hessian.
    Strict,
    /// It may be flat, or taken at many points.
    Degenerate,
}

/// A Gram matrix of G whose least eigenvalue is not far below the best possible.
fn definite_gram(
    space: &GramSpace,
    g: &[f64],
    iterations: usize,
    deadline: Deadline<'_>,
) -> Option<Matrix> {
    /// Splitting aims at each least eigenvalue for this many steps.
    const STEPS: usize = 12;
    /// It then aims lower by this factor.
    const FALL: f64 = 5.0;
    const MOST_FALLS: usize = 10;
    let mut gram = Matrix::identity(space.size(), space.size());
    space.project(g, &mut gram);
    let mut margin = 0.3 * dense::mean_diagonal(&gram);
    let mut splitting = None;
    for step in 0..=iterations.min(STEPS * MOST_FALLS) {
        if step > 0 {
            let splitting = splitting
                .get_or_insert_with(|| Splitting::new(space, g.to_vec(), None, gram.clone()));
            gram = splitting.step(margin).filter(|_| !deadline.has_passed())?;
            margin /= if step % STEPS == 0 { FALL } else { 1.0 };
        }
        let mut shifted = gram.clone();
        dense::shift(&mut shifted, -margin / FALL);
        if dense::cholesky(&shifted).is_some() {
            return Some(gram);
        }
    }
    None
}
