//! FCG, the feasible conjugate gradient method: Algorithm 2 of Xu, Li and Li.
//!
//! With [`Direction::SteepestDescent`](crate::Direction::SteepestDescent), it is the simplest case
//! of their Algorithm 1. The steps and equations below have the paper's numbers.

use super::curve_search::step_length;
use super::direction::Directions;
use super::refine::refine;
use super::state::RunState;
use crate::error::Error;
use crate::solution::Status;

/// Steps 3 to 7. [`RunState::begin`] has taken step 2: x₀ = u₀ / ‖u₀‖_B and λ₀ = A x₀ᵐ.
pub(crate) async fn fcg(state: &mut RunState<'_>) -> Result<Status, Error> {
    let mut directions = Directions::default();
    loop {
        if state.recalibrate().await? {
            directions.restart();
        }

        // Step 4: d = -F + βd - θy, by (2.10). It comes before step 3 so that an observer sees d.
        let d = directions.choose(state);

        // Step 3: go on while F(x) ≠ 0, to within the tolerance.
        match state.check() {
            Some(Status::Converged) => return refine(state).await,
            Some(status) => return Ok(status),
            None => {}
        }

        // Step 5: α is the largest δρⁱ for which x(α) satisfies the Armijo condition (2.13).
        let Some(alpha) = step_length(state, d).await? else {
            // Only rounding error can leave no such α. Try once more along -F, and then give up.
            if directions.is_steepest_descent() {
                return Ok(Status::Stalled);
            }
            directions.restart();
            continue;
        };

        // Step 6: x ← x(α), λ ← A xᵐ and k ← k + 1.
        directions.advance(state, alpha).await?;
        state.count_iteration();
    }
}
