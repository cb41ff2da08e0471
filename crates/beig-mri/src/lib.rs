//! Kurtosis maps and fibre peaks of diffusion MRI scans.
//!
//! ```
//! use beig_mri::{Convention, Image, Options, kurtosis};
//!
//! // One voxel: D is the identity, and W x⁴ = 2x⁴ + y⁴ + z⁴.
//! let d = Image::new([1, 1, 1], vec![1.0, 1.0, 1.0, 0.0, 0.0, 0.0])?;
//! let w = Image::new([1, 1, 1], [vec![2.0, 1.0, 1.0], vec![0.0; 12]].concat())?;
//! let map = kurtosis(&d, &w, None, &Options::new(Convention::Mrtrix))?;
//! assert!((map.kurtosis.get(0, 0) - 2.0).abs() < 1e-12);
//! # Ok::<(), beig_mri::Error>(())
//! ```
//!
//! [`Image::read`] and [`Image::write_as`] handle NIfTI and MRtrix3's files. The voxels of two images
//! are paired by their place in space. Programs store the elements in different orders, and a wrong
//! one gives plausible nonsense, so the [`Convention`] has no default.

mod axes;
mod convention;
mod error;
mod file;
mod geometry;
mod grid;
mod gzip;
mod harmonics;
mod image;
mod kurtosis;
mod mif;
mod nifti;
mod numbers;
mod options;
mod pairing;
mod peaks;
mod summary;
mod voxels;

pub use axes::Axes;
pub use beig_core;
pub use beig_core::{Control, Which};
pub use convention::Convention;
pub use error::Error;
pub use file::{Compression, Format};
pub use image::Image;
pub use kurtosis::{KurtosisMap, kurtosis, kurtosis_observed};
pub use options::Options;
pub use peaks::{PeakMap, peaks, peaks_observed};
pub use summary::{Cause, Summary, Warning};
