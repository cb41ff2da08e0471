//! The combination of variables with the extreme kurtosis or skewness, with a proof where one can be had.
//!
//! ```
//! use beig_moments::{Options, Samples, Which, moments};
//!
//! // The corners of a square. Along a side there are two values, and none has a lower kurtosis.
//! let samples = Samples::new(2, &[0.0, 0.0, 0.0, 1.0, 1.0, 0.0, 1.0, 1.0])?;
//! let found = moments(&samples, &Options::new().which(Which::Smallest))?;
//! assert!(found.first().proved && (found.first().value - 1.0).abs() < 1e-12);
//! # Ok::<(), beig_moments::Error>(())
//! ```
//!
//! With mₖ the mean of the k-th power of the centred combination, over all N samples, the kurtosis is
//! m₄ / m₂² and the skewness is m₃ / m₂^(3/2). A normal distribution has the kurtosis 3.
//!
//! The samples are whitened, so that the extreme is a Z-eigenvalue of their moment tensor, and
//! `beig-global` searches and proves. A proof is about that tensor as it was computed. It says nothing
//! of the population that the samples came from.

mod centred;
mod driver;
mod error;
mod options;
mod result;
mod samples;
mod tensor;
mod whitening;

pub use beig_global::{Concerns, Control, Obstacle, Progress, Which};
pub use driver::{moments, moments_observed};
pub use error::Error;
pub use options::{Options, Order};
pub use result::{Direction, Moments};
pub use samples::Samples;
pub use tensor::{MomentTensor, moment_tensor};
