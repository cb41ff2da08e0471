//! Bounds a form that depends on few directions, up to a remainder.

use symtensor::{PackedTensor, Symmetry};

use crate::certificate::{Ellipsoid, LowRank, Rejection, require};
use crate::cholesky::{Matrix, is_definite};
use crate::interval::Interval;
use crate::question::{Question, identity};
use crate::remainder::Reduced;

/// The bound that follows from that of the core.
pub(crate) fn height(evidence: &LowRank, question: Question<'_>) -> Result<f64, Rejection> {
    let LowRank { basis, core, ellipsoid, part } = evidence;
    let (order, dim) = (question.a.order(), question.a.dim());
    let rank = basis.len() / dim;
    require(
        rank * dim == basis.len() && rank <= dim && basis.iter().all(|x| x.is_finite()),
        "the basis is not valid",
    )?;
    let largest = core.iter().fold(f64::MIN_POSITIVE, |most, entry| entry.abs().max(most));
    let core = PackedTensor::from_unique(order, rank, &core[..]);
    let core = core.map_err(|_| Rejection::Malformed("the core is not valid"))?;

    let (reach, unit) = (reach(basis, dim), Interval::from(largest).recip());
    let remainder =
        Reduced { core: &core, basis, reach, unit }.remainder(question.a, question.entries)?;
    require(remainder.is_finite() && reach.is_finite(), "the remainder is not finite")?;
    let remainder = Interval::from(remainder) * largest.into();
    // z = Vᵀx may be shorter than x, or zero, so the core's height counts only if it is positive.
    let Some(ellipsoid) = ellipsoid else {
        require(question.is_z(), "without an ellipsoid, few directions bound only Z-eigenvalues")?;
        let height = Interval::from(question.part(part, &core, &identity(2, rank)?)?.max(0.0));
        return Ok(
            question.for_rounded_identity(height * Interval::from(reach).pow(order) + remainder)
        );
    };
    let (shadow, longest) = check_ellipsoid(ellipsoid, basis, question)?;
    let height = Interval::from(question.part(part, &core, &shadow)?.max(0.0));
    Ok((height + remainder * longest.pow(order)).high)
}

/// An upper bound on ‖V‖₂, from the largest row sum of |VᵀV|.
fn reach(basis: &[f64], dim: usize) -> f64 {
    let columns: Vec<&[f64]> = basis.chunks_exact(dim).collect();
    let mut sums = vec![Interval::ZERO; columns.len()];
    for (i, u) in columns.iter().enumerate() {
        for (j, v) in columns[..=i].iter().enumerate() {
            let product =
                Interval::sum(u.iter().zip(*v).map(|(&u, &v)| Interval::from(u) * v.into()));
            sums[i] += product.magnitude().into();
            if j < i {
                sums[j] += product.magnitude().into();
            }
        }
    }
    sums.iter().map(|sum| sum.high).fold(0.0, f64::max).sqrt().next_up()
}

/// Confirms that S is positive definite, and that zᵀSz ≤ 1 wherever xᵀDx = 1. Returns S, and a bound
/// on ‖x‖ there.
fn check_ellipsoid(
    Ellipsoid { shadow, least }: &Ellipsoid,
    basis: &[f64],
    question: Question<'_>,
) -> Result<(PackedTensor, Interval), Rejection> {
    let (dim, d) = (question.a.dim(), Matrix::new(question.b, question.entries)?);
    let rank = basis.len() / dim;
    let invalid = Rejection::Malformed("the ellipsoid is not valid");
    let tensor = PackedTensor::from_dense(2, rank, shadow, Symmetry::Check).map_err(|_| invalid)?;
    let (shadow, shortest) =
        (tensor.to_dense().map_err(|_| invalid)?, Interval::from(*least).root(2).ok_or(invalid)?);
    let combine = |weights: &mut dyn Iterator<Item = Interval>, i: usize| {
        weights
            .zip(basis[i..].iter().step_by(dim))
            .fold(Interval::ZERO, |sum, (w, &v)| sum + w * v.into())
    };
    let row_of_product =
        |i| shadow.chunks(rank).map(|row| combine(&mut row.iter().map(|&s| s.into()), i)).collect();
    let products: Vec<Vec<Interval>> = (0..dim).map(row_of_product).collect();
    let holds = is_definite(rank, |i, j| shadow[i * rank + j].into())
        && is_definite(dim, |i, j| {
            d.get(i, j) - if i == j { (*least).into() } else { Interval::ZERO }
        })
        && is_definite(dim, |i, j| d.get(i, j) - combine(&mut products[i].iter().copied(), j));
    holds.then_some((tensor, shortest.recip())).ok_or(Rejection::Fails)
}
