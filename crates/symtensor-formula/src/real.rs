//! Real numbers as a ball times a square root, so that sqrt(2)^2 - 2 is exactly zero.

use std::borrow::Cow;
use std::cmp::Ordering;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive};

use crate::ball::Ball;
use crate::budget::{Budget, Excess};

/// Roots up to this degree are taken directly, which is faster than a general power.
const MAX_ROOT: u32 = 16;
/// The squares of numbers up to this are taken out of a radicand, so that sqrt(8) is 2 sqrt(2).
const MAX_TRIAL_FACTOR: u64 = 100;

/// The number `factor` · √`radicand`.
#[derive(Debug, Clone)]
pub(crate) struct Real {
    pub factor: Ball,
    pub radicand: u32,
}

impl From<Ball> for Real {
    fn from(factor: Ball) -> Self {
        Self { factor, radicand: 1 }
    }
}

impl Real {
    pub fn is_zero(&self) -> bool {
        self.factor.is_exact() && self.factor.center.bits() == 0
    }

    pub fn enclosure(&self, budget: &mut Budget) -> Result<Cow<'_, Ball>, Excess> {
        if self.radicand == 1 {
            return Ok(Cow::Borrowed(&self.factor));
        }
        Ball::whole(self.radicand).root(2, budget)?.times(&self.factor, budget).map(Cow::Owned)
    }

    /// The value in lowest terms, if it is known to be rational.
    pub fn rational(&self, budget: &mut Budget) -> Result<Option<Ball>, Excess> {
        if self.radicand == 1 || self.is_zero() { self.factor.reduced(budget) } else { Ok(None) }
    }

    pub fn plus(&self, other: &Self, budget: &mut Budget) -> Result<Self, Excess> {
        if self.radicand == other.radicand || self.is_zero() || other.is_zero() {
            let radicand = if self.is_zero() { other.radicand } else { self.radicand };
            return Ok(Self { factor: self.factor.plus(&other.factor, budget)?, radicand });
        }
        Ok(self.enclosure(budget)?.plus(&*other.enclosure(budget)?, budget)?.into())
    }

    pub fn times(&self, other: &Self, budget: &mut Budget) -> Result<Self, Excess> {
        let common = self.radicand.gcd(&other.radicand);
        let Some(radicand) = (self.radicand / common).checked_mul(other.radicand / common) else {
            return Ok(self.enclosure(budget)?.times(&*other.enclosure(budget)?, budget)?.into());
        };
        let mut factor = self.factor.times(&other.factor, budget)?;
        if common > 1 {
            factor = factor.times(&Ball::whole(common), budget)?;
        }
        Ok(Self { factor, radicand })
    }

    fn whole_power(&self, exponent: &BigInt, budget: &mut Budget) -> Result<Self, Excess> {
        let square = self.factor.times(&self.factor, budget)?;
        let square = square.times(&Ball::whole(self.radicand), budget)?;
        let even = Self::from(square.whole_power(&(exponent >> 1), budget)?);
        if exponent.is_odd() { even.times(self, budget) } else { Ok(even) }
    }

    pub fn power(&self, exponent: &Self, budget: &mut Budget) -> Result<Self, Excess> {
        if let Some(Ball { center, denominator, .. }) = exponent.rational(budget)? {
            if denominator.is_one() && self.radicand == 1 {
                return Ok(self.factor.whole_power(&center, budget)?.into());
            } else if denominator.is_one() || (self.is_zero() && center.is_positive()) {
                return self.whole_power(&center, budget);
            } else if let Some(degree) = denominator.to_u32()
                && let Some(root) = self.root(degree, budget)?
            {
                return root.whole_power(&center, budget);
            }
        }
        if self.is_zero() && exponent.factor.sign() == Some(Ordering::Greater) {
            return Ok(self.clone());
        }
        Ok(self.enclosure(budget)?.real_power(&*exponent.enclosure(budget)?, budget)?.into())
    }

    /// The positive root of this degree, if it is exact or the degree is low.
    fn root(&self, degree: u32, budget: &mut Budget) -> Result<Option<Self>, Excess> {
        if let Some(base) = self.rational(budget)?.filter(|base| base.center.is_positive()) {
            let (above, below) = (base.center.magnitude(), &base.denominator);
            // Newton's method takes a number of steps in proportion to the degree.
            let bits = (above.bits() + below.bits()) as usize;
            budget.spend((bits / 64).pow(2).saturating_mul(bits.min(degree as usize) / 2))?;
            let exact_root =
                |n: &BigUint| Some(n.nth_root(degree)).filter(|root| root.pow(degree) == *n);
            if let Some((above, below)) = exact_root(above).zip(exact_root(below)) {
                return Ok(Some(Ball::fraction(above, below).into()));
            } else if let Some(mut radicand) = (above * below).to_u64().filter(|_| degree == 2) {
                let mut outside = 1;
                for k in 2..=MAX_TRIAL_FACTOR.min(radicand) {
                    while radicand % (k * k) == 0 {
                        (radicand, outside) = (radicand / (k * k), outside * k);
                    }
                }
                if let Ok(radicand) = radicand.try_into() {
                    let factor = Ball::fraction(outside, below.clone());
                    return Ok(Some(Self { factor, radicand }));
                }
            }
        }
        if degree > MAX_ROOT {
            return Ok(None);
        }
        Ok(Some(self.enclosure(budget)?.root(degree, budget)?.into()))
    }
}
