//! A feasible point with its derivatives, and the spare memory that goes with one.

use beig_linalg::{WorkVectors, resize, scale};

use crate::error::Error;

/// How an iterate gives K = (m-1) A x^(m-2) - (m'-1) λ B x^(m'-2), which equals H(x) on the
/// tangent space.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum HessianForm {
    /// Each product with K contracts the tensors.
    #[default]
    MatrixFree,
    /// K is formed at every evaluation.
    Dense,
}

/// A point x on the surface B x^m' = 1, with λ, F and K there, in the objective's units.
#[derive(Debug, Clone, Default)]
pub(crate) struct Iterate {
    pub x: Vec<f64>,
    /// B x^(m'-1), the normal of the surface. On the unit sphere that is x and is not stored, so
    /// read it through [`normal`](Self::normal).
    pub stored_normal: Vec<f64>,
    pub is_on_sphere: bool,
    /// ‖x‖₂.
    pub length: f64,
    /// F(x) = A x^(m-1) - λ B x^(m'-1).
    pub gradient: Vec<f64>,
    pub form: HessianForm,
    /// K, if `form` is dense.
    pub hessian: Vec<f64>,
    /// λ = A xᵐ.
    pub value: f64,
    /// The [relative residual](crate::Residual::Relative), ‖F‖ / `gradient_scale`.
    pub residual: f64,
    /// The larger of |λ| ‖B x^(m'-1)‖ and the typical ‖A u^(m-1)‖ for a u as long as x.
    pub gradient_scale: f64,
    /// |λ| / `value_scale`. It is 1, or less where λ is small for the size of A.
    pub relative_value: f64,
    /// The size against which differences of λ are judged: `gradient_scale` / ‖B x^(m'-1)‖.
    pub value_scale: f64,
    /// An estimate of the error in λ and F, relative to their scales. It is 0 if A itself gave them.
    pub error: f64,
}

impl Iterate {
    pub fn normal(&self) -> &[f64] {
        if self.is_on_sphere { &self.x } else { &self.stored_normal }
    }

    /// Updates the point for a tensor A that has been multiplied by `factor`.
    pub fn rescale(&mut self, factor: f64) {
        scale(factor, &mut self.gradient);
        scale(factor, &mut self.hessian);
        for size in [&mut self.value, &mut self.gradient_scale, &mut self.value_scale] {
            *size *= factor;
        }
    }

    /// Makes room for a point of this dimension.
    pub fn reserve(&mut self, dim: usize, form: HessianForm) -> Result<(), Error> {
        for vector in [&mut self.x, &mut self.stored_normal, &mut self.gradient] {
            resize(vector, dim)?;
        }
        self.form = form;
        match form {
            HessianForm::Dense => Ok(resize(&mut self.hessian, dim * dim)?),
            HessianForm::MatrixFree => Ok(()),
        }
    }
}

/// Memory that holds either a second iterate or three work vectors. No step needs both at once,
/// and in a large dimension such vectors are nearly all of a run's memory.
#[derive(Debug, Clone, Default)]
pub(crate) struct Spare(Iterate);

impl Spare {
    /// Makes room for another point like this one.
    pub fn reserve_like(&mut self, point: &Iterate) -> Result<(), Error> {
        self.0.reserve(point.x.len(), point.form)
    }

    pub fn iterate(&self) -> &Iterate {
        &self.0
    }

    pub fn iterate_mut(&mut self) -> &mut Iterate {
        &mut self.0
    }

    /// The vectors keep their contents until the memory is next used as an iterate.
    pub fn work_vectors(&mut self) -> WorkVectors<'_> {
        [&mut self.0.x, &mut self.0.stored_normal, &mut self.0.gradient]
    }
}
