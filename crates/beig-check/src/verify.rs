//! Checks a certificate of any sort against a problem.

use symtensor::SymmetricTensor;

use crate::certificate::{Certificate, Evidence, Rejection, VERSION, require};
use crate::entries::{Entries, is_zero};
use crate::perron::perron_height;
use crate::squares;

impl Certificate {
    /// Confirms, with every rounding counted, that no eigenvalue of this problem lies beyond
    /// [`bound`](Self::bound). B is taken to be positive definite.
    ///
    /// # Errors
    /// If the certificate does not prove that.
    pub fn check(&self, a: &dyn SymmetricTensor, b: &dyn SymmetricTensor) -> Result<(), Rejection> {
        let entries = match self.version {
            1 => Entries::Exact,
            VERSION => Entries::Rounded,
            other => return Err(Rejection::Version(other)),
        };
        require(a.dim() == b.dim(), "A and B have different dimensions")?;
        require(self.bound.is_finite(), "the bound is not finite")?;
        let (end, height) = (self.which, self.height());
        let holds = match &self.evidence {
            Evidence::SumOfSquares(evidence) => {
                return squares::check(evidence, a, b, end, height, entries);
            }
            Evidence::Perron { vector } => perron_height(a, b, end, vector)? <= height,
            Evidence::Zero => is_zero(a) && height >= 0.0,
        };
        if holds { Ok(()) } else { Err(Rejection::Fails) }
    }
}
