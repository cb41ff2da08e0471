//! Which variables occur together in the terms of a form.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::ControlFlow;

use symtensor::SymmetricTensor;

/// The sets of two or more variables that terms connect, each ascending. It is `None` if one set holds
/// them all, which a dense tensor shows in its first n entries, or if the entries are not listed.
pub(super) fn components(a: &dyn SymmetricTensor) -> Option<Vec<Vec<usize>>> {
    // Each variable that has been joined to another leads to one of the same set, and so to its root.
    let mut parents: HashMap<usize, usize> = HashMap::new();
    let root = |parents: &mut HashMap<usize, usize>, mut i: usize| {
        while let Some(&parent) = parents.get(&i) {
            let above = parents.get(&parent).copied().unwrap_or(parent);
            parents.insert(i, above);
            i = above;
        }
        i
    };
    let is_listed = a.visit_entries(&mut |index, _| {
        for pair in index.windows(2).filter(|pair| pair[0] != pair[1]) {
            let (first, second) = (root(&mut parents, pair[0]), root(&mut parents, pair[1]));
            if first != second {
                parents.insert(first.max(second), first.min(second));
            }
        }
        if parents.len() + 1 == a.dim() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    if !is_listed || parents.len() + 1 == a.dim() {
        return None;
    }
    let mut sets: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for i in parents.keys().copied().collect::<BTreeSet<_>>() {
        let least = root(&mut parents, i);
        sets.entry(least).or_insert_with(|| vec![least]).push(i);
    }
    Some(sets.into_values().collect())
}

/// The sets of two or more variables that make up a term and lie in no larger such set, each ascending.
/// It is `None` if the terms have more than `most` sets, or one of more than `widest` variables.
pub(super) fn supports(
    a: &dyn SymmetricTensor,
    most: usize,
    widest: usize,
) -> Option<Vec<Vec<usize>>> {
    let (mut all, mut fits) = (BTreeSet::new(), true);
    let is_listed = a.visit_entries(&mut |index, _| {
        let mut support = index.to_vec();
        support.dedup();
        fits = support.len() <= widest;
        all.extend((support.len() > 1).then_some(support));
        fits &= all.len() <= most;
        if fits { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    if !(is_listed && fits) {
        return None;
    }
    let mut maximal = all.clone();
    for support in &all {
        for members in 1..(1usize << support.len()) - 1 {
            let subset = support.iter().enumerate().filter(|(place, _)| members >> place & 1 == 1);
            maximal.remove(&subset.map(|(_, &i)| i).collect::<Vec<_>>());
        }
    }
    Some(maximal.into_iter().collect())
}
