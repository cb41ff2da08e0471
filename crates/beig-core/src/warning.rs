//! What a user should be told beside a result.

use std::fmt;

use crate::concern::{Concern, ConcernKind};
use crate::options::fcg::{CurveSearch, FcgOptions};
use crate::options::{Method, Options, Which};

/// A reason to doubt a result, or a setting that had no effect. `Display` gives a short sentence.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Warning {
    /// An observer ended the solve, or some of its starts.
    #[non_exhaustive]
    Stopped {
        /// The number of starts that converged.
        converged: usize,
        /// The number that were asked for.
        starts: usize,
    },
    /// Some starts reached the iteration limit.
    #[non_exhaustive]
    IterationLimit {
        /// Their number.
        starts: usize,
        /// The limit.
        limit: usize,
    },
    /// Rounding error kept some starts from reaching the tolerance.
    #[non_exhaustive]
    Stalled {
        /// Their number.
        starts: usize,
        /// The tolerance.
        tolerance: f64,
    },
    /// A start that did not converge had a better value than the best eigenvalue listed, so that is
    /// certainly not the extreme. [`Solution::unfinished`](crate::Solution::unfinished) has its vector.
    NotTheExtreme(Which),
    /// A setting was given that the method does not read.
    #[non_exhaustive]
    IgnoredSetting {
        /// The setting.
        setting: Setting,
        /// The method that was asked for.
        method: Method,
    },
}

/// A setting that only some methods read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Setting {
    /// [`Options::shift`].
    Shift,
    /// [`Options::fcg`].
    Fcg,
    /// The first step, σ₁, σ₂ and ρ of [`FcgOptions`], which the exact search does not read.
    Armijo,
}

/// "1 start", "2 starts".
pub(crate) struct StartCount(pub usize);

impl fmt::Display for StartCount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} start{}", self.0, if self.0 == 1 { "" } else { "s" })
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Stopped { converged, starts } => {
                write!(f, "interrupted; these are the results of {converged} of {starts} starts")
            }
            Self::IterationLimit { starts, limit } => {
                write!(
                    f,
                    "{} did not converge within the iteration limit, {limit}",
                    StartCount(starts)
                )
            }
            Self::Stalled { starts, tolerance } => {
                let starts = StartCount(starts);
                write!(
                    f,
                    "{starts} stalled in rounding error before reaching the tolerance, {tolerance:e}"
                )
            }
            Self::NotTheExtreme(which) => write!(
                f,
                "an unfinished start had passed the first eigenvalue listed, so that is not the {which}"
            ),
            Self::IgnoredSetting { setting: Setting::Shift, method } => {
                write!(f, "the shift applies only to sshopm, and {method} ignores it")
            }
            Self::IgnoredSetting { setting: Setting::Fcg, method } => {
                write!(f, "the FCG settings apply only to fcg, and {method} ignores them")
            }
            Self::IgnoredSetting { setting: Setting::Armijo, .. } => {
                f.write_str("the exact curve search ignores the settings of the Armijo search")
            }
        }
    }
}

impl From<Warning> for Concern {
    fn from(warning: Warning) -> Self {
        let kind = match warning {
            Warning::Stopped { .. } => ConcernKind::Stopped,
            Warning::IterationLimit { .. } | Warning::Stalled { .. } => ConcernKind::NotConverged,
            Warning::NotTheExtreme(_) => ConcernKind::NotProved,
            Warning::IgnoredSetting { .. } => ConcernKind::IgnoredSetting,
        };
        kind.saying(warning)
    }
}

impl Options {
    /// A warning for each setting that the method would ignore. A [`Solution`](crate::Solution)
    /// repeats these; [`solve_stack`](crate::solve_stack) does not.
    pub fn warnings(&self) -> Vec<Warning> {
        let Self { method, fcg, .. } = *self;
        let exact = FcgOptions::new().search(CurveSearch::Exact);
        let exact = exact.direction(fcg.direction).preconditioned(fcg.preconditioned);
        let ignored = [
            (Setting::Shift, self.shift.is_some() && method != Method::Sshopm),
            (Setting::Fcg, fcg != FcgOptions::new() && method != Method::Fcg),
            (Setting::Armijo, method == Method::Fcg && fcg.search == exact.search && fcg != exact),
        ];
        let ignored = ignored.into_iter().filter(|&(_, is_ignored)| is_ignored);
        ignored.map(|(setting, _)| Warning::IgnoredSetting { setting, method }).collect()
    }
}
