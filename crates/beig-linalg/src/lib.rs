//! Vector passes, Lanczos, conjugate gradients and roots, on plain slices of `f64`.
//!
//! ```
//! use beig_linalg::Lanczos;
//!
//! // The lowest eigenvalue of diag(1, 2, …, 20), from its products alone.
//! let operator = |v: &[f64], out: &mut [f64]| (0..20).for_each(|i| out[i] = (i + 1) as f64 * v[i]);
//! let [a, b, c] = &mut [[0.0; 20]; 3];
//! let lowest = Lanczos::new(operator, None, [a, b, c]).run(|ritz, _| ritz.error < 1e-9);
//! assert!((lowest.value - 1.0).abs() < 1e-8);
//! ```
//!
//! The methods here work in memory that the caller lends, so a solver's loop allocates nothing.
//! The instruction set is chosen at run time. Vectors that meet in one call must have one length:
//! otherwise the call may panic.

mod conjugate_gradient;
mod lanczos;
mod memory;
mod random;
mod roots;
mod simd;
mod sweep;
mod trust_region;
mod vector;

pub use conjugate_gradient::{CgLimits, solve_tangent};
pub use lanczos::{Lanczos, Ritz};
pub use memory::{OutOfMemory, WorkVectors, copy, has_room, prefer_huge_pages, resize, zeros};
pub use random::fill_uniform;
pub use roots::{inverse_power_of_two, power, root, sign_changes};
pub use simd::vectorized;
pub use sweep::sweep;
pub use trust_region::minimize_in_ball;
pub use vector::{
    assign, axpby, axpy, dot, matvec, max_abs, norm, normalize, orient, project, scale,
};
