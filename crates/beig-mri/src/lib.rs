//! Kurtosis maps and fibre peaks of diffusion MRI scans.

mod convention;
mod error;
mod harmonics;
mod image;
mod kurtosis;
mod nifti;
mod options;
mod summary;
mod voxels;
pub use convention::Convention;
pub use error::Error;
pub use image::Image;
pub use kurtosis::{KurtosisMap, kurtosis, kurtosis_observed};
pub use nifti::Compression;
pub use options::Options;
pub use summary::{Cause, Summary, Warning};
