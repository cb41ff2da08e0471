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
//! # The paper in the code
//! This crate implements J. Xu, C. Li and D.-H. Li, "A Feasible Conjugate Gradient Method for
//! Calculating B-Eigenpairs of Symmetric Tensors". Numbers in brackets are its equations, and files
//! are under `src/`.
//!
//! | in the paper | item | computed in |
//! |---|---|---|
//! | A xᵐ, A x^(m-1) and A x^(m-2) | [`SymmetricTensor`] | the crate [`symtensor`] |
//! | the B-eigenproblem (1.1), and min f(x) on B x^m' = 1 (2.1) | [`Problem`], [`Eigenpair`] | `problem/definition.rs` |
//! | H-, Z- and D-eigenpairs, Remarks 1 to 3 | [`Problem::h`], [`Problem::z`], [`Problem::d`] | `problem/definition.rs` |
//! | ‖y‖_B | [`Problem::b_norm`] | `problem/definition.rs` |
//! | a feasible x, with λ = A xᵐ = m f(x) | [`Problem::at`], [`Point::value`] | `problem/point.rs` |
//! | the curve x(α) (2.2) | [`Point::along`] | `problem/point.rs`; f(x(α)) in `local/curve.rs` |
//! | F(x) (2.7), the gradient of h(x) (2.5) | [`Point::gradient`] | `problem/objective.rs` |
//! | H(x) (2.8), the Hessian of h(x) | [`Point::hessian`], [`Point::hessian_product`] | `problem/objective.rs` |
//! | Algorithm 1, feasible descent, with d = -F | [`Direction::SteepestDescent`] | `local/fcg.rs` |
//! | Algorithm 2, FCG | [`Method::Fcg`], [`FcgOptions`] | `local/fcg.rs` |
//! | dₖ (2.10), with β and θ (2.11) | [`Direction::ModifiedPrp`] | `local/direction.rs` |
//! | the Armijo condition (2.13), with σ₁, σ₂ and ρ | [`CurveSearch::Armijo`] | `local/curve_search.rs` |
//! | the exact search (2.14), Remark 6 | [`CurveSearch::Exact`] | `local/curve.rs` |
//! | the first step δₖ (2.17), Remark 7 | [`InitialStep::Estimated`] | `local/curve_search.rs` |
//! | the sequences xₖ, λₖ, F(xₖ) and dₖ | [`Step`], through an [`Observer`] | `local/state/stopping.rs` |
//! | the stopping measure Res (4.1) | [`Residual::Paper`] | `problem/objective.rs` |
//! | GEAP, the method compared in Section 4 | [`Method::Geap`] | `local/geap.rs` |
//! | Examples 1 to 8 | | the crate `beig-gen` |
//! | Tables 1 to 8, and Figure 1 | | `cargo xtask bench`; see the manual's `docs/paper.md` |
//!
//! The defaults are not the paper's: [`Method::Auto`] is faster than FCG, and [`Residual::Relative`]
//! does not depend on the scale of A. These options are those of its experiments:
//!
//! ```
//! use beig_core::{Method, Options, Residual};
//!
//! let options = Options::new().method(Method::Fcg).residual(Residual::Paper).max_iterations(500);
//! ```
//!
//! # In your program
//! [`Problem::owned`] takes its tensors, a [`Recorder`] keeps each run's history, and a [`Monitor`] watches
//! any solver. Every result has typed [`Concerns`]. The features `ndarray`, `nalgebra` and `faer` add
//! [conversions](symtensor#features), and `serde` serializes tensors, options and results.
//!
//! # Tracing
//! A solve opens the span `solve` (info), and each start the span `start` (debug). An event is sent
//! for each iteration (trace), at the end of each start (debug) and at the end (info).

mod classify;
mod concern;
mod error;
mod history;
mod local;
mod monitor;
mod multistart;
mod names;
mod nonnegative;
mod observer;
mod options;
mod problem;
mod solution;
mod stack;
mod threads;
mod tolerance;
mod warning;

pub use concern::{Concern, ConcernKind, Concerns};
pub use error::Error;
pub use history::{History, Recorder};
pub use monitor::{Monitor, Update};
pub use multistart::part::Part;
pub use multistart::sampling::Sampling;
pub use nonnegative::bounding::{BoundingVector, bounding_vector};
pub use nonnegative::centrality::{Centrality, ComponentCentrality, centrality, mixed_centrality};
pub use nonnegative::options::PerronOptions;
pub use nonnegative::perron::{Bracket, Perron, perron, perron_observed};
pub use nonnegative::ranking::{ComponentRanking, Ranking};
pub use nonnegative::z_centrality::{ZCentrality, z_centrality};
pub use observer::{Control, Observer, Step};
pub use options::fcg::{CurveSearch, Direction, FcgOptions, InitialStep};
pub use options::{Method, Options, Precision, Residual, Which};
pub use problem::definition::Problem;
pub use problem::kind::{Constraint, Kind, KindName};
pub use problem::metric::Metric;
pub use problem::point::Point;
pub use solution::{Eigenpair, PairType, Run, Solution, Status};
pub use stack::each::solve_stack;
pub use stack::paired::{PairedStack, StackB};
pub use stack::problem::StackProblem;
pub use stack::solution::{ItemError, ItemFault, ItemStatus, StackSolution, stack_warnings};
pub use symtensor;
pub use symtensor::{PackedTensor, SymmetricTensor};
pub use threads::on_threads;
pub use warning::{Setting, Warning};

#[cfg(test)]
mod tests {
    use std::path::Path;

    #[test]
    fn the_files_in_the_table_of_the_paper_exist() {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
        let rows = include_str!("lib.rs").lines().filter(|line| line.starts_with("//! |"));
        let files: Vec<_> =
            rows.flat_map(|row| row.split('`')).filter(|code| code.ends_with(".rs")).collect();
        assert!(!files.is_empty());
        for file in files {
            assert!(source.join(file).is_file(), "the front page names {file}");
        }
    }
}
