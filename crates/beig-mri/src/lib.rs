//! Kurtosis maps and fibre peaks of diffusion MRI scans.

mod error;
mod image;
mod nifti;
pub use error::Error;
pub use image::Image;
pub use nifti::Compression;
