//! How the voxels fared, and what a user should be told.

use std::collections::BTreeMap;
use std::fmt;

use beig_core::{Concern, ConcernKind, Concerns};

use crate::axes::{Axes, Turn};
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
    /// The axes of the map's directions, if it has any.
    pub axes: Option<Axes>,
    /// The axes that the directions were in, if they were turned.
    turned_from: Option<Axes>,
    /// The images whose voxels were put in the order of the first.
    pub(crate) reindexed: Vec<&'static str>,
}

impl Summary {
    /// The number of voxels.
    pub fn voxels(&self) -> usize {
        self.solved + self.skipped.values().sum::<usize>()
    }

    /// The count in one line if some voxels are NaN, and then the [`spatial_notes`](Self::spatial_notes).
    pub fn notes(&self) -> Vec<String> {
        let count = (!self.skipped.is_empty()).then(|| self.to_string());
        count.into_iter().chain(self.spatial_notes()).collect()
    }

    /// A sentence for each image that was reindexed, and one on the axes of the directions.
    pub fn spatial_notes(&self) -> Vec<String> {
        let reindexed =
            |name| format!("{name} stores its voxels in another order, and was reindexed");
        let axes = self.axes.map(|axes| match self.turned_from {
            Some(from) => {
                format!("directions are in {}, turned from {}", axes.phrase(), from.phrase())
            }
            None => {
                format!("directions are in the axes of the input, taken to be {}", axes.phrase())
            }
        });
        self.reindexed.iter().map(reindexed).chain(axes).collect()
    }

    /// Records the axes of the directions. The reindexed images must be known by now.
    pub(crate) fn note_axes(&mut self, turn: &Turn) {
        self.axes = Some(turn.to());
        self.turned_from = Some(turn.from).filter(|&from| from != turn.to());
        if self.turned_from.is_some() && !self.reindexed.is_empty() {
            self.warnings.push(Warning::ReorderedSinceFit);
        }
    }

    /// The number that are NaN for this cause.
    pub fn count(&self, cause: Cause) -> usize {
        self.skipped.get(&cause).copied().unwrap_or(0)
    }
}

/// The keys `solved`, `skipped` and `axes` of `beig kurtosis --json`, with the causes in alphabetical order.
#[cfg(feature = "serde")]
impl serde::Serialize for Summary {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeMap;
        let skipped: BTreeMap<String, usize> =
            self.skipped.iter().map(|(cause, &count)| (cause.to_string(), count)).collect();
        let mut map = serializer.serialize_map(Some(3))?;
        map.serialize_entry("solved", &self.solved)?;
        map.serialize_entry("skipped", &skipped)?;
        map.serialize_entry("axes", &self.axes.map(|axes| axes.to_string()))?;
        map.end()
    }
}

impl Concerns for Summary {
    fn concerns(&self) -> Vec<Concern> {
        let kind = |warning: &Warning| match warning {
            Warning::NotConverged(_) => ConcernKind::NotConverged,
            Warning::Interrupted => ConcernKind::Stopped,
            _ => ConcernKind::Input,
        };
        self.warnings.iter().map(|warning| kind(warning).saying(warning)).collect()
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
    /// This image lies elsewhere in space than the first, and was paired [by index](crate::Options::by_index).
    OtherPlace(&'static str),
    /// Some voxels did not converge.
    NotConverged(usize),
    /// The observer stopped the work.
    Interrupted,
    /// This image has no affine, though another has one, so their voxels were paired by index.
    NoPlace(&'static str),
    /// Directions were turned into scanner axes, but the images differ in the order of their voxels.
    /// If the first was reordered after the fit, its affine no longer gives the axes of the fit.
    ReorderedSinceFit,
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
                    "the distributions have large negative lobes in this convention, and not with --convention {other}"
                )
            }
            Self::OtherPlace(image) => write!(
                f,
                "{image} has another affine, and its voxels are paired by index all the same"
            ),
            Self::NoPlace(image) => write!(
                f,
                "{image} has no affine, so voxels are paired by index; give --by-index if that is right"
            ),
            Self::ReorderedSinceFit => f.write_str(
                "the images store their voxels in different orders, and --scanner-axes is right only \
                 if the first still has the order in which it was fitted",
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
