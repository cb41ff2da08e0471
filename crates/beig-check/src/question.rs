//! What a piece of evidence is asked to show.

use symtensor::{DiagonalTensor, SymmetricTensor};

use crate::certificate::{Bounded, Rejection};
use crate::end::End;
use crate::entries::{Entries, is_identity};
use crate::interval::Interval;

/// Checks a proof for a smaller problem.
pub(crate) type CheckPart = fn(&Bounded, Question<'_>) -> Result<(), Rejection>;

/// An eigenproblem, with the end that is bounded.
#[derive(Clone, Copy)]
pub(crate) struct Question<'a> {
    pub a: &'a dyn SymmetricTensor,
    pub b: &'a dyn SymmetricTensor,
    pub end: End,
    pub entries: Entries,
    /// Evidence that rests on smaller problems has them checked by this.
    pub check_part: CheckPart,
}

impl Question<'_> {
    /// Confirms the bound of `part` for the same end of another problem, and returns it.
    pub fn part(
        self,
        part: &Bounded,
        a: &dyn SymmetricTensor,
        b: &dyn SymmetricTensor,
    ) -> Result<f64, Rejection> {
        (self.check_part)(part, Question { a, b, ..self }).map(|()| part.height)
    }

    pub fn is_z(self) -> bool {
        is_identity(self.b, 2)
    }

    pub fn is_h(self) -> bool {
        self.a.order().is_multiple_of(2) && is_identity(self.b, self.a.order())
    }

    /// The height of an entry of A.
    pub fn height_of(self, entry: f64) -> Interval {
        self.entries.enclose(self.end.sign() * entry)
    }

    /// Turns a bound for an identity B into one for every B that the stored one stands for.
    pub fn for_rounded_identity(self, height: Interval) -> f64 {
        (height * self.entries.enclose(1.0).recip().pow(self.a.order())).high
    }
}

pub(crate) fn identity(order: usize, dim: usize) -> Result<DiagonalTensor, Rejection> {
    DiagonalTensor::identity(order, dim)
        .map_err(|_| Rejection::Malformed("a part has no variables"))
}
