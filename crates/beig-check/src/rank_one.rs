//! Bounds a sum of rank-one terms on the sphere, by the powers of their cosines.
//!
//! Write the terms as Wᵣ (eᵣᵀx)ᵐ with unit vectors eᵣ. For any p, Σ Wᵣ (eᵣᵀx)^(2p) is at most the largest
//! eigenvalue of the matrix √(WᵣWₛ) (eᵣᵀeₛ)ᵖ. An odd order lies between two even ones, by Cauchy and
//! Schwarz.

use crate::certificate::{Rejection, require};
use crate::cholesky::{LARGEST_MATRIX, is_definite};
use crate::interval::Interval;
use crate::products::Products;
use crate::question::Question;

/// A factor's entries stand for their neighbours too, which moves a product by less than this share of
/// the two lengths.
const ROUNDED_FACTORS: f64 = 3.0 * f64::EPSILON;
/// With a shorter square than this, a factor's entries may be subnormal enough to break that bound.
const SHORTEST_SQUARE: f64 = 1e-250;

pub(crate) fn holds(question: Question<'_>, height: f64) -> Result<bool, Rejection> {
    let (order, dim) = (question.a.order(), question.a.dim());
    let terms = question.a.rank_one_terms();
    let (weights, factors) =
        terms.ok_or(Rejection::Malformed("this proof needs rank-one terms"))?;
    require(question.is_z(), "rank-one terms bound only Z-eigenvalues")?;
    // At an even order, a term of the other sign only lowers the form.
    let counts = |&(&weight, u): &(&f64, &[f64])| {
        (order % 2 == 1 && weight != 0.0 || question.end.sign() * weight > 0.0)
            && u.iter().any(|&x| x != 0.0)
    };
    let (weights, factors): (Vec<f64>, Vec<&[f64]>) =
        weights.iter().zip(factors.chunks_exact(dim)).filter(counts).unzip();
    require(weights.len() <= LARGEST_MATRIX, "there are too many terms")?;

    let products = Products::new(factors.into_iter());
    let inverse_length = |r: usize| {
        let square = products.get(r, r) * Interval::around(1.0, ROUNDED_FACTORS);
        Some(square.root(2).filter(|_| square.low > SHORTEST_SQUARE)?.recip())
    };
    let Some(inverses) = (0..weights.len()).map(inverse_length).collect::<Option<Vec<_>>>() else {
        return Ok(false);
    };
    let cosine = |r: usize, s: usize| match r == s {
        true => Interval::ONE,
        false => {
            products.get(r, s) * inverses[r] * inverses[s] + Interval::around(0.0, ROUNDED_FACTORS)
        }
    };
    let cosines: Vec<Vec<Interval>> =
        (0..weights.len()).map(|r| (0..=r).map(|s| cosine(r, s)).collect()).collect();
    let level = -question.for_rounded_identity((-height).into());
    let diagonal = |r: usize| {
        Interval::from(level)
            * question.entries.enclose(weights[r].abs()).recip()
            * inverses[r].pow(order)
    };
    let is_bounded = |power: usize| {
        let entry =
            |r, s| (if r == s { diagonal(r) } else { Interval::ZERO }) - cosines[r][s].pow(power);
        is_definite(weights.len(), entry)
    };
    Ok(height >= 0.0 && (order / 2..=order.div_ceil(2)).all(is_bounded))
}
