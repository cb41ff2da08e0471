//! Bounds a sparse form by small forms on groups of variables, which share out its diagonal.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use crate::certificate::{Clique, Rejection, require};
use crate::cover::Cover;
use crate::interval::Interval;
use crate::question::{Question, identity};

/// Cliques may overlap, so a damaged certificate could repeat a large one at little cost to itself.
const WIDEST_CLIQUE: usize = 16;

/// The bound that follows from those of the cliques. Any but a negative one needs kind Z or H.
pub(crate) fn height(cliques: &[Clique], question: Question<'_>) -> Result<f64, Rejection> {
    let (order, dim) = (question.a.order(), question.a.dim());
    require(order % 2 == 0, "cliques need an even order")?;
    let level = level(cliques, question)?;
    if question.is_h() || level >= 0.0 && question.is_z() {
        // On the sphere, Σ xᵢᵐ is at most 1.
        return Ok(question.for_rounded_identity(level.into()));
    }
    require(level < 0.0, "for this kind, cliques show only definiteness")?;
    // Σ xᵢᵐ is at least n^(1-m/2) ‖x‖ᵐ, and B x^m' is at most ‖B‖ ‖x‖^m'.
    let on_sphere = Interval::from(level) * Interval::from(dim as f64).pow(order / 2 - 1).recip();
    if question.is_z() {
        return Ok(question.for_rounded_identity(on_sphere));
    }
    let mut square = Interval::ZERO;
    let is_listed = question.b.visit_entries(&mut |index, entry| {
        square += question.entries.enclose(entry).pow(2) * Interval::multiplicity(index);
        ControlFlow::Continue(())
    });
    let square = is_listed.then_some(square).ok_or(Rejection::MatrixFree)?;
    let root = square.root(2 * question.b.order()).ok_or(Rejection::Fails)?;
    Ok((on_sphere * root.pow(order).recip()).high)
}

/// A number h with ±A xᵐ ≤ h Σ xᵢᵐ.
fn level(cliques: &[Clique], question: Question<'_>) -> Result<f64, Rejection> {
    let groups: Vec<&[usize]> = cliques.iter().map(|clique| &clique.variables[..]).collect();
    let cover = Cover::new(question.a, &groups)?;
    let heights = cover.diagonal().iter().map(|(&i, &entry)| (i, question.height_of(entry)));
    // The coefficient of each xᵢᵐ in the sum of the cliques' inequalities.
    let mut totals: BTreeMap<usize, Interval> = heights.collect();
    for (at, Clique { variables, diagonal, part }) in cliques.iter().enumerate() {
        require(
            diagonal.len() == variables.len(),
            "a clique needs a diagonal entry for each variable",
        )?;
        require(variables.len() <= WIDEST_CLIQUE, "a clique is too large")?;
        let b = identity(question.a.order(), variables.len())?;
        let height = Interval::from(question.part(part, &cover.tensor(at, diagonal)?, &b)?);
        for (&i, &entry) in variables.iter().zip(diagonal) {
            *totals.entry(i).or_default() += height - (question.end.sign() * entry).into();
        }
    }
    let absent = if totals.len() < question.a.dim() { 0.0 } else { f64::NEG_INFINITY };
    Ok(totals.values().map(|total| total.high).fold(absent, f64::max))
}
