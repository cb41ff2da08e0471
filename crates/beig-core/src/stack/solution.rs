//! The results of a stack, in flat arrays.

use std::fmt;

use crate::concern::{Concern, ConcernKind, Concerns};
use crate::error::Error;
use crate::names::names;
use crate::solution::Eigenpair;

const INTERRUPTED: &str = "interrupted; the items that were not reached have no value";

/// How an item of a stack ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ItemStatus {
    /// It has a result.
    Converged,
    /// No start converged.
    NotConverged,
    /// Its entries could not be fetched, or do not make a valid problem.
    BadInput,
    /// The observer stopped the run before this item.
    Interrupted,
}

names!(ItemStatus, "status of an item", {
    Converged => "converged",
    NotConverged => "not_converged",
    BadInput => "bad_input",
    Interrupted => "interrupted",
});

/// Why an item has no result.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum ItemFault<E> {
    /// The function that supplies its entries returned this error.
    Entries(E),
    /// It is not a valid problem, as when its D is not positive definite.
    Invalid(Error),
    /// No start converged.
    NotConverged,
    /// The observer stopped the run before this item.
    Interrupted,
}

impl<E> ItemFault<E> {
    /// The status of an item with this fault.
    pub fn status(&self) -> ItemStatus {
        match self {
            Self::Entries(_) | Self::Invalid(_) => ItemStatus::BadInput,
            Self::NotConverged => ItemStatus::NotConverged,
            Self::Interrupted => ItemStatus::Interrupted,
        }
    }
}

impl<E> From<Error> for ItemFault<E> {
    fn from(error: Error) -> Self {
        if error == Error::NotConverged { Self::NotConverged } else { Self::Invalid(error) }
    }
}

impl<E: fmt::Display> fmt::Display for ItemFault<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Entries(error) => error.fmt(f),
            Self::Invalid(error) => error.fmt(f),
            Self::NotConverged => Error::NotConverged.fmt(f),
            Self::Interrupted => f.write_str("the run was stopped before this item"),
        }
    }
}

/// The best eigenpair found for each item of a [`StackProblem`](crate::StackProblem).
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct StackSolution<E> {
    /// λ of each item, or NaN where it has a fault.
    pub values: Vec<f64>,
    /// The eigenvectors, one after another. That of an item with a fault is all NaN.
    pub vectors: Vec<f64>,
    /// The items that have no result, in order. All others have converged.
    pub faults: Vec<(usize, ItemFault<E>)>,
    /// Each item's local maxima or minima, best first, if they were
    /// [asked for](crate::StackProblem::maxima). Otherwise this is empty.
    pub maxima: Vec<Vec<Eigenpair>>,
}

impl<E: fmt::Display> StackSolution<E> {
    /// The status of each item.
    pub fn statuses(&self) -> Vec<ItemStatus> {
        let mut statuses = vec![ItemStatus::Converged; self.values.len()];
        for (item, fault) in &self.faults {
            statuses[*item] = fault.status();
        }
        statuses
    }

    /// The items that were tried and failed, in order. An interrupted item was not tried.
    pub fn errors(&self) -> Vec<ItemError> {
        let failed =
            self.faults.iter().filter(|(_, fault)| !matches!(fault, ItemFault::Interrupted));
        failed.map(|(item, fault)| ItemError::new(*item, fault.to_string())).collect()
    }
}

/// One concern for each item that failed, and one if the run was stopped.
impl<E: fmt::Display> Concerns for StackSolution<E> {
    fn concerns(&self) -> Vec<Concern> {
        let (stopped, failed): (Vec<_>, Vec<_>) =
            self.faults.iter().partition(|(_, fault)| matches!(fault, ItemFault::Interrupted));
        let failures = failed.into_iter().map(|(item, fault)| {
            let is_slow = matches!(fault, ItemFault::NotConverged);
            let kind = if is_slow { ConcernKind::NotConverged } else { ConcernKind::Input };
            kind.saying(format!("item {item}: {fault}"))
        });
        stopped
            .first()
            .map(|_| ConcernKind::Stopped.saying(INTERRUPTED))
            .into_iter()
            .chain(failures)
            .collect()
    }
}

/// An item that failed, and the cause in words.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct ItemError {
    /// The item's number, from 0.
    pub item: usize,
    /// Its [`ItemFault`], as text.
    pub message: String,
}

impl ItemError {
    /// The error of item number `item`. A program that solves a stack in parts renumbers with this.
    pub fn new(item: usize, message: String) -> Self {
        Self { item, message }
    }
}

/// What a program should tell its user about a stack: that it was interrupted, and the first few of
/// its [errors](StackSolution::errors). If there are more, a last warning counts them and refers the
/// user to `full_list`, which names the place where the program lists them all.
pub fn stack_warnings(errors: &[ItemError], interrupted: bool, full_list: &str) -> Vec<String> {
    const NAMED: usize = 5;
    let stop = interrupted.then(|| INTERRUPTED.into());
    let named =
        errors.iter().take(NAMED).map(|error| format!("item {}: {}", error.item, error.message));
    let rest = (errors.len() > NAMED)
        .then(|| format!("{} items failed in all; {full_list} has each cause", errors.len()));
    stop.into_iter().chain(named).chain(rest).collect()
}
