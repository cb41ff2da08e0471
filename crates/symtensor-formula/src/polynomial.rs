//! Sparse polynomials, whose sums and products fail once they have taken too much work.

use std::collections::BTreeMap;

use symtensor::MAX_ORDER;

use crate::rounded::Rounded;

pub(crate) const MAX_TERMS: usize = 1_000_000;
/// Handling a term costs this many units of work, plus one for each variable in its monomial.
const TERM_WORK: usize = 16;
/// Any formula may use this much work: some three million products of quartic terms, or a second.
const BASE_WORK: usize = 60_000_000;
/// Each token adds this to the budget, so that a long, already expanded formula can be read.
const WORK_PER_TOKEN: usize = 2 * TERM_WORK;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Term {
    pub coefficient: Rounded,
    /// The byte offset in the text that an error about this term points to.
    pub at: usize,
}

/// A monomial is the sorted list of its variables, which is also its index in the tensor. The map
/// is ordered so that sums are rounded the same way on every run.
#[derive(Debug, Clone, Default)]
pub(crate) struct Polynomial(pub BTreeMap<Vec<u32>, Term>);

/// The limit that an operation would exceed.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Excess {
    /// The degree is above [`MAX_ORDER`].
    Degree,
    /// There are more than [`MAX_TERMS`] terms, or the budget is spent.
    Size,
    /// A coefficient overflows.
    Range,
}

/// The units of work that are left.
pub(crate) struct Budget(usize);

impl Budget {
    pub fn new(tokens: usize) -> Self {
        Self(BASE_WORK.saturating_add(tokens.saturating_mul(WORK_PER_TOKEN)))
    }

    fn spend(&mut self, terms: usize, degree: usize) -> Result<(), Excess> {
        let work = terms.saturating_mul(TERM_WORK + degree);
        self.0 = self.0.checked_sub(work).ok_or(Excess::Size)?;
        Ok(())
    }
}

impl Polynomial {
    pub fn term(monomial: Vec<u32>, coefficient: Rounded, at: usize) -> Self {
        Self(BTreeMap::from([(monomial, Term { coefficient, at })]))
    }

    fn degree(&self) -> usize {
        self.0.keys().map(Vec::len).max().unwrap_or(0)
    }

    /// The value, if no variable occurs.
    pub fn constant(&self) -> Option<Rounded> {
        match self.0.last_key_value() {
            None => Some(Rounded::new(0.0)),
            Some((monomial, term)) => monomial.is_empty().then_some(term.coefficient),
        }
    }

    fn add_term(&mut self, monomial: &[u32], term: Term) -> Result<(), Excess> {
        let sum = match self.0.get_mut(monomial) {
            Some(old) => {
                old.coefficient = old.coefficient + term.coefficient;
                old.coefficient
            }
            None => self.0.entry(monomial.to_vec()).or_insert(term).coefficient,
        };
        if !sum.is_finite() {
            Err(Excess::Range)
        } else if self.0.len() > MAX_TERMS {
            Err(Excess::Size)
        } else {
            Ok(())
        }
    }

    pub fn add(&mut self, other: &Self, budget: &mut Budget) -> Result<(), Excess> {
        budget.spend(other.0.len(), other.degree())?;
        other.0.iter().try_for_each(|(monomial, &term)| self.add_term(monomial, term))
    }

    /// Changes each coefficient.
    pub fn map(
        mut self,
        change: impl Fn(Rounded) -> Rounded,
        budget: &mut Budget,
    ) -> Result<Self, Excess> {
        budget.spend(self.0.len(), 0)?;
        for term in self.0.values_mut() {
            term.coefficient = change(term.coefficient);
            if !term.coefficient.is_finite() {
                return Err(Excess::Range);
            }
        }
        Ok(self)
    }

    pub fn times(&self, other: &Self, budget: &mut Budget) -> Result<Self, Excess> {
        let degree = self.degree() + other.degree();
        if degree > MAX_ORDER {
            return Err(Excess::Degree);
        }
        budget.spend(self.0.len().saturating_mul(other.0.len()), degree)?;
        let (mut product, mut monomial) = (Self::default(), Vec::new());
        for (left, a) in &self.0 {
            for (right, b) in &other.0 {
                monomial.clear();
                monomial.extend(left.iter().chain(right));
                monomial.sort();
                let coefficient = a.coefficient * b.coefficient;
                product.add_term(&monomial, Term { coefficient, at: a.at })?;
            }
        }
        Ok(product)
    }

    pub fn power(&self, exponent: usize, at: usize, budget: &mut Budget) -> Result<Self, Excess> {
        if self.degree().saturating_mul(exponent) > MAX_ORDER {
            return Err(Excess::Degree);
        }
        let one = Self::term(Vec::new(), Rounded::ONE, at);
        if self.0.len() == 1 && self.0.values().all(|term| term.coefficient == Rounded::ONE) {
            let mut monomial = self.0.keys().next().map(|m| m.repeat(exponent)).unwrap_or_default();
            monomial.sort();
            return Ok(Self::term(monomial, Rounded::ONE, at));
        }
        (0..exponent).try_fold(one, |power, _| power.times(self, budget))
    }
}
