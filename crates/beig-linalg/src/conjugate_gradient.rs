//! Conjugate gradients for a Newton step on a tangent space.

use crate::memory::WorkVectors;
use crate::vector::{axpby, axpy, dot, project};

/// When [`solve_tangent`] ends.
#[derive(Debug, Clone, Copy)]
pub struct CgLimits {
    /// The most products with the operator.
    pub steps: usize,
    /// The factor by which the residual must fall.
    pub reduction: f64,
    /// The longest that one step may be.
    pub longest: f64,
}

/// Solves K s = r on the vectors orthogonal to `normal`, for the r in the first work vector. K may
/// be indefinite or singular: a direction that would add more than `longest` to s ends the solve.
pub fn solve_tangent(
    mut operator: impl FnMut(&[f64], &mut [f64]),
    normal: &[f64],
    CgLimits { steps, reduction, longest }: CgLimits,
    [r, p, image]: WorkVectors<'_>,
    s: &mut [f64],
) {
    project(Some(normal), r);
    p.copy_from_slice(r);
    s.fill(0.0);
    let mut square = dot(r, r);
    let target = reduction * reduction * square;
    for _ in 0..steps {
        if square <= target {
            return;
        }
        operator(p, image);
        let alpha = square / dot(p, image);
        if alpha.is_nan() || alpha.abs() * dot(p, p).sqrt() > longest {
            return;
        }
        axpy(alpha, p, s);
        axpy(-alpha, image, r);
        project(Some(normal), r);
        let previous = std::mem::replace(&mut square, dot(r, r));
        axpby(1.0, r, square / previous, p);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn solve(diagonal: [f64; 4], longest: f64) -> [f64; 4] {
        let operator =
            |v: &[f64], out: &mut [f64]| (0..4).for_each(|i| out[i] = diagonal[i] * v[i]);
        let ([mut r, mut p, mut image], mut s) = ([[1.0; 4]; 3], [0.0; 4]);
        solve_tangent(
            operator,
            &[0.0, 0.0, 0.0, 2.0],
            CgLimits { steps: 10, reduction: 1e-5, longest },
            [&mut r, &mut p, &mut image],
            &mut s,
        );
        s
    }

    #[test]
    fn solves_an_indefinite_system_off_the_normal() {
        let s = solve([2.0, -4.0, 5.0, 1.0], 100.0);
        assert!(s.iter().zip([0.5, -0.25, 0.2, 0.0]).all(|(s, exact)| (s - exact).abs() < 1e-12));
    }

    #[test]
    fn stops_short_of_a_flat_direction() {
        assert!(solve([1.0, 1.0, 0.0, 1.0], 10.0).iter().all(|s| s.abs() < 10.0));
    }
}
