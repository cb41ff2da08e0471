//! Errors.

use std::path::PathBuf;

/// Why a scan could not be read or used.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read as an image.
    #[error("{}: {fault}", path.display())]
    #[non_exhaustive]
    File {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        fault: String,
    },
    /// An image has the wrong shape, or lies on another grid than the one beside it.
    #[error("{0}")]
    Shape(String),
    /// An option is not valid.
    #[error("{0}")]
    Option(String),
    /// The solver could not run.
    #[error(transparent)]
    Solver(#[from] beig_core::Error),
}
