//! The function that the methods minimise, in scaled units: f(x) = Ã xᵐ / m on B̃ x^m' = 1.
//!
//! This file evaluates the paper's F(x), equation (2.7), and H(x), equation (2.8). H is computed as
//! K = (m-1) A x^(m-2) - (m'-1) λ B x^(m'-2) plus a correction of rank two. The correction vanishes
//! on the tangent space, so Newton steps and classification need only K.

use beig_linalg::{axpby, axpy, dot, matvec, norm, power, root, scale, sweep};
use symtensor::Scratch;

use super::definition::Problem;
use super::iterate::{HessianForm, Iterate};
use super::scaling::check_positive;
use crate::error::Error;
use crate::options::{Residual, Which};

/// A predicted λ and length of x may be off by this share of ‖F‖. That turns F by a negligible angle,
/// and at the default tolerance leaves x and λ with no more than rounding error.
const PREDICTION_ERROR: f64 = 1e-5;

/// What is learnt in moving x onto the surface B x^m' = 1. Lengths are in the metric's dual norm.
struct Scaled {
    /// The factor by which x was multiplied.
    shrink: f64,
    normal_length: f64,
    gradient_length: f64,
}

/// The typical length of Ã u^(m-1), for a random u as long as x. A may be well scaled in either set
/// of variables, so the residual is measured against the smaller of the two.
pub(crate) struct TypicalGradient {
    /// In the problem's own variables.
    pub own: f64,
    /// In the whitened variables.
    pub whitened: f64,
}

/// A problem with Ã = `a_factor` · A and B̃ = `b_factor` · B.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Objective<'a> {
    pub problem: &'a Problem<'a>,
    pub order: usize,
    pub b_order: usize,
    pub a_factor: f64,
    pub b_factor: f64,
    /// The factor that takes an x of the scaled problem to the user's x.
    pub x_unit: f64,
}

impl<'a> Objective<'a> {
    /// Both tensors scaled to a typical size of 1, and A negated to find the largest eigenvalue.
    pub fn scaled(problem: &'a Problem<'a>, which: Which) -> Self {
        Self::new(problem, which.sign() / problem.a_size, problem.b_size.recip())
    }

    pub fn unscaled(problem: &'a Problem<'a>) -> Self {
        Self::new(problem, 1.0, 1.0)
    }

    fn new(problem: &'a Problem<'a>, a_factor: f64, b_factor: f64) -> Self {
        let (order, b_order) = problem.orders();
        Self { problem, order, b_order, a_factor, b_factor, x_unit: root(b_factor, b_order) }
    }

    /// An eigenvalue of the scaled problem, in the units of the user's A and B.
    pub fn user_value(&self, value: f64) -> f64 {
        // Adding zero turns -0 into 0.
        value / self.a_factor * power(self.x_unit, self.order) + 0.0
    }

    pub fn user_vector(&self, x: &[f64]) -> Vec<f64> {
        x.iter().map(|x| x * self.x_unit + 0.0).collect()
    }

    /// The factor that takes ‖F‖ of the scaled problem to the user's ‖F‖.
    pub fn gradient_unit(&self) -> f64 {
        power(self.x_unit, self.order - 1) / self.a_factor.abs()
    }

    /// The size that Ã x^(m-1) typically has for an x of this point's length.
    pub fn typical_gradient(&self, point: &Iterate, scratch: &mut Scratch) -> TypicalGradient {
        let Problem { metric, a_size, whitened_a_size, .. } = self.problem;
        let typical =
            |size: f64, length: f64| size * self.a_factor.abs() * power(length, self.order - 1);
        let own = typical(*a_size, point.length);
        let whitened = match metric.is_identity() {
            true => own,
            false => typical(*whitened_a_size, metric.norm(&point.x, scratch)),
        };
        TypicalGradient { own, whitened }
    }

    /// The size of F at the point, by this measure.
    pub fn residual(&self, point: &Iterate, measure: Residual) -> f64 {
        match measure {
            Residual::Relative => point.residual,
            Residual::Paper => {
                let value = self.user_value(point.value);
                let length = if point.is_on_sphere {
                    point.residual * point.gradient_scale
                } else {
                    norm(&point.gradient)
                };
                length * self.gradient_unit() / value.abs().max(1.0)
            }
        }
    }

    /// Moves `point.x`, which may have any length, onto the surface and evaluates everything there.
    pub fn evaluate(&self, point: &mut Iterate, scratch: &mut Scratch) -> Result<(), Error> {
        let (a, Iterate { x, gradient, hessian, form, .. }) =
            (self.problem.a_tensor(), &mut *point);
        match form {
            HessianForm::Dense => a.contract_matrix(x, hessian, scratch),
            HessianForm::MatrixFree => a.contract_vector(x, gradient, scratch),
        }
        self.complete(point, scratch)
    }

    /// The rest of [`evaluate`](Self::evaluate), for a caller that has contracted A itself. The point
    /// must hold A x^(m-2) if it forms K, and otherwise A x^(m-1) in `gradient`. Contractions are
    /// homogeneous in x, so x can be normalised after them.
    pub fn complete(&self, point: &mut Iterate, scratch: &mut Scratch) -> Result<(), Error> {
        if point.form == HessianForm::Dense {
            matvec(&point.hessian, &point.x, &mut point.gradient);
        }
        let scaled = match self.problem.is_z() {
            true => self.move_to_sphere(point),
            false => self.move_to_surface(point, scratch)?,
        };
        self.measure(point, scaled, scratch)
    }

    /// [`complete`](Self::complete) in one pass, for a Z-problem whose x should be a unit vector already,
    /// with this λ. Returns FᵀF and the products of F with the two `others`, or `None` if the prediction
    /// was too poor and the point has been completed as usual.
    pub fn complete_predicted(
        &self,
        point: &mut Iterate,
        value: f64,
        others: [&[f64]; 2],
        scratch: &mut Scratch,
    ) -> Result<Option<[f64; 3]>, Error> {
        let (a_factor, Iterate { x, gradient, gradient_scale, .. }) = (self.a_factor, &mut *point);
        let [x_square, radial, square, on_first, on_second] =
            sweep([x, others[0], others[1]], [gradient], move |[x, first, second], [f]| {
                *f = a_factor * *f - value * x;
                [x * x, x * *f, *f * *f, *f * first, *f * second]
            });
        let error = radial.abs() + (x_square - 1.0).abs() * value.abs().max(*gradient_scale);
        if !(square.is_normal() && error <= PREDICTION_ERROR * square.sqrt()) {
            axpby(value / a_factor, x, a_factor.recip(), gradient);
            return self.complete(point, scratch).map(|()| None);
        }
        (point.value, point.length) = (value * x_square + radial, x_square.sqrt());
        let scaled = Scaled { shrink: 1.0, normal_length: 1.0, gradient_length: square.sqrt() };
        self.measure(point, scaled, scratch).map(|()| Some([square, on_first, on_second]))
    }

    /// Sets the residual and the scales of a point that has just been moved onto the surface, and K.
    fn measure(
        &self,
        point: &mut Iterate,
        scaled: Scaled,
        scratch: &mut Scratch,
    ) -> Result<(), Error> {
        let Scaled { shrink, normal_length, gradient_length } = scaled;
        let TypicalGradient { own, whitened } = self.typical_gradient(point, scratch);
        point.gradient_scale = own.min(whitened).max(point.value.abs() * normal_length);
        point.value_scale = point.gradient_scale / normal_length;
        point.relative_value = point.value.abs() / point.value_scale;
        point.residual = gradient_length / point.gradient_scale;
        if !(point.residual.is_finite() && point.gradient_scale.is_finite()) {
            return Err(Error::NotFinite("A"));
        }
        point.error = 0.0;
        self.finish_hessian(point, self.a_factor * power(shrink, self.order - 2), scratch);
        Ok(())
    }

    /// Divides x by ‖x‖_B, computes λ and the normal, and turns A x^(m-1) into F.
    fn move_to_surface(&self, point: &mut Iterate, scratch: &mut Scratch) -> Result<Scaled, Error> {
        let (metric, Iterate { x, stored_normal: normal, gradient, value, .. }) =
            (&self.problem.metric, &mut *point);
        self.problem.b_tensor().contract_vector(x, normal, scratch);
        let form = check_positive(dot(normal, x))?;
        let shrink = root(form * self.b_factor, self.b_order).recip();
        let to_gradient = self.a_factor * power(shrink, self.order - 1);
        scale(shrink, x);
        scale(self.b_factor * power(shrink, self.b_order - 1), normal);
        *value = to_gradient * dot(gradient, x);
        axpby(-*value, normal, to_gradient, gradient);
        let (normal_length, gradient_length) =
            (metric.dual_norm(normal, scratch), metric.dual_norm(gradient, scratch));
        (point.length, point.is_on_sphere) = (norm(&point.x), false);
        Ok(Scaled { shrink, normal_length, gradient_length })
    }

    /// [`move_to_surface`](Self::move_to_surface) for Z-eigenpairs, fused into two passes over the
    /// vectors. In a large dimension with a cheap tensor, such passes are the whole cost of a step.
    fn move_to_sphere(&self, point: &mut Iterate) -> Scaled {
        let Iterate { x, gradient, .. } = point;
        let [square, form] = sweep([x, gradient], [], |[x, image], []| [x * x, x * image]);
        let shrink = square.sqrt().recip();
        let to_gradient = self.a_factor * power(shrink, self.order - 1);
        let value = to_gradient * shrink * form;
        let [square] = sweep([], [x, gradient], move |[], [x, gradient]| {
            *x *= shrink;
            *gradient = to_gradient * *gradient - value * *x;
            [*gradient * *gradient]
        });
        let gradient_length = if square.is_normal() { square.sqrt() } else { norm(gradient) };
        (point.value, point.length, point.is_on_sphere) = (value, 1.0, true);
        Scaled { shrink, normal_length: 1.0, gradient_length }
    }

    /// Forms K at a point that was evaluated without it.
    pub fn form_hessian(&self, point: &mut Iterate, scratch: &mut Scratch) -> Result<(), Error> {
        point.reserve(point.x.len(), HessianForm::Dense)?;
        self.problem.a.contract_matrix(&point.x, &mut point.hessian, scratch);
        self.complete_hessian(point, scratch);
        Ok(())
    }

    /// The rest of [`form_hessian`](Self::form_hessian), once the point holds A x^(m-2).
    pub fn complete_hessian(&self, point: &mut Iterate, scratch: &mut Scratch) {
        self.finish_hessian(point, self.a_factor, scratch);
    }

    /// The weight of the user's B x^(m'-2) in K.
    pub fn b_weight(&self, point: &Iterate) -> f64 {
        -((self.b_order - 1) as f64) * point.value * self.b_factor
    }

    /// Turns the point's A x^(m-2), which `a_factor` takes to Ã x^(m-2) on the surface, into K.
    fn finish_hessian(&self, point: &mut Iterate, a_factor: f64, scratch: &mut Scratch) {
        if point.form == HessianForm::Dense {
            let mut hessian = std::mem::take(&mut point.hessian);
            self.add_b_matrix(point, (self.order - 1) as f64 * a_factor, &mut hessian, scratch);
            point.hessian = hessian;
        }
    }

    /// matrix ← `of_a` · matrix + the part of K that comes from B.
    pub fn add_b_matrix(
        &self,
        point: &Iterate,
        of_a: f64,
        matrix: &mut [f64],
        scratch: &mut Scratch,
    ) {
        let of_b = self.b_weight(point);
        if self.problem.is_z() {
            scale(of_a, matrix);
            matrix.iter_mut().step_by(point.x.len() + 1).for_each(|entry| *entry += of_b);
        } else {
            scratch.with(matrix.len(), |b, scratch| {
                self.problem.b_tensor().contract_matrix(&point.x, b, scratch);
                axpby(of_b, b, of_a, matrix);
            });
        }
    }

    /// out ← `of_a` · out + the part of K v that comes from B.
    pub fn add_b_product(
        &self,
        point: &Iterate,
        v: &[f64],
        of_a: f64,
        out: &mut [f64],
        scratch: &mut Scratch,
    ) {
        if self.problem.is_z() {
            axpby(self.b_weight(point), v, of_a, out);
        } else {
            scratch.with(v.len(), |product, scratch| {
                self.problem.b_tensor().contract_product(&point.x, v, product, scratch);
                axpby(self.b_weight(point), product, of_a, out);
            });
        }
    }

    /// out ← K v. Returns the number of contractions of A that it took.
    pub fn tangent_hessian_product(
        &self,
        point: &Iterate,
        v: &[f64],
        out: &mut [f64],
        scratch: &mut Scratch,
    ) -> usize {
        if point.form == HessianForm::Dense {
            matvec(&point.hessian, v, out);
            return 0;
        }
        self.problem.a.contract_product(&point.x, v, out, scratch);
        self.add_b_product(point, v, (self.order - 1) as f64 * self.a_factor, out, scratch);
        1
    }

    /// Adds (H - K) v to `out`: the last two terms of equation (2.8), which have rank two.
    pub fn add_hessian_correction(&self, point: &Iterate, v: &[f64], out: &mut [f64]) {
        let (m, b_order) = (self.order as f64, self.b_order as f64);
        let (on_normal, on_gradient) = (dot(point.normal(), v), dot(&point.gradient, v));
        axpy(-m * on_normal, &point.gradient, out);
        axpy(-m * on_gradient - (m - b_order) * point.value * on_normal, point.normal(), out);
    }
}
