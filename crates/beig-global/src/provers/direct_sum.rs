//! Splits a form into blocks of variables that share no term, and solves each by itself.

use std::collections::{BTreeMap, HashSet};
use std::ops::ControlFlow;

use beig_check::{Block, Cover, Evidence};
use beig_core::{Constraint, KindName};
use beig_linalg::{has_room, zeros};
use symtensor::SymmetricTensor;

use super::graph::components;
use super::part::{Parts, is_large, offer_derived};
use super::prover::{Cost, Prover};
use crate::error::Error;
use crate::obstacle::Obstacle;
use crate::sos::plan;
use crate::work::Work;

/// The copies of an entry, for the solver and for the checker, take about this many bytes.
const BYTES_PER_ENTRY: usize = 400;
/// More blocks or more entries than these would take longer than the default work.
const MOST_BLOCKS: usize = 10_000;
const MOST_ENTRIES: usize = 4_000_000;

pub(super) struct DirectSum;

/// The best vector of a block, or of a variable that stands alone.
struct Summand {
    height: f64,
    variables: Vec<usize>,
    vector: Vec<f64>,
}

impl Prover for DirectSum {
    fn cost(&self, _: &Work<'_>) -> Cost {
        Cost::Slight
    }

    fn applies(&self, work: &Work<'_>) -> bool {
        matches!(work.problem.kind(), KindName::Z | KindName::H) && is_large(work)
    }

    fn attempt(&self, work: &mut Work<'_>) -> Result<(), Error> {
        let Some(groups) =
            components(work.a).filter(|groups| groups.len() <= MOST_BLOCKS && can_copy(work.a))
        else {
            return Ok(());
        };
        let slices: Vec<&[usize]> = groups.iter().map(Vec::as_slice).collect();
        let Ok(cover) = Cover::new(work.a, &slices) else { return Ok(()) };
        let tensors = slices
            .iter()
            .enumerate()
            .map(|(at, group)| cover.tensor(at, &cover.diagonal_of(group)));
        let Ok(tensors) = tensors.collect::<Result<Vec<_>, _>>() else { return Ok(()) };
        let constraint =
            if work.problem.kind() == KindName::H { Constraint::H } else { Constraint::Z };
        let Some(solved) = Parts::new(work).solve_all(&tensors, constraint)? else {
            work.blame(Obstacle::OutOfTime);
            return Ok(());
        };

        let (mut summands, mut blocks) =
            (lone_variables(work, &slices, cover.diagonal()), Some(Vec::new()));
        for (variables, part) in groups.into_iter().zip(solved) {
            part.obstacle.into_iter().for_each(|obstacle| work.blame(obstacle));
            summands.push(Summand {
                height: part.height,
                variables: variables.clone(),
                vector: part.vector,
            });
            blocks = blocks.zip(part.proof).map(|(mut blocks, part)| {
                blocks.push(Block { variables, part });
                blocks
            });
        }
        offer_derived(work, blocks.map(|blocks| Evidence::DirectSum { blocks }));
        work.try_eigenvector(&combine(work, &summands)?)?;
        if work.is_proved() || !plan::may_close(work.problem) {
            work.settle();
        }
        Ok(())
    }
}

fn can_copy(a: &dyn SymmetricTensor) -> bool {
    let mut count = 0;
    a.visit_entries(&mut |_, _| {
        count += 1;
        if count > MOST_ENTRIES { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    count <= MOST_ENTRIES && has_room(count * BYTES_PER_ENTRY)
}

/// The variables in no block: each that has a diagonal entry, and one of those that do not occur.
fn lone_variables(
    work: &Work<'_>,
    groups: &[&[usize]],
    diagonal: &BTreeMap<usize, f64>,
) -> Vec<Summand> {
    let taken: HashSet<usize> = groups.iter().copied().flatten().copied().collect();
    let absent = (0..work.a.dim()).find(|i| !taken.contains(i) && !diagonal.contains_key(i));
    let entries =
        diagonal.iter().map(|(&i, &entry)| (i, entry)).filter(|(i, _)| !taken.contains(i));
    let summand = |(i, entry): (usize, f64)| {
        let height = work.end.sign() * entry;
        let sign = if work.a.order() % 2 == 1 { height.signum() } else { 1.0 };
        Summand { height: sign * height, variables: vec![i], vector: vec![sign] }
    };
    entries.chain(absent.map(|i| (i, 0.0))).map(summand).collect()
}

/// The best vector of the sum. It is the best summand's, unless they all are negative on the sphere:
/// then each takes part, with the length |height|^(-1/(m-2)).
fn combine(work: &Work<'_>, summands: &[Summand]) -> Result<Vec<f64>, Error> {
    let (mut x, (order, b_order)) =
        (zeros(work.a.dim()).map_err(beig_core::Error::from)?, work.problem.orders());
    let mut place = |summand: &Summand, length: f64| {
        summand
            .variables
            .iter()
            .zip(&summand.vector)
            .for_each(|(&i, component)| x[i] = length * component);
    };
    match summands.iter().max_by(|a, b| a.height.total_cmp(&b.height)) {
        Some(best) if best.height < 0.0 && order > b_order => {
            let exponent = ((order - 2) as f64).recip();
            summands
                .iter()
                .for_each(|summand| place(summand, (best.height / summand.height).powf(exponent)));
        }
        best => best.into_iter().for_each(|best| place(best, 1.0)),
    }
    Ok(x)
}
