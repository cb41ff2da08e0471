//! Eigenpairs of real symmetric tensors: A x^(m-1) = λ B x^(m'-1) with B x^m' = 1.
//!
//! ```
//! use beig_core::{Options, PackedTensor, Problem};
//!
//! // The form x⁴ + 2y⁴, from the unique entries a₀₀₀₀, a₀₀₀₁, a₀₀₁₁, a₀₁₁₁ and a₁₁₁₁.
//! let a = PackedTensor::from_unique(4, 2, [1.0, 0.0, 0.0, 0.0, 2.0])?;
//! let solution = Problem::z(&a)?.solve(&Options::new())?;
//! let best = solution.best().ok_or(beig_core::Error::NotConverged)?;
//! assert!((best.value - 2.0).abs() < 1e-12);
//! # Ok::<(), beig_core::Error>(())
//! ```
//!
//! A [`Problem`] pairs A with B, [`Options`] choose the [`Method`] and the starts, and a
//! [`Solution`] holds the distinct eigenpairs found and how each start ended. The methods are
//! local: **the best of many starts is not proven to be the global extreme.** The
//! `beig-global` crate looks for that, and `beig-homotopy` finds every eigenpair of a small tensor.
//!
//! [`StackProblem`] handles many small tensors, [`perron`] nonnegative tensors, and [`centrality`]
//! hypergraphs. The tensor types come from [`symtensor`], which is re-exported.
//!
//! # Tracing
//! A solve opens the span `solve` (info), and each start the span `start` (debug). An event is sent
//! for each iteration (trace), at the end of each start (debug) and at the end (info).

mod classify;
mod error;
mod local;
mod multistart;
mod names;
mod nonnegative;
mod observer;
mod options;
mod problem;
mod solution;
mod stack;
mod ternary;
mod threads;
mod tolerance;
mod warning;

#[doc(hidden)]
pub mod support;

pub use error::Error;
pub use multistart::part::Part;
pub use nonnegative::centrality::{Centrality, ComponentCentrality, centrality, mixed_centrality};
pub use nonnegative::options::PerronOptions;
pub use nonnegative::perron::{Bracket, Perron, perron, perron_observed};
pub use nonnegative::ranking::{ComponentRanking, Ranking};
pub use nonnegative::z_centrality::{ZCentrality, z_centrality};
pub use observer::{Control, Observer, Step};
pub use options::fcg::{CurveSearch, Direction, FcgOptions, InitialStep};
pub use options::{Method, Options, Residual, Which};
pub use problem::definition::Problem;
pub use problem::kind::{Kind, KindName};
pub use problem::point::Point;
pub use solution::{Eigenpair, PairType, Run, Solution, Status};
pub use stack::each::solve_stack;
pub use stack::paired::{PairedStack, StackB};
pub use stack::problem::StackProblem;
pub use stack::solution::{ItemError, ItemFault, ItemStatus, StackSolution, stack_warnings};
pub use symtensor;
pub use symtensor::{PackedTensor, SymmetricTensor};
#[doc(hidden)]
pub use threads::on_threads;
pub use warning::{Setting, Warning};
