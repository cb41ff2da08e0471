//! Bounds a form that is a sum of forms in separate variables.

use std::collections::HashSet;

use crate::certificate::{Block, Rejection, require};
use crate::cover::Cover;
use crate::interval::Interval;
use crate::question::{Question, identity};

/// The bound that follows from those of the blocks. A variable in no block stands alone.
pub(crate) fn height(blocks: &[Block], question: Question<'_>) -> Result<f64, Rejection> {
    let (a, order) = (question.a, question.a.order());
    require(
        question.is_z() || question.is_h(),
        "a direct sum bounds only Z-eigenvalues, and H-eigenvalues of even order",
    )?;
    let groups: Vec<&[usize]> = blocks.iter().map(|block| &block.variables[..]).collect();
    let mut taken = HashSet::new();
    require(
        groups.iter().copied().flatten().all(|&i| taken.insert(i)),
        "two blocks share a variable",
    )?;
    let cover = Cover::new(a, &groups)?;

    let mut heights = Vec::new();
    for (at, Block { variables, part }) in blocks.iter().enumerate() {
        let tensor = cover.tensor(at, &cover.diagonal_of(variables))?;
        heights.push(question.part(
            part,
            &tensor,
            &identity(question.b.order(), variables.len())?,
        )?);
    }
    let mut occurring = taken.len();
    for (_, &entry) in cover.diagonal().iter().filter(|(i, _)| !taken.contains(i)) {
        let height = question.height_of(entry);
        heights.push(if order % 2 == 1 { height.magnitude() } else { height.high });
        occurring += 1;
    }
    heights.extend((occurring < a.dim()).then_some(0.0));

    let highest = heights.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    if highest >= 0.0 || question.b.order() == order {
        return Ok(question.for_rounded_identity(highest.into()));
    }
    // On the sphere, blocks that are all negative do best together: Hölder's inequality.
    let share = |&height: &f64| Some(Interval::from(-height).root(order - 2)?.pow(2).recip());
    let shares: Option<Vec<Interval>> = heights.iter().map(share).collect();
    let root = shares.and_then(|shares| Interval::sum(shares).root(2)).ok_or(Rejection::Fails)?;
    Ok(question.for_rounded_identity(-root.pow(order - 2).recip()))
}
