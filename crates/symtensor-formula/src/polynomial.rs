//! Sparse polynomials, whose sums and products fail once they have taken too much work.

use std::collections::BTreeMap;

use symtensor::MAX_ORDER;

use crate::budget::{Budget, Excess, MAX_TERMS};
use crate::coefficient::Coefficient;

/// Handling a term costs this many units of work, plus one for each factor of its monomial.
const TERM_WORK: usize = 24;

#[derive(Debug, Clone)]
pub(crate) struct Term {
    pub coefficient: Coefficient,
    /// The byte offset in the text that an error about this term points to.
    pub at: usize,
}

/// A positive power of one variable.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Factor {
    pub axis: u32,
    pub power: u32,
}

/// The powers of distinct variables, in the order of their axes.
pub(crate) type Monomial = Vec<Factor>;

pub(crate) fn degree(monomial: &[Factor]) -> usize {
    monomial.iter().map(|factor| factor.power as usize).sum()
}

/// The map is ordered so that enclosures are rounded the same way on every run.
#[derive(Debug, Clone, Default)]
pub(crate) struct Polynomial(pub BTreeMap<Monomial, Box<Term>>);

impl Polynomial {
    pub fn term(monomial: Monomial, coefficient: Coefficient, at: usize) -> Self {
        let mut terms = BTreeMap::new();
        terms.insert(monomial, Box::new(Term { coefficient, at }));
        Self(terms)
    }

    fn degree(&self) -> usize {
        self.0.keys().map(|monomial| degree(monomial)).max().unwrap_or(0)
    }

    fn most_factors(&self) -> usize {
        self.0.keys().map(Vec::len).max().unwrap_or(0)
    }

    /// The value, if no variable occurs.
    pub fn constant(&self) -> Option<Coefficient> {
        let (monomial, term) = self.0.last_key_value()?;
        monomial.is_empty().then(|| term.coefficient.clone())
    }

    fn add_term(&mut self, key: &[Factor], term: Term, budget: &mut Budget) -> Result<(), Excess> {
        match self.0.get_mut(key) {
            Some(old) => old.coefficient = old.coefficient.plus(&term.coefficient, budget)?,
            None => drop(self.0.insert(key.to_vec(), Box::new(term))),
        }
        if self.0.len() > MAX_TERMS { Err(Excess::Terms) } else { Ok(()) }
    }

    pub fn add(&mut self, other: Self, budget: &mut Budget) -> Result<(), Excess> {
        budget.spend(other.0.len() * (TERM_WORK + other.most_factors()))?;
        other.0.into_iter().try_for_each(|(monomial, term)| self.add_term(&monomial, *term, budget))
    }

    pub fn negated(mut self, budget: &mut Budget) -> Result<Self, Excess> {
        budget.spend(self.0.len() * TERM_WORK)?;
        self.0.values_mut().for_each(|term| term.coefficient.negate());
        Ok(self)
    }

    pub fn times(&self, other: &Self, budget: &mut Budget) -> Result<Self, Excess> {
        if self.degree() + other.degree() > MAX_ORDER {
            return Err(Excess::Degree);
        }
        let each = TERM_WORK + self.most_factors() + other.most_factors();
        budget.spend(self.0.len().saturating_mul(other.0.len()).saturating_mul(each))?;
        let (mut product, mut monomial) = (Self::default(), Monomial::new());
        for (left, a) in &self.0 {
            for (right, b) in &other.0 {
                monomial.clear();
                monomial.extend(left.iter().chain(right));
                monomial.sort();
                monomial.dedup_by(|next, kept| {
                    kept.power += if next.axis == kept.axis { next.power } else { 0 };
                    next.axis == kept.axis
                });
                let coefficient = a.coefficient.times(&b.coefficient, budget)?;
                product.add_term(&monomial, Term { coefficient, at: a.at }, budget)?;
            }
        }
        Ok(product)
    }

    /// A power of a polynomial that is not a constant.
    pub fn power(self, exponent: usize, at: usize, budget: &mut Budget) -> Result<Self, Excess> {
        if self.degree().saturating_mul(exponent) > MAX_ORDER {
            return Err(Excess::Degree);
        }
        let one = Coefficient::whole(1);
        if let Some((monomial, term)) = self.0.first_key_value()
            && self.0.len() == 1
            && exponent > 0
            && term.coefficient.is_one()
        {
            let raised = monomial.iter().map(|&f| Factor { power: f.power * exponent as u32, ..f });
            return Ok(Self::term(raised.collect(), one, at));
        }
        (0..exponent).try_fold(Self::term(vec![], one, at), |power, _| power.times(&self, budget))
    }
}
