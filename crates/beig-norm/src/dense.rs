//! An array with every entry stored.

use beig_global::Obstacle;
use num_complex::Complex64;

use crate::array::Field;
use crate::form::{Form, Symmetry, Vectors, outer};
use crate::{symmetry, unfolding};

#[derive(Debug, Clone)]
pub(crate) struct Dense<'a> {
    pub sides: Vec<usize>,
    pub floats: &'a [f64],
    pub field: Field,
    /// A power of two, by which every entry is taken to be multiplied.
    pub scale: f64,
}

impl Dense<'_> {
    fn at(&self, position: usize) -> Complex64 {
        let entry = match self.field {
            Field::Real => self.floats[position].into(),
            Field::Complex => {
                Complex64::new(self.floats[2 * position], self.floats[2 * position + 1])
            }
        };
        entry * self.scale
    }

    /// Whether complex vectors are known to give no more than real ones.
    pub fn has_real_factors(&self) -> bool {
        self.field == Field::Real
            && (self.sides.len() == 2 || self.floats.iter().all(|&entry| entry >= 0.0))
    }
}

impl Form for Dense<'_> {
    fn order(&self) -> usize {
        self.sides.len()
    }

    fn entry(&self, index: &[usize]) -> Complex64 {
        self.at(index.iter().zip(&self.sides).fold(0, |position, (i, side)| position * side + i))
    }

    fn symmetry(&self) -> Symmetry {
        symmetry::find(self.floats, &self.sides, self.scale)
    }

    fn visit_with_product(&self, vectors: &Vectors, visit: &mut dyn FnMut(Complex64, Complex64)) {
        let (slow, fast) = vectors.split_at(vectors.len() / 2);
        let fast = outer(fast);
        for (row, left) in outer(slow).into_iter().enumerate() {
            for (column, right) in fast.iter().enumerate() {
                visit(self.at(row * fast.len() + column), left * right);
            }
        }
    }

    fn unfolding_bound(&self, multiplications: f64) -> Result<f64, Obstacle> {
        unfolding::least_bound(self.floats, &self.sides, self.field, self.scale, multiplications)
    }
}
