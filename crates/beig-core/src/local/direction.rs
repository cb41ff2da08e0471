//! FCG's modified Polak-Ribière-Polyak direction: equations (2.10) and (2.11) of the paper.
//!
//! A prime marks the previous iterate. With y = F - F', β = Fᵀy / ‖F'‖² and θ = Fᵀd' / ‖F'‖², the
//! direction is d = -F + βd' - θy. The preconditioned method uses z = M⁻¹F for F in d and y, and Fᵀz
//! for ‖F‖². Without a preconditioner, z is F itself.

use beig_linalg::{axpy, sweep};

use super::curve::Products;
use super::state::{Lent, RunState};
use crate::error::Error;
use crate::options::fcg::Direction;

/// The recurrence for the directions. It keeps d' in the run's direction, and z' in its first work
/// vector.
#[derive(Default)]
pub(super) struct Directions {
    /// ‖F‖² at the current point.
    square: f64,
    /// ‖F'‖², or `None` if the next direction is -F.
    previous_square: Option<f64>,
}

impl Directions {
    /// Forgets the previous iterate, so that the next direction is -F.
    pub fn restart(&mut self) {
        self.previous_square = None;
    }

    /// Whether the direction just chosen is -F.
    pub fn is_steepest_descent(&self) -> bool {
        self.previous_square.is_none()
    }

    /// Sets the run's direction to d, and returns its inner products. It takes two passes over the
    /// vectors: one for β and θ, and one for d.
    pub fn choose(&mut self, state: &mut RunState<'_>) -> Products {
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
        let (beta, theta) = self.previous_square.map_or((0.0, 0.0), |previous| {
            ((square - on_previous) / previous, on_direction / previous)
        });
        if self.previous_square.is_none() {
            // β = θ = 0 is not enough, since an earlier run may have left values that are not finite.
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
        self.square = square;
        Products { slope, on_normal, square: d_square }
    }

    /// Moves the run to x(α), and keeps what the next direction needs from the point that it leaves.
    pub async fn advance(&mut self, state: &mut RunState<'_>, alpha: f64) -> Result<(), Error> {
        let options = &state.options().fcg;
        if !options.preconditioned {
            // Here z is F, so it can be kept without the copy that `choose` otherwise makes.
            state.keep_gradient_as_work();
        }
        if options.direction == Direction::ModifiedPrp {
            self.previous_square = Some(self.square);
        }
        state.move_by(|x, _, d| axpy(alpha, d, x)).await
    }
}
