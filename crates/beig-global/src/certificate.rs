//! The checker's certificate, in the terms of this crate.

use std::fmt;

use beig_check::{Confirmed, End, Kind, Proof, Rejection};
use beig_core::{Constraint, KindName, Which};
use symtensor::SymmetricTensor;

/// The proof that no eigenvalue of one problem lies beyond a bound.
///
/// With the feature `serde`, it can be written and read; docs/proofs.md gives the format. One that
/// was read means nothing until [`check`](Self::check) has passed. A program that only checks
/// certificates needs no more than the crate `beig-check`.
#[derive(Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct Certificate(pub(crate) beig_check::Certificate);

impl Certificate {
    /// The end of the spectrum that it bounds.
    pub fn which(&self) -> Which {
        match self.0.which() {
            End::Largest => Which::Largest,
            End::Smallest => Which::Smallest,
        }
    }

    /// The bound that it claims.
    pub fn bound(&self) -> f64 {
        self.0.bound()
    }

    /// Whether it bounds the form only over [x ≥ 0](crate::Options::nonnegative), and not the eigenvalues.
    pub fn is_over_nonnegative(&self) -> bool {
        self.0.is_over_nonnegative()
    }

    /// The sort of proof.
    pub fn proof(&self) -> Proof {
        self.0.proof()
    }

    /// The kind of eigenpair that it is for. Version 1 does not record that.
    pub fn kind(&self) -> Option<KindName> {
        self.0.kind().map(|kind| match kind {
            Kind::Z => KindName::Z,
            Kind::H => KindName::H,
            Kind::D => KindName::D,
            Kind::B => KindName::B,
        })
    }

    /// Confirms, with every rounding counted, that no eigenvalue of this problem lies beyond
    /// [`bound`](Self::bound), and whatever else the certificate claims. [`check`](crate::check())
    /// also tells whether B had to be assumed positive definite.
    ///
    /// # Errors
    /// If the certificate does not prove that.
    pub fn check<'a>(
        &self,
        a: &dyn SymmetricTensor,
        b: impl Into<Constraint<'a>>,
    ) -> Result<(), Rejection> {
        self.confirm(a, b.into()).map(drop)
    }

    pub(crate) fn confirm(
        &self,
        a: &dyn SymmetricTensor,
        b: Constraint<'_>,
    ) -> Result<Confirmed, Rejection> {
        let b =
            b.to_tensor(a.order(), a.dim()).map_err(|_| Rejection::Malformed("B is not valid"))?;
        self.0.check(a, &b)
    }
}

impl fmt::Debug for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
