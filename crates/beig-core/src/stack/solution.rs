//! The results of a stack, in flat arrays.

use std::fmt;

use crate::error::Error;
use crate::solution::Eigenpair;

/// Why an item has no result.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum ItemFault<E> {
    /// Its entries could not be had.
    Entries(E),
    /// It is not a valid problem, as when its D is not positive definite.
    Invalid(Error),
    /// No start converged.
    NotConverged,
    /// The observer stopped the run before it.
    Interrupted,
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
    /// Their vectors one after another, or NaN.
    pub vectors: Vec<f64>,
    /// The items that have no result, in order. All others have converged.
    pub faults: Vec<(usize, ItemFault<E>)>,
    /// If [asked for](crate::StackProblem::maxima), those of each item, best first. Otherwise empty.
    pub maxima: Vec<Vec<Eigenpair>>,
}
