//! Positive definite Gram matrices, and the proof that B is positive definite.

use beig_check::{Claim, End, Form, Monomials, Squares};
use beig_core::Problem;
use symtensor::{Scratch, SymmetricTensor};

use super::dense::{self, Matrix};
use super::gram::GramSpace;
use super::plan;
use super::splitting::Splitting;
use super::variables::{diagonal, whitening};
use crate::progress::Deadline;

/// A B that is no sum of squares is multiplied by powers of ‖u‖² up to this.
const HIGHEST_MULTIPLIER: usize = 3;
/// Up to this many rows, a Gram matrix of B gets every step of splitting, in a second or so.
const LARGEST_SPLIT_SIZE: f64 = 400.0;

/// Squares that the checker accepts as proof that `b`, the problem's B, is positive definite.
pub(crate) fn prove_definite(
    problem: &Problem<'_>,
    b: &dyn SymmetricTensor,
    deadline: Deadline<'_>,
) -> Option<Squares> {
    if !plan::fits(Monomials::estimate(b.dim(), b.order() / 2), b.order()) {
        return None;
    }
    let units: Vec<f64> = b
        .diagonal_entries()?
        .iter()
        .map(|&entry| beig_linalg::root(entry, b.order()).recip())
        .collect();
    let mut transforms = vec![diagonal(&units)];
    if !problem.metric().is_identity() {
        let mut first_axis = vec![0.0; units.len()];
        first_axis[0] = units[0];
        transforms
            .push(whitening(problem, problem.metric().norm(&first_axis, &mut Scratch::new())));
    }
    // A positive definite matrix needs no multiplier, and has only one Gram matrix.
    let is_small = |multiplier| {
        b.order() > 2
            && Monomials::estimate(b.dim(), b.order() / 2 + multiplier) <= LARGEST_SPLIT_SIZE
    };
    let multipliers =
        (0..=HIGHEST_MULTIPLIER).filter(|&multiplier| multiplier == 0 || is_small(multiplier));
    multipliers
        .flat_map(|multiplier| transforms.iter().map(move |rows| (multiplier, rows)))
        .find_map(|(multiplier, rows)| {
            let claim = Claim::new(Form::Direct, 1.0, Some(rows.clone()), multiplier);
            squares_of(b, claim, if is_small(multiplier) { usize::MAX } else { 0 }, deadline)
        })
}

fn squares_of(
    b: &dyn SymmetricTensor,
    claim: Claim,
    iterations: usize,
    deadline: Deadline<'_>,
) -> Option<Squares> {
    let pencil = claim.pencil(b, b, End::Smallest)?;
    let space = GramSpace::new(pencil.monomials(), claim.degree((b.order(), b.order())));
    let [_, g] = pencil.rounded();
    let mut gram = definite_gram(&space, &g.coefficients, iterations, deadline)?;
    let margin = 0.5 * dense::lowest(&gram)?;
    dense::shift(&mut gram, -margin);
    let squares = space.squares(claim, margin, &gram)?;
    squares.check_definite(b).is_ok().then_some(squares)
}

/// A Gram matrix of the polynomial `g` whose least eigenvalue is not far below the best possible.
pub(super) fn definite_gram(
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
    let steps = iterations.min(STEPS * MOST_FALLS);
    for step in 0..=steps {
        if step > 0 {
            let splitting = splitting
                .get_or_insert_with(|| Splitting::new(space, g.to_vec(), None, gram.clone()));
            gram = splitting.step(margin).filter(|_| !deadline.has_passed())?;
            margin /= if step % STEPS == 0 { FALL } else { 1.0 };
        }
        let mut shifted = gram.clone();
        // The last chance is taken with any margin, since a poor start is better than none.
        dense::shift(&mut shifted, if step == steps { 0.0 } else { -margin / FALL });
        if dense::cholesky(&shifted).is_some() {
            return Some(gram);
        }
    }
    None
}
