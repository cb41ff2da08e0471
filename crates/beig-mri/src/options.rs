//! The settings of a map.

use beig_core::Which;

use crate::axes::Axes;
use crate::convention::Convention;

/// The settings of [`kurtosis`](crate::kurtosis()) and [`peaks`](crate::peaks()). Each function
/// ignores those that concern only the other.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Options {
    pub(crate) convention: Convention,
    pub(crate) threads: Option<usize>,
    pub(crate) which: Which,
    pub(crate) directions: bool,
    pub(crate) count: usize,
    pub(crate) threshold: f64,
    pub(crate) input_axes: Axes,
    pub(crate) scanner_axes: bool,
    pub(crate) by_index: bool,
}

impl Options {
    /// The default number of peaks.
    pub const DEFAULT_PEAKS: usize = 3;
    /// The default threshold: every peak of positive amplitude counts.
    pub const DEFAULT_THRESHOLD: f64 = 0.0;

    /// The defaults, for images in this convention.
    pub fn new(convention: Convention) -> Self {
        let (count, threshold) = (Self::DEFAULT_PEAKS, Self::DEFAULT_THRESHOLD);
        Self {
            convention,
            threads: None,
            which: Which::Largest,
            directions: false,
            count,
            threshold,
            input_axes: convention.axes(),
            scanner_axes: false,
            by_index: false,
        }
    }

    /// The most threads to use. Default: the current rayon pool. The result does not depend on it.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// The largest kurtosis, or the smallest.
    pub fn which(self, which: Which) -> Self {
        Self { which, ..self }
    }

    /// Whether to keep the direction of that kurtosis too.
    pub fn directions(self, directions: bool) -> Self {
        Self { directions, ..self }
    }

    /// The most peaks of a voxel, from 1 to 100.
    pub fn num(self, count: usize) -> Self {
        Self { count, ..self }
    }

    /// Leaves out the peaks whose amplitude is below this.
    pub fn threshold(self, threshold: f64) -> Self {
        Self { threshold, ..self }
    }

    /// The axes of the tensors or harmonics. Default: [`Axes::Scanner`] for [`Convention::Mrtrix`],
    /// and [`Axes::Bvec`] for DIPY's conventions.
    pub fn input_axes(self, input_axes: Axes) -> Self {
        Self { input_axes, ..self }
    }

    /// Whether to turn directions from the input's axes into scanner axes, by the first image's affine.
    pub fn scanner_axes(self, scanner_axes: bool) -> Self {
        Self { scanner_axes, ..self }
    }

    /// Whether to pair voxels by index, whatever the affines say. By default an image that stores
    /// the same voxels in another order is reindexed, and one on another grid is refused.
    pub fn by_index(self, by_index: bool) -> Self {
        Self { by_index, ..self }
    }
}
