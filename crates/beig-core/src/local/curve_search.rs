//! FCG's step length α: the Armijo search (2.13) from the first step (2.17), or the exact search
//! (2.14). The numbers are those of the paper's equations.

use super::curve::{Curve, Products};
use super::state::RunState;
use crate::error::Error;
use crate::options::fcg::{CurveSearch, FcgOptions, InitialStep};
use crate::problem::iterate::Iterate;

/// The longest first trial step αd, relative to the length of x. The estimate (2.17) has no bound
/// where the curvature dᵀHd nearly vanishes.
const LONGEST_FIRST_STEP: f64 = 100.0;
/// A shorter step than this, relative to the length of x, would not change x.
const SHORTEST_STEP: f64 = 0.1 * f64::EPSILON;

/// The lengths of x and of d: in the metric if FCG is preconditioned, and otherwise Euclidean.
#[derive(Clone, Copy)]
struct Lengths {
    x: f64,
    d: f64,
}

/// The step along the run's direction, whose inner products are `d`, or `None` if no step lowers f
/// enough. It takes at most one pass over the tensor, however many steps are tried.
pub(super) async fn step_length(
    state: &mut RunState<'_>,
    d: Products,
) -> Result<Option<f64>, Error> {
    let options = &state.options().fcg;
    let lengths = match options.preconditioned {
        true => Lengths { x: state.length(&state.point().x), d: state.length(state.direction()) },
        false => Lengths { x: state.point().length, d: d.square.sqrt() },
    };
    // σ₂ has the units of f. Where f is nearly flat, a fixed one would allow only tiny steps.
    let Iterate { relative_value, residual, value_scale, .. } = *state.point();
    let options =
        options.sigma2(options.sigma2 * ((relative_value + residual) * value_scale).min(1.0));
    let mut backtracks = 0;
    let search = |curve: &mut Curve| match options.search {
        CurveSearch::Armijo => armijo(curve, &options, lengths, &mut backtracks),
        CurveSearch::Exact => curve.minimizer(lengths.x / lengths.d),
    };
    let alpha = state.search_curve(d, search).await;
    state.count_backtracks(backtracks);
    alpha
}

/// The largest α = δρⁱ with f(x(α)) - f(x) ≤ σ₁ α Fᵀd - σ₂ α² ‖d‖².
fn armijo(
    curve: &Curve,
    options: &FcgOptions,
    lengths: Lengths,
    backtracks: &mut usize,
) -> Result<Option<f64>, Error> {
    let FcgOptions { sigma1, sigma2, rho, initial_step, .. } = *options;
    let mut alpha = match initial_step {
        InitialStep::Estimated => (curve.slope() / curve.curvature())
            .abs()
            .min(LONGEST_FIRST_STEP * lengths.x / lengths.d),
        InitialStep::Constant(delta) => delta,
    };
    while alpha.is_finite() && alpha * lengths.d > SHORTEST_STEP * lengths.x {
        let required = sigma1 * alpha * curve.slope() - sigma2 * (alpha * lengths.d).powi(2);
        if curve.change(alpha)? <= required {
            return Ok(Some(alpha));
        }
        alpha *= rho;
        *backtracks += 1;
    }
    Ok(None)
}
