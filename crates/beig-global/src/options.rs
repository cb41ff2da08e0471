//! What to look for, and for how long.

use beig_check::End;
use beig_core::Which;

/// The settings of [`extreme`](crate::extreme). Values are checked when it begins.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default, deny_unknown_fields))]
#[must_use]
pub struct Options {
    pub(crate) which: Which,
    pub(crate) seconds: Option<f64>,
    pub(crate) seed: u64,
    pub(crate) threads: Option<usize>,
    pub(crate) nonnegative: bool,
    pub(crate) sufficient: Option<f64>,
}

impl Options {
    /// The defaults: the largest eigenvalue, by a fixed amount of work, on all cores.
    pub fn new() -> Self {
        Self::default()
    }

    /// The end of the spectrum.
    pub fn which(self, which: Which) -> Self {
        Self { which, ..self }
    }

    /// Works for this long, or until there is a proof, in place of a fixed amount. The result then
    /// depends on the machine. So does the default for a huge tensor, whose search ends after 7 seconds.
    pub fn seconds(self, seconds: f64) -> Self {
        Self { seconds: Some(seconds), ..self }
    }

    /// Looks only among the vectors x ≥ 0, for kind Z or H and any order. The smallest value then
    /// decides [copositivity](crate::Extreme::strictly_copositive).
    pub fn nonnegative(self, nonnegative: bool) -> Self {
        Self { nonnegative, ..self }
    }

    /// Ends the work, proved or not, at a converged value that is as extreme as this one.
    pub fn sufficient(self, value: f64) -> Self {
        Self { sufficient: Some(value), ..self }
    }

    /// The seed of the search. Default: 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The most threads to use. Default: the current rayon pool. Without
    /// [`seconds`](Self::seconds), the result does not depend on it.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }
}

/// Everything here maximises the *height*, which is λ times this sign.
pub(crate) fn sign(which: Which) -> f64 {
    end(which).sign()
}

pub(crate) fn end(which: Which) -> End {
    if which == Which::Smallest { End::Smallest } else { End::Largest }
}
