//! Checks a certificate of any sort against a problem.

use beig_core::Constraint;
use symtensor::SymmetricTensor;

use super::certificate::{Certificate, Evidence, Rejection, VERSION, require};
use super::sign::is_zero;
use super::{perron, squares};
use crate::options::sign;

impl Certificate {
    /// Confirms, with every rounding counted, that no eigenvalue of this problem lies beyond
    /// [`bound`](Self::bound). B is taken to be positive definite.
    ///
    /// # Errors
    /// If the certificate does not prove that.
    pub fn check<'a>(
        &self,
        a: &dyn SymmetricTensor,
        b: impl Into<Constraint<'a>>,
    ) -> Result<(), Rejection> {
        let b = b
            .into()
            .to_tensor(a.order(), a.dim())
            .map_err(|_| Rejection::Malformed("B is not valid"))?;
        self.check_tensors(a, &b)
    }

    pub(crate) fn check_tensors(
        &self,
        a: &dyn SymmetricTensor,
        b: &dyn SymmetricTensor,
    ) -> Result<(), Rejection> {
        if self.version != VERSION {
            return Err(Rejection::Version(self.version));
        }
        require(a.dim() == b.dim(), "A and B have different dimensions")?;
        require(self.bound.is_finite(), "the bound is not finite")?;
        let sign = sign(self.which());
        let height = sign * self.bound;
        let holds = match &self.evidence {
            Evidence::SumOfSquares(evidence) => {
                return squares::check(evidence, a, b, sign, height);
            }
            Evidence::Perron { vector } => perron::height(a, b, sign, vector)? <= height,
            Evidence::Zero => is_zero(a) && height >= 0.0,
        };
        if holds { Ok(()) } else { Err(Rejection::Fails) }
    }
}
