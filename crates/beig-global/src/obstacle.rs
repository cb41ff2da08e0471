//! Why a value is not proved.

use std::fmt;

use beig_core::{Concern, ConcernKind};

/// Why a value is not proved. `Display` also says what would help.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Obstacle {
    /// The observer stopped the work.
    Stopped,
    /// The time budget ran out before a proof had been tried in full.
    OutOfTime,
    /// A or B gives only contractions.
    MatrixFree,
    /// A sum of squares would take too long.
    TooLarge,
    /// The bounds that were tried stay apart from the value.
    GapRemains,
    /// The bound came as near as the rounding of `f64` allows, and that is not near enough.
    Rounding,
    /// At this order the matrices of a sum of squares are singular to rounding.
    OrderTooHigh,
    /// A sum of squares does not fit in the memory that is free.
    OutOfMemory,
    /// A general B was not found to be strictly a sum of squares, which the proof needs.
    UnsuitableB,
    /// The Perron vector had not converged when the default amount of work was done.
    SlowConvergence,
    /// The value that was given to [`Options::sufficient`](crate::Options::sufficient) was reached.
    Sufficient,
}

impl Obstacle {
    /// Whether a longer time budget may give a proof or a better value.
    pub fn may_yield_to_time(self) -> bool {
        matches!(self, Self::OutOfTime | Self::TooLarge | Self::GapRemains | Self::SlowConvergence)
    }

    /// Of the obstacles that two attempts met, the one to report: that of the attempt that came
    /// nearer to a proof.
    pub(crate) fn or(self, other: Self) -> Self {
        use Obstacle::*;
        const NEAREST_FIRST: [Obstacle; 7] = [
            Rounding,
            OutOfTime,
            SlowConvergence,
            GapRemains,
            UnsuitableB,
            OrderTooHigh,
            OutOfMemory,
        ];
        NEAREST_FIRST.into_iter().find(|&one| one == self || one == other).unwrap_or(self)
    }
}

impl From<Obstacle> for Concern {
    fn from(obstacle: Obstacle) -> Self {
        let is_stop = obstacle == Obstacle::Stopped;
        let kind = if is_stop { ConcernKind::Stopped } else { ConcernKind::NotProved };
        kind.saying(format!("best found, not proved: {obstacle}"))
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Stopped => "the work was interrupted; let it run on",
            Self::OutOfTime => "the time ran out; more seconds may give a proof",
            Self::MatrixFree => "a proof needs the entries of A and B; store them packed or sparse",
            Self::TooLarge => "a sum of squares of this order and dimension takes too long; more seconds, or another seed, may find a better value",
            Self::GapRemains => "no bound that was tried meets the value; more seconds allow a longer search and a stronger bound",
            Self::Rounding => "rounding errors in far larger numbers keep the bound from the value; a change of variables that evens out A and B may help",
            Self::OrderTooHigh => "at so high an order, rounding defeats a sum of squares; for few variables, listing all eigenpairs gives numerical evidence",
            Self::OutOfMemory => "a sum of squares does not fit in the free memory; more memory may give a proof",
            Self::UnsuitableB => "B was not found to be a sum of squares, which the proof needs; check whether B is nearly singular, by its own smallest eigenvalue",
            Self::SlowConvergence => "the Perron vector converges slowly; a time budget lets it go on",
            Self::Sufficient => "the work ended at a value that was asked for as sufficient",
        })
    }
}
