//! The feasible descent framework of Xu, Li and Li (Algorithm 1), and FCG (Algorithm 2).

use beig_linalg::{axpy, sweep};

use super::curve::{Curve, Products};
use super::refine::refine;
use super::state::{Lent, RunState};
use crate::error::Error;
use crate::options::fcg::{CurveSearch, Direction, FcgOptions, InitialStep};
use crate::solution::Status;

/// Steps relative to the length of x. The estimate is cut back where the curvature nearly vanishes.
const LONGEST_FIRST_STEP: f64 = 100.0;
/// A shorter step leaves x as it is.
const SHORTEST_STEP: f64 = 0.1 * f64::EPSILON;

pub(crate) async fn fcg(state: &mut RunState<'_>) -> Result<Status, Error> {
    let mut previous_square = None;
    loop {
        if state.rescale() {
            previous_square = None;
        }
        let (square, products) = choose_direction(state, previous_square);
        match state.check() {
            Some(Status::Converged) => return refine(state).await,
            Some(status) => return Ok(status),
            None => {}
        }
        let lengths = lengths(state, products);
        state.trace_curve(products).await?;
        let Some(alpha) = search(state, lengths)? else {
            // Rounding has spoilt the direction: try once more along -F.
            if previous_square.take().is_none() {
                return Ok(Status::Stalled);
            }
            continue;
        };
        if !state.options().fcg.preconditioned {
            state.keep_gradient_as_work();
        }
        state.move_by(|x, _, d| axpy(alpha, d, x)).await?;
        state.count_iteration();
        if state.options().fcg.direction == Direction::ModifiedPrp {
            previous_square = Some(square);
        }
    }
}

/// d ← -F + βd - θy with y = F - F', β = Fᵀy / ‖F'‖² and θ = Fᵀd / ‖F'‖², or d ← -F where there
/// is no ‖F'‖². Returns ‖F‖² and the products of d. With the preconditioner, z = M⁻¹F takes the place of F.
fn choose_direction(state: &mut RunState<'_>, previous_square: Option<f64>) -> (f64, Products) {
    let (options, metric) = (&state.options().fcg, state.metric());
    let Lent {
        point,
        direction,
        work: [previous, ..],
        preconditioned: [buffer, _],
        mut scratch,
        ..
    } = state.lend();
    let gradient = &point.gradient[..];
    let z = match options.preconditioned {
        true => metric.solve(gradient, buffer, &mut scratch),
        false => gradient,
    };
    let [square, on_previous, on_direction] =
        sweep([gradient, z, previous, direction], [], |[f, z, previous, d], []| {
            [f * z, f * previous, f * d]
        });
    let (beta, theta) = previous_square.map_or((0.0, 0.0), |previous| {
        ((square - on_previous) / previous, on_direction / previous)
    });
    if previous_square.is_none() {
        // What an earlier run left there may not be finite.
        direction.fill(0.0);
        previous.fill(0.0);
    }
    let [slope, on_normal, d_square] = sweep(
        [gradient, z, point.normal(), previous],
        [direction],
        move |[f, z, normal, previous], [d]| {
            *d = -z + beta * *d - theta * (z - previous);
            [f * *d, normal * *d, *d * *d]
        },
    );
    if options.preconditioned {
        previous.copy_from_slice(z);
    }
    (square, Products { slope, on_normal, square: d_square })
}

/// The lengths of x and of d, in the variables that the method runs in.
fn lengths(state: &RunState<'_>, products: Products) -> (f64, f64) {
    match state.options().fcg.preconditioned {
        true => (state.length(&state.point().x), state.length(state.direction())),
        false => (state.point().length, products.square.sqrt()),
    }
}

fn search(state: &mut RunState<'_>, lengths: (f64, f64)) -> Result<Option<f64>, Error> {
    let options = &state.options().fcg;
    let Lent { point, curve, counts, .. } = state.lend();
    match options.search {
        CurveSearch::Armijo => {
            // σ₂ has the units of f. Where f is nearly flat, a fixed one would allow only tiny steps.
            let local_scale =
                ((point.relative_value + point.residual) * point.value_scale).min(1.0);
            armijo(
                curve,
                &options.sigma2(options.sigma2 * local_scale),
                lengths,
                &mut counts.backtracks,
            )
        }
        CurveSearch::Exact => curve.minimizer(lengths.0 / lengths.1),
    }
}

fn armijo(
    curve: &Curve,
    options: &FcgOptions,
    (x_length, d_length): (f64, f64),
    backtracks: &mut usize,
) -> Result<Option<f64>, Error> {
    let mut alpha = match options.initial_step {
        InitialStep::Estimated => {
            (curve.slope() / curve.curvature()).abs().min(LONGEST_FIRST_STEP * x_length / d_length)
        }
        InitialStep::Constant(step) => step,
    };
    while alpha.is_finite() && alpha * d_length > SHORTEST_STEP * x_length {
        let required =
            options.sigma1 * alpha * curve.slope() - options.sigma2 * (alpha * d_length).powi(2);
        if curve.change(alpha)? <= required {
            return Ok(Some(alpha));
        }
        alpha *= options.rho;
        *backtracks += 1;
    }
    Ok(None)
}
