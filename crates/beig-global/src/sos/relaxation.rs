//! One claim: its Gram matrices, the search for a semidefinite one, and the certificate.

use beig_check::{Certificate, Claim, End, Evidence, Monomials, Rounded};
use symtensor::SymmetricTensor;

use super::blocks::{BlockSpace, SignClasses};
use super::definite::definite_gram;
use super::dense::{self, Matrix};
use super::gram::{GramSpace, combination};
use super::interior_point::InteriorPoint;
use super::plan::Allowance;
use super::splitting::Splitting;
use super::variables::{from_variables, to_variables};
use crate::progress::Deadline;

/// A solver goes on until the level need rise by no more than this, or by its `goal` if that is less.
const CLOSED: f64 = 1e-9;
/// The same for a degenerate extreme, where splitting converges slowly.
const NEARLY_CLOSED: f64 = 5e-8;
/// Splitting aims at a Gram matrix whose eigenvalues exceed these shares of their mean, in turn. The
/// first proves most random tensors in ten steps.
const MARGINS: [f64; 2] = [1e-2, 1e-3];
const STRICT_PATIENCE: Patience = Patience { steps: 8, share_left: 0.6 };
const DEGENERATE_PATIENCE: Patience = Patience { steps: 25, share_left: 0.85 };
/// A solver may leave this share of the gap that is wanted. The rest is for the checker's margin.
const SOLVER_SHARE: f64 = 0.25;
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
    classes: SignClasses,
    f: Rounded,
    g: Rounded,
    /// A positive definite Gram matrix, and its Cholesky factor. Adding a multiple of it repairs any
    /// Gram matrix, at the price of a higher level.
    repair: Matrix,
    repair_factor: Matrix,
    /// The level of which `repair` is a Gram matrix, or `None` if it is one of G.
    repair_level: Option<f64>,
}

/// Which polynomial is added to one that is not quite a sum of squares.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Repair {
    /// G, in variables where it is well inside the cone of sums of squares.
    WithG,
    /// level · G - F, at a level well above that of this height. In the units of a graded form G is
    /// nearly singular, and this polynomial is not.
    FromAbove { height: f64 },
}

/// A Gram matrix at some level, not necessarily semidefinite, and a vector that may beat the best.
pub(crate) struct Attempt {
    level: f64,
    gram: Matrix,
    pub suggestion: Option<Vec<f64>>,
}

impl<'a> Relaxation<'a> {
    /// `None` if a tensor is matrix-free, or the repairing polynomial was not found to be strictly
    /// a sum of squares.
    pub fn new(
        a: &'a dyn SymmetricTensor,
        b: &'a dyn SymmetricTensor,
        end: End,
        claim: Claim,
        repair: Repair,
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
        let repair_level = match repair {
            Repair::WithG => None,
            Repair::FromAbove { height } => {
                Some(claim.level((a.order(), b.order()), height).middle() + 1.0)
            }
        };
        let above = repair_level.map(|level| combination(level, &g.coefficients, &f.coefficients));
        let polynomial = above.as_deref().unwrap_or(&g.coefficients);
        let repair = definite_gram(&space, polynomial, allowance.iterations, deadline)?;
        let repair_factor = dense::cholesky(&repair)?;
        let classes = SignClasses::new(&space, &monomials, [&f.coefficients, &g.coefficients]);
        Some(Self {
            a,
            b,
            end,
            claim,
            monomials,
            space,
            classes,
            f,
            g,
            repair,
            repair_factor,
            repair_level,
        })
    }

    /// Whether the interior-point method is affordable, and suits the aim. A form with many sign
    /// symmetries suits it for any aim: its extreme is never isolated, and its blocks are small.
    pub fn suits_interior_point(&self, aim: Aim, allowance: Allowance) -> bool {
        /// Symmetry is strong if it divides the number of coefficients by this.
        const STRONG: usize = 8;
        let count = self.classes.coefficient_count;
        count as f64 <= allowance.interior_coefficients
            && (aim == Aim::Degenerate || STRONG * count <= self.space.coefficient_count())
    }

    fn level(&self, height: f64) -> f64 {
        self.claim.level(self.orders(), height).middle()
    }

    /// The rise in the level that a solver may leave, if the bound may be `gap` above `height`.
    pub fn rise_for(&self, height: f64, gap: f64) -> f64 {
        // An infinite gap gives NaN, which the solvers' `min` passes over.
        SOLVER_SHARE * (self.level(height + gap) - self.level(height)).abs()
    }

    /// Whether only rounding keeps this bound above this height.
    pub fn is_rounding(&self, height: f64, bound: f64) -> bool {
        let (level, widest) = (self.level(height), SAFETY_FACTORS[SAFETY_FACTORS.len() - 1]);
        self.level(bound) - level <= NEARLY_CLOSED.max(widest * self.rounding(level, &self.repair))
    }

    fn orders(&self) -> (usize, usize) {
        (self.a.order(), self.b.order())
    }

    /// level · G - F.
    fn polynomial(&self, level: f64) -> Vec<f64> {
        combination(level, &self.g.coefficients, &self.f.coefficients)
    }

    /// The Gram matrix at this level that is nearest to the repairing one for `multiple` times G.
    fn gram_near(&self, multiple: f64, level: f64) -> Matrix {
        let multiple = if self.repair_level.is_some() { 1.0 } else { multiple };
        let mut gram = dense::sum(&self.repair, multiple - 1.0, &self.repair);
        self.space.project(&self.polynomial(level), &mut gram);
        gram
    }

    /// The repairing matrix for level · G, less F's unfolding. It often serves with no iterations.
    fn first_gram(&self, level: f64) -> Matrix {
        self.gram_near(level, level)
    }

    /// Where splitting starts. The part of F that is a multiple of G takes the repairing matrix too, so
    /// adding G to F does not move the start. A kurtosis tensor is mostly such a multiple.
    fn centred_gram(&self, level: f64) -> Matrix {
        let share = self.space.share(&self.f.coefficients, &self.g.coefficients);
        self.gram_near(level - share, level)
    }

    /// The multiple of the repairing matrix that makes this one semidefinite. It is about the rise in
    /// the level.
    fn deficit(&self, gram: &Matrix) -> f64 {
        dense::lowest_relative(gram, &self.repair_factor).map_or(f64::INFINITY, |lowest| -lowest)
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
        goal: f64,
        mut iterations: usize,
        deadline: Deadline<'_>,
    ) -> Attempt {
        let level = self.level(height);
        let mut best = self.first_gram(level);
        let (margins, patience, goal): (&[f64], _, _) = match aim {
            Aim::Strict => (&MARGINS, STRICT_PATIENCE, CLOSED.min(goal)),
            Aim::Degenerate => (&[0.0], DEGENERATE_PATIENCE, NEARLY_CLOSED.min(goal)),
        };
        let is_closed =
            |gram: &Matrix| dense::cholesky(&dense::sum(gram, goal, &self.repair)).is_some();
        if iterations == 0 || is_closed(&best) {
            return Attempt { level, gram: best, suggestion: None };
        }
        let start = self.centred_gram(level);
        let (size, z) =
            (dense::mean_diagonal(&start), self.space.vector(&to_variables(&self.claim, x)));
        let mut splitting = Splitting::new(&self.space, self.polynomial(level), Some(z), start);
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
    pub fn optimize(&self, goal: f64, deadline: Deadline<'_>) -> Attempt {
        let level = self.repair_level.unwrap_or_else(|| {
            let deficit = self.deficit(&self.first_gram(0.0));
            deficit + deficit.abs() + 1.0
        });
        let (blocks, pencil) = (
            BlockSpace::new(&self.space, &self.classes),
            [&self.g.coefficients[..], &self.f.coefficients],
        );
        let mut solver =
            InteriorPoint::new(&self.space, &blocks, pencil, level, &self.first_gram(level));
        let mut best = (level, solver.gram.clone());
        for _ in 0..MOST_INTERIOR_STEPS {
            let is_done = solver.level - solver.dual_level() <= (0.01 * CLOSED).min(goal)
                || deadline.has_passed();
            if is_done || solver.step().is_none() {
                break;
            }
            if solver.level < best.0 {
                best = (solver.level, solver.gram.clone());
            }
        }
        let top = dense::eigen(&blocks.join(&solver.moment_matrix()));
        let suggestion =
            top.and_then(|(values, vectors)| self.suggest(vectors.col_as_slice(values.len() - 1)));
        Attempt { level: best.0, gram: blocks.join(&best.1), suggestion }
    }

    /// What the checker must allow for: its dot products, and the widths of the coefficients.
    fn rounding(&self, level: f64, gram: &Matrix) -> f64 {
        let size = self.space.size() as f64;
        let mean = dense::mean_diagonal(gram) + level.abs() * dense::mean_diagonal(&self.repair);
        (size + 16.0) * f64::EPSILON * size * mean + self.f.width + level.abs() * self.g.width
    }

    /// The certificate of an attempt, if the checker accepts it.
    pub fn certify(&self, Attempt { level, gram, .. }: &Attempt) -> Option<Certificate> {
        let rounding = self.rounding(*level, gram);
        SAFETY_FACTORS
            .into_iter()
            .find_map(|safety| self.certify_with(*level, gram, safety * rounding))
    }

    fn certify_with(&self, level: f64, gram: &Matrix, margin: f64) -> Option<Certificate> {
        // The matrix is repaired until its least eigenvalue is twice the margin. One margin is
        // subtracted for the checker, and the other keeps the Cholesky factorization from breaking down.
        let mut gram = gram.clone();
        dense::shift(&mut gram, -2.0 * margin);
        let multiple = self.deficit(&gram);
        dense::add_scaled(&mut gram, multiple, &self.repair);
        dense::shift(&mut gram, margin);
        let (level, margin) = match self.repair_level {
            None => (level + multiple, margin),
            Some(above) => {
                // F now has the coefficient 1 + `multiple`, so the matrix is divided by that.
                let share = (1.0 + multiple).recip();
                gram = dense::sum(&gram, share - 1.0, &gram);
                (level + share * multiple * (above - level), share * margin)
            }
        };
        let bound = self.end.sign() * self.claim.height(self.orders(), level)?;
        let squares = self.space.squares(self.claim.clone(), margin, &gram)?;
        let certificate = Certificate::new(self.end, bound, Evidence::SumOfSquares(squares));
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
