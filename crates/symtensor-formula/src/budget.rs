//! The limits on an expansion, and the count of its work.

pub(crate) const MAX_TERMS: usize = 1_000_000;
/// A number on the way to a coefficient lies between 2 to the minus this and 2 to this.
pub(crate) const MAX_EXPONENT: i64 = 1 << 14;
/// Any formula may use this much work: some three million products of small terms, or a second.
const BASE_WORK: usize = 100_000_000;
/// Each token adds this to the budget, so that a long, already expanded formula can be read.
const WORK_PER_TOKEN: usize = 256;

/// Why an operation has no result.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Excess {
    /// The degree is above [`symtensor::MAX_ORDER`].
    Degree,
    /// There are more than [`MAX_TERMS`] terms.
    Terms,
    /// The budget is spent.
    Work,
    Overflow,
    Underflow,
    /// A divisor may be zero, or the base of a fractional power may be negative.
    Domain,
}

/// The units of work that are left. A unit is about the handling of one machine word.
pub(crate) struct Budget(usize);

impl Budget {
    pub fn new(tokens: usize) -> Self {
        Self(BASE_WORK.saturating_add(tokens.saturating_mul(WORK_PER_TOKEN)))
    }

    pub fn spend(&mut self, work: usize) -> Result<(), Excess> {
        self.0 = self.0.checked_sub(work).ok_or(Excess::Work)?;
        Ok(())
    }
}
