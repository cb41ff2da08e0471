//! Ball arithmetic on fractions, which is exact for as long as the radius is zero.

use std::cmp::Ordering;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::budget::{Budget, Excess, MAX_EXPONENT};

/// The bits that an inexact number keeps.
const PRECISION: i64 = 384;
/// A fraction that grows past this many bits, as 1.000001^1000000 does, becomes an enclosure.
const MAX_EXACT_BITS: u64 = 1 << 15;
/// An inexact exponent is followed to this many binary places, at one square root for each.
const EXPONENT_PLACES: u64 = 320;
const ROOT_WORK: usize = 1000;

/// The numbers (center ± radius) / denominator. The fraction is not kept in lowest terms, since
/// the terms of an expansion that meet usually have the same denominator already.
#[derive(Debug, Clone)]
pub(crate) struct Ball {
    pub center: BigInt,
    pub radius: BigUint,
    pub denominator: BigUint,
}

/// Euclid's algorithm, which ends at once in the usual case that one number divides the other.
fn gcd(a: &BigUint, b: &BigUint, budget: &mut Budget) -> Result<BigUint, Excess> {
    let (mut a, mut b) = (a.clone(), b.clone());
    while !b.is_zero() {
        budget.spend(4 + a.bits() as usize / 64)?;
        a %= &b;
        std::mem::swap(&mut a, &mut b);
    }
    Ok(a)
}

fn scaled(value: &BigInt, factor: &BigUint) -> BigInt {
    BigInt::from_biguint(value.sign(), value.magnitude() * factor)
}

/// The whole part of value · 2^shift / divisor, and a remainder that is zero if that is exact.
fn shifted_quotient(value: &BigUint, shift: i64, divisor: &BigUint) -> (BigUint, BigUint) {
    (value << shift.max(0)).div_rem(&(divisor << (-shift).max(0)))
}

impl Ball {
    pub fn fraction(numerator: impl Into<BigInt>, denominator: BigUint) -> Self {
        Self { center: numerator.into(), radius: BigUint::ZERO, denominator }
    }

    pub fn whole(value: impl Into<BigInt>) -> Self {
        Self::fraction(value, BigUint::one())
    }

    fn between(low: BigInt, high: BigInt, denominator: BigUint) -> Self {
        let radius = (&high - &low).into_parts().1;
        Self { center: low + high, radius, denominator: denominator << 1 }
    }

    /// The numerators of the lower and the upper end.
    fn ends(&self) -> [BigInt; 2] {
        let radius = BigInt::from(self.radius.clone());
        [&self.center - &radius, &self.center + radius]
    }

    pub fn is_exact(&self) -> bool {
        self.radius.is_zero()
    }

    /// The sign that all numbers in the ball share.
    pub fn sign(&self) -> Option<Ordering> {
        (self.is_exact() || *self.center.magnitude() > self.radius)
            .then(|| self.center.cmp(&BigInt::ZERO))
    }

    /// The binary logarithm of the largest size in the ball, to within 2.
    pub fn magnitude(&self) -> i64 {
        self.center.bits().max(self.radius.bits()) as i64 - self.denominator.bits() as i64
    }

    fn words(&self) -> usize {
        (self.center.bits() + self.denominator.bits()) as usize / 64
    }

    /// Checks the range, and rounds outward a number that is inexact or too long.
    fn trimmed(self) -> Result<Self, Excess> {
        let bits = self.center.bits().max(self.radius.bits());
        let longest = if self.is_exact() { MAX_EXACT_BITS } else { 2 * PRECISION as u64 };
        match self.magnitude() {
            _ if bits == 0 => Ok(Self::whole(0)),
            size if size > MAX_EXPONENT => Err(Excess::Overflow),
            size if size < -MAX_EXPONENT => Err(Excess::Underflow),
            _ if bits <= longest => Ok(self),
            size => {
                let shift = PRECISION - size;
                let cut =
                    |value| shifted_quotient(value, shift, &self.denominator).0 << (-shift).max(0);
                // The center and the radius each lose less than one unit.
                let lost = BigUint::from(2u8) << (-shift).max(0);
                Ok(Self {
                    center: BigInt::from_biguint(self.center.sign(), cut(self.center.magnitude())),
                    radius: cut(&self.radius) + lost,
                    denominator: BigUint::one() << shift.max(0),
                })
            }
        }
    }

    pub fn plus(&self, other: &Self, budget: &mut Budget) -> Result<Self, Excess> {
        budget.spend(self.words().max(other.words()))?;
        if self.denominator == other.denominator {
            let (center, radius) = (&self.center + &other.center, &self.radius + &other.radius);
            return Self { center, radius, denominator: self.denominator.clone() }.trimmed();
        }
        budget.spend(self.words() * other.words() / 8)?;
        let common = gcd(&self.denominator, &other.denominator, budget)?;
        let (left, right) = (&other.denominator / &common, &self.denominator / &common);
        Self {
            center: scaled(&self.center, &left) + scaled(&other.center, &right),
            radius: &self.radius * &left + &other.radius * &right,
            denominator: &self.denominator * left,
        }
        .trimmed()
    }

    pub fn times(&self, other: &Self, budget: &mut Budget) -> Result<Self, Excess> {
        budget.spend(self.words() + other.words() + self.words() * other.words() / 16)?;
        let radius = match self.is_exact() && other.is_exact() {
            true => BigUint::ZERO,
            false => {
                &self.radius * (other.center.magnitude() + &other.radius)
                    + &other.radius * self.center.magnitude()
            }
        };
        let denominator = &self.denominator * &other.denominator;
        Self { center: &self.center * &other.center, radius, denominator }.trimmed()
    }

    pub fn reciprocal(&self) -> Result<Self, Excess> {
        let (size, sign) = (self.center.magnitude(), self.center.sign());
        if *size <= self.radius {
            return Err(Excess::Domain);
        } else if self.is_exact() {
            let numerator = BigInt::from_biguint(sign, self.denominator.clone());
            return Ok(Self::fraction(numerator, size.clone()));
        }
        Self {
            center: scaled(&self.center, &self.denominator),
            radius: &self.radius * &self.denominator,
            denominator: size * size - &self.radius * &self.radius,
        }
        .trimmed()
    }

    /// The same number in lowest terms, if it is exact.
    pub fn reduced(&self, budget: &mut Budget) -> Result<Option<Self>, Excess> {
        if !self.is_exact() {
            return Ok(None);
        }
        let common = gcd(self.center.magnitude(), &self.denominator, budget)?;
        let denominator = &self.denominator / &common;
        Ok(Some(Self::fraction(&self.center / BigInt::from(common), denominator)))
    }

    /// An enclosure of the positive root of this degree.
    pub fn root(&self, degree: u32, budget: &mut Budget) -> Result<Self, Excess> {
        if self.sign() != Some(Ordering::Greater) {
            return Err(Excess::Domain);
        }
        let places = (PRECISION - self.magnitude() / i64::from(degree)).max(0);
        budget.spend(ROOT_WORK * degree as usize / 2 + self.words().pow(2))?;
        let [low, high] = self.ends().map(|end| {
            shifted_quotient(end.magnitude(), places * i64::from(degree), &self.denominator).0
        });
        let root = low.nth_root(degree);
        let above = if high == low { root.clone() } else { high.nth_root(degree) } + 1u8;
        Self::between(root.into(), above.into(), BigUint::one() << places).trimmed()
    }

    pub fn whole_power(&self, exponent: &BigInt, budget: &mut Budget) -> Result<Self, Excess> {
        let base = if exponent.is_negative() { self.reciprocal()? } else { self.clone() };
        let mut power = Self::whole(1);
        for place in (0..exponent.bits()).rev() {
            budget.spend(16)?;
            power = power.times(&power, budget)?;
            if exponent.magnitude().bit(place) {
                power = power.times(&base, budget)?;
            }
        }
        Ok(power)
    }

    /// An enclosure of any real power of a positive number. Binary place k of the exponent
    /// contributes the base's k-th repeated square root.
    pub fn real_power(&self, exponent: &Self, budget: &mut Budget) -> Result<Self, Excess> {
        let divisor = BigInt::from(exponent.denominator.clone());
        let [low, high] = exponent.ends().map(|end| (end << EXPONENT_PLACES).div_floor(&divisor));
        let mut power = self.whole_power(&(&low >> EXPONENT_PLACES), budget)?;
        let mut root = self.clone();
        for place in (0..EXPONENT_PLACES).rev() {
            root = root.root(2, budget)?;
            if low.bit(place) {
                power = power.times(&root, budget)?;
            }
        }
        // The rest of the exponent contributes a factor between 1 and this.
        let farthest = root.whole_power(&(high - low + 1), budget)?;
        let ([low, high], one) = (farthest.ends(), BigInt::from(farthest.denominator.clone()));
        power.times(
            &Self::between(low.min(one.clone()), high.max(one), farthest.denominator),
            budget,
        )
    }

    /// The float nearest to the center over `divisor`, with ties to even. It may be 0 or infinite.
    pub fn rounded_over(&self, divisor: &BigUint) -> f64 {
        const DIGITS: i64 = f64::MANTISSA_DIGITS as i64;
        const LEAST_EXPONENT: i64 = f64::MIN_EXP as i64 - DIGITS;
        let divisor = &self.denominator * divisor;
        let size = self.center.bits() as i64 - divisor.bits() as i64;
        // The quotient has two or three bits more than a float keeps at this size.
        let unit = (size - DIGITS).max(LEAST_EXPONENT) - 2;
        let (quotient, remainder) = shifted_quotient(self.center.magnitude(), -unit, &divisor);
        let extra = (quotient.bits() as i64 - DIGITS).max(2);
        let quotient = quotient.to_u64().unwrap_or(0) | u64::from(!remainder.is_zero());
        let (kept, rest, half) = (quotient >> extra, quotient % (1 << extra), 1 << (extra - 1));
        let mantissa = kept + u64::from(rest > half || (rest == half && kept % 2 == 1));
        // The mantissa's leading bit carries into the exponent field, as the format intends.
        let field = (unit + extra - LEAST_EXPONENT).min(2047) as u64;
        let bits = ((field << (DIGITS - 1)) + mantissa).min(f64::INFINITY.to_bits());
        if self.center.is_negative() { -f64::from_bits(bits) } else { f64::from_bits(bits) }
    }
}
