//! Shares out a tensor's entries among groups of its variables.

use std::collections::{BTreeMap, HashMap};
use std::ops::ControlFlow;

use symtensor::{SparseTensor, SymmetricTensor};

use crate::certificate::{Rejection, require};
use crate::entries::is_diagonal;

/// Each entry off the diagonal, given to the first group that holds all its variables.
#[derive(Debug)]
pub struct Cover {
    order: usize,
    /// For each group, its entries, in the group's own numbering.
    shares: Vec<Vec<(Vec<usize>, f64)>>,
    diagonal: BTreeMap<usize, f64>,
}

impl Cover {
    /// # Errors
    /// If a group is not a strictly ascending list of variables, an entry lies in no group, or the
    /// entries are not listed.
    pub fn new(a: &dyn SymmetricTensor, groups: &[&[usize]]) -> Result<Self, Rejection> {
        let mut groups_of: HashMap<usize, Vec<usize>> = HashMap::new();
        for (at, group) in groups.iter().enumerate() {
            let is_valid = group.is_sorted_by(|i, j| i < j)
                && group.last().is_some_and(|&last| last < a.dim());
            require(is_valid, "a group is not an ascending list of variables")?;
            group.iter().for_each(|&i| groups_of.entry(i).or_default().push(at));
        }
        let (mut shares, mut diagonal, mut is_covered) =
            (vec![Vec::new(); groups.len()], BTreeMap::new(), true);
        let is_listed = a.visit_entries(&mut |index, entry| {
            if is_diagonal(index) {
                diagonal.insert(index[0], entry);
                return ControlFlow::Continue(());
            }
            let of_each = index.iter().map(|i| groups_of.get(i).map_or(&[][..], Vec::as_slice));
            let within = |&at: &usize| {
                let places = index.iter().map(|i| groups[at].binary_search(i).ok());
                Some((at, places.collect::<Option<Vec<usize>>>()?))
            };
            let home =
                of_each.min_by_key(|list| list.len()).and_then(|list| list.iter().find_map(within));
            is_covered = home.map(|(at, own)| shares[at].push((own, entry))).is_some();
            if is_covered { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        require(is_covered, "an entry joins variables that share no group")?;
        is_listed
            .then_some(Self { order: a.order(), shares, diagonal })
            .ok_or(Rejection::MatrixFree)
    }

    /// The nonzero diagonal entries, by their variable.
    pub fn diagonal(&self) -> &BTreeMap<usize, f64> {
        &self.diagonal
    }

    /// The diagonal entries of these variables.
    pub fn diagonal_of(&self, variables: &[usize]) -> Vec<f64> {
        variables.iter().map(|i| self.diagonal.get(i).copied().unwrap_or(0.0)).collect()
    }

    /// The tensor of a group's entries, with this diagonal.
    ///
    /// # Errors
    /// If there is no such group, or the diagonal is too short for its entries or not finite.
    pub fn tensor(&self, group: usize, diagonal: &[f64]) -> Result<SparseTensor, Rejection> {
        let invalid = Rejection::Malformed("a group's diagonal is not valid");
        let on_diagonal =
            diagonal.iter().enumerate().map(|(i, &entry)| (vec![i; self.order], entry));
        let entries = self.shares.get(group).ok_or(invalid)?.iter().cloned().chain(on_diagonal);
        SparseTensor::from_entries(self.order, diagonal.len(), entries).map_err(|_| invalid)
    }
}
