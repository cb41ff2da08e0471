//! The trust-region problem on a Krylov space, where the Hessian is tridiagonal.

/// The step's length may miss the radius by this share. A radius is itself only a rough guess.
const LENGTH_ACCURACY: f64 = 0.05;
/// The most shifts that are tried. Newton's method needs about five, and bisection at most this many.
const MOST_SHIFTS: usize = 40;

/// Minimises `slope` h₀ + ½ hᵀTh over the h no longer than about `radius`, by the method of Moré and
/// Sorensen. Writes h to `step`, and returns the decrease.
///
/// The symmetric tridiagonal T has this `diagonal`, and `beside[k]` joins its rows k and k + 1.
///
/// # Panics
/// It may panic if the slices, of which `pivots` is working memory, differ in length or are empty.
pub fn minimize_in_ball(
    diagonal: &[f64],
    beside: &[f64],
    slope: f64,
    radius: f64,
    pivots: &mut [f64],
    step: &mut [f64],
) -> f64 {
    let len = diagonal.len();
    let before = |k: usize| if k == 0 { 0.0 } else { beside[k - 1] };
    let after = |k: usize| if k + 1 == len { 0.0 } else { beside[k] };
    let least =
        (0..len).map(|k| diagonal[k] - before(k).abs() - after(k).abs()).fold(0.0, f64::min);
    // The solution is h = -(T + σI)⁻¹ slope e₀, for a shift σ that always lies between these two.
    let (mut low, mut high) = (0.0, slope.abs() / radius - least);
    let (mut shift, mut solved) = (high, (0.0, 0.0));
    for _ in 0..MOST_SHIFTS {
        let mut carry = 0.0;
        let is_definite = (0..len).all(|k| {
            pivots[k] = (diagonal[k] + shift - carry).recip();
            carry = after(k) * after(k) * pivots[k];
            pivots[k] > 0.0 && pivots[k].is_finite()
        });
        let mut next = f64::NAN;
        if is_definite {
            let (square, weighted) = solve(beside, pivots, -slope, step);
            let length = square.sqrt();
            solved = (shift, length);
            if (length / radius - 1.0).abs() <= LENGTH_ACCURACY || length < radius && shift == 0.0 {
                break;
            }
            *(if length > radius { &mut low } else { &mut high }) = shift;
            next = (shift + square / weighted * (length / radius - 1.0)).max(0.0);
        } else {
            low = shift;
        }
        // A shift of zero is worth one try, for the minimum may lie inside the ball.
        let is_bracketed = next > low && next < high || next == 0.0 && low == 0.0 && shift == high;
        shift = if is_bracketed { next } else { 0.5 * (low + high) };
        if !is_definite && low == 0.0 {
            low = f64::MIN_POSITIVE;
        }
    }
    let (shift, length) = solved;
    let shrink = ((1.0 + LENGTH_ACCURACY) * radius / length).min(1.0);
    // hᵀTh is -slope h₀ - σ hᵀh.
    let (linear, quadratic) = (slope * step[0], -slope * step[0] - shift * length * length);
    step.iter_mut().for_each(|h| *h *= shrink);
    -shrink * (linear + 0.5 * shrink * quadratic)
}

/// Solves L D Lᵀ h = `first` e₀, where `inverses` holds D⁻¹. Returns hᵀh and hᵀ(L D Lᵀ)⁻¹h.
fn solve(beside: &[f64], inverses: &[f64], first: f64, h: &mut [f64]) -> (f64, f64) {
    let last = h.len() - 1;
    h[0] = first;
    (0..last).for_each(|k| h[k + 1] = -beside[k] * inverses[k] * h[k]);
    h[last] *= inverses[last];
    (0..last).rev().for_each(|k| h[k] = (h[k] - beside[k] * h[k + 1]) * inverses[k]);
    let (mut square, mut weighted, mut carry) = (0.0, 0.0, 0.0);
    for k in 0..=last {
        let eliminated = h[k] - carry;
        square += h[k] * h[k];
        weighted += eliminated * eliminated * inverses[k];
        carry = beside[k] * inverses[k] * eliminated;
    }
    (square, weighted)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::fill_uniform;

    #[test]
    fn no_sampled_point_of_the_ball_is_much_lower() {
        for (seed, radius) in (0..60).zip([0.01, 0.5, 20.0].into_iter().cycle()) {
            let [mut diagonal, mut beside, mut pivots, mut step] = [[0.0; 3]; 4];
            fill_uniform(seed, 0, &mut diagonal);
            fill_uniform(seed, 1, &mut beside);
            diagonal = diagonal.map(|entry| entry + (seed % 4) as f64);
            let decrease = |h: &[f64; 3]| {
                let squares: f64 = (0..3).map(|k| diagonal[k] * h[k] * h[k]).sum();
                -0.3 * h[0] - 0.5 * squares - beside[0] * h[0] * h[1] - beside[1] * h[1] * h[2]
            };
            let gain = minimize_in_ball(&diagonal, &beside, 0.3, radius, &mut pivots, &mut step);
            assert!((gain / decrease(&step) - 1.0).abs() < 1e-9);
            assert!(crate::norm(&step) <= 1.051 * radius);
            for stream in 2..2000 {
                let mut h = [0.0; 3];
                fill_uniform(seed, stream, &mut h);
                let factor = 0.95 * radius / crate::norm(&h).max(1.0);
                assert!(decrease(&h.map(|h| h * factor)) <= gain, "seed {seed}");
            }
        }
    }
}
