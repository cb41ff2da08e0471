//! A positive vector, the bounds on the spectral radius that it gives, and the Ng-Qi-Zhou step.

use beig_linalg::{max_abs, power, root, zeros};
use symtensor::{Scratch, SymmetricTensor};

use crate::error::Error;

/// No xᵢ^(m-1) is allowed below this, so that none underflows to zero.
const FLOOR: f64 = 1e-250;
/// An xᵢ^(m-1) below this may be positive only because of [`FLOOR`]. It counts as zero, and its ratio
/// is left out of the lower bound.
const VANISHED: f64 = 1e30 * FLOOR;
/// A sum above this has lost no digits to terms that underflowed.
const SAFELY_NORMAL: f64 = f64::MIN_POSITIVE / f64::EPSILON;
/// The shift of the power step, as a fraction of the estimated radius. A shift keeps the iteration
/// from cycling on a periodic tensor, but a large one slows it on all others.
const SHIFT: f64 = 0.2;

/// An iterate x > 0. The least and the greatest of its ratios bracket the spectral radius.
#[derive(Clone)]
pub(super) struct PositiveIterate {
    /// The largest component is 1.
    pub x: Vec<f64>,
    /// x^[m-1].
    pub powers: Vec<f64>,
    /// (A x^(m-1))ᵢ / xᵢ^(m-1).
    pub ratios: Vec<f64>,
    /// A xᵐ / Σ xᵢᵐ, which is a weighted mean of the ratios.
    pub value: f64,
    /// The least ratio among the components that have not vanished.
    pub lower: f64,
    /// The greatest ratio.
    pub upper: f64,
}

impl PositiveIterate {
    pub fn ones(a: &dyn SymmetricTensor, scratch: &mut Scratch) -> Result<Self, Error> {
        let [x, mut powers, ratios] = [zeros(a.dim())?, zeros(a.dim())?, zeros(a.dim())?];
        powers.fill(1.0);
        let mut ones = Self { x, powers, ratios, value: 0.0, lower: 0.0, upper: 0.0 };
        ones.multiply(a, |_, _| 1.0, scratch)?;
        Ok(ones)
    }

    pub fn has_vanished(&self, i: usize) -> bool {
        self.powers[i] <= VANISHED
    }

    /// The components that are held up by the floor, or whose (A x^(m-1))ᵢ is close to underflow.
    pub fn unresolved(&self) -> impl Iterator<Item = usize> {
        let least = VANISHED.max(SAFELY_NORMAL / self.upper);
        (0..self.x.len()).filter(move |&i| self.upper > 0.0 && self.powers[i] <= least)
    }

    /// The relative width of the bracket.
    pub fn width(&self) -> f64 {
        if self.upper > 0.0 { (self.upper - self.lower) / self.upper } else { 0.0 }
    }

    pub fn power_step(
        &mut self,
        a: &dyn SymmetricTensor,
        scratch: &mut Scratch,
    ) -> Result<(), Error> {
        let value = self.value;
        self.multiply(a, |_, ratio| ratio / value + SHIFT, scratch)
    }

    /// Multiplies each xᵢ^(m-1) by `factor(i, ratio)`, and evaluates the new vector.
    pub fn multiply(
        &mut self,
        a: &dyn SymmetricTensor,
        factor: impl Fn(usize, f64) -> f64,
        scratch: &mut Scratch,
    ) -> Result<(), Error> {
        let (degree, Self { x, powers, ratios, .. }) = (a.order() - 1, &mut *self);
        powers
            .iter_mut()
            .zip(&*ratios)
            .enumerate()
            .for_each(|(i, (power, &ratio))| *power *= factor(i, ratio));
        let largest = max_abs(powers);
        for (x, raised) in x.iter_mut().zip(powers.iter_mut()) {
            *x = root((*raised / largest).max(FLOOR), degree);
            *raised = power(*x, degree);
        }
        a.contract_vector(x, ratios, scratch);
        if let Some(component) = ratios.iter().position(|&y| y < 0.0) {
            return Err(Error::NotNonnegative(component));
        }
        let (mut lower, mut upper, mut form, mut power_sum) = (f64::INFINITY, 0.0f64, 0.0, 0.0);
        for ((&x, &raised), ratio) in x.iter().zip(&*powers).zip(ratios) {
            (form, power_sum) = (form + x * *ratio, power_sum + x * raised);
            *ratio /= raised;
            upper = upper.max(*ratio);
            if raised > VANISHED {
                lower = lower.min(*ratio);
            }
        }
        if !form.is_finite() {
            return Err(Error::NotFinite("A"));
        }
        (self.value, self.lower, self.upper) =
            ((form / power_sum).max(lower).min(upper), lower, upper);
        Ok(())
    }
}
