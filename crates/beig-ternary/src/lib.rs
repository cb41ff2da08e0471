//! The highest local maxima of many forms in three variables, on the sphere or an ellipsoid.
//!
//! ```
//! use beig_ternary::{Goal, Search};
//!
//! // The unique entries of the matrices diag(1, 2, 3) and diag(6, 5, 4).
//! let forms = [[1.0, 0.0, 0.0, 2.0, 0.0, 3.0], [6.0, 0.0, 0.0, 5.0, 0.0, 4.0]];
//! let mut largest = Vec::new();
//! Search::new().solve(
//!     2,
//!     Goal::maxima(1, 1e-10),
//!     forms,
//!     |form, lane| lane.load(*form, None),
//!     |_, found| largest.push(found.map_or(f64::NAN, |maxima| maxima[0].value)),
//! );
//! assert!((largest[0] - 3.0).abs() < 1e-12 && (largest[1] - 6.0).abs() < 1e-12);
//! ```
//!
//! Each form, of an order from 2 to 16, takes one SIMD lane. The [`Search`] samples it on a fine grid
//! in single precision, and climbs by Newton's method from the samples that stand out from their
//! neighbours. Nothing is allocated for each form.
//!
//! **The result is not a proof, and the search declines a form when it is in doubt**, as at a ring
//! or a plateau. The caller then needs a general solver. The stacks of `beig-core` have one built in.

mod batch;
mod candidates;
mod climber;
mod form;
mod goal;
mod grid;
mod lanes;
mod newton;
mod search;

pub use goal::{Extremum, Goal};
pub use lanes::LANES;
pub use search::{Lane, Search};
