//! Bounds a sparse form by small forms, on the groups of variables that its terms couple.
//!
//! The bound is on the H-eigenvalues. Its sign does not depend on B, so it can settle definiteness for
//! any kind.

use std::collections::HashMap;

use beig_check::{Clique, Cover, End, Evidence};
use beig_core::{Constraint, KindName};

use super::graph::supports;
use super::part::{Parts, affords, is_large, offer_derived};
use super::prover::{Cost, Prover};
use super::tree::Tree;
use crate::error::Error;
use crate::sos::plan;
use crate::work::Work;

/// A tree takes about this long for each edge, and so a few seconds for this many.
const SECONDS_PER_EDGE: f64 = 4e-4;
const MOST_EDGES: usize = 10_000;
/// This many groups of this many variables take a few seconds too, each with its own sum of squares.
const MOST_GROUPS: usize = 1500;
const WIDEST_GROUP: usize = 4;
/// The terms of one group use at most about this many different subsets of its variables.
const SETS_PER_GROUP: usize = 8;
/// A tree's bound is tried at these gaps: the larger of a share of the height, and a share of the sizes
/// of the terms at the eigenvector.
const GAPS: [(f64, f64); 3] = [(1e-9, 1e-12), (3e-7, 3e-9), (1e-3, 1e-5)];

/// For a tree, where the bound is exact.
pub(super) struct OnTree;

/// For any groups. They share out the diagonal evenly, which gives a bound that is rarely tight.
pub(super) struct OnGroups;

fn could_help(work: &Work<'_>) -> bool {
    let is_wanted = work.problem.kind() == KindName::H || work.end == End::Smallest;
    is_wanted && work.a.order().is_multiple_of(2) && is_large(work)
}

impl Prover for OnTree {
    fn cost(&self, _: &Work<'_>) -> Cost {
        Cost::Slight
    }

    fn applies(&self, work: &Work<'_>) -> bool {
        could_help(work) && affords(work, SECONDS_PER_EDGE * work.a.dim() as f64)
    }

    fn attempt(&self, work: &mut Work<'_>) -> Result<(), Error> {
        let pairs = supports(work.a, MOST_EDGES.min(work.a.dim() - 1), 2);
        let Some(tree) = pairs.and_then(|pairs| Tree::new(work.a, work.end, &pairs)) else {
            return Ok(());
        };
        let (height, x) = tree.extreme();
        work.try_eigenvector(&x)?;
        let terms = beig_check::form_at(work.a, &x).map_or(0.0, |form| form.term_sizes);
        let size = terms / x.iter().map(|x| beig_linalg::power(*x, work.a.order())).sum::<f64>();
        for (of_height, of_terms) in GAPS {
            if offer_derived(
                work,
                tree.evidence(height, (of_height * height.abs()).max(of_terms * size)),
            ) {
                break;
            }
        }
        if work.is_proved() {
            work.settle();
        }
        Ok(())
    }
}

impl Prover for OnGroups {
    fn cost(&self, _: &Work<'_>) -> Cost {
        Cost::High
    }

    fn applies(&self, work: &Work<'_>) -> bool {
        let is_open = work.problem.kind() == KindName::H || work.search().best.height < 0.0;
        could_help(work) && is_open && !work.is_proved() && !plan::may_close(work.problem)
    }

    fn attempt(&self, work: &mut Work<'_>) -> Result<(), Error> {
        // A group of all the variables would be this same problem again.
        let is_smaller = |group: &Vec<usize>| group.len() < work.a.dim();
        let groups = supports(work.a, SETS_PER_GROUP * MOST_GROUPS, WIDEST_GROUP);
        let Some(groups) =
            groups.filter(|groups| groups.len() <= MOST_GROUPS && groups.iter().all(is_smaller))
        else {
            return Ok(());
        };
        let slices: Vec<&[usize]> = groups.iter().map(Vec::as_slice).collect();
        let Ok(cover) = Cover::new(work.a, &slices) else { return Ok(()) };
        let mut counts: HashMap<usize, f64> = HashMap::new();
        groups.iter().flatten().for_each(|&i| *counts.entry(i).or_default() += 1.0);
        // The groups share A less the best value, so that each has a height near 0 if the bound is good.
        let is_h = work.problem.kind() == KindName::H;
        let value = if is_h { work.end.sign() * work.search().best.height } else { 0.0 };
        let share = |group: &Vec<usize>| -> Vec<f64> {
            group
                .iter()
                .zip(cover.diagonal_of(group))
                .map(|(i, entry)| (entry - value) / counts[i])
                .collect()
        };
        let diagonals: Vec<Vec<f64>> = groups.iter().map(share).collect();
        let tensors = diagonals.iter().enumerate().map(|(at, diagonal)| cover.tensor(at, diagonal));
        let Ok(tensors) = tensors.collect::<Result<Vec<_>, _>>() else { return Ok(()) };
        let Some(solved) = Parts::new(work).solve_all(&tensors, Constraint::H)? else {
            return Ok(());
        };
        let cliques = groups.into_iter().zip(diagonals).zip(solved);
        let cliques = cliques.map(|((variables, diagonal), solved)| {
            Some(Clique { variables, diagonal, part: solved.proof? })
        });
        offer_derived(
            work,
            cliques.collect::<Option<_>>().map(|cliques| Evidence::Cliques { cliques }),
        );
        Ok(())
    }
}
