//! The local model: A to second order near one point, which answers a contraction in n² operations.
//!
//! Write x = c x₀ + y, for the unit vector x₀ of the *anchor* and y ⊥ x₀. With g₀ = A x₀^(m-1) and
//! M = A x₀^(m-2), the model is the form
//!
//!   cᵐ g₀ᵀx₀ + m c^(m-1) g₀ᵀy + ½ m (m-1) c^(m-2) yᵀMy.
//!
//! M is in single precision, which is enough since it multiplies only the short vector y. For the same
//! reason M may be kept from an earlier anchor nearby.

use std::mem::{swap, take};

use beig_linalg::{axpy, dot, norm, power, resize, scale, sweep};
use symtensor::arithmetic::add_binomial_power;
use symtensor::{Scratch, SingleMatrix};

use crate::error::Error;

/// The model of A, in the user's units. Distances in it are tangents of angles.
#[derive(Default)]
pub(crate) struct LocalModel {
    order: usize,
    /// x₀. It is empty while there is no model.
    anchor: Vec<f64>,
    /// g₀.
    image: Vec<f64>,
    /// The relative rounding error of g₀.
    rounding: f64,
    pub matrix: SingleMatrix,
    /// The unit vector at which `matrix` was formed.
    formed_at: Vec<f64>,
    /// The distance from `formed_at` to the anchor.
    drift: f64,
    /// B x^(m'-2) at `formed_at`, for a general B, to save a contraction in each product with K.
    pub b_matrix: Vec<f64>,
}

impl LocalModel {
    pub fn exists(&self) -> bool {
        !self.anchor.is_empty()
    }

    /// Records that `matrix` now holds A x^(m-2) for this unit vector. An anchor must be set next.
    pub fn note_matrix(&mut self, order: usize, x: &[f64]) -> Result<(), Error> {
        self.order = order;
        for vector in [&mut self.anchor, &mut self.image, &mut self.formed_at] {
            resize(vector, x.len())?;
        }
        self.formed_at.copy_from_slice(x);
        Ok(())
    }

    /// Anchors the model at the unit vector x, where A x^(m-1) is `image` to within `rounding`.
    pub fn set_anchor(&mut self, x: &[f64], image: &[f64], rounding: f64) {
        self.anchor.copy_from_slice(x);
        self.image.copy_from_slice(image);
        (self.rounding, self.drift) = (rounding, self.distance_to_matrix(x));
    }

    /// How far x is from where the matrix was formed. It is infinite while there is no model.
    pub fn distance_to_matrix(&self, x: &[f64]) -> f64 {
        if self.exists() { distance(&self.formed_at, x) } else { f64::INFINITY }
    }

    /// The coefficient of the first term that the model's gradient lacks.
    pub fn truncation_factor(&self) -> f64 {
        (self.order.saturating_sub(1) * self.order.saturating_sub(2) / 2) as f64
    }

    /// An estimate of the error in the model's A x^(m-1), relative to the size of that vector.
    pub fn error_at(&self, x: &[f64]) -> f64 {
        if !self.exists() {
            return f64::INFINITY;
        }
        let step = distance(&self.anchor, x);
        self.rounding + self.truncation_factor() * step * (step + 2.0 * self.drift)
    }

    /// The factor that takes `matrix` to A x^(m-2), for an x nearby of any length.
    pub fn matrix_weight(&self, x: &[f64]) -> f64 {
        power(dot(&self.formed_at, x).signum() * norm(x), self.order - 2)
    }

    /// Writes the part of v that is orthogonal to the anchor, and returns the coefficient of the rest.
    fn split(&self, v: &[f64], orthogonal: &mut [f64]) -> f64 {
        let along = dot(&self.anchor, v);
        orthogonal.copy_from_slice(v);
        axpy(-along, &self.anchor, orthogonal);
        along
    }

    /// Writes the model's A x^(m-1).
    pub fn contract_vector(&self, x: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        let m = self.order as f64;
        scratch.with(x.len(), |y, scratch| {
            let c = self.split(x, y);
            scale(c.recip(), y);
            self.matrix.multiply((m - 1.0) * self.matrix_weight(&self.anchor), y, out, scratch);
            // Along the anchor, the gradient is what Euler's identity xᵀ A x^(m-1) = A xᵐ requires.
            let along = (m - 1.0) * dot(&self.image, y) + (0.5 * m - 1.0) * dot(out, y);
            axpy(along - dot(out, &self.anchor), &self.anchor, out);
            axpy(1.0, &self.image, out);
            scale(power(c, self.order - 1), out);
        });
    }

    /// Writes the m + 1 coefficients of the model's A (x + αd)ᵐ.
    pub fn contract_line(&self, x: &[f64], d: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        let (order, m, dim) = (self.order, self.order as f64, x.len());
        scratch.with(4 * dim, |memory, scratch| {
            let (parts, products) = memory.split_at_mut(2 * dim);
            let ((y, e), (on_y, on_e)) = (parts.split_at_mut(dim), products.split_at_mut(dim));
            let (c, slope) = (self.split(x, y), self.split(d, e));
            let weight = 0.5 * m * (m - 1.0) * self.matrix_weight(&self.anchor);
            self.matrix.multiply(weight, y, on_y, scratch);
            self.matrix.multiply(weight, e, on_e, scratch);
            // Each term is a weight, times a power of α, times (c + α slope) to the power of its degree.
            let terms = [
                (dot(&self.image, &self.anchor), 0, order),
                (m * dot(&self.image, y), 0, order - 1),
                (m * dot(&self.image, e), 1, order - 1),
                (dot(y, on_y), 0, order - 2),
                (2.0 * dot(y, on_e), 1, order - 2),
                (dot(e, on_e), 2, order - 2),
            ];
            out.fill(0.0);
            for (weight, power, degree) in terms {
                add_binomial_power(weight, c, slope, &mut out[power..=power + degree]);
            }
        });
    }
}

/// A run's model, and the one that it must return to if a trial step is taken back.
#[derive(Default)]
pub(crate) struct Models {
    current: LocalModel,
    earlier: LocalModel,
    trial: Trial,
}

#[derive(Default, Clone, Copy, PartialEq)]
enum Trial {
    #[default]
    None,
    Begun,
    /// The trial point has a model of its own.
    Renewed,
}

impl Models {
    pub fn current(&self) -> &LocalModel {
        &self.current
    }

    pub fn current_mut(&mut self) -> &mut LocalModel {
        &mut self.current
    }

    pub fn clear(&mut self) {
        self.current.anchor.clear();
        self.trial = Trial::None;
    }

    /// The memory for a model that replaces the current one.
    pub fn renew(&mut self) -> &mut LocalModel {
        if self.trial == Trial::Begun && self.current.exists() {
            swap(&mut self.current, &mut self.earlier);
            self.trial = Trial::Renewed;
        }
        &mut self.current
    }

    pub fn begin_trial(&mut self) {
        self.trial = Trial::Begun;
    }

    pub fn take_back(&mut self) {
        if take(&mut self.trial) == Trial::Renewed {
            swap(&mut self.current, &mut self.earlier);
        }
    }
}

/// The tangent of the angle between x and the line of a unit vector.
fn distance(unit: &[f64], x: &[f64]) -> f64 {
    let along = dot(unit, x);
    let [square] = sweep([unit, x], [], |[unit, x], []| [(x - along * unit).powi(2)]);
    square.sqrt() / along.abs()
}

#[cfg(test)]
mod tests {
    use beig_linalg::{fill_uniform, normalize};
    use symtensor::SymmetricTensor;

    use super::*;

    #[test]
    fn the_model_is_within_its_estimate_of_the_tensor() {
        let scratch = &mut Scratch::new();
        for (order, dim) in [(3, 24), (4, 14), (7, 7)] {
            let a = beig_gen::random_uniform(order, dim, 1).unwrap();
            let Some(single) = a.single_precision() else { return };
            let [mut anchor, mut d] = [0, 1].map(|_| vec![0.0; dim]);
            for (stream, vector) in [&mut anchor, &mut d].into_iter().enumerate() {
                fill_uniform(3, stream as u64, vector);
                normalize(vector);
            }
            let (mut model, image) = (LocalModel::default(), a.vector_at(&anchor).unwrap());
            model.matrix.reserve(dim).unwrap();
            single.contract_single_matrices(&[&anchor], &mut [&mut model.matrix], scratch);
            model.note_matrix(order, &anchor).unwrap();
            model.set_anchor(&anchor, &image, 0.0);
            for (step, length) in [(1e-2, 1.0), (1e-4, -3.0)] {
                let x: Vec<f64> =
                    anchor.iter().zip(&d).map(|(x, d)| length * (x + step * d)).collect();
                let (exact, mut found) = (a.vector_at(&x).unwrap(), vec![0.0; dim]);
                model.contract_vector(&x, &mut found, scratch);
                let (mut line, mut exact_line) = (vec![0.0; order + 1], vec![0.0; order + 1]);
                model.contract_line(&x, &d, &mut line, scratch);
                a.contract_line(&x, &d, &mut exact_line, scratch);
                assert!((line[1] / (order as f64 * dot(&found, &d)) - 1.0).abs() < 1e-6);
                assert!((line[0] / exact_line[0] - 1.0).abs() < 1e3 * step.powi(3));
                assert!((line[2] - exact_line[2]).abs() < 100.0 * step * norm(&exact));
                axpy(-1.0, &exact, &mut found);
                assert!(norm(&found) < 2.0 * model.error_at(&x) * norm(&exact), "({order}, {dim})");
            }
        }
    }
}
