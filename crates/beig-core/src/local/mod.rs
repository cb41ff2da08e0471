//! The local methods, each written for one start. They all minimise: to find the largest
//! eigenvalue, the [objective](crate::problem::objective) negates A.
//!
//! These words recur in the module.
//! - A *run* is one method applied to one start.
//! - A *lane* is a place for one run on a thread. A thread's lanes share each pass over the tensor.
//! - The *surface* is the feasible set B x^m' = 1, and its *normal* at x is B x^(m'-1).
//! - K = (m-1) A x^(m-2) - (m'-1) λ B x^(m'-2) is the Hessian of the Lagrangian. It equals the
//!   paper's H(x) on the tangent space.
//! - M is the problem's [metric](crate::problem::metric), which serves as the preconditioner.

pub(crate) mod contractor;
pub(crate) mod curve;
pub(crate) mod curve_search;
pub(crate) mod direction;
pub(crate) mod endpoint;
pub(crate) mod fcg;
pub(crate) mod geap;
pub(crate) mod hessian;
pub(crate) mod hybrid;
pub(crate) mod job;
pub(crate) mod krylov;
pub(crate) mod model;
pub(crate) mod newton;
pub(crate) mod power;
pub(crate) mod refine;
pub(crate) mod run;
pub(crate) mod state;
pub(crate) mod trust_region;
