//! Kurtosis maps and fibre peaks of diffusion MRI scans.

mod convention;
mod error;
mod harmonics;
mod image;
mod nifti;
pub use convention::Convention;
pub use error::Error;
pub use image::Image;
pub use nifti::Compression;
