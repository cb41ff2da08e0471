//! Bounds a sum of rank-one terms by the cosines between them, which is exact if they are orthogonal.

use beig_check::{Evidence, cholesky_margin};
use beig_core::KindName;
use beig_linalg::{Lanczos, matvec, norm, normalize, power, scale};
use faer::MatRef;

use super::part::{affords, is_large};
use super::prover::{Cost, Prover};
use crate::error::Error;
use crate::sos::dense;
use crate::work::Work;

/// The bound is sought for at most this many terms, and only if their cosines take at most this long.
const MOST_TERMS: usize = 2000;
const MOST_SECONDS: f64 = 3.0;
/// The seconds for each product of two factors' components.
const PRODUCT_SECONDS: f64 = 3e-10;
/// The relative accuracy to which Lanczos steps find the largest eigenvalue.
const ACCURACY: f64 = 1e-10;

pub(super) struct RankOneTerms;

impl Prover for RankOneTerms {
    fn cost(&self, _: &Work<'_>) -> Cost {
        Cost::Slight
    }

    fn applies(&self, work: &Work<'_>) -> bool {
        let fits = |(weights, factors): (&[f64], &[f64])| {
            let seconds = PRODUCT_SECONDS * weights.len() as f64 * factors.len() as f64;
            weights.len() <= MOST_TERMS && seconds <= MOST_SECONDS && affords(work, seconds)
        };
        work.problem.kind() == KindName::Z
            && is_large(work)
            && work.a.rank_one_terms().is_some_and(fits)
    }

    fn attempt(&self, work: &mut Work<'_>) -> Result<(), Error> {
        let Some((weights, factors)) = work.a.rank_one_terms() else { return Ok(()) };
        let (order, dim) = (work.a.order(), work.a.dim());
        // The terms that can raise the form, as positive weights and unit vectors.
        let (mut sizes, mut directions) = (Vec::new(), Vec::new());
        for (weight, u) in weights.iter().zip(factors.chunks_exact(dim)) {
            let size = work.end.sign() * weight * power(norm(u), order);
            if size > 0.0 || order % 2 == 1 && size < 0.0 {
                let mut direction = u.to_vec();
                normalize(&mut direction);
                scale(size.signum(), &mut direction);
                directions.extend(direction);
                sizes.push(size.abs());
            }
        }
        let count = sizes.len();
        let mut height = 0.0;
        if let Some(heaviest) = (0..count).max_by(|&r, &s| sizes[r].total_cmp(&sizes[s])) {
            work.try_eigenvector(&directions[heaviest * dim..][..dim])?;
            let directions = MatRef::from_column_major_slice(&directions, dim, count);
            let cosines = dense::product(directions.transpose(), directions);
            let largest = |exponent: usize| {
                let entry = |(r, s): (usize, usize)| {
                    -sizes[r].sqrt() * sizes[s].sqrt() * power(cosines[(r, s)], exponent)
                };
                largest_of_negated(
                    &(0..count * count)
                        .map(|at| entry((at / count, at % count)))
                        .collect::<Vec<_>>(),
                )
            };
            height = (order / 2..=order.div_ceil(2)).map(largest).fold(0.0, f64::max);
        }
        let margin = ACCURACY + cholesky_margin(count + dim.isqrt());
        work.offer_first_that_holds(
            &Evidence::RankOneTerms,
            [4.0, 1e2, 1e5].map(|safety| height * (1.0 + safety * margin)),
        );
        if work.is_proved() {
            work.settle();
        }
        Ok(())
    }
}

/// About the largest eigenvalue of minus this matrix.
fn largest_of_negated(matrix: &[f64]) -> f64 {
    let [a, b, c] = &mut [0; 3].map(|_| vec![0.0; matrix.len().isqrt()]);
    let mut lanczos =
        Lanczos::new(|v: &[f64], out: &mut [f64]| matvec(matrix, v, out), None, [a, b, c]);
    let lowest = lanczos.run(|lowest, _| lowest.error <= ACCURACY * lowest.value.abs());
    // Lanczos steps resolve close eigenvalues slowly. For orthogonal terms the diagonal gives them exactly.
    let diagonal = matrix
        .iter()
        .step_by(matrix.len().isqrt() + 1)
        .fold(0.0, |least: f64, &entry| entry.min(least));
    -lowest.value.min(diagonal)
}
