//! Checks a certificate of any sort against a problem.

use symtensor::SymmetricTensor;

use crate::certificate::{Certificate, Evidence, Kind, Rejection, VERSION, require};
use crate::entries::{Entries, diagonal_weights, is_one_signed, is_zero};
use crate::perron::highest_ratio;
use crate::squares;
use crate::value::height_at;

/// What the checker has confirmed beyond the certificate's numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Confirmed {
    /// Whether B is proved to be positive definite. If not, the certificate assumes that it is.
    pub b_definite: bool,
}

impl Certificate {
    /// Confirms, with every rounding counted, that no eigenvalue of this problem lies beyond
    /// [`bound`](Self::bound), and that the extreme is at or beyond [`attained`](Self::attained).
    ///
    /// From version 2 on, this holds for every A and B whose nonzero entries are within one float
    /// of the stored ones.
    ///
    /// # Errors
    /// If the certificate does not prove that.
    pub fn check(
        &self,
        a: &dyn SymmetricTensor,
        b: &dyn SymmetricTensor,
    ) -> Result<Confirmed, Rejection> {
        let entries = match self.version {
            1 => Entries::Exact,
            VERSION => Entries::Rounded,
            other => return Err(Rejection::Version(other)),
        };
        self.check_problem(a, b)?;
        self.check_bound(a, b, entries)?;
        self.check_attained(a, b)?;
        if let Some(b_proof) = &self.b_proof {
            b_proof.check_definite(b)?;
        }
        let b_definite = self.b_proof.is_some() || diagonal_weights(b, b.order()).is_some();
        Ok(Confirmed { b_definite })
    }

    fn check_problem(
        &self,
        a: &dyn SymmetricTensor,
        b: &dyn SymmetricTensor,
    ) -> Result<(), Rejection> {
        let fits = |recorded: Option<usize>, actual| recorded.is_none_or(|number| number == actual);
        require(a.dim() == b.dim(), "A and B have different dimensions")?;
        require(fits(self.order, a.order()), "it is for a tensor of another order")?;
        require(fits(self.dim, a.dim()), "it is for a tensor of another dimension")?;
        let is_identity = |order| {
            diagonal_weights(b, order).is_some_and(|weights| weights.iter().all(|&w| w == 1.0))
        };
        let is_of_kind = match self.kind {
            Some(Kind::Z) => is_identity(2),
            Some(Kind::H) => is_identity(a.order()),
            Some(Kind::D) => b.order() == 2,
            Some(Kind::B) | None => true,
        };
        require(is_of_kind && fits(self.b_order, b.order()), "it is for another kind of eigenpair")
    }

    fn check_bound(
        &self,
        a: &dyn SymmetricTensor,
        b: &dyn SymmetricTensor,
        entries: Entries,
    ) -> Result<(), Rejection> {
        require(self.bound.is_finite(), "the bound is not finite")?;
        let (end, height) = (self.which, self.height());
        let holds = match &self.evidence {
            Evidence::SumOfSquares(evidence) => {
                return squares::check(evidence, a, b, end, height, entries);
            }
            Evidence::Perron { vector } => {
                highest_ratio(a, b, end, vector, entries, 1.0)? <= height
            }
            Evidence::Zero => is_zero(a) && height >= 0.0,
        };
        if holds { Ok(()) } else { Err(Rejection::Fails) }
    }

    fn check_attained(
        &self,
        a: &dyn SymmetricTensor,
        b: &dyn SymmetricTensor,
    ) -> Result<(), Rejection> {
        let Some(attained) = self.attained else { return Ok(()) };
        let x = self.eigenvector.as_deref().unwrap_or_default();
        require(x.len() == a.dim(), "the eigenvector is missing, or has the wrong length")?;
        if b.order() % 2 == 1 {
            // For odd order the extreme is that of the form over x ≥ 0, by Perron and Frobenius.
            let applies = diagonal_weights(b, a.order()).is_some()
                && is_one_signed(a, self.which)
                && x.iter().all(|&x| x >= 0.0);
            require(applies, "a B of odd order needs entries and an eigenvector of one sign")?;
        }
        match height_at(a, b, self.which, x) {
            Some(height) if height.enclosure.low >= self.which.sign() * attained => Ok(()),
            _ => Err(Rejection::Fails),
        }
    }
}
