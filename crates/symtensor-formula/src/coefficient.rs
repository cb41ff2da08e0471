//! A coefficient's true value, with what is needed to judge whether it is meant as zero.

use std::f64::consts::{LOG2_10, PI};

use num_bigint::{BigInt, BigUint};
use num_traits::One;

use crate::ball::Ball;
use crate::budget::{Budget, Excess};
use crate::real::Real;
use crate::rounded::Rounded;

/// π to 120 places, cut off.
const PI_DIGITS: &str = "3141592653589793238462643383279502884197169399375105820974944592307816406286208998628034825342117067982148086513282306647";
/// Digits after this many are enclosed, since reading them takes quadratic time.
const MAX_DIGITS: usize = 2000;
/// A printed float has at most this many digits.
const FLOAT_DIGITS: usize = 17;
/// An enclosure is narrow beside a number that is this many bits larger than its radius.
pub(crate) const NARROW_BITS: u64 = 64;

#[derive(Debug, Clone)]
pub(crate) struct Coefficient {
    pub value: Real,
    /// What the value would be if the formula's numbers were floats, as pasted ones are.
    pub as_float: Rounded,
    /// About the binary logarithm of the smallest written contribution to the value.
    finest: f64,
}

impl Coefficient {
    pub fn whole(value: i8) -> Self {
        Self { value: Ball::whole(value).into(), as_float: Rounded::new(value.into()), finest: 0.0 }
    }

    pub fn half() -> Self {
        let value = Ball::fraction(1, 2u8.into()).into();
        Self { value, as_float: Rounded { value: 0.5, error: 0.0 }, finest: 0.0 }
    }

    pub fn pi() -> Self {
        let (center, places) = (PI_DIGITS.parse().unwrap_or_default(), PI_DIGITS.len() as u32 - 1);
        let denominator = BigUint::from(10u8).pow(places);
        let value = Ball { center, radius: BigUint::one(), denominator }.into();
        Self { value, as_float: Rounded::new(PI), finest: 0.0 }
    }

    /// The value of a decimal literal. `nearest` is its float, which is finite, and is zero only
    /// if the literal is; that bounds the power of ten.
    pub fn decimal(text: &str, nearest: f64) -> Self {
        if nearest == 0.0 {
            return Self::whole(0);
        }
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let size: i64 = exponent.trim_matches(|c: char| !c.is_ascii_digit()).parse().unwrap_or(0);
        let is_negative = !exponent.starts_with(|c: char| c == '+' || c.is_ascii_digit());
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let all = [whole, fraction].concat();
        let (all, digits) = (all.trim_start_matches('0'), all.trim_matches('0'));
        let kept = &digits[..digits.len().min(MAX_DIGITS)];
        let place = if is_negative { -size } else { size } - fraction.len() as i64
            + (all.len() - kept.len()) as i64;
        let ten_to = |power: i64| BigUint::from(10u8).pow(power.max(0) as u32);
        let center = match kept.parse::<u64>() {
            Ok(short) => ten_to(place) * short,
            Err(_) => ten_to(place) * kept.parse::<BigUint>().unwrap_or_default(),
        };
        let radius = if kept.len() < digits.len() { ten_to(place) } else { BigUint::ZERO };
        let value = Ball { center: BigInt::from(center), radius, denominator: ten_to(-place) };
        let further = digits.len().saturating_sub(FLOAT_DIGITS) as f64;
        let finest = nearest.log2() - further * LOG2_10;
        Self { value: value.into(), as_float: Rounded::new(nearest), finest }
    }

    pub fn is_one(&self) -> bool {
        let Real { factor, radicand } = &self.value;
        *radicand == 1 && factor.is_exact() && factor.center.is_one() && factor.denominator.is_one()
    }

    pub fn negate(&mut self) {
        self.value.factor.center = -std::mem::take(&mut self.value.factor.center);
        self.as_float = -self.as_float;
    }

    pub fn plus(&self, other: &Self, budget: &mut Budget) -> Result<Self, Excess> {
        let (as_float, finest) = (self.as_float + other.as_float, self.finest.min(other.finest));
        Ok(Self { value: self.value.plus(&other.value, budget)?, as_float, finest })
    }

    pub fn times(&self, other: &Self, budget: &mut Budget) -> Result<Self, Excess> {
        let (as_float, finest) = (self.as_float * other.as_float, self.finest + other.finest);
        Ok(Self { value: self.value.times(&other.value, budget)?, as_float, finest })
    }

    pub fn power(&self, exponent: &Self, budget: &mut Budget) -> Result<Self, Excess> {
        let value = self.value.power(&exponent.value, budget)?;
        let depth = (self.finest - self.value.factor.magnitude() as f64).min(0.0);
        let finest = value.factor.magnitude() as f64
            + depth * exponent.as_float.value.abs().max(1.0)
            + exponent.finest.min(0.0);
        Ok(Self { value, as_float: self.as_float.power(exponent.as_float), finest })
    }

    /// Whether the rounding of floats could account for the value. The true size is tested too,
    /// because a float that underflows on the way looks like zero.
    pub fn is_float_noise(&self) -> bool {
        let size = (self.value.factor.magnitude() as f64).exp2();
        self.as_float.is_noise() && size < 16.0 * self.as_float.error
    }

    /// Whether the enclosure holds zero, and is far narrower than all that was written.
    pub fn seems_zero(&self) -> bool {
        let ball = &self.value.factor;
        ball.sign().is_none() && (ball.magnitude() + NARROW_BITS as i64) as f64 <= self.finest
    }
}
