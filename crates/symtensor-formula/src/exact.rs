//! The unrounded form, which a tensor carries so that its sign can be decided exactly.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use num_bigint::BigInt;
use symtensor::ExactForm;

use crate::ball::Ball;
use crate::budget::Budget;
use crate::polynomial::Monomial;
use crate::real::Real;

#[derive(Debug)]
pub(crate) struct Unrounded {
    pub dim: usize,
    pub terms: Vec<(Monomial, Real)>,
    /// The monomials whose coefficients were taken as zero without proof.
    pub assumed_zero: Vec<Monomial>,
}

impl ExactForm for Unrounded {
    fn sign_at(&self, x: &[i64]) -> Option<Ordering> {
        if x.len() != self.dim {
            return None;
        }
        let vanishes = |monomial: &Monomial| monomial.iter().any(|f| x[f.axis as usize] == 0);
        if !self.assumed_zero.iter().all(vanishes) {
            return None;
        }
        let budget = &mut Budget::new(self.terms.len());
        // The multiples of each square root are summed apart, so that they can cancel exactly.
        let mut sums = BTreeMap::new();
        for (monomial, coefficient) in &self.terms {
            let powers = monomial.iter().map(|f| BigInt::from(x[f.axis as usize]).pow(f.power));
            let term = coefficient.factor.times(&Ball::whole(powers.product::<BigInt>()), budget);
            let sum = sums.entry(coefficient.radicand).or_insert_with(|| Ball::whole(0));
            *sum = sum.plus(&term.ok()?, budget).ok()?;
        }
        let mut parts = sums.into_iter().map(|(radicand, factor)| Real { factor, radicand });
        let zero = Real::from(Ball::whole(0));
        parts.try_fold(zero, |sum, part| sum.plus(&part, budget)).ok()?.factor.sign()
    }
}
