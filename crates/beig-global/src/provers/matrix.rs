//! Proves an eigenvalue of a large matrix by a shifted Cholesky factorization.

use beig_check::{Evidence, LARGEST_MATRIX, cholesky_margin, diagonal_weights};
use beig_core::{PackedTensor, Problem};
use beig_linalg::fill_uniform;

use super::part::{affords, is_large};
use super::prover::{Cost, EARLY_SHARE, Prover};
use crate::error::Error;
use crate::obstacle::Obstacle;
use crate::progress::Stage;
use crate::search::candidate::best_of;
use crate::sos::dense;
use crate::work::Work;

/// The bound is tried at these multiples of the least gap that rounding allows.
const SAFETY_FACTORS: [f64; 3] = [2.0, 30.0, 1e3];
/// The check takes about this many seconds times n³.
const CUBIC_SECONDS: f64 = 1e-10;

pub(super) struct Cholesky;

impl Prover for Cholesky {
    fn cost(&self, _: &Work<'_>) -> Cost {
        Cost::Slight
    }

    fn applies(&self, work: &Work<'_>) -> bool {
        let is_listed = work.a.rank_one_terms().is_none() && work.has_entries();
        work.problem.orders() == (2, 2)
            && is_listed
            && is_large(work)
            && work.a.dim() <= LARGEST_MATRIX
            && affords(work, CUBIC_SECONDS * (work.a.dim() as f64).powi(3))
    }

    fn attempt(&self, work: &mut Work<'_>) -> Result<(), Error> {
        let (Some(a), Some(b)) = (work.a.diagonal_entries(), work.b.diagonal_entries()) else {
            return Ok(());
        };
        // A matrix has only one local maximum, so one random start finds it.
        let mut start = vec![0.0; a.len()];
        fill_uniform(work.options.seed, 0, &mut start);
        match solve_whitened(work, &start)? {
            Some(x) => work.try_eigenvector(&x)?,
            None => _ = work.try_start(&start)?,
        }
        let best = &work.search().best;
        let sizes = a.iter().zip(&b).zip(&best.vector);
        let diagonal: f64 =
            sizes.map(|((a, b), x)| (a.abs() + (best.height * b).abs()) * x * x).sum();
        let heights =
            SAFETY_FACTORS.map(|safety| best.height + safety * cholesky_margin(a.len()) * diagonal);
        if work.offer_first_that_holds(&Evidence::Cholesky, heights) {
            work.blame(Obstacle::Rounding);
        }
        if work.is_proved() {
            work.settle();
        }
        Ok(())
    }
}

/// For a dense D = L Lᵀ, the eigenvector from that of L⁻¹A L⁻ᵀ. Forming this matrix once is cheaper than
/// the four products with L that each step would take.
fn solve_whitened(work: &Work<'_>, start: &[f64]) -> Result<Option<Vec<f64>>, Error> {
    /// The whitened vector is found to this residual, so that it meets the tolerance in D's variables too.
    const TOLERANCE: f64 = 1e-11;
    let dim = start.len();
    let factor =
        diagonal_weights(work.b, 2).is_none().then(|| dense::cholesky(&dense::of_tensor(work.b)));
    let Some(lower) = factor.flatten() else { return Ok(None) };
    let whitened = dense::whiten(&dense::of_tensor(work.a), &lower);
    let whitened = PackedTensor::from_fn(2, dim, |index| whitened[(index[1], index[0])])?;
    let options =
        beig_core::Options::new().start_vectors([start]).tolerance(TOLERANCE).classify(false);
    let deadline = work.clock.until(EARLY_SHARE, Stage::Search);
    let found = best_of(&Problem::z(&whitened)?, work.options.which, options, deadline)?;
    Ok(found.map(|found| dense::solve_transposed(&lower, &found.vector)))
}
