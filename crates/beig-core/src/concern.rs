//! One type for the warnings of every result.

use std::fmt;

/// What a [`Concern`] is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum ConcernKind {
    /// An observer ended the work.
    Stopped,
    /// An iteration did not reach its tolerance.
    NotConverged,
    /// The value may not be the extreme, or is certainly not.
    NotProved,
    /// The result rests on something that was not proved.
    Assumption,
    /// Some numbers have fewer correct digits than they show.
    Imprecise,
    /// A list may lack some of its members.
    Incomplete,
    /// The input is unusual, or may not be what was meant.
    Input,
    /// A setting had no effect.
    IgnoredSetting,
}

/// A reason to doubt a result. A program can act on its kind, and should show it to its user.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Concern {
    /// What it is about.
    pub kind: ConcernKind,
    /// The sentence that `Display` writes.
    pub message: String,
}

impl ConcernKind {
    /// A concern of this kind.
    pub fn saying(self, message: impl ToString) -> Concern {
        Concern { kind: self, message: message.to_string() }
    }
}

impl fmt::Display for Concern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// A result that may come with warnings. The results of all the solvers, in every crate, have this trait.
///
/// ```
/// use beig_core::{ConcernKind, Concerns, Options, PackedTensor, Problem};
///
/// let a = PackedTensor::from_fn(4, 9, |index| (index.iter().sum::<usize>() as f64).sin())?;
/// let solution = Problem::z(&a)?.solve(&Options::new().max_iterations(1))?;
/// assert!(solution.concerns().iter().any(|concern| concern.kind == ConcernKind::NotConverged));
/// # Ok::<(), beig_core::Error>(())
/// ```
pub trait Concerns {
    /// The reasons to doubt this result.
    fn concerns(&self) -> Vec<Concern>;

    /// The message of each concern.
    fn messages(&self) -> Vec<String> {
        self.concerns().into_iter().map(|concern| concern.message).collect()
    }
}
