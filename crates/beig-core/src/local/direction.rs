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
    /// Fᵀz, Fᵀz' and Fᵀd', if the move to the current point has found them on its way.
    known: Option<[f64; 3]>,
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

    /// Sets the run's direction to d, and returns its inner products. It takes one pass over the
    /// vectors for d, and one for β and θ unless the last move has found them.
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
        let normal = point.normal();
        let [slope, on_normal, d_square] = if let Some(previous_square) = self.previous_square {
            let [square, on_previous, on_direction] = self.known.take().unwrap_or_else(|| {
                sweep([gradient, z, previous, direction], [], |[f, z, previous, d], []| {
                    [f * z, f * previous, f * d]
                })
            });
            let (beta, theta) =
                ((square - on_previous) / previous_square, on_direction / previous_square);
            self.square = square;
            sweep(
                [gradient, z, normal, previous],
                [direction],
                move |[f, z, normal, previous], [d]| {
                    *d = -z + beta * *d - theta * (z - previous);
                    [f * *d, normal * *d, *d * *d]
                },
            )
        } else {
            let products = sweep([gradient, z, normal], [direction], |[f, z, normal], [d]| {
                *d = -z;
                [f * *d, normal * *d, *d * *d]
            });
            self.square = -products[0];
            products
        };
        if options.preconditioned {
            previous.copy_from_slice(z);
        }
        Products { slope, on_normal, square: d_square }
    }

    /// Moves the run to x(α), and keeps what the next direction needs from the point that it leaves.
    pub async fn advance(&mut self, state: &mut RunState<'_>, alpha: f64) -> Result<(), Error> {
        let options = &state.options().fcg;
        if options.direction == Direction::ModifiedPrp {
            self.previous_square = Some(self.square);
        }
        if options.preconditioned {
            return state.move_by(|x, _, d| axpy(alpha, d, x)).await;
        }
        // Here z is F, so it can be kept without the copy that `choose` otherwise makes.
        self.known = state.move_keeping_gradient(alpha).await?;
        Ok(())
    }
}
