//! How the voxels fared, and what a user should be told.

use std::collections::BTreeMap;
use std::fmt;

use crate::convention::Convention;

/// Why a voxel is NaN. `Display` writes its name in JSON.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Cause {
    /// It is outside the mask.
    Masked,
    /// Its D, or its distribution, is all zeros.
    Empty,
    /// It holds NaN or infinity.
    NotFinite,
    /// Its D is not positive definite, or too near singular for the kurtosis to mean anything.
    NotPositiveDefinite,
    /// It has no strict maximum above the threshold.
    NoPeak,
    /// The solver did not converge.
    NotConverged,
    /// The observer stopped the work before it.
    Interrupted,
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Masked => "masked",
            Self::Empty => "empty",
            Self::NotFinite => "not_finite",
            Self::NotPositiveDefinite => "not_positive_definite",
            Self::NoPeak => "no_peak",
            Self::NotConverged => "not_converged",
            Self::Interrupted => "interrupted",
        })
    }
}

/// The count of the voxels. `Display` gives it in one line.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The number that have a result.
    pub solved: usize,
    /// The number that are NaN, by cause.
    pub skipped: BTreeMap<Cause, usize>,
    /// Reasons to doubt the whole map.
    pub warnings: Vec<Warning>,
}

impl Summary {
    /// The number of voxels.
    pub fn voxels(&self) -> usize {
        self.solved + self.skipped.values().sum::<usize>()
    }

    /// The count in one line if some voxels are NaN, and otherwise nothing.
    pub fn notes(&self) -> Vec<String> {
        Vec::from_iter((!self.skipped.is_empty()).then(|| self.to_string()))
    }

    /// The number that are NaN for this cause.
    pub fn count(&self, cause: Cause) -> usize {
        self.skipped.get(&cause).copied().unwrap_or(0)
    }
}

/// The keys `solved` and `skipped` of `beig kurtosis --json`, with the causes in alphabetical order.
#[cfg(feature = "serde")]
impl serde::Serialize for Summary {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeMap;
        let skipped: BTreeMap<String, usize> =
            self.skipped.iter().map(|(cause, &count)| (cause.to_string(), count)).collect();
        let mut map = serializer.serialize_map(Some(2))?;
        map.serialize_entry("solved", &self.solved)?;
        map.serialize_entry("skipped", &skipped)?;
        map.end()
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} of {} voxels solved", self.solved, self.voxels())?;
        for (at, (cause, count)) in self.skipped.iter().enumerate() {
            write!(
                f,
                "{} {count} {}",
                if at == 0 { "; NaN:" } else { "," },
                cause.to_string().replace('_', " ")
            )?;
        }
        Ok(())
    }
}

/// A reason to doubt a whole map. `Display` gives a sentence.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// Many D are not positive definite, and they would be in this convention, if there is one.
    NotPositiveDefinite(Option<Convention>),
    /// The distributions are far less negative in this convention.
    OtherBasis(Convention),
    /// This image has the same shape as the first, but lies elsewhere in space.
    OtherPlace(&'static str),
    /// Some voxels did not converge.
    NotConverged(usize),
    /// The observer stopped the work.
    Interrupted,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotPositiveDefinite(None) => f.write_str(
                "most D are not positive definite; check the convention, and use a mask",
            ),
            Self::NotPositiveDefinite(Some(other)) => {
                write!(
                    f,
                    "many D are not positive definite in this convention, and they are in `{other}`"
                )
            }
            Self::OtherBasis(other) => {
                write!(
                    f,
                    "the distributions have large negative lobes in this convention, and not in `{other}`"
                )
            }
            Self::OtherPlace(image) => write!(
                f,
                "{image} has another affine, and its voxels are paired by index all the same"
            ),
            Self::NotConverged(count) => {
                write!(f, "the solver did not converge in {count} of the voxels")
            }
            Self::Interrupted => {
                f.write_str("interrupted; the voxels that were not reached are NaN")
            }
        }
    }
}
