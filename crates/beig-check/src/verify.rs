//! Checks a certificate of any sort against a problem.

use symtensor::{DiagonalTensor, SymmetricTensor};

use crate::bernstein::Outcome;
use crate::certificate::{
    Bounded, Certificate, Evidence, Kind, Proof, Rejection, VERSION, require,
};
use crate::cholesky::is_definite_matrix;
use crate::end::End;
use crate::entries::{Entries, diagonal_weights, is_identity, is_one_signed, is_zero};
use crate::perron::highest_ratio;
use crate::question::Question;
use crate::squared::Squared;
use crate::value::height_at;
use crate::{cholesky, cliques, direct_sum, low_rank, rank_one, squares};

/// What the checker has confirmed beyond the certificate's numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Confirmed {
    /// Whether B is proved to be positive definite. If not, the certificate assumes that it is.
    pub b_definite: bool,
}

/// A derived bound is widened by this share, since roots may differ in their last digits between systems.
const PORTABLE: f64 = 1e-14;

impl Certificate {
    /// The checked certificate with the tightest bound that this evidence gives. The evidence must be of
    /// a sort that rests on smaller problems: low rank, a direct sum or cliques.
    ///
    /// # Errors
    /// If the evidence gives no bound for this problem.
    pub fn derive(
        end: End,
        evidence: Evidence,
        a: &dyn SymmetricTensor,
        b: &dyn SymmetricTensor,
    ) -> Result<Self, Rejection> {
        require(a.dim() == b.dim(), "A and B have different dimensions")?;
        let height = derived_height(
            &evidence,
            Question { a, b, end, entries: Entries::Rounded, check_part },
        )?;
        let height = height + PORTABLE * height.abs();
        require(height.is_finite(), "the bound is not finite")?;
        Ok(Self::new(end, end.sign() * height, evidence))
    }

    /// Confirms, with every rounding counted, that no eigenvalue of this problem lies beyond
    /// [`bound`](Self::bound), and that the extreme is at or beyond [`attained`](Self::attained).
    ///
    /// From version 2 on, this holds for every A and B whose nonzero entries are within one float
    /// of the stored ones. For a CP or Tucker tensor, that goes for its stored numbers.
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
        let is_of_version_1 =
            matches!(self.proof(), Proof::SumOfSquares | Proof::Perron | Proof::Zero);
        require(self.version > 1 || is_of_version_1, "version 1 has no such proof")?;
        self.check_problem(a, b)?;
        let question = Question { a, b, end: self.which, entries, check_part };
        if self.nonnegative {
            let (a, b) = &self.squared(a, b)?;
            check_bound(&self.evidence, self.height(), Question { a, b, ..question })?;
        } else {
            check_bound(&self.evidence, self.height(), question)?;
        }
        self.check_attained(a, b)?;
        if let Some(b_proof) = &self.b_proof {
            b_proof.check_definite(b)?;
        }
        if let Some(b_subdivision) = &self.b_subdivision {
            b_subdivision.check_definite(b)?;
        }
        let b_definite = self.b_proof.is_some()
            || self.b_subdivision.is_some()
            || diagonal_weights(b, b.order()).is_some()
            || entries == Entries::Rounded && is_definite_matrix(b);
        Ok(Confirmed { b_definite })
    }

    /// The problem whose bound is that of A and B over x ≥ 0.
    fn squared<'a>(
        &self,
        a: &'a dyn SymmetricTensor,
        b: &dyn SymmetricTensor,
    ) -> Result<(Squared<'a>, DiagonalTensor), Rejection> {
        require(
            self.version > 1 && is_identity(b, b.order()),
            "a bound over x ≥ 0 needs version 2, and kind z or h",
        )?;
        let constraint = symtensor::check_shape(2 * a.order(), a.dim())
            .and_then(|()| Squared::constraint(b.order(), b.dim()));
        let constraint = constraint.map_err(|_| Rejection::Malformed("the order is too high"))?;
        Ok((Squared::new(a, self.which), constraint))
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
        let is_of_kind = match self.kind {
            Some(Kind::Z) => is_identity(b, 2),
            Some(Kind::H) => is_identity(b, a.order()),
            Some(Kind::D) => b.order() == 2,
            Some(Kind::B) | None => true,
        };
        require(is_of_kind && fits(self.b_order, b.order()), "it is for another kind of eigenpair")
    }

    fn check_attained(
        &self,
        a: &dyn SymmetricTensor,
        b: &dyn SymmetricTensor,
    ) -> Result<(), Rejection> {
        let Some(attained) = self.attained else { return Ok(()) };
        let x = self.eigenvector.as_deref().unwrap_or_default();
        require(x.len() == a.dim(), "the eigenvector is missing, or has the wrong length")?;
        if self.nonnegative {
            require(x.iter().all(|&x| x >= 0.0), "the vector has a negative component")?;
        } else if b.order() % 2 == 1 {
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

fn check_part(part: &Bounded, question: Question<'_>) -> Result<(), Rejection> {
    check_bound(&part.evidence, part.height, question)
}

fn check_bound(evidence: &Evidence, height: f64, question: Question<'_>) -> Result<(), Rejection> {
    require(height.is_finite(), "the bound is not finite")?;
    let Question { a, b, end, entries, .. } = question;
    let holds = match evidence {
        Evidence::SumOfSquares(evidence) => {
            return squares::check(evidence, a, b, end, height, entries);
        }
        Evidence::Perron { vector } => highest_ratio(a, b, end, vector, entries, 1.0)? <= height,
        Evidence::Zero => is_zero(a) && height >= 0.0,
        Evidence::RankOneTerms => rank_one::holds(question, height)?,
        Evidence::Cholesky => cholesky::holds(question, height)?,
        Evidence::Bernstein(subdivision) => {
            subdivision.run(a, b, end, height, &|| false)? == Outcome::Holds
        }
        _ => derived_height(evidence, question)? <= height,
    };
    if holds { Ok(()) } else { Err(Rejection::Fails) }
}

fn derived_height(evidence: &Evidence, question: Question<'_>) -> Result<f64, Rejection> {
    match evidence {
        Evidence::LowRank(evidence) => low_rank::height(evidence, question),
        Evidence::DirectSum { blocks } => direct_sum::height(blocks, question),
        Evidence::Cliques { cliques } => cliques::height(cliques, question),
        _ => Err(Rejection::Malformed("this evidence needs its bound to be given")),
    }
}
