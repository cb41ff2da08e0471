//! Gaussian elimination for the tracker's tiny systems, where faer's set-up would cost more than
//! the arithmetic.

use num_complex::Complex64 as C;

pub(crate) const ZERO: C = C::new(0.0, 0.0);
pub(crate) const ONE: C = C::new(1.0, 0.0);

/// n rows, each with its n coefficients and then two right-hand sides.
pub(crate) struct Augmented {
    size: usize,
    cells: Vec<C>,
    pub solutions: [Vec<C>; 2],
}

impl Augmented {
    pub fn new(size: usize) -> Self {
        Self {
            size,
            cells: vec![ZERO; size * (size + 2)],
            solutions: [vec![ZERO; size], vec![ZERO; size]],
        }
    }

    pub fn rows(&mut self) -> std::slice::ChunksExactMut<'_, C> {
        self.cells.chunks_exact_mut(self.size + 2)
    }

    /// Solves for both right-hand sides. A singular matrix gives infinities or NaN.
    pub fn solve(&mut self) {
        let (size, width) = (self.size, self.size + 2);
        for k in 0..size {
            let (row, below) = self.cells[k * width..].split_at_mut(width);
            let (mut best, mut best_size) = (None, row[k].l1_norm());
            for (i, other) in below.chunks_exact(width).enumerate() {
                if other[k].l1_norm() > best_size {
                    (best, best_size) = (Some(i), other[k].l1_norm());
                }
            }
            if let Some(i) = best {
                row[k..].swap_with_slice(&mut below[i * width + k..(i + 1) * width]);
            }
            let inverse = row[k].conj() * row[k].norm_sqr().recip();
            row[k + 1..].iter_mut().for_each(|entry| *entry *= inverse);
            for other in below.chunks_exact_mut(width) {
                let factor = other[k];
                other[k + 1..]
                    .iter_mut()
                    .zip(&row[k + 1..])
                    .for_each(|(entry, above)| *entry -= factor * above);
            }
        }
        let [first, second] = &mut self.solutions;
        for (k, row) in self.cells.chunks_exact(width).enumerate().rev() {
            let (mut one, mut two) = (row[size], row[size + 1]);
            for j in k + 1..size {
                one -= row[j] * first[j];
                two -= row[j] * second[j];
            }
            (first[k], second[k]) = (one, two);
        }
    }
}

/// The Euclidean norm, or infinity if that is NaN.
pub(crate) fn length(v: &[C]) -> f64 {
    v.iter().map(C::norm_sqr).sum::<f64>().sqrt().min(f64::INFINITY)
}

/// xᵀy, without conjugation.
pub(crate) fn bilinear(x: &[C], y: &[C]) -> C {
    x.iter().zip(y).map(|(x, y)| x * y).sum()
}

/// Numbers on the unit circle, fixed by the seed and the stream.
pub(crate) fn random_phases(seed: u64, stream: u64, len: usize) -> Vec<C> {
    let mut angles = vec![0.0; len];
    beig_linalg::fill_uniform(seed, stream, &mut angles);
    angles.iter().map(|angle| C::cis(angle * std::f64::consts::PI)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Solves for the right-hand sides that these two solutions give.
    fn recovered(matrix: &[C], solutions: &[Vec<C>; 2]) -> [Vec<C>; 2] {
        let size = solutions[0].len();
        let mut system = Augmented::new(size);
        for (row, coefficients) in system.rows().zip(matrix.chunks(size)) {
            row[..size].copy_from_slice(coefficients);
            for (side, solution) in row[size..].iter_mut().zip(solutions) {
                *side = (0..size).map(|j| coefficients[j] * solution[j]).sum();
            }
        }
        system.solve();
        system.solutions
    }

    #[track_caller]
    fn assert_recovers(matrix: &[C], tolerance: f64) {
        let expected = [1, 2].map(|stream| random_phases(9, stream, matrix.len().isqrt()));
        let found = recovered(matrix, &expected);
        for (found, expected) in found.iter().flatten().zip(expected.iter().flatten()) {
            assert!((found - expected).norm() < tolerance, "{found} for {expected}");
        }
    }

    #[test]
    fn both_solutions_of_random_systems_are_recovered() {
        for size in 1..=12 {
            assert_recovers(&random_phases(size as u64, 0, size * size), 1e-12);
        }
    }

    #[test]
    fn zero_and_tiny_pivots_are_exchanged() {
        let (i, tiny) = (C::i(), C::from(1e-18));
        assert_recovers(&[ZERO, ONE, ZERO, ZERO, ZERO, i, -i, ZERO, ZERO], 1e-15);
        // The pivot must be the largest of its column, by its imaginary part too.
        assert_recovers(&[tiny, ONE, ZERO, i, ONE, ONE, 2.0 * tiny, ZERO, ONE], 1e-15);
    }

    #[test]
    fn a_singular_system_has_solutions_of_infinite_length() {
        let matrix = [ONE, C::i(), C::i(), -ONE];
        for solution in recovered(&matrix, &[vec![ONE, ZERO], vec![ZERO, ONE]]) {
            assert_eq!(length(&solution), f64::INFINITY);
        }
    }
}
