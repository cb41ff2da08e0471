//! A symmetric state of qubits, by its coefficients in the Dicke basis.

use beig_global::Obstacle;
use beig_linalg::norm;
use num_complex::Complex64;

use crate::array::Field;
use crate::form::{Form, Group, Symmetry, Vectors, roundings};
use crate::unfolding;

/// Coefficient k belongs to the basis states with k ones.
pub(crate) struct Dicke(pub Vec<Complex64>);

/// √C(n, k), with at most 2n roundings.
fn root_binomial(n: usize, k: usize) -> f64 {
    (0..k.min(n - k)).fold(1.0, |product, i| product * (n - i) as f64 / (i + 1) as f64).sqrt()
}

impl Dicke {
    fn entry_with_ones(&self, ones: usize) -> Complex64 {
        self.0[ones] / root_binomial(self.order(), ones)
    }

    /// A bound on the Frobenius norm of the errors from up to three roots of binomials in each entry.
    fn rounding(&self) -> f64 {
        roundings(6 * self.0.len()) * norm(bytemuck::cast_slice(&self.0))
    }
}

impl Form for Dicke {
    fn order(&self) -> usize {
        self.0.len() - 1
    }

    fn entry(&self, index: &[usize]) -> Complex64 {
        self.entry_with_ones(index.iter().sum())
    }

    fn symmetry(&self) -> Symmetry {
        let all = Group { axes: (0..self.order()).collect(), side: 2 };
        Symmetry { groups: vec![all], remainder: self.rounding() }
    }

    fn visit_with_product(&self, vectors: &Vectors, visit: &mut dyn FnMut(Complex64, Complex64)) {
        for (ones, &coefficient) in self.0.iter().enumerate() {
            let components =
                vectors.iter().enumerate().map(|(axis, x)| x[usize::from(axis < ones)]);
            visit(
                coefficient,
                components.product::<Complex64>() * root_binomial(self.order(), ones),
            );
        }
    }

    /// Cuts the qubits into two halves, each in its own Dicke basis.
    fn unfolding_bound(&self, multiplications: f64) -> Result<f64, Obstacle> {
        let (left, right) = (self.order() / 2, self.order().div_ceil(2));
        let entry =
            |i, j| self.entry_with_ones(i + j) * root_binomial(left, i) * root_binomial(right, j);
        let matrix: Vec<Complex64> =
            (0..=left).flat_map(|i| (0..=right).map(move |j| entry(i, j))).collect();
        let (floats, sides) = (bytemuck::cast_slice(&matrix), [left + 1, right + 1]);
        let bound = unfolding::least_bound(floats, &sides, Field::Complex, 1.0, multiplications)?;
        Ok(bound + self.rounding())
    }
}
